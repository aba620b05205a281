"""Taking a bundle's learned words along to another grammar or another model."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from asr_factory.audio.front_end import FrontEnd
from asr_factory.audio.rasta_plp import rasta_plp
from asr_factory.bundle.bundle import Acoustics, Bundle, Task
from asr_factory.bundle.front_end_parts import front_end_to_parts
from asr_factory.bundle.learned import MAX_EXAMPLES, MAX_PHONES, Learned, LearnedWord
from asr_factory.errors import InputError
from asr_factory.phones.lexicon import SILENCE, Pronunciation
from asr_factory.runtime.taught import is_in_task
from asr_factory.text.language import Language
from asr_factory.text.phone_mapper import PhoneMapper
from asr_factory.words.pronouncing import JointDecoder


def words_of(bundle: Bundle) -> tuple[LearnedWord, ...]:
    return bundle.learned.words if bundle.learned else ()


def label_words(bundle: Bundle) -> set[str]:
    """A grammar may hold these though no lexicon can pronounce them."""
    return {part for word in words_of(bundle) for part in word.label}


def placed_in(task: Task, learned: Learned | None) -> Learned | None:
    """As `learn` would place them. A label that the task lacks is a sentence of its own, and so is still heard."""
    if not learned:
        return None
    places = ((word, is_in_task(word.label, task)) for word in learned.words)
    return replace(learned, words=tuple(replace(word, known=known, alone=not known) for word, known in places))


def have_same_frames(one: FrontEnd, other: FrontEnd) -> bool:
    ours, theirs = front_end_to_parts(one), front_end_to_parts(other)
    return ours.keys() == theirs.keys() and all(
        np.array_equal(part, theirs[name]) if isinstance(part, np.ndarray) else part == theirs[name]
        for name, part in ours.items()
    )


def moved_to(
    acoustics: Acoustics, old: Bundle, language: Language, recordings: Mapping[str, Sequence[np.ndarray]]
) -> Learned | None:
    """The learned words of `old`, whose language this is, for a ported model.

    Stored examples are frames of the old front end. For another one, a word is learned again from the samples in
    `recordings`. Where some are missing, its old pronunciations stay, in the nearest phones.
    """
    if not old.learned:
        return None
    front_end, decoder, words = acoustics.model.front_end, JointDecoder(acoustics), []
    keeps_frames = have_same_frames(old.acoustics.model.front_end, front_end)
    mapper = PhoneMapper(acoustics.model.phones[1:], language.folding)
    for word in old.learned.words:
        examples, spectra = word.examples, word.spectra
        if not keeps_frames:
            clips = recordings.get(word.name, ())
            examples, spectra = tuple(map(front_end.frames, clips)), tuple(map(rasta_plp, clips if spectra else ()))
        found = decoder.pronunciations(examples) if examples else ()
        if not found or len(examples) < len(word.examples):
            carried = (tuple(_in_phones(phones, language, mapper))[:MAX_PHONES] for phones in word.pronunciations)
            found = tuple(phones for phones in dict.fromkeys([*found, *carried]) if set(phones) - {SILENCE})
        if not found:
            cause = "has no phone like any of the new model's"
            raise InputError(f"the learned word '{word.name}'", cause, "Drop it with `learn --forget`.")
        words.append(replace(word, pronunciations=found[:MAX_EXAMPLES], examples=examples, spectra=spectra))
    if not all(word.examples for word in words):
        return Learned("pronunciation", tuple(replace(word, spectra=()) for word in words))
    if keeps_frames or not old.learned.models:
        return replace(old.learned, words=tuple(words))
    from asr_factory.words.ayllon import learn_word_models
    from asr_factory.words.options import BY_METHOD

    models = learn_word_models({word.name: word.spectra for word in words}, BY_METHOD[old.learned.method])
    return Learned(old.learned.method, tuple(words), models)


def _in_phones(phones: Pronunciation, language: Language, mapper: PhoneMapper) -> Iterator[str]:
    for phone in phones:
        if phone == SILENCE:
            yield phone
        elif sound := language.ipa_of(phone):
            yield from mapper.fold(sound) or ()
