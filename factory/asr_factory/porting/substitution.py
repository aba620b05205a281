"""A model whose phones are copies of another's. Every context keeps the states that its sources had."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from asr_factory.acoustic.context_tree import CENTRE, POSITION, POSITIONS, SILENT, ContextTree
from asr_factory.acoustic.copying import with_states
from asr_factory.acoustic.model import AcousticModel
from asr_factory.phones.lexicon import SILENCE
from asr_factory.phones.tags import tagged


def substitute(seed: AcousticModel, sources: Mapping[str, str]) -> AcousticModel:
    """`sources` names the seed's phone for each new one. New phones share no state, so each can adapt alone."""
    indices = np.array([SILENT, *(seed.phone_index[source] for source in sources.values())])
    tree, origin = _copied_tree(seed.tree, indices)
    return replace(with_states(seed, origin), phones=(SILENCE, *sources), tree=tree)


def own_or_plain(seed: AcousticModel, language: str, sound: str) -> str:
    """The seed's name for a sound: as this language has it, where the seed tells languages apart."""
    return name if (name := tagged(language, sound)) in seed.phone_index else sound


def _copied_tree(tree: ContextTree, sources: np.ndarray) -> tuple[ContextTree, np.ndarray]:
    """Leaves out each question whose answer is already known, and the states that no context can reach."""
    width = max(len(sources), POSITIONS)
    links = [0] * (len(sources) * tree.states_per_phone)  # the roots, then each node's two children
    columns, members, origin = list[int](), list[np.ndarray](), list[int]()
    anything = [np.arange(width) < (POSITIONS if column == POSITION else len(sources)) for column in range(4)]
    pending = []
    for place, link in enumerate(tree.roots[sources].ravel().tolist()):
        centre = np.arange(width) == place // tree.states_per_phone
        pending.append((place, link, [*anything[:CENTRE], centre, *anything[CENTRE + 1 :]]))
    for place, link, possible in pending:  # it grows
        while link >= 0:
            column = int(tree.column[link])
            values = np.arange(POSITIONS) if column == POSITION else sources
            yes = np.pad(tree.members[link, values], (0, width - len(values)))
            sides = [possible[column] & ~yes, possible[column] & yes]
            if sides[0].any() and sides[1].any():
                break
            link = int(tree.children[link, int(sides[1].any())])
        if link < 0:
            links[place] = ~len(origin)
            origin.append(~link)
            continue
        links[place] = len(columns)
        columns.append(column)
        members.append(yes)
        for child, side in zip(tree.children[link].tolist(), sides, strict=True):
            pending.append((len(links), child, [*possible[:column], side, *possible[column + 1 :]]))
            links.append(0)
    roots, children = np.split(np.array(links, np.int32), [len(sources) * tree.states_per_phone])
    questions = np.array(columns, np.int32), np.array(members, bool).reshape(-1, width)
    return ContextTree(roots.reshape(len(sources), -1), *questions, children.reshape(-1, 2)), np.array(origin)
