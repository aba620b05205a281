"""A bundle and examples of words in, a bundle that knows those words out."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from asr_factory.api.inspect import learned_card, memory_card
from asr_factory.audio.rasta_plp import rasta_plp
from asr_factory.audio.reading import SAMPLE_RATE, read_audio
from asr_factory.bundle.bundle import Bundle, check_output, save_bundle
from asr_factory.bundle.learned import MAX_EXAMPLES, MAX_WORDS, METHODS, WHOLE_WORD_METHODS, Learned, LearnedWord
from asr_factory.bundle.phone_memory import MEMORY_METHODS
from asr_factory.corpus.formats import read_corpus
from asr_factory.corpus.utterance import Utterance
from asr_factory.errors import InputError
from asr_factory.files.locations import Location
from asr_factory.lm.tasks import language_of
from asr_factory.personal.memorizing import memorize, memory_warnings
from asr_factory.personal.recording_checks import Fault, audio_fault
from asr_factory.runtime.loading import load_for_audio
from asr_factory.runtime.taught import is_in_task
from asr_factory.spec.validation import did_you_mean
from asr_factory.support.progress import advance, log
from asr_factory.text.language import Language
from asr_factory.text.normalizer import UnspeakableError
from asr_factory.words.confusability import teaching_warnings
from asr_factory.words.pronouncing import JointDecoder

_LONGEST = 10.0  # seconds
Label = tuple[str, ...]


def learn(
    bundle: Location,
    corpus: Location | None,
    output: Location,
    *,
    method: str | None = None,
    forget: str | Sequence[str] = (),
) -> dict[str, Any]:
    """Each distinct transcript is a word to learn, or to give more examples. `forget` comes first.

    With a method of the phone memory, the corpus is ordinary transcribed speech, which is stored phone by phone.

    The report holds:

    - `method`: the one for all learned words.
    - `words`: each learned `word`, with its count of `examples` and its `pronunciations`.
    - `memory`: its `method`, `recordings` and `seconds`; or null.
    - `left_out`: silent, clipped, repeated and unreadable recordings, each with `id`, `kind` and `reason`.
    - `warnings`: a new word that is taken for one of the bundle's commands, or whose phones differ from another learned
      word's by no more than one in four; from three examples on, one that is unlike the rest; phones that the memory
      lacks.
    """
    source, output = Path(bundle), Path(output)
    if method not in (None, *(methods := (*METHODS, *MEMORY_METHODS))):
        raise InputError(f"method {method}", "is no method", did_you_mean(str(method), methods, "The methods"))
    if corpus is None and not forget:
        raise InputError("learn", "was given nothing to do", "Give a corpus of examples, or --forget.")
    loaded = load_for_audio(source)
    check_output(output, source)
    memory_method, word_method = (method, None) if method in MEMORY_METHODS else (None, method)
    lesson = _Lesson(source, loaded, word_method or (loaded.learned.method if loaded.learned else "auto"))
    for text in [forget] if isinstance(forget, str) else forget:
        lesson.forget(text)
    with threadpool_limits(1):
        if corpus is not None and not memory_method:
            lesson.teach(Path(corpus))
        taught = replace(loaded, learned=lesson.learned())
        warnings = teaching_warnings(taught, lesson.new)
        if corpus is not None and memory_method:
            taught, lesson.left_out = memorize(taught, source, Path(corpus), memory_method)
            warnings += memory_warnings(taught)
    save_bundle(taught, output)
    for warning in warnings:
        log.warning(warning)
    return (learned_card(taught) or {"method": lesson.method, "words": []}) | {
        "memory": memory_card(taught),
        "left_out": lesson.left_out,
        "warnings": warnings,
    }


class _Lesson:
    def __init__(self, source: Path, bundle: Bundle, method: str) -> None:
        self._source, self._bundle, self.method = source, bundle, method
        self._language: Language = language_of(bundle, source)
        self._words = {word.label: word for word in (bundle.learned.words if bundle.learned else ())}
        self.new: dict[str, list[str]] = {}  # the ids of each word's new examples, which are its last
        self.left_out: list[dict[str, str]] = []

    def forget(self, text: str) -> None:
        label = self._label(text)
        if isinstance(label, Fault) or not self._words.pop(label, None):
            remedy = did_you_mean(text, [word.name for word in self._words.values()], "Its learned words")
            raise InputError(self._source, f"has not learned '{text}'", remedy if self._words else "")

    def teach(self, path: Path) -> None:
        corpus, groups = read_corpus(path), dict[Label, list[Utterance]]()
        self.left_out += [{"id": row.id, "kind": row.kind, "reason": row.reason} for row in corpus.dropped]
        for utterance in corpus.utterances:
            if isinstance(label := self._label(utterance.text), Fault):
                self.left_out.append({"id": utterance.id, **label._asdict()})
            else:
                groups.setdefault(label, []).append(utterance)
        if len({*groups, *self._words}) > MAX_WORDS:
            raise InputError(path, f"would make more than {MAX_WORDS} learned words", "Put the others in a lexicon.")
        if not groups:
            raise InputError(path, f"has no usable example ({self._last_reason()})", "Give each recording its label.")
        decoder = JointDecoder(self._bundle.acoustics)
        for done, (label, utterances) in enumerate(groups.items(), 1):
            word = self._with_examples(self._words.get(label) or self._blank(label), utterances)
            if not word.examples or not (pronunciations := decoder.pronunciations(word.examples)):
                reason = "no speech is heard in them" if word.examples else self._last_reason()
                raise InputError(path, f"has no usable example of '{word.name}' ({reason})", "Record it again.")
            self._words[label] = replace(word, pronunciations=pronunciations)
            advance("learning", done, len(groups))

    def learned(self) -> Learned | None:
        words = tuple(self._words.values())
        if self.method != "pronunciation" and (bare := [word.name for word in words if not word.examples]):
            cause = f"holds only the pronunciations of '{bare[0]}', and `{self.method}` needs examples"
            raise InputError(self._source, cause, "Give recordings of it too, or --forget it.")
        if not words or self.method not in WHOLE_WORD_METHODS:
            return Learned(self.method, tuple(replace(word, spectra=()) for word in words)) if words else None
        if lacking := [word.name for word in words if len(word.spectra) < len(word.examples)]:
            cause = f"learned '{lacking[0]}' by another method, and does not hold what `{self.method}` needs"
            raise InputError(self._source, cause, "Learn all words again from the bundle that has none.")
        from asr_factory.words.ayllon import is_settled, learn_word_models
        from asr_factory.words.options import BY_METHOD

        old, spectra = self._bundle.learned, {word.name: word.spectra for word in words}
        is_kept = old and old.method == self.method and is_settled([word.spectra for word in old.words])
        earlier = old.models if old and is_kept else None
        return Learned(self.method, words, learn_word_models(spectra, BY_METHOD[self.method], earlier, self.new))

    def _label(self, text: str) -> Label | Fault:
        try:
            return self._language.normalize(text) or Fault("no-transcript", "its transcript has no words")
        except UnspeakableError as error:
            return Fault("unspeakable", f"no grammar could hold its label: {error}")

    def _blank(self, label: Label) -> LearnedWord:
        known = is_in_task(label, self._bundle.task)
        return LearnedWord(label, (), (), (), known, not known)

    def _with_examples(self, word: LearnedWord, utterances: list[Utterance]) -> LearnedWord:
        for utterance in utterances:
            samples = _samples(utterance)
            if not isinstance(samples, Fault):
                frames = self._bundle.acoustics.model.front_end.frames(samples)
                if any(np.array_equal(frames, other) for other in word.examples):
                    samples = Fault("duplicate", "the same audio has been learned already")
                elif len(word.examples) >= MAX_EXAMPLES:
                    samples = Fault("cap", f"a word keeps {MAX_EXAMPLES} examples at most")
            if isinstance(samples, Fault):
                self.left_out.append({"id": utterance.id, **samples._asdict()})
                continue
            spectra = (*word.spectra, rasta_plp(samples)) if self.method in WHOLE_WORD_METHODS else ()
            word = replace(word, examples=(*word.examples, frames), spectra=spectra)
            self.new.setdefault(word.name, []).append(utterance.id)
        return word

    def _last_reason(self) -> str:
        return "{id}: {reason}".format(**self.left_out[-1]).rstrip(".")


def _samples(utterance: Utterance) -> np.ndarray | Fault:
    if utterance.audio is None:
        return Fault("unreadable", "it has features and no audio")
    try:
        audio = read_audio(utterance.audio, utterance.start, utterance.end)
    except InputError as error:
        return Fault("unreadable", str(error))
    if len(audio.samples) > _LONGEST * SAMPLE_RATE:
        return Fault("duration", f"it lasts more than {_LONGEST:g} s; record the word once, alone")
    return audio_fault(audio) or audio.samples
