"""Grapheme-to-phoneme conversion by the bundled espeak-ng. Nothing is loaded until a word needs it."""

import difflib
import threading
import unicodedata
from functools import lru_cache
from typing import Any

from asr_factory.errors import InputError
from asr_factory.phones.lexicon import Pronunciation
from asr_factory.text.espeak_names import is_fatal, switches_language, to_phones

MAX_WORD_BYTES = 150  # espeak cuts longer words short without saying so.
_CARRIER = "i"
_LOCK = threading.Lock()  # The library keeps its state in globals.


def _library() -> Any:
    import espeakng_loader
    from phonemizer.backend.espeak.wrapper import EspeakWrapper

    EspeakWrapper.set_library(espeakng_loader.get_library_path())
    EspeakWrapper.set_data_path(espeakng_loader.get_data_path())
    return EspeakWrapper()


@lru_cache(maxsize=1)
def voices() -> dict[str, str]:
    """The code of each voice, and the name of its language."""
    with _LOCK:
        listed = _library().available_voices()
    return dict(sorted({voice.language: voice.name.strip() for voice in reversed(listed)}.items()))


@lru_cache(maxsize=8)
def _speaker(voice: str) -> Any:
    speaker = _library()
    try:
        speaker.set_voice(voice)
    except RuntimeError as error:
        codes = sorted({known.language for known in speaker.available_voices()})
        near = [known for known in codes if known.startswith(f"{voice}-")] or difflib.get_close_matches(voice, codes)
        remedy = f"Set `voice` in the spec to one of: {', '.join(near or codes)}."
        raise InputError(f"voice {voice}", "espeak has no such voice", remedy) from error
    return speaker


def voice_file(voice: str) -> str:
    """The name that takes a variant: espeak silently drops that of a voice named by its language, as in `fr-fr+f2`."""
    with _LOCK:
        return str(_speaker(voice).voice.identifier)


def transcribe(word: str, voice: str) -> Pronunciation:
    """espeak's phones, perhaps none. One call per word, so that no word is merged with its neighbour or lost."""
    output = printed(word, voice)
    if switches_language(output) and not any(unicodedata.name(letter, "").startswith("LATIN") for letter in word):
        return ()  # No loan word: espeak cannot read the letters, and describes them in another language.
    return to_phones(output, voice)


@lru_cache(maxsize=1 << 15)
def printed(text: str, voice: str) -> str:
    """As espeak gives it, with stress, tones and language flags."""
    if is_fatal(text, voice):
        return ""
    with _LOCK:
        return str(_speaker(voice).text_to_phonemes(text))


def transcribe_bound(word: str, voice: str) -> Pronunciation:
    """An elided word or a clitic. Alone, espeak would name its letters, so it leans on a vowel that is then cut off."""
    if word.endswith("'"):
        return transcribe(word + _CARRIER, voice)[:-1]
    return transcribe(_CARRIER + word, voice)[1:]
