"""Viterbi and forward-backward through transcript graphs. Only the states within the beam are ever scored."""

from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.diag_gmms import GaussianTable, load_block, room_for_densities, sum_mixture
from asr_factory.acoustic.model import AcousticModel
from asr_factory.search.transcript_graph import TranscriptGraphs
from asr_factory.support.kernels import bare_kernel, inlined, kernel
from asr_factory.support.lanes import LANES, as_index, multiply

BEAM = 120.0  # in log-likelihood
_WIDENINGS = (1.0, 4.0, 16.0)  # tried in turn until a path reaches the end
# A young model drifts over a long clip and needs room to come back: the beam grows with the length, up to a limit.
_LONG_CLIP, _MOST_GROWTH = 2000, 5.0
_MOST_ACTIVE = 1000  # tokens a frame, on average; past that a clip is given up, to bound memory
_LEAST_POSTERIOR = 1e-4


class Clips(NamedTuple):
    frames: np.ndarray  # float32 (frames, dimension): several clips, end to end
    first: np.ndarray  # int64 (clips + 1,)

    def each(self) -> list[np.ndarray]:
        return np.split(self.frames, self.first[1:-1])


def join_clips(clips: list[np.ndarray]) -> Clips:
    return Clips(np.concatenate(clips), np.cumsum([0, *map(len, clips)], dtype=np.int64))


class Alignment(NamedTuple):
    """Which states the frames were in, in order of time. Viterbi gives one entry of weight 1 for each frame."""

    frame: np.ndarray  # int32 (entries,)
    node: np.ndarray  # int32 (entries,): in the graphs
    step: np.ndarray  # int32 (entries,): which state of the node's phone
    state: np.ndarray  # int32 (entries,): the tied state
    weight: np.ndarray  # float32 (entries,): the posterior of being there
    entered: np.ndarray  # float32 (entries,): the posterior of having just arrived
    log_likelihood: np.ndarray  # float64 (clips,): -inf for a clip that could not be aligned, which has no entries


class _Hmm(NamedTuple):
    """One clip's graph. A place is `node * steps + step`."""

    steps: int
    state: np.ndarray  # int32 (places,)
    transitions: np.ndarray
    first_arc: np.ndarray
    arc_target: np.ndarray
    may_start: np.ndarray
    may_end: np.ndarray


class _Frontier(NamedTuple):
    """The paths that are about to take the next frame. All but `reached` are by place."""

    reached: np.ndarray  # int32: the places that have a path
    staying: np.ndarray
    arriving: np.ndarray
    best_in: np.ndarray
    previous: np.ndarray  # int32: the token that `best_in` came from
    targets: np.ndarray  # int32: room for `_next_places`


class _Emissions(NamedTuple):
    """A state that is needed once is scored for a whole block of `LANES` frames, which costs little more."""

    scores: np.ndarray  # float32 (states, LANES)
    scored_at: np.ndarray  # (states,): the first frame of the block that `scores` holds
    block: np.ndarray  # the frames' moments
    densities: np.ndarray


_TOKEN = np.dtype(
    [("place", "i4"), ("previous", "i4"), ("score", "f8"), ("arriving", "f8"), ("emission", "f8")], align=True
)
_ENTRY = np.dtype([("frame", "i4"), ("place", "i4"), ("weight", "f4"), ("entered", "f4")])


def align(
    model: AcousticModel, clips: Clips, graphs: TranscriptGraphs, soft: bool = False, beam: float = BEAM
) -> Alignment:
    """The best path of each clip, or with `soft` the posteriors over all paths."""
    states = model.tree.lookup(graphs.contexts)
    entries, totals = _align_clips(model.mixtures.table, model.transitions, states, clips, graphs, soft, beam)
    frame, place, weight, entered = (entries[name].copy() for name in ("frame", "place", "weight", "entered"))
    node, step = np.divmod(place, np.int32(states.shape[1]))
    return Alignment(frame, node, step, states.ravel()[place], weight, entered, totals)


@kernel
def _align_clips(
    table: GaussianTable,
    transitions: np.ndarray,
    states: np.ndarray,
    clips: Clips,
    graphs: TranscriptGraphs,
    soft: bool,
    beam: float,
) -> tuple[np.ndarray, np.ndarray]:
    steps = states.shape[1]
    totals = np.full(len(clips.first) - 1, -np.inf)
    entries, used = np.empty(len(clips.frames), _ENTRY), 0
    tokens = np.empty(1 << 16, _TOKEN)
    for clip in range(len(totals)):
        frames = clips.frames[clips.first[clip] : clips.first[clip + 1]]
        low, high = graphs.first_node[clip], graphs.first_node[clip + 1]
        if len(frames) == 0:
            continue
        arcs, starts, ends = graphs.first_arc[low : high + 1], graphs.may_start[low:high], graphs.may_end[low:high]
        hmm = _Hmm(steps, states[low:high].ravel(), transitions, arcs, graphs.arc_target, starts, ends)
        growth = min(max(1.0, len(frames) / _LONG_CLIP), _MOST_GROWTH)
        for widening in _WIDENINGS:
            tokens, first = _forward(table, hmm, frames, tokens, soft, beam * growth * widening)
            last, totals[clip] = _finish(hmm, tokens, first, soft)
            if last >= 0:
                found = _backward(hmm, tokens, first, totals[clip]) if soft else _trace(tokens, last, len(frames))
                entries = _with_room(entries, used + len(found))
                for index in range(len(found)):
                    entries[used] = found[index]
                    entries[used].frame += clips.first[clip]
                    entries[used].place += low * steps
                    used += 1
                break
    return entries[:used], totals


@kernel
def _with_room(array: np.ndarray, size: int) -> np.ndarray:
    if size <= len(array):
        return array
    larger = np.empty(2 * size, array.dtype)
    for index in range(len(array)):
        larger[index] = array[index]
    return larger


@inlined
def _combine(one: float, other: float, soft: bool) -> float:
    high, low = max(one, other), min(one, other)
    return high + np.log1p(np.exp(low - high)) if soft and low > high - 40.0 else high


@inlined
def _next_places(hmm: _Hmm, place: int, targets: np.ndarray) -> int:
    """Lists where a path goes on leaving `place`, and returns how many places that is."""
    node, step = divmod(place, hmm.steps)
    if step < hmm.steps - 1:
        targets[0] = place + 1
        return 1
    first, last = hmm.first_arc[node], hmm.first_arc[node + 1]
    for arc in range(first, last):
        targets[arc - first] = hmm.arc_target[arc] * hmm.steps
    return int(last - first)


@kernel
def _forward(
    table: GaussianTable, hmm: _Hmm, frames: np.ndarray, tokens: np.ndarray, soft: bool, beam: float
) -> tuple[np.ndarray, np.ndarray]:
    """Fills the trellis. Frame t owns tokens first[t] to first[t + 1]."""
    places, states = len(hmm.state), len(table.first) - 1
    first, times = np.zeros(len(frames) + 1, np.int64), np.arange(len(frames))
    frontier = _Frontier(
        np.empty(places, np.int32),
        np.full(places, -np.inf),
        np.full(places, -np.inf),
        np.full(places, -np.inf),
        np.full(places, -1, np.int32),
        np.empty(places, np.int32),
    )
    emissions = _Emissions(
        np.empty((states, LANES), np.float32),
        np.full(states, -1, np.int32),
        np.zeros((2 * frames.shape[1] + 1, LANES), np.float32),
        room_for_densities(table.first),
    )
    count = as_index(0)
    for node in range(len(hmm.may_start)):
        if hmm.may_start[node]:
            frontier.reached[count], frontier.arriving[node * hmm.steps] = node * hmm.steps, 0.0
            count += 1
    for start in range(0, len(frames), LANES):
        load_block(frames, times[start : start + LANES], emissions.block)
        tokens = _with_room(tokens, first[start] + LANES * places)
        count = _forward_block(table, hmm, emissions, frontier, count, tokens, first, start, soft, beam)
    return tokens, first


@bare_kernel
def _forward_block(
    table: GaussianTable,
    hmm: _Hmm,
    emissions: _Emissions,
    frontier: _Frontier,
    count: int,
    tokens: np.ndarray,
    first: np.ndarray,
    start: int,
    soft: bool,
    beam: float,
) -> int:
    """Takes the block of frames from `start`. `count` and the result are how many places are reached."""
    reached, staying, arriving, best_in, previous, targets = frontier
    scores, scored_at, block, densities = emissions
    frames = len(first) - 1
    for time in range(start, min(start + LANES, frames)):
        best, used = -np.inf, first[time]
        if used + count > _MOST_ACTIVE * frames:
            count = 0
        for index in range(count):
            place = reached[index]
            state = as_index(hmm.state[place])
            if scored_at[state] != start:
                low, high = as_index(table.first[state]), as_index(table.first[state + 1])
                multiply(table.rows, low, high, block, len(block), densities)
                sum_mixture(densities, as_index(0), high - low, scores, state)
                scored_at[state] = start
            staying[place] = _combine(staying[place], arriving[place], soft) + scores[state, time - start]
            best = max(best, staying[place])

        for index in range(count):
            place = reached[index]
            if staying[place] > best - beam:
                token = tokens[used]
                token.place, token.previous, token.score = place, previous[place], staying[place]
                token.emission = scores[hmm.state[place], time - start]
                token.arriving = arriving[place] + token.emission
                used += 1
            staying[place] = arriving[place] = best_in[place] = -np.inf
        first[time + 1] = used

        count = 0
        for index in range(first[time], used):
            place, state = tokens[index].place, hmm.state[tokens[index].place]
            for move in range(-1, _next_places(hmm, place, targets)):
                target = place if move < 0 else targets[move]
                score = tokens[index].score + hmm.transitions[state, 0 if move < 0 else 1]
                if best_in[target] == -np.inf:
                    reached[count] = target
                    count += 1
                if score > best_in[target]:
                    best_in[target], previous[target] = score, index
                if move < 0:
                    staying[target] = score
                else:
                    arriving[target] = _combine(arriving[target], score, soft)
    return count


@inlined
def _exit_weight(hmm: _Hmm, place: int) -> float:
    node, step = divmod(place, hmm.steps)
    return hmm.transitions[hmm.state[place], 1] if step == hmm.steps - 1 and hmm.may_end[node] else -np.inf


@kernel
def _finish(hmm: _Hmm, tokens: np.ndarray, first: np.ndarray, soft: bool) -> tuple[int, float]:
    """The best token that ends the transcript, or -1, and the clip's log-likelihood."""
    last, best, total = -1, -np.inf, -np.inf
    for index in range(first[-2], first[-1]):
        score = tokens[index].score + _exit_weight(hmm, tokens[index].place)
        total = _combine(total, score, soft)
        if score > best:
            last, best = index, score
    return last, total


@kernel
def _trace(tokens: np.ndarray, last: int, count: int) -> np.ndarray:
    entries = np.empty(count, _ENTRY)
    for time in range(count - 1, -1, -1):
        token, entry = tokens[last], entries[time]
        entry.frame, entry.place, entry.weight = time, token.place, 1.0
        entry.entered = 1.0 if time == 0 or tokens[token.previous].place != token.place else 0.0
        last = token.previous
    return entries


@kernel
def _backward(hmm: _Hmm, tokens: np.ndarray, first: np.ndarray, total: float) -> np.ndarray:
    """The posteriors of the tokens that the forward pass kept."""
    frames, places = len(first) - 1, len(hmm.state)
    entries, free = np.empty(first[-1], _ENTRY), first[-1]
    # By place: the backward score with the emission, for this frame and for the next.
    now, later = np.full(places, -np.inf), np.full(places, -np.inf)
    targets = np.empty(places, np.int32)
    for time in range(frames - 1, -1, -1):
        for index in range(first[time], first[time + 1]):
            token = tokens[index]
            state = hmm.state[token.place]
            if time == frames - 1:
                rest = _exit_weight(hmm, token.place)
            else:
                rest = hmm.transitions[state, 0] + later[token.place]
                for move in range(_next_places(hmm, token.place, targets)):
                    rest = _combine(rest, hmm.transitions[state, 1] + later[targets[move]], True)
            now[token.place] = rest + token.emission
            if token.score + rest - total > np.log(_LEAST_POSTERIOR):
                free -= 1
                entry = entries[free]
                entry.frame, entry.place = time, token.place
                entry.weight, entry.entered = np.exp(token.score + rest - total), np.exp(token.arriving + rest - total)
        if time < frames - 1:
            for index in range(first[time + 1], first[time + 2]):
                later[tokens[index].place] = -np.inf
        now, later = later, now
    return entries[free:]
