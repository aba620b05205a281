"""From the texts of a grammar to their readings, with a record of how each word was written."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress

from asr_factory.lm.expressions import Text
from asr_factory.lm.model import Normalize
from asr_factory.text.language import Language
from asr_factory.text.normalizer import UnspeakableError
from asr_factory.text.readings import Reading, Readings
from asr_factory.text.spellings import Phones, Spellings, is_initials, parse_phones

_LETTERS = re.compile(r"[^\W\d_]+")
_AROUND_SENTENCES = " ,;:!?¡¿…"


def written_form(text: str, stretches: Sequence[Readings]) -> str:
    """The text in the case of its words, without the punctuation around a sentence."""
    text = " ".join(unicodedata.normalize("NFC", text).split()).strip(_AROUND_SENTENCES)
    text = "".join(filter(str.isprintable, text.removesuffix(".") if text.count(".") == 1 else text))
    keeps_case = any(word != word.lower() for readings in stretches for word in readings[0].words)
    return text if keeps_case else text.replace("İ", "i").lower()  # or it would keep a second dot


def is_said_as_written(text: str, stretches: Sequence[Readings]) -> bool:
    words = (word for readings in stretches for word in readings[0].words)
    return all(len(readings) == 1 for readings in stretches) and text == " ".join(words)


class Wording:
    """With a bare normalizer in place of a language, every text has one reading."""

    def __init__(self, language: Language | Normalize) -> None:
        self.normalize = language.normalize if isinstance(language, Language) else language
        self.code = language.code if isinstance(language, Language) else None
        self._reader = language.reader if isinstance(language, Language) else None
        self.units = self._reader.units if self._reader else frozenset()
        self.has_other_readings = False  # of the texts that were read so far
        self.wants_other_readings = True
        self._read: dict[str, Sequence[str]] = {}  # the usual words of each text
        self._stated: dict[str, list[tuple[str, Phones]]] = {}  # by text

    def read(self, text: str) -> list[Readings]:
        """The readings of each stretch of the text. Raises UnspeakableError."""
        if self._reader is None:
            words = tuple(self.normalize(text))
            return [(Reading(words),)] if words else []
        stretches = [found if self.wants_other_readings else found[:1] for found in self._reader.read(text)]
        self.has_other_readings |= any(len(found) > 1 for found in stretches)
        self._read[text] = [word for found in stretches for word in found[0].words]
        return stretches

    def state_phones(self, text: Text, written: str) -> None:
        """`written` has the phones of each word of the text, with | between words."""
        groups = written.split("|")
        try:
            words, phones = self.normalize(text.text), list(map(parse_phones, groups))
        except UnspeakableError as error:
            raise text.place.error(f"{text.text[:80]!r} cannot be given phones ({error})", "Use `say`.") from error
        except ValueError as error:
            remedy = "Write IPA with spaces between the phones, as `asr-factory inspect` shows them."
            raise text.place.error(f"in the phones of {text.text[:80]!r}, {error}", remedy) from error
        if len(words) != len(groups):
            cause = f"{text.text[:80]!r} has {len(words)} word(s), and its phones have {len(groups)}"
            raise text.place.error(cause, f"Give phones for each of `{' '.join(words)[:200]}`, with | between words.")
        self._stated.setdefault(text.text, []).extend(zip(words, phones, strict=True))

    def spellings(self) -> Spellings:
        """Of the words with capitals or stated phones. In a grammar that is all capitals, those tell nothing."""
        is_shouted = all(text == text.upper() for text in self._read) and any(" " in text for text in self._read)
        found: dict[str, dict[str | Phones, None]] = {}
        for text, words in self._read.items():
            if text in self._stated:
                written: Sequence[tuple[str, str | Phones]] = self._stated[text]
            else:
                capitals = {} if is_shouted else self._capitalized(text)
                written = [(word, capitals.get(word, word)) for word in words]
            for word, spelling in written:
                found.setdefault(word, {})[spelling] = None
        return {word: tuple(ways) for word, ways in found.items() if list(ways) != [word]}

    def _capitalized(self, text: str) -> dict[str, str]:
        found = {}
        for written in _LETTERS.findall(text):
            if written.istitle() or is_initials(written):
                with suppress(UnspeakableError):
                    if len(words := self.normalize(written)) == 1:
                        found[words[0]] = written
        return found
