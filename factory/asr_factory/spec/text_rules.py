"""The `text` and `phones` sections of a spec. They hold literal strings only, never a regular expression."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, model_validator

from asr_factory.spec.validation import StrictModel

Token = Annotated[str, StringConstraints(min_length=1, max_length=100, pattern=r"^\S+$")]
Phrase = Annotated[str, StringConstraints(max_length=200)]
Character = Annotated[str, StringConstraints(min_length=1, max_length=1)]
BracketPair = Annotated[str, StringConstraints(min_length=2, max_length=2)]
Alphabet = Literal["auto", "ipa", "arpabet", "xsampa", "cgn"]

WORD_EDGE = "#"


class TimeRules(StrictModel):
    """How clock times such as 21:30 are said. Templates hold `{hours}`, `{hour}` and `{minutes}`."""

    separators: tuple[Token, ...] = Field(default=(":",), max_length=20)
    """What stands between hours and minutes."""
    ruleset: Token | None = None
    """The CLDR rule set of the hours, if not the cardinal one."""
    hour: tuple[Phrase, Phrase] = ("", "")
    """What `{hour}` stands for: its singular and its plural."""
    full: Phrase = "{hours} {hour}"
    """The template on the hour."""
    early: Phrase = "{hours} {hour} {minutes}"
    """The template for one to nine minutes past."""
    other: Phrase = "{hours} {hour} {minutes}"
    """The template for ten minutes past or more."""


Templates = Annotated[tuple[Phrase, ...], Field(max_length=10)]
Hour = Annotated[int, Field(ge=0, le=23)]


class OtherReadings(StrictModel):
    """Other ways to say a number, which a grammar accepts too. Transcripts are not affected."""

    rulesets: tuple[Token, ...] | None = Field(default=None, max_length=10)
    """CLDR rule sets, such as `spellout-cardinal-feminine`. By default those of each gender, and the verbose one."""
    locales: tuple[Token, ...] = Field(default=(), max_length=5)
    """CLDR locales whose numbers count too, such as `fr_BE`."""
    beginnings: dict[Phrase, Templates] = Field(default={}, max_length=50)
    """Words that begin a reading, and what may be said in their place: `one hundred: [a hundred]`."""
    digits: dict[Character, Phrase] = Field(default={}, max_length=10)
    """A digit's other name, in a row of digits: `0: oh`."""
    halves: Templates = ()
    """Templates for a number that ends in a half: `{whole} {unit} et demi`."""
    units: tuple[Token, ...] = Field(default=(), max_length=100)
    """The words that `{unit}` may stand for, such as `[heure, heures]`. It is the grammar's next word."""
    times: dict[Annotated[str, StringConstraints(pattern=r"^([1-5]?[0-9]|other)$")], Templates] = Field(
        default={}, max_length=61
    )
    """Templates by minutes past, or for `other` ones: `45: ["quarter to {next}"]`. `{next}` and `{next_hour}` are of
    the coming hour."""
    day_parts: dict[Phrase, tuple[Hour, Hour]] = Field(default={}, max_length=20)
    """What follows a time on the 12-hour clock, with its first and last hour: `p m: [12, 23]`."""
    named_hours: dict[Hour, Templates] = Field(default={})
    """Names of full hours: `12: [noon]`."""


class NumberRules(StrictModel):
    """How digits are said. The number words come from Unicode CLDR's rule sets, through unicode-rbnf.

    One or two letters that touch a digit are spelled, so `PM2.5` is "p m two point five". Numbers do not agree in
    gender with the noun after them, and Roman numerals are taken for words.
    """

    locale: Token | None = None
    """The CLDR locale; by default the spec's language."""
    cardinal: Token = "spellout-numbering"
    """The rule set of a number alone."""
    counting: Token | None = None
    """The rule set before a unit, if not the cardinal one."""
    years: tuple[int, int] | None = None
    """The first and last number that is read as a year."""
    ordinals: dict[Token, Token] = Field(default={}, max_length=100)
    """Each written ending, such as `th`, and its rule set."""
    refused_endings: tuple[Token, ...] = Field(default=(), max_length=100)
    """Endings with no reading, such as the `s` of `80s`."""
    decimal_marks: dict[Character, Phrase] = Field(default={})
    """Each decimal mark and its word."""
    decimals: Literal["digits", "number"] = "digits"
    """How decimals are read: digit by digit, or up to three of them as one number."""
    thousands_marks: tuple[Character, ...] = Field(default=(), max_length=10)
    """What may group thousands."""
    minus: Phrase = ""
    """The word for a minus sign."""
    digits_from: int = Field(default=7, ge=2, le=16)
    """Ungrouped numbers of this length are read digit by digit, as are those with a leading zero."""
    units: dict[Token, tuple[Phrase, Phrase]] = Field(default={}, max_length=500)
    """Each written unit, with its singular and plural."""
    currencies: dict[Token, tuple[Phrase, Phrase, Phrase, Phrase]] = Field(default={}, max_length=100)
    """Each sign, with its singular and plural, then those of its hundredth."""
    time: TimeRules | None = None
    """How clock times are said."""
    prefixes: dict[Token, Phrase] = Field(default={}, max_length=100)
    """Abbreviations that count only before a digit, such as `No.` and `#`."""
    also: OtherReadings = OtherReadings()
    """Other readings that a grammar accepts."""


class TextRules(StrictModel):
    """How written text becomes words, in transcripts, grammars, n-grams and references alike.

    Normalizing twice changes nothing. HTML entities such as `&amp;` count as their characters. A headword of a lexicon
    stays whole and unchanged: if the lexicon lists `worn-out` or `mr`, those are the words.

    Text with no single reading is refused with the reason, so that an utterance is dropped and never mislabelled:

    - dates, ranges and fractions, such as `3-5` and `1/2`;
    - a backslash, a symbol that `symbols` lacks, or a bracket that is never closed;
    - a number of over 15 digits that is not read digit by digit;
    - 1,000 characters with no space.
    """

    case: Literal["lower", "keep"] = "lower"
    """Whether words are put in lower case."""
    non_speech: tuple[BracketPair, ...] = Field(default=("[]", "<>", "()", "{}"), max_length=20)
    """Pairs of brackets around what is not spoken."""
    replace: dict[Token, Phrase] = Field(default={}, max_length=500)
    """Literal respellings, such as `oeu: œu`."""
    hyphens: Literal["split", "keep"] = "split"
    """Whether a hyphen parts two words."""
    elisions: tuple[Token, ...] = ()
    """Beginnings that end in an apostrophe and are words of their own, such as `l'`."""
    clitics: tuple[Token, ...] = ()
    """Words that keep an apostrophe at their edge, such as `'s`."""
    abbreviations: dict[Token, Phrase] = Field(default={})
    """Each abbreviation in lower case, and its words. A key that ends in a dot needs that dot in the text."""
    titles: dict[Token, Phrase] = Field(default={})
    """Abbreviations that are expanded only as written and before a capital, such as `M.`."""
    symbols: dict[Character, Phrase] = Field(default={})
    """Each character and its words. `""` ignores it."""
    numbers: NumberRules = NumberRules()
    """How digits are said."""

    @model_validator(mode="after")
    def _settles_in_one_pass(self) -> Self:
        for elision in self.elisions:
            if not elision.endswith(("'", "’")):
                raise ValueError(f"the elision {elision} has no apostrophe at its end. Write it as in {elision}'")
        for short, full in self.abbreviations.items():
            if self.case == "lower" and short != short.lower():
                raise ValueError(f"the abbreviation {short} has a capital. Write it in lower case, or under `titles`")
            if again := self.abbreviations.keys() & full.lower().split():
                raise ValueError(
                    f"the abbreviation {short} expands to {min(again)}, which is one too. Write it in full"
                )
        for old, new in self.replace.items():
            if again := {other for other in self.replace if other in new}:
                raise ValueError(
                    f"the replacement of {old} holds {min(again)}, which is replaced too. Give its final form"
                )
        return self


class VariantRule(StrictModel):
    """One more pronunciation: `replace` becomes `by` wherever it stands between `after` and `before`.

    For example, `{name: liaison, by: z, before: "#", words: [les, des]}`. A variant does not depend on the next word:
    alignment and search choose it by the sound.
    """

    name: Phrase = ""
    """What messages call the rule."""
    replace: Phrase = ""
    """The phones to replace. Empty to insert."""
    by: Phrase = ""
    """The phones to put in their place. Empty to delete."""
    after: Phrase = ""
    """Phones or classes that come first. `#` is the word's edge."""
    before: Phrase = ""
    """Phones or classes that follow. `#` is the word's edge."""
    words: tuple[Token, ...] = ()
    """Apply the rule only to these words."""
    endings: tuple[Token, ...] = Field(default=(), max_length=100)
    """Apply the rule only to words whose spelling ends so."""


class PhoneRules(StrictModel):
    """How words become phones."""

    inventory: tuple[Token, ...] = Field(default=(), max_length=1000)
    """The IPA phones, into which all others are folded. Without it, all of espeak's phones are kept."""
    scripts: tuple[Token, ...] = ()
    """The Unicode scripts that G2P can read; empty for any. A word with another letter needs a lexicon."""
    lexicon: Path | None = None
    """The language's own lexicon in IPA, for weak forms, clitics, elision, irregular liaison and letter names."""
    folding: Path | None = None
    """A YAML table that takes other phones into the inventory."""
    porting: dict[Token, Phrase] = Field(default={}, max_length=1000)
    """The seed's phones that stand for a phone, as in `{ɦ: x, dz: d z}`, also where the seed has that phone. It wins
    over the folding table's `porting`. A phone that the inventory or the seed lacks is an error."""
    alphabet: Alphabet = "auto"
    """The alphabet of your own `lexicon`. State it for a few words: `S T` is both ARPAbet and X-SAMPA."""
    classes: dict[Token, Annotated[tuple[Token, ...], Field(max_length=1000)]] = Field(default={}, max_length=100)
    """Named sets of phones for the variant rules, such as `vowel: [a, e, i]`."""
    variants: tuple[VariantRule, ...] = Field(default=(), max_length=100)
    """Each rule rewrites the pronunciations that a word has so far, and adds the results. Rules apply only to the
    output of G2P."""
    max_variants: int = Field(default=4, ge=1, le=16)
    """Rules add no pronunciation to a word past this number."""

    @model_validator(mode="after")
    def _names_only_known_phones(self) -> Self:
        phones = set(self.inventory)
        if len(phones) < len(self.inventory):
            raise ValueError(f"the inventory holds {max(self.inventory, key=self.inventory.count)} twice. Remove one")
        if any(phone.lower() == "sil" for phone in phones):
            raise ValueError("silence is added to every inventory. Leave sil out")
        for phone in self.porting if phones else ():
            if phones.isdisjoint({phone, phone.replace("g", "ɡ").replace(":", "ː")}):
                raise ValueError(f"`porting` names {phone}, which no word has. Use a phone of the inventory")
        for rule in self.variants if phones else ():
            context = set(f"{rule.after} {rule.before}".split()) - self.classes.keys() - {WORD_EDGE}
            if unknown := (context | set(f"{rule.replace} {rule.by}".split())) - phones:
                raise ValueError(f"the variant rule '{rule.name}' names {min(unknown)}. Use a phone of the inventory")
        return self
