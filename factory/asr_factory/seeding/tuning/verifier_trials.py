"""Trials for the verifier: held-out speech in homes, searched with made-up grammars that hold it or do not."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.audio.encoder import STEP
from asr_factory.bundle.bundle import Acoustics, Task
from asr_factory.corpus.utterance import Utterance
from asr_factory.phones.lexicon import Lexicon
from asr_factory.phones.tags import tag_of
from asr_factory.porting.substitution import substitute
from asr_factory.runtime.decoding import Candidate, Decoding
from asr_factory.runtime.utterance import UtteranceAudio
from asr_factory.runtime.utterance_decoder import UtteranceDecoder
from asr_factory.search.confidence_features import DETAIL_MEASURES
from asr_factory.search.verification import VERIFIER_MEASURES, verifier_measures
from asr_factory.search.word_graph import WordGraph
from asr_factory.seeding.measuring import ported_to
from asr_factory.seeding.trials import Phrase, graph_task, phrase_task
from asr_factory.seeding.tuning.data import TuningData
from asr_factory.seeding.tuning.trial_material import GAPS, LOOK_AHEAD, NEAR_MISS_PHONES, TrialMaterial, Window
from asr_factory.training.workers import Workers

# One round of trials has this many windows of each kind.
_KINDS = {"alone": 20, "clip": 6, "paused": 4, "joined": 6, "talk": 20, "noise": 8}
_USUAL_SIZE = 60  # phrases; a larger list finds rarer chance matches, and each counts for less
_LARGE_SIZE, _LONG_SIZE = 400, 15
_LONG, _LONGEST = 4, 9  # words
_SLOT_PHRASES = (2, 8)  # whose words can be swapped, place by place
_SLOT_PHONES, _SLOT_VALUES = 3, (2, 14)  # a word this long may be a slot, with so many other values
_MOSTLY_RIGHT = 0.7  # of its words
_HOPELESS_DOUBT = 1.75
_ONE_WRONG_WORD = 0.08  # the weight of a long near miss: one poor word is mostly an accent or a name


class VerifierTrial(NamedTuple):
    kind: str  # of the search: "command", "joined", "other", "near_miss", "talk" or "noise"
    cause: str  # one of the verifier's CAUSES
    weight: float
    measures: np.ndarray


class Trials(NamedTuple):
    found: list[VerifierTrial]
    searches: Counter[str]  # by kind


class _Grammar(NamedTuple):
    task: Task
    kinds: dict[Phrase, str]  # of a search for this phrase; for any that is not listed, "other"
    chance_weight: float = 1.0


def run_verifier_trials(acoustics: Acoustics, data: TuningData, rounds: int, workers: Workers) -> Trials:
    """A language's share of the rounds grows with the root of its held-out speech."""
    clips: defaultdict[str, list[Utterance]] = defaultdict(list)
    for utterance in data.held:
        clips[tag_of(utterance.corpus)] += [utterance] if utterance.id in data.held_clips else []
    codes = sorted(code for code in clips if clips[code])
    odds = np.sqrt([sum(utterance.seconds for utterance in clips[code]) for code in codes])
    chosen = [codes[index] for index in np.cumsum(odds).searchsorted((np.arange(rounds) + 0.5) * odds.sum() / rounds)]
    return workers.total(_round, [range(rounds), chosen], acoustics, data, clips)


def _round(number: int, code: str, acoustics: Acoustics, data: TuningData, held: dict[str, list[Utterance]]) -> Trials:
    material, trials = TrialMaterial(data, code, held[code], np.random.default_rng(number)), Trials([], Counter())
    acoustics = replace(acoustics, model=_ported(acoustics.model, code, material.lexicon, number % 3 == 0))
    windows = [material.window(kind) for kind, count in _KINDS.items() for _ in range(count)]
    grammars = _grammars(acoustics, material, [window.phrase for window in windows if window.phrase])
    decoders = [UtteranceDecoder(acoustics, grammar.task) for grammar in grammars]
    for window in windows:
        first = decoders[0].decode(UtteranceAudio(acoustics.model.front_end.frames(window.samples), window.samples))
        for grammar, decoder in zip(grammars, decoders, strict=True):
            kind = grammar.kinds.get(window.phrase, "other") if window.phrase else window.kind
            kind = "joined" if (kind, window.kind) == ("command", "joined") else kind
            weight = 1.0 if kind in ("command", "joined", "near_miss") else grammar.chance_weight
            judged = _judged(material, window, first.under(decoder), kind in ("command", "joined"))
            trials.found.extend(weighed(VerifierTrial(kind, cause, weight, own)) for cause, own in judged)
            trials.searches[kind] += 1
    return trials


def weighed(trial: VerifierTrial) -> VerifierTrial:
    is_long = trial.measures[VERIFIER_MEASURES.index("length")] > np.log(NEAR_MISS_PHONES + 0.5)
    is_lighter = is_long and (trial.kind, trial.cause) == ("near_miss", "other")
    return trial._replace(weight=_ONE_WRONG_WORD * trial.weight) if is_lighter else trial


def _ported(seed: AcousticModel, code: str, lexicon: Lexicon, with_all_sounds: bool) -> AcousticModel:
    """A language whose spec has no inventory gets all the seed's phones, and more of them compete."""
    if with_all_sounds:
        return substitute(seed, {phone: phone for phone in seed.phones[1:] if not tag_of(phone)})
    return ported_to(seed, code, lexicon)


def _grammars(acoustics: Acoustics, material: TrialMaterial, said: Sequence[Phrase]) -> list[_Grammar]:
    """A short phrase hides the poor matches of long ones, so those also get grammars of their own."""

    def listed(own: Sequence[Phrase], kinds: dict[Phrase, str], size: int, fewest: int = 1) -> _Grammar:
        phrases = list(dict.fromkeys([*own, *(material.made_up(fewest, _LONGEST) for _ in range(size))]))
        return _Grammar(phrase_task(acoustics, phrases, material.lexicon), kinds, min(1, _USUAL_SIZE / len(phrases)))

    long = [phrase for phrase in said if len(phrase) >= _LONG]
    near = {phrase: other for phrase in said if (other := material.near_miss(phrase))}
    order = material.rng.permutation(len(long))[: material.rng.integers(*_SLOT_PHRASES)]
    swapped = [long[index] for index in order] or said[:1]
    framed = list({phrase[0]: phrase for phrase in sorted(long or said[:1], key=len)}.values())
    return [
        listed(said, dict.fromkeys(said, "command"), _USUAL_SIZE // 2),
        listed(long, dict.fromkeys(long, "command"), _LONG_SIZE, _LONG),
        listed(list(near.values()), dict.fromkeys(near, "near_miss"), 1),
        listed([], {}, _LARGE_SIZE),
        _Grammar(
            graph_task("grammar", _slots(swapped), acoustics, material.lexicon), dict.fromkeys(swapped, "command")
        ),
        _Grammar(
            graph_task("grammar", _with_slots(framed, material), acoustics, material.lexicon),
            dict.fromkeys(framed, "command"),
        ),
    ]


def _with_slots(phrases: Sequence[Phrase], material: TrialMaterial) -> WordGraph:
    """As people write grammars: each phrase stands, but its longer words have other values. No two begin alike."""
    arcs, ends, states = list[tuple[int, str, int]](), [], 1
    for phrase in phrases:
        for place, word in enumerate(phrase):
            is_slot = place and len(material.sounds((word,))) >= _SLOT_PHONES
            others = [material.made_up(1, 1)[0] for _ in range(material.rng.integers(*_SLOT_VALUES) if is_slot else 0)]
            arcs += [(states - 1 if place else 0, value, states) for value in dict.fromkeys([word, *others])]
            states += 1
        ends.append(states - 1)
    words = tuple(sorted({word for _, word, _ in arcs}))
    source, word, target = np.array([(source, words.index(word), target) for source, word, target in arcs]).T
    final = np.where(np.isin(np.arange(states), ends), 0, -np.inf)
    return WordGraph.of_arcs(words, source, word, target, np.zeros(len(word)), final)


def _slots(phrases: Sequence[Phrase]) -> WordGraph:
    """Each place may have the word of any of the phrases, and a sentence may end where any of them does."""
    arcs = sorted({arc for phrase in phrases for arc in enumerate(phrase)})
    words, lengths = tuple(sorted({word for _, word in arcs})), [len(phrase) for phrase in phrases]
    source, word = np.array([(place, words.index(word)) for place, word in arcs]).T
    final = np.where(np.isin(np.arange(max(lengths) + 1), lengths), 0, -np.inf)
    return WordGraph.of_arcs(words, source, word, source + 1, np.zeros(len(word)), final)


def _judged(
    material: TrialMaterial, window: Window, decoding: Decoding, is_listed: bool
) -> Iterator[tuple[str, np.ndarray]]:
    """The cause and the measures of each match, as a clip is decoded or as a stream spots."""
    found: list[Candidate] = decoding.candidates(hopeless=_is_hopeless) if window.kind == "clip" else []
    last = max(window.end + LOOK_AHEAD // 2 if window.phrase else 0, len(window.samples) // STEP - LOOK_AHEAD)
    for hit in decoding.hits():
        if not hit.is_broken_off and (0 if window.phrase else LOOK_AHEAD) < hit.end <= last:
            found += decoding.candidates(hopeless=_is_hopeless, within=decoding.frames_of(hit)[0])
    for candidate in {candidate.hypothesis.words: candidate for candidate in found}.values():
        if cause := _cause(material, window, candidate, is_listed):
            context = decoding.context(candidate)
            yield cause, verifier_measures(candidate.sentence, candidate.details, candidate.branching, context)


def _cause(material: TrialMaterial, window: Window, candidate: Candidate, is_listed: bool) -> str | None:
    """None if it is not known. `is_listed` says whether the grammar holds what was said."""
    words, frames = candidate.hypothesis.words, candidate.frames
    if window.kind == "talk":
        return None if any(_holds(text, words) for text in window.texts) else "talk"
    if not window.start < (frames.start + frames.stop) / 2 < window.end:
        return None if window.kind in GAPS else "other"  # the other words may hold anything
    if material.sounds(words) == material.sounds(window.phrase):
        return "joined" if window.kind == "joined" else "alone"
    if _holds(window.phrase, words):
        return "joined"
    # The n-best list says how doubtful a slot is. Were this "other", every long sentence in noise would be.
    same = sum(said == heard for said, heard in zip(window.phrase, words, strict=False))
    is_slip = len(words) == len(window.phrase) > _LONG and same >= _MOSTLY_RIGHT * len(words)
    return None if is_slip and is_listed else "other"


def _is_hopeless(best: Candidate) -> bool:
    """Then, as in recognition, no n-best list is sought."""
    return bool(best.details[DETAIL_MEASURES.index("frame_doubt")] > _HOPELESS_DOUBT)


def _holds(text: Phrase, phrase: Phrase) -> bool:
    return any(text[first : first + len(phrase)] == phrase for first in range(len(text)))
