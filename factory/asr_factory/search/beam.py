"""Time-synchronous beam search. A token is one node of the network in one state of the word graph.

Scores are in the language model's units: acoustic log-likelihoods are divided by the language-model weight.
"""

from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.context_tree import SILENT
from asr_factory.errors import InputError
from asr_factory.search.lookahead import look_ahead
from asr_factory.search.network import PAUSE_NODE, Arcs, Network
from asr_factory.support.kernels import bare_kernel, inlined, kernel

_TOKEN = np.dtype([("node", "i4"), ("state", "i4"), ("hoped", "f4"), ("best", "f4"), ("slot", "i4")])
WORD_END = np.dtype(
    [
        ("frame", "i4"),  # how many frames have passed
        ("node", "i4"),
        ("state", "i4"),
        ("previous", "i4"),  # the word end before it on its best path; -1 for the start of the clip
        ("score", "f8"),
    ]
)
_COUNTERS = np.dtype([("tokens", "i8"), ("ends", "i8"), ("frames", "i8"), ("offset", "f8")])
_ROOM = 8  # how many times `max_active` tokens there may be before they are pruned
_BINS = 128
# Word ends are kept for the whole clip, at 24 bytes each. Speech under an n-gram leaves 100 or 200 a frame.
_SPARE_ENDS, _MOST_ENDS_PER_FRAME, _MOST_ENDS = 2_000_000, 5000, 200_000_000
_NEVER = np.float32(-np.inf)


class Limits(NamedTuple):
    acoustic_scale: float
    word_penalty: float
    beam: float
    word_beam: float  # for word ends, from the best of them
    max_active: int


class Beam(NamedTuple):
    """A search in progress. In `scores` and `origins`, column 0 is a path about to enter the token's first state."""

    tokens: np.ndarray  # _TOKEN (room,)
    scores: np.ndarray  # float32 (room, 1 + states per phone): relative to the counters' offset
    origins: np.ndarray  # int32 (room, 1 + states per phone): the last word end on each path
    slots: np.ndarray  # int32: a hash table of the tokens, by node and state
    ends: np.ndarray  # WORD_END, in order of time
    counters: np.ndarray  # _COUNTERS (1,)
    memo: np.ndarray  # LOOKAHEAD (a power of two,)


def start_beam(network: Network, arcs: Arcs, limits: Limits, memo: np.ndarray) -> Beam:
    room, columns = _ROOM * limits.max_active, 1 + network.hmm_states.shape[1]
    beam = Beam(
        np.empty(room, _TOKEN),
        np.empty((room, columns), np.float32),
        np.empty((room, columns), np.int32),
        np.zeros(1 << (2 * room).bit_length(), np.int32),
        np.empty(2 * room, WORD_END),
        np.zeros(1, _COUNTERS),
        memo,
    )
    # The clip begins as if a pause had just ended.
    beam.ends[0], beam.counters["ends"] = (0, PAUSE_NODE, 0, -1, 0.0), 1
    _begin_words(beam, network, arcs, limits, 0, -np.inf)
    return beam


def advance(beam: Beam, network: Network, arcs: Arcs, limits: Limits, moves: np.ndarray, scores: np.ndarray) -> Beam:
    """Takes float32 (frames, states) log-likelihoods. `moves` holds the model's transitions, already scaled."""
    while len(scores := scores[_advance(beam, network, arcs, limits, moves, scores) :]):
        beam = beam._replace(ends=_with_more_room(beam))
    return beam


def _with_more_room(beam: Beam) -> np.ndarray:
    used, frames = int(beam.counters[0]["ends"]), int(beam.counters[0]["frames"])
    if used > min(_SPARE_ENDS + _MOST_ENDS_PER_FRAME * frames, _MOST_ENDS):
        remedy = "Cut long audio into pieces, or build the bundle with narrower beams."
        raise InputError("the search", f"has {used:,} word ends after {frames:,} frames, and can hold no more", remedy)
    ends = np.empty(min(2 * len(beam.ends), _MOST_ENDS + 2 * len(beam.tokens)), WORD_END)
    ends[:used] = beam.ends[:used]  # the rest takes no memory until it is written
    return ends


@kernel
def _advance(beam: Beam, network: Network, arcs: Arcs, limits: Limits, moves: np.ndarray, scores: np.ndarray) -> int:
    """Returns how many frames it took before the word ends ran out of room."""
    counters = beam.counters[0]
    for time in range(len(scores)):
        if counters.ends + counters.tokens > len(beam.ends):
            return time
        best = _emit(beam, network, moves, scores[time], np.float32(limits.acoustic_scale))
        counters.frames += 1
        if best == _NEVER:
            continue
        counters.offset += best
        threshold = _prune(beam, limits, best)
        first_end = counters.ends
        _leave_phones(beam, network, arcs, limits, moves, threshold)
        _begin_words(beam, network, arcs, limits, first_end, threshold)
    return len(scores)


@bare_kernel
def _emit(beam: Beam, network: Network, moves: np.ndarray, frame: np.ndarray, scale: np.float32) -> np.float32:
    """One Viterbi step inside every token. Returns the best score."""
    tokens, scores, origins, nodes, hmm_states = (
        beam.tokens,
        beam.scores,
        beam.origins,
        network.nodes,
        network.hmm_states,
    )
    overall = _NEVER
    for index in range(beam.counters[0].tokens):
        hmm, best = nodes[tokens[index].node].hmm, _NEVER
        arriving, origin = scores[index, 0], origins[index, 0]
        scores[index, 0] = _NEVER
        for step in range(hmm_states.shape[1]):
            state = hmm_states[hmm, step]
            held, held_origin = scores[index, step + 1], origins[index, step + 1]
            staying = held + moves[state, 0]
            origins[index, step + 1] = origin if arriving > staying else held_origin
            scores[index, step + 1] = max(arriving, staying) + scale * frame[state]
            best = max(best, scores[index, step + 1])
            arriving, origin = held + moves[state, 1], held_origin
        tokens[index].best = best
        overall = max(overall, best)
    return overall


@inlined
def _mix(node: int, state: int) -> int:
    return ((node * 0x9E3779B1 + state) * 0x85EBCA6B >> 15) & 0x7FFFFFFF


@kernel
def _prune(beam: Beam, limits: Limits, best: np.float32) -> float:
    """Keeps the tokens within the beam, about `max_active` at most, and makes `best` zero. Returns the threshold."""
    tokens, scores, origins, slots = beam.tokens, beam.scores, beam.origins, beam.slots
    count, width = beam.counters[0].tokens, limits.beam
    if count > limits.max_active:
        histogram = np.zeros(_BINS, np.int32)
        for index in range(count):
            if best - tokens[index].best < width:
                histogram[min(_BINS - 1, int((best - tokens[index].best) * _BINS / width))] += 1
        allowed = filled = 0
        while filled < _BINS and allowed < limits.max_active:
            allowed += histogram[filled]
            filled += 1
        width *= filled / _BINS
    for index in range(count):
        slots[tokens[index].slot] = 0
    kept, mask = 0, len(slots) - 1
    for index in range(count):
        if best - tokens[index].best < width:
            tokens[kept] = tokens[index]
            for column in range(1, scores.shape[1]):
                scores[kept, column], origins[kept, column] = scores[index, column] - best, origins[index, column]
            slot = _mix(tokens[kept].node, tokens[kept].state) & mask
            while slots[slot]:
                slot = (slot + 1) & mask
            tokens[kept].slot = slot
            kept += 1
            slots[slot] = kept
    beam.counters[0].tokens = kept
    return -width


@inlined
def _enter(beam: Beam, node: int, state: int, hoped: float, score: float, origin: int) -> None:
    """Offers a path to a token, and makes the token if it is new. `score` includes `hoped`."""
    mask = len(beam.slots) - 1
    slot = _mix(node, state) & mask
    index = beam.slots[slot] - 1
    while index >= 0 and (beam.tokens[index].node != node or beam.tokens[index].state != state):
        slot = (slot + 1) & mask
        index = beam.slots[slot] - 1
    if index < 0 and beam.counters[0].tokens < len(beam.tokens):
        index = beam.counters[0].tokens
        beam.counters[0].tokens = beam.slots[slot] = index + 1
        token = beam.tokens[index]
        token.node, token.state, token.hoped, token.slot = node, state, hoped, slot
        for column in range(beam.scores.shape[1]):
            beam.scores[index, column] = _NEVER
    if index >= 0 and score > beam.scores[index, 0]:
        beam.scores[index, 0], beam.origins[index, 0] = score, origin


@inlined
def _recall(memo: np.ndarray, nodes: np.ndarray, arcs: Arcs, node: int, state: int) -> int:
    """Where the memo holds the look-ahead of `node` from `state`."""
    slot = (_mix(0, state) + node) & (len(memo) - 1)  # siblings are neighbours
    entry = memo[slot]
    if entry.node != node or entry.from_state != state:
        found = look_ahead(arcs, state, nodes[node].low, nodes[node].high, nodes[node].followers >= 0)
        entry.node, entry.from_state = node, state
        entry.state, entry.paid, entry.hoped = found
    return slot


@bare_kernel
def _leave_phones(
    beam: Beam, network: Network, arcs: Arcs, limits: Limits, moves: np.ndarray, threshold: float
) -> None:
    """Moves the paths that finish a phone into the next phones, or records them as word ends."""
    counters, nodes, last = beam.counters[0], network.nodes, beam.scores.shape[1] - 1
    first_end, best_end = counters.ends, -np.inf
    for index in range(counters.tokens):
        if beam.scores[index, last] <= threshold:
            continue
        token = beam.tokens[index]
        node, origin = nodes[token.node], beam.origins[index, last]
        score = beam.scores[index, last] + moves[network.hmm_states[node.hmm, last - 1], 1] - token.hoped
        if node.followers >= 0:
            end = beam.ends[counters.ends]
            end.frame, end.node, end.state, end.previous = counters.frames, token.node, token.state, origin
            end.score = score + counters.offset
            best_end = max(best_end, end.score)
            counters.ends += 1
        slot, low = 0, -1
        for child in range(node.first_child, node.last_child):
            if nodes[child].low != low:  # the right contexts of one word share its weight
                slot, low = _recall(beam.memo, nodes, arcs, child, token.state), nodes[child].low
            ahead = beam.memo[slot]
            if score + ahead.paid + ahead.hoped > threshold:
                _enter(beam, child, ahead.state, ahead.hoped, score + ahead.paid + ahead.hoped, origin)
    kept = first_end
    for index in range(first_end, counters.ends):
        if beam.ends[index].score > best_end - limits.word_beam:
            beam.ends[kept] = beam.ends[index]
            kept += 1
    counters.ends = kept


@bare_kernel
def _begin_words(beam: Beam, network: Network, arcs: Arcs, limits: Limits, first_end: int, threshold: float) -> None:
    """Starts a pause, and every word that fits the context, after each word end from `first_end` on."""
    counters, nodes, phones = beam.counters[0], network.nodes, network.followers.shape[1]
    for origin in range(first_end, counters.ends):
        end = beam.ends[origin]
        node = nodes[end.node]
        left, going_on = SILENT, end.score - counters.offset
        pausing = going_on
        if end.node != PAUSE_NODE:
            left = network.last_phone[node.low]
            going_on += network.pause_weight[node.low, 0]
            pausing += network.pause_weight[node.low, 1]
        if network.followers[node.followers, SILENT] and pausing > threshold:
            _enter(beam, PAUSE_NODE, end.state, 0.0, pausing, origin)
        for phone in range(phones):
            if network.followers[node.followers, phone]:
                pair = left * phones + phone
                for entry in range(network.first_entry[pair], network.first_entry[pair + 1]):
                    ahead = beam.memo[_recall(beam.memo, nodes, arcs, network.entry_node[entry], end.state)]
                    score = going_on - limits.word_penalty + ahead.paid + ahead.hoped
                    if score > threshold:
                        _enter(beam, network.entry_node[entry], ahead.state, ahead.hoped, score, origin)
