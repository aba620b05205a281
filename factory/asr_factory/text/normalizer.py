"""The one normalizer of transcripts, headwords, grammars, n-gram words and references."""

import html
import re
import unicodedata
from collections.abc import Iterable, Iterator
from html.entities import html5
from itertools import chain, groupby, zip_longest

from asr_factory.spec.text_rules import TextRules
from asr_factory.text.characters import clean, kind, shape, trim
from asr_factory.text.numbers import Figure, NumberReader, any_of
from asr_factory.text.unspeakable import UnspeakableError

__all__ = ["Normalizer", "UnspeakableError"]

Words = tuple[str, ...]

MAX_TOKEN_LENGTH = 1000
_MAX_CACHED_TOKENS = 500_000
_LONGEST_SPELLED = 2  # The letters of F3 and PM2.5 are spelled; those of covid19 are a word.
_WORD = re.compile(r"'?a+(?:(?:'|'?-'?)a+)*'?")  # Matches the shape of a token, not the token.
_ENTITY = re.compile(r"&(?:[A-Za-z]\w{1,30}|#\d{1,7}|#x[\dA-Fa-f]{1,6});", re.ASCII)  # As in subtitles and web pages.
_DIGIT = re.compile(r"\d")


def _unescaped(entity: re.Match[str]) -> str:
    """`html.unescape` alone would also find the entity `&not` in `&nothing;`."""
    return html.unescape(entity[0]) if entity[0][1] == "#" else html5.get(entity[0][1:], entity[0])


class NumberWords(tuple[str, ...]):
    """The words of one number, which remember how it was written."""

    figure: Figure | None


class Normalizer:
    """Turns text into words. `headwords` stay whole and unchanged, so that a lexicon keeps its own tokens."""

    def __init__(self, rules: TextRules, language: str, headwords: Iterable[str] = ()) -> None:
        self._rules = rules
        self.numbers = NumberReader(rules.numbers, language)
        self.elisions = frozenset(map(self.headword, rules.elisions))
        self.bound_words = self.elisions | frozenset(map(self.headword, rules.clitics))
        self._whole = self.bound_words | frozenset(headwords)
        self._closers = {pair[0]: pair[1] for pair in rules.non_speech}
        self._brackets = re.compile("|".join(map(re.escape, "".join(rules.non_speech))) or "(?!)")
        signs = {short: full for short, full in rules.abbreviations.items() if kind(short[-1]) == "$"}
        self._prefixes = {short.lower(): full for short, full in (signs | rules.numbers.prefixes).items()}
        self._prefix = re.compile(rf"(?<![\w.])({any_of(self._prefixes)}) ?(?=\d)", re.IGNORECASE)
        self._cache: dict[str, tuple[Words, ...]] = {}

    def normalize(self, text: str) -> Words:
        return tuple(chain.from_iterable(self.pieces(text)))

    def number_words(self) -> Words:
        """The words that numbers are made of."""
        return tuple(dict.fromkeys(chain.from_iterable(map(self.words_in, self.numbers.vocabulary()))))

    def headword(self, written: str) -> str:
        """A lexicon's word, spelled as it is in normalized text. Empty if it is no word."""
        return "_".join(trim(self._respell(clean(written))).split())

    def is_non_speech(self, written: str) -> bool:
        return len(written) > 1 and self._closers.get(written[0]) == written[-1]

    def pieces(self, text: str) -> Iterator[Words]:
        """The words of a text in groups. Those of a number are NumberWords."""
        tokens = self._tokens(self._without_notes(clean(_ENTITY.sub(_unescaped, text))))
        for token, following in zip_longest(tokens, tokens[1:], fillvalue=""):
            if token in self._rules.titles and following[:1].isupper():
                yield self.words_in(self._rules.titles[token])
                continue
            if (pieces := self._cache.get(token)) is None:
                pieces = tuple(self._read_token(token))
                if len(self._cache) < _MAX_CACHED_TOKENS:
                    self._cache[token] = pieces
            yield from pieces

    def _tokens(self, text: str) -> list[str]:
        """What spaces part, except inside a number. A number that is a headword joins nothing."""
        if not _DIGIT.search(text):
            return text.split()
        text = self._prefix.sub(lambda sign: f"{self._prefixes.get(sign[1].lower(), sign[1])} ", text)
        runs = groupby(text.split(), lambda token: token in self._whole and bool(_DIGIT.search(token)))
        return [token for listed, run in runs for token in (run if listed else self.numbers.tokens(" ".join(run)))]

    def _without_notes(self, text: str) -> str:
        spoken: list[str] = []
        awaited: list[str] = []
        start = 0
        for bracket in self._brackets.finditer(text):
            if awaited and bracket[0] == awaited[-1]:
                awaited.pop()
                start = bracket.end()
            elif bracket[0] in self._closers:
                if not awaited:
                    spoken.append(text[start : bracket.start()])
                awaited.append(self._closers[bracket[0]])
        if awaited:
            raise UnspeakableError(f"a bracket is never closed by '{awaited[-1]}', so it is unclear what is spoken")
        return " ".join([*spoken, text[start:]])

    def _respell(self, text: str) -> str:
        # Replacing before lowering too lets a spec say that the capital I is a dotless ı.
        text = self._replace(text)
        if self._rules.case == "lower":
            text = self._replace(unicodedata.normalize("NFC", text.replace("İ", "i").lower()))  # Or it keeps a dot.
        return text

    def _replace(self, text: str) -> str:
        for old, new in self._rules.replace.items():
            text = text.replace(old, new)
            if len(text) > 10 * MAX_TOKEN_LENGTH:
                raise UnspeakableError("the spec's replacements make a word grow without end")
        return text

    def _read_token(self, written: str) -> Iterator[Words]:
        if len(written) > MAX_TOKEN_LENGTH:
            raise UnspeakableError(f"'{written[:20]}…' runs for more than {MAX_TOKEN_LENGTH} characters with no space")
        token = self._respell(written)
        signed = token.startswith("-") and _DIGIT.match(token, 1)
        if not signed and (whole := self._as_whole(trim(token))):
            yield (whole,)
        elif (full := self._abbreviated(token)) is not None:
            yield self.words_in(full)
        else:
            yield from self._scan(token)

    def _as_whole(self, word: str) -> str | None:
        """The word as it is listed, with or without apostrophes that may be quotation marks."""
        return next((w for w in (word, word.rstrip("'"), word.lstrip("'"), word.strip("'")) if w in self._whole), None)

    def _abbreviated(self, token: str) -> str | None:
        bare, known = trim(token), self._rules.abbreviations
        return next((known[key] for key in (f"{bare}.", bare) if key in known and key in token), None)

    def _scan(self, token: str) -> Iterator[Words]:
        kinds, position = shape(token), 0
        while position < len(token):
            character = token[position]
            if "9" in kinds and (number := self.numbers.read(token, position)):
                phrase, position, figure = number
                words = NumberWords(self.words_in(phrase))
                words.figure = figure
                yield words
            elif character in self._rules.symbols and kinds[position] != "a":
                position += 1
                yield self.words_in(self._rules.symbols[character])
            elif match := _WORD.match(kinds, position):
                word = token[position : match.end()]
                touches_digit = "9" in kinds[max(position - 1, 0) : match.end() + 1]
                spelled = (
                    touches_digit and len(word) <= _LONGEST_SPELLED and word.isalpha() and word.upper() != word.lower()
                )
                position = match.end()
                yield self.words_in(" ".join(word)) if spelled else self._expand(self._split(word))
            elif kinds[position] == "$":
                name = unicodedata.name(character, f"U+{ord(character):04X}").lower()
                raise UnspeakableError(f"the spec has no word for the symbol {character!r} ({name})")
            else:
                position += 1

    def _expand(self, words: Iterable[str]) -> Words:
        abbreviations = self._rules.abbreviations
        expanded = (
            self.words_in(abbreviations[word]) if word in abbreviations and word not in self._whole else (word,)
            for word in words
        )
        return tuple(chain.from_iterable(expanded))

    def words_in(self, phrase: str) -> Words:
        """The words of a phrase from the rules, which is not searched for numbers or abbreviations again."""
        phrase = self._respell(clean(phrase))
        found = (phrase[match.start() : match.end()] for match in _WORD.finditer(shape(phrase)))
        return tuple(chain.from_iterable(map(self._split, found)))

    def _split(self, word: str) -> Iterator[str]:
        """Parts a run of letters at its hyphens and elisions."""
        parts = [word] if self._rules.hyphens == "keep" or self._as_whole(word) else word.split("-")
        for part in parts:
            while not (whole := self._as_whole(part)):
                head, apostrophe, rest = part.lstrip("'").partition("'")
                if head + apostrophe not in self.elisions:
                    break
                yield head + apostrophe
                part = rest.lstrip("-")
            if whole or any(map(str.isalpha, part)):
                yield whole or part.strip("'")
