"""The phonetic decision tree, which maps a phone in context to tied states. It covers unseen contexts too."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from asr_factory.support.kernels import kernel

# The columns of a context.
LEFT, CENTRE, RIGHT, POSITION = range(4)
# A phone's position in its word.
INSIDE, INITIAL, FINAL, ALONE = range(4)
POSITIONS = 4
# Silence is the first phone of every model, and has no context. It also stands beyond both ends of a clip.
SILENT = 0


@dataclass(frozen=True)
class ContextTree:
    """A link is the index of a node, or `~state` for a leaf. A node comes before its children.

    In a seed, phones may share their roots. In a model of one language, each state belongs to one phone.
    """

    roots: np.ndarray  # int32 (phones, states per phone): links
    column: np.ndarray  # int32 (nodes,): which part of the context the node asks about
    members: np.ndarray  # bool (nodes, max(phones, POSITIONS)): the values that answer yes
    children: np.ndarray  # int32 (nodes, 2): the links for no and yes

    @property
    def states_per_phone(self) -> int:
        return int(self.roots.shape[1])

    @cached_property
    def states(self) -> int:
        return len(np.unique(self.roots)) + len(self.column)

    def lookup(self, contexts: np.ndarray) -> np.ndarray:
        """int32 (contexts, 4) to int32 (contexts, states per phone)."""
        return _descend(np.ascontiguousarray(contexts, np.int32), self.roots, self.column, self.members, self.children)

    @cached_property
    def phone_of(self) -> np.ndarray:
        """(states,): the phone that each state belongs to, or the first of those that share it."""
        return self.place_of // np.int32(self.states_per_phone)

    @cached_property
    def place_of(self) -> np.ndarray:
        """(states,): `phone * states_per_phone + step`."""
        place_of = np.empty(self.states, np.int32)
        links, places = np.unique(self.roots, return_index=True)
        while len(links):
            leaves = links < 0
            place_of[~links[leaves]] = places[leaves]
            links, places = self.children[links[~leaves]].ravel(), np.repeat(places[~leaves], 2)
        return place_of


def monophone_tree(phones: int, states_per_phone: int) -> ContextTree:
    roots = ~np.arange(phones * states_per_phone, dtype=np.int32).reshape(phones, states_per_phone)
    return ContextTree(
        roots, np.zeros(0, np.int32), np.zeros((0, max(phones, POSITIONS)), bool), np.zeros((0, 2), np.int32)
    )


def position_in_word(index: int, length: int) -> int:
    return INITIAL * (index == 0) + FINAL * (index == length - 1)


@kernel
def _descend(
    contexts: np.ndarray, roots: np.ndarray, column: np.ndarray, members: np.ndarray, children: np.ndarray
) -> np.ndarray:
    states = np.empty((len(contexts), roots.shape[1]), np.int32)
    for row in range(len(contexts)):
        for step in range(roots.shape[1]):
            link = roots[contexts[row, CENTRE], step]
            while link >= 0:
                link = children[link, 1 if members[link, contexts[row, column[link]]] else 0]
            states[row, step] = ~link
    return states
