"""Finding how a word is said, in a model's phones, by decoding its examples jointly.

Each example proposes its best phone strings. The one that fits all examples best is then improved by single edits.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from asr_factory.bundle.bundle import Acoustics
from asr_factory.bundle.learned import MAX_PHONES
from asr_factory.lm.sources import word_loop
from asr_factory.phones.lexicon import SILENCE, Pronunciation
from asr_factory.search.alignment import align, join_clips
from asr_factory.search.decoder import Decoder, SearchSettings
from asr_factory.search.edit_distance import levenshtein_alignment
from asr_factory.search.lattice import Hypothesis
from asr_factory.search.transcript_graph import transcript_graphs
from asr_factory.search.vocabulary import Variant

_PROPOSALS = 24  # from all examples together
_ROUNDS, _EDITS = 3, 40
_PAUSE = 0.2  # seconds of quiet inside a phrase that count as part of it
# These are in the language model's units, for one example.
_PHONE_COST = 1.0
_VARIANT_GAIN = 3.0
_WORST = 30.0  # what an example can cost a string, so that a wrong one does not decide
_VARIANTS = 3
_LOOP_WEIGHT = 0.5  # of the search's; phones are cheaper than words


class JointDecoder:
    def __init__(self, acoustics: Acoustics) -> None:
        self._model, self._weight = acoustics.model.unadapted, acoustics.settings.lm_weight
        vocabulary = {phone: (Variant((phone,)),) for phone in self._model.phones[1:]}
        self._loop = Decoder(self._model, word_loop(vocabulary).graph, vocabulary, phone_loop=True)
        self._settings = SearchSettings(_LOOP_WEIGHT * self._weight, 0.0, 10.0, 5.0, 1000)

    def pronunciations(self, examples: Sequence[np.ndarray]) -> tuple[Pronunciation, ...]:
        """From the front end's frames. Empty if no example holds anything like speech."""
        features, count = [self._model.features(frames) for frames in examples], max(2, _PROPOSALS // len(examples))
        lattices = (self._loop.decode(clip, self._model.mixtures.score, self._settings) for clip in features)
        proposals = [self._phones(own) for lattice in lattices for own in lattice.n_best(count, 4.0) if own.spans]
        scores = self._scores(list(dict.fromkeys(proposals)), features)
        if not scores:
            return ()
        floor = np.max(list(scores.values()), axis=0).clip(-1e9) - _WORST

        def total(*strings: Pronunciation) -> float:
            return float(np.max([floor, *(scores[phones] for phones in strings)], axis=0).sum())

        for _ in range(_ROUNDS if len(examples) > 1 else 0):
            ranked = sorted(scores, key=total, reverse=True)
            edits = [phones for phones in dict.fromkeys(_edits(ranked[0], ranked[1:])) if phones not in scores]
            scores |= self._scores(edits[:_EDITS], features)
            if max(scores, key=total) == ranked[0]:
                break
        chosen = [max(scores, key=total)]
        while len(chosen) < min(_VARIANTS, len(examples)):
            best = max(scores, key=lambda phones: total(*chosen, phones))
            if total(*chosen, best) - total(*chosen) < _VARIANT_GAIN * np.sqrt(len(examples)):
                break
            chosen.append(best)
        return tuple(chosen)

    def _phones(self, hypothesis: Hypothesis) -> Pronunciation:
        phones, end = [], hypothesis.spans[0].start
        for span in hypothesis.spans:
            phones += [SILENCE] * (span.start - end >= _PAUSE * self._model.front_end.frames_per_second) + [span.word]
            end = span.end
        return tuple(phones[:MAX_PHONES])

    def _scores(self, strings: list[Pronunciation], features: list[np.ndarray]) -> dict[Pronunciation, np.ndarray]:
        """Of each string on each example."""
        if not strings:
            return {}
        graphs = transcript_graphs([self._model.indices([phones])] for phones in strings)
        fits = [align(self._model, join_clips([clip] * len(strings)), graphs).log_likelihood for clip in features]
        sizes = np.array([len(phones) for phones in strings])
        return dict(zip(strings, np.transpose(fits) / self._weight - _PHONE_COST * sizes[:, None], strict=True))


def _edits(phones: Pronunciation, rivals: list[Pronunciation]) -> Iterator[Pronunciation]:
    """Each single step from `phones` toward one of its rivals."""
    for rival in rivals:
        place = 0
        for own, other in levenshtein_alignment(phones, rival):
            edited = (*phones[:place], *filter(None, [other]), *phones[place + (own is not None) :])
            if own != other and 0 < len(edited) <= MAX_PHONES and SILENCE not in (edited[0], edited[-1]):
                yield edited
            place += own is not None
