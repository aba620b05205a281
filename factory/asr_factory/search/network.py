"""The search network: a prefix tree of pronunciations with contexts across words, beside the word graph.

    entries[last phone, first phone] ─► first phones ─► inner phones ─► last phones ─► word end
                                        one node per                    one node per
                                        left context                    right context

The two are never composed: the search pairs a node with a state of the word graph as it goes. A new grammar is
therefore ready at once, and a large n-gram takes no more room than its arcs. Pronunciations are numbered in the
tree's order, so those under any node are a range, and so are the word graph's arcs for them.
"""

from array import array
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.context_tree import ALONE, FINAL, INITIAL, INSIDE, SILENT
from asr_factory.acoustic.model import AcousticModel
from asr_factory.search.vocabulary import Vocabulary
from asr_factory.search.word_graph import WordGraph

PAUSE_NODE = 0
NODE = np.dtype(
    [
        ("hmm", "i4"),
        ("low", "i4"),  # the pronunciations under the node are low to high
        ("high", "i4"),
        ("first_child", "i4"),
        ("last_child", "i4"),
        ("followers", "i4"),  # for a word's last phone, a row of `Network.followers`; else -1
    ]
)
_FIELDS = NODE.itemsize // 4


class Network(NamedTuple):
    nodes: np.ndarray  # NODE (nodes,)
    hmm_states: np.ndarray  # int32 (hmms, states per phone)
    followers: np.ndarray  # bool (sets, phones): the phones that may come next
    first_entry: np.ndarray  # int32 (phones * phones + 1,): by last phone, then first phone
    entry_node: np.ndarray  # int32 (entries,)
    word: np.ndarray  # int32 (pronunciations,)
    first_phone: np.ndarray  # int32 (pronunciations,)
    last_phone: np.ndarray  # int32 (pronunciations,)
    weight: np.ndarray  # float32 (pronunciations,): the variant's log-probability
    pause_weight: np.ndarray  # float32 (pronunciations, 2): going on at once, and pausing


class Arcs(NamedTuple):
    """The word graph with an arc for each pronunciation, sorted by pronunciation within each state."""

    first: np.ndarray
    pronunciation: np.ndarray
    target: np.ndarray
    weight: np.ndarray
    backoff_target: np.ndarray
    backoff_weight: np.ndarray


# The distinct HMMs of a word's last phone, each with the set of phones that it may come before.
_Fan = tuple[tuple[int, int], ...]


class _Hmms:
    """Numbers the distinct chains of tied states, and looks contexts up in bulk."""

    def __init__(self, model: AcousticModel) -> None:
        self.tree, self.phones = model.tree, len(model.phones)
        self.numbers: dict[tuple[int, ...], int] = {}

    def of(self, contexts: Sequence[tuple[int, int, int, int]]) -> list[int]:
        return self.numbered(self.tree.lookup(np.array(contexts, np.int32).reshape(-1, 4)))

    def numbered(self, chains: np.ndarray) -> list[int]:
        return [self.numbers.setdefault(tuple(chain), len(self.numbers)) for chain in chains.tolist()]


class _Builder:
    def __init__(self, model: AcousticModel, pronunciations: list[tuple[int, ...]], lone_position: int) -> None:
        self.hmms, self.lone_position = _Hmms(model), lone_position
        self.lefts = sorted({SILENT, *(phones[-1] for phones in pronunciations)})
        self.rights = sorted({SILENT, *(phones[0] for phones in pronunciations)})
        self.follower_sets = {tuple(self.rights): 0}
        self.fans: dict[tuple[int, int, int], _Fan] = {}
        self.rows = array("i", [self.hmms.of([(SILENT, SILENT, SILENT, INSIDE)])[0], -1, -1, 0, 0, 0])
        self.entries: list[tuple[int, int, int]] = []

        starts = {phones[:2] for phones in pronunciations if len(phones) > 1}
        by_left: dict[tuple[int, ...], tuple[int, ...]] = {
            (first, second): tuple(self.hmms.of([(left, first, second, INITIAL) for left in self.lefts]))
            for first, second in sorted(starts)
        }
        inner = sorted({phones[i : i + 3] for phones in pronunciations for i in range(len(phones) - 2)})
        inner_hmm = dict(zip(inner, self.hmms.of([(a, b, c, INSIDE) for a, b, c in inner]), strict=True))
        # Pronunciations share nodes as far as their keys agree. The last phone is never shared.
        keys = [
            ((phones[0], by_left.get(phones[:2], ())), *(inner_hmm[phones[i : i + 3]] for i in range(len(phones) - 2)))
            for phones in pronunciations
        ]
        self.order = sorted(range(len(keys)), key=keys.__getitem__)
        self.keys = [keys[index] for index in self.order]
        self.phones = [pronunciations[index] for index in self.order]

    def build(self) -> None:
        for (first, by_left), group in groupby(range(len(self.keys)), lambda index: self.keys[index][0]):
            members = list(group)
            if not by_left:
                for index in members:
                    self._add_lone_phone(index, first)
                continue
            low, high = members[0], members[-1] + 1
            children = self._add_children(low, high)
            node_of = {hmm: self._add(hmm, low, high, *children) for hmm in dict.fromkeys(by_left)}
            self.entries += [(left, first, node_of[hmm]) for left, hmm in zip(self.lefts, by_left, strict=True)]

    def _add(self, hmm: int, low: int, high: int, first_child: int = 0, last_child: int = 0) -> int:
        self.rows.fromlist([hmm, low, high, first_child, last_child, -1])
        return self._count() - 1

    def _count(self) -> int:
        return len(self.rows) // _FIELDS

    def _add_children(self, low: int, high: int) -> tuple[int, int]:
        """Adds all that follows the first phone of pronunciations `low` to `high`. Returns the second phones."""
        children = [0, 0]
        pending = [(-1, low, high, 1)]
        while pending:
            parent, low, high, depth = pending.pop()
            first_child = self._count()
            while low < high:
                key, end = self.keys[low], low + 1
                if len(key) == depth:
                    self._add_ends(low, self._fan(self.phones[low][-2], self.phones[low][-1], FINAL))
                else:
                    while end < high and self.keys[end][depth] == key[depth]:
                        end += 1
                    pending.append((self._add(key[depth], low, end), low, end, depth + 1))  # type: ignore[arg-type]
                low = end
            if parent < 0:
                children = [first_child, self._count()]
            else:
                self.rows[parent * _FIELDS + 3 : parent * _FIELDS + 5] = array("i", [first_child, self._count()])
        return children[0], children[1]

    def _fan(self, left: int, phone: int, position: int) -> _Fan:
        if (left, phone, position) not in self.fans:
            hmms = self.hmms.of([(left, phone, right, position) for right in self.rights])
            self.fans[left, phone, position] = self._fan_of(hmms)
        return self.fans[left, phone, position]

    def _lone_fans(self, phone: int) -> list[_Fan]:
        """One for each left context. Most of those share their states, and so their fan."""
        contexts = np.empty((len(self.lefts), len(self.rights), 4), np.int32)
        contexts[:] = (0, phone, 0, self.lone_position)
        contexts[:, :, 0], contexts[:, :, 2] = np.array(self.lefts)[:, None], self.rights
        chains = self.hmms.tree.lookup(contexts.reshape(-1, 4)).reshape(len(self.lefts), len(self.rights), -1)
        distinct = {own.tobytes(): own for own in chains}
        fans = {key: self._fan_of(self.hmms.numbered(own)) for key, own in distinct.items()}
        return [fans[own.tobytes()] for own in chains]

    def _fan_of(self, hmms: list[int]) -> _Fan:
        rights_of: dict[int, list[int]] = {}
        for right, hmm in zip(self.rights, hmms, strict=True):
            rights_of.setdefault(hmm, []).append(right)
        return tuple(
            (hmm, self.follower_sets.setdefault(tuple(rights), len(self.follower_sets)))
            for hmm, rights in rights_of.items()
        )

    def _add_ends(self, index: int, fan: _Fan) -> range:
        first = self._count()
        for hmm, followers in fan:
            self.rows.fromlist([hmm, index, index + 1, 0, 0, followers])
        return range(first, self._count())

    def _add_lone_phone(self, index: int, phone: int) -> None:
        fans = self._lone_fans(phone)
        nodes_of = {fan: self._add_ends(index, fan) for fan in dict.fromkeys(fans)}
        self.entries += [(left, phone, n) for left, fan in zip(self.lefts, fans, strict=True) for n in nodes_of[fan]]


def build_network(model: AcousticModel, words: Sequence[str], vocabulary: Vocabulary, phone_loop: bool) -> Network:
    """A word that the vocabulary lacks is never recognized. In a `phone_loop`, the words stand for bare phones."""
    variants = [(index, variant) for index, word in enumerate(words) for variant in vocabulary.get(word, ())]
    spoken = [tuple(map(model.phone_index.__getitem__, variant.phones)) for _, variant in variants]
    builder = _Builder(model, spoken, INSIDE if phone_loop else ALONE)
    builder.build()
    variants = [variants[index] for index in builder.order]

    phones = len(model.phones)
    followers = np.zeros((len(builder.follower_sets), phones), bool)
    for rights, row in builder.follower_sets.items():
        followers[row, rights] = True
    entries = np.array(builder.entries, np.int32).reshape(-1, 3)
    pairs = entries[:, 0] * phones + entries[:, 1]
    order = np.argsort(pairs, kind="stable")
    pauses = np.array([variant.pause_after for _, variant in variants], np.float32)
    return Network(
        nodes=np.array(builder.rows, np.int32).view(NODE),
        hmm_states=np.array(list(builder.hmms.numbers), np.int32),
        followers=followers,
        first_entry=np.searchsorted(pairs[order], np.arange(phones * phones + 1)).astype(np.int32),
        entry_node=entries[order, 2],
        word=np.array([index for index, _ in variants], np.int32),
        first_phone=np.array([spoken[0] for spoken in builder.phones], np.int32),
        last_phone=np.array([spoken[-1] for spoken in builder.phones], np.int32),
        weight=np.log(np.array([variant.probability for _, variant in variants], np.float32)),
        pause_weight=np.log(np.stack([1 - pauses, pauses], axis=1)),
    )


def with_own_state(network: Network, word: int, state: int) -> Network:
    """For a word of one phone: all its steps are in that state."""
    nodes = network.nodes.copy()
    nodes["hmm"][(nodes["low"] >= 0) & (network.word[nodes["low"]] == word)] = len(network.hmm_states)
    return network._replace(nodes=nodes, hmm_states=np.pad(network.hmm_states, ((0, 1), (0, 0)), constant_values=state))


def arcs_by_pronunciation(graph: WordGraph, network: Network) -> Arcs:
    counts = np.bincount(network.word, minlength=len(graph.words))
    by_word, first_of_word = np.argsort(network.word, kind="stable"), np.cumsum(counts) - counts
    copies = counts[graph.arc_word]
    ends = np.concatenate([[0], np.cumsum(copies)])
    arc = np.repeat(np.arange(len(copies)), copies)
    pronunciation = by_word[first_of_word[graph.arc_word[arc]] + np.arange(len(arc)) - ends[arc]]
    first = ends[graph.first_arc]
    source = np.repeat(np.arange(len(first) - 1), np.diff(first))
    order = np.argsort(source * len(network.word) + pronunciation)
    arc, pronunciation = arc[order], pronunciation[order].astype(np.int32)
    weight = graph.arc_weight[arc] + network.weight[pronunciation]
    return Arcs(first, pronunciation, graph.arc_target[arc], weight, graph.backoff_target, graph.backoff_weight)
