"""The ways to say known transcripts: every pronunciation, optional silence, and contexts across words."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from asr_factory.acoustic.context_tree import POSITIONS, SILENT, position_in_word

# Each word's variants, as phone indices.
Transcript: TypeAlias = Sequence[Sequence[Sequence[int]]]


class TranscriptGraphs(NamedTuple):
    """The graphs of several clips, end to end. A node is one phone in one context; no tree is needed to build it."""

    first_node: np.ndarray  # int32 (clips + 1,)
    contexts: np.ndarray  # int32 (nodes, 4): left, centre, right, position
    word: np.ndarray  # int32 (nodes,): the place in the transcript, or -1 for silence
    variant: np.ndarray  # int32 (nodes,)
    may_start: np.ndarray  # bool (nodes,)
    may_end: np.ndarray  # bool (nodes,)
    first_arc: np.ndarray  # int32 (nodes + 1,)
    arc_target: np.ndarray  # int32 (arcs,): counted from the clip's first node


def transcript_graphs(transcripts: Iterable[Transcript]) -> TranscriptGraphs:
    tables, arcs, first_node = [np.zeros((0, 9), np.int32)], [np.zeros(0, np.int32)], [0]
    for transcript in transcripts:
        nodes, successors = _graph(transcript)
        rows = [(*node, len(targets)) for node, targets in zip(nodes, successors, strict=True)]
        tables.append(np.array(rows, np.int32).reshape(-1, 9))
        arcs.append(np.array([target for targets in successors for target in targets], np.int32))
        first_node.append(first_node[-1] + len(nodes))
    table = np.concatenate(tables)
    word, variant, may_start, may_end, arc_counts = table[:, POSITIONS:].T.copy()
    first_arc = np.concatenate([[0], np.cumsum(arc_counts)]).astype(np.int32)
    return TranscriptGraphs(
        np.array(first_node, np.int32),
        table[:, :POSITIONS].copy(),
        word,
        variant,
        may_start > 0,
        may_end > 0,
        first_arc,
        np.concatenate(arcs),
    )


def _graph(transcript: Transcript) -> tuple[list[tuple[int, ...]], list[list[int]]]:
    nodes: list[tuple[int, ...]] = []
    successors: list[list[int]] = []
    # The nodes that end the word before, by their own phone and the one that they expect next.
    waiting: dict[tuple[int, int], list[int]] = {}

    def add(node: tuple[int, ...], predecessors: Iterable[int]) -> int:
        for predecessor in predecessors:
            successors[predecessor].append(len(nodes))
        nodes.append(node)
        successors.append([])
        return len(nodes) - 1

    for place in range(len(transcript) + 1):
        before_pause = [node for (_, right), ends in waiting.items() if right == SILENT for node in ends]
        pause = add((SILENT, SILENT, SILENT, 0, -1, 0, place == 0, place == len(transcript)), before_pause)
        successors[pause].append(pause)
        if place == len(transcript):
            break
        is_last = place == len(transcript) - 1
        lefts = sorted({SILENT, *(left for left, _ in waiting)})
        rights = sorted({SILENT, *(() if is_last else (phones[0] for phones in transcript[place + 1]))})
        ending: dict[tuple[int, int], list[int]] = {}
        for variant, phones in enumerate(transcript[place]):
            incoming = {left: waiting.get((left, phones[0]), []) for left in lefts}
            incoming[SILENT] = [pause, *incoming[SILENT]]
            for index, phone in enumerate(phones):
                position, ends_word = position_in_word(index, len(phones)), index == len(phones) - 1
                flags = (place == 0 and index == 0, is_last and ends_word)
                added = []
                for right in rights if ends_word else (phones[index + 1],):
                    added = [
                        add((left, phone, right, position, place, variant, *flags), predecessors)
                        for left, predecessors in incoming.items()
                    ]
                    if ends_word:
                        ending.setdefault((phone, right), []).extend(added)
                incoming = {phone: added}
        waiting = ending
    return nodes, successors
