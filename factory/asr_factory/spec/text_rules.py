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
    """How clock times such as 21:30 are said. Templates hold {hours} and {minutes}."""

    separators: tuple[Token, ...] = Field(
        default=(":",), max_length=20, description="What stands between hours and minutes."
    )
    ruleset: Token | None = Field(default=None, description="The CLDR rule set of the hours, if not the cardinal one.")
    hour: tuple[Phrase, Phrase] = Field(default=("", ""), description="What {hour} stands for: singular, plural.")
    full: Phrase = Field(default="{hours} {hour}", description="On the hour.")
    early: Phrase = Field(default="{hours} {hour} {minutes}", description="One to nine minutes past.")
    other: Phrase = Field(default="{hours} {hour} {minutes}", description="Ten minutes past or more.")


Templates = Annotated[tuple[Phrase, ...], Field(max_length=10)]
Hour = Annotated[int, Field(ge=0, le=23)]


class OtherReadings(StrictModel):
    """Other ways to say a number, which a grammar accepts too. {unit} is the next word, if it is in `units`."""

    rulesets: tuple[Token, ...] | None = Field(
        default=None, max_length=10, description="CLDR rule sets; by default those of each gender, and the verbose one."
    )
    locales: tuple[Token, ...] = Field(default=(), max_length=5, description="CLDR locales whose numbers count too.")
    beginnings: dict[Phrase, Templates] = Field(
        default={}, max_length=50, description="Words that begin a reading, and what may be said in their place."
    )
    digits: dict[Character, Phrase] = Field(
        default={}, max_length=10, description="A digit's other name, in a row of digits."
    )
    halves: Templates = Field(default=(), description="Templates with {whole}, for a number that ends in a half.")
    units: tuple[Token, ...] = Field(default=(), max_length=100, description="The words that {unit} may stand for.")
    times: dict[Annotated[str, StringConstraints(pattern=r"^([1-5]?[0-9]|other)$")], Templates] = Field(
        default={},
        max_length=61,
        description="Templates by minutes past, or for `other` ones. {next} and {next_hour} are of the coming hour.",
    )
    day_parts: dict[Phrase, tuple[Hour, Hour]] = Field(
        default={}, max_length=20, description="What follows a time on the 12-hour clock, and its first and last hour."
    )
    named_hours: dict[Hour, Templates] = Field(default={}, description="Names of full hours, such as noon.")


class NumberRules(StrictModel):
    """How digits are said. The number words themselves come from CLDR's rule sets."""

    locale: Token | None = Field(default=None, description="The CLDR locale; by default the spec's language.")
    cardinal: Token = Field(default="spellout-numbering", description="The rule set of a number alone.")
    counting: Token | None = Field(default=None, description="The rule set before a unit, if not the cardinal one.")
    years: tuple[int, int] | None = Field(default=None, description="The first and last number that is read as a year.")
    ordinals: dict[Token, Token] = Field(default={}, max_length=100, description="Written ending to rule set.")
    refused_endings: tuple[Token, ...] = Field(
        default=(), max_length=100, description="Endings with no reading, as in 80s."
    )
    decimal_marks: dict[Character, Phrase] = Field(default={}, description="Each decimal mark and its word.")
    decimals: Literal["digits", "number"] = Field(default="digits", description="How what follows the mark is read.")
    thousands_marks: tuple[Character, ...] = Field(default=(), max_length=10, description="What may group thousands.")
    minus: Phrase = Field(default="", description="The word for a minus sign.")
    digits_from: int = Field(default=7, ge=2, le=16, description="Ungrouped numbers this long are read digit by digit.")
    units: dict[Token, tuple[Phrase, Phrase]] = Field(
        default={}, max_length=500, description="Unit to singular and plural."
    )
    currencies: dict[Token, tuple[Phrase, Phrase, Phrase, Phrase]] = Field(
        default={}, max_length=100, description="Sign to singular and plural, then the same of its hundredth."
    )
    time: TimeRules | None = None
    prefixes: dict[Token, Phrase] = Field(
        default={}, max_length=100, description="Abbreviations, such as No., that count only before a digit."
    )
    also: OtherReadings = OtherReadings()


class TextRules(StrictModel):
    """How written text becomes words."""

    case: Literal["lower", "keep"] = "lower"
    non_speech: tuple[BracketPair, ...] = Field(
        default=("[]", "<>", "()", "{}"), max_length=20, description="Pairs of brackets around what is not spoken."
    )
    replace: dict[Token, Phrase] = Field(
        default={}, max_length=500, description="Letters to respell, such as ligatures."
    )
    hyphens: Literal["split", "keep"] = "split"
    elisions: tuple[Token, ...] = Field(default=(), description="Beginnings that end in an apostrophe and are words.")
    clitics: tuple[Token, ...] = Field(default=(), description="Words that keep an apostrophe at their edge.")
    abbreviations: dict[Token, Phrase] = Field(
        default={}, description="In lower case; a final dot must be in the text."
    )
    titles: dict[Token, Phrase] = Field(
        default={}, description="Expanded only as written and before a capital, as M. is."
    )
    symbols: dict[Character, Phrase] = Field(default={}, description="Symbol to words; an empty string ignores it.")
    numbers: NumberRules = NumberRules()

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
    """One more pronunciation: `replace` becomes `by` wherever it stands between `after` and `before`."""

    name: Phrase = ""
    replace: Phrase = Field(default="", description="Phones; empty to insert.")
    by: Phrase = Field(default="", description="Phones; empty to delete.")
    after: Phrase = Field(default="", description="Phones or classes that come first; # is the word's edge.")
    before: Phrase = Field(default="", description="Phones or classes that follow; # is the word's edge.")
    words: tuple[Token, ...] = Field(default=(), description="Only these words.")
    endings: tuple[Token, ...] = Field(default=(), max_length=100, description="Only words whose spelling ends so.")


class PhoneRules(StrictModel):
    """How words become phones."""

    inventory: tuple[Token, ...] = Field(default=(), max_length=1000, description="IPA; empty keeps the phones of G2P.")
    scripts: tuple[Token, ...] = Field(default=(), description="The Unicode scripts that G2P can read; empty for any.")
    lexicon: Path | None = Field(default=None, description="Pronunciations in IPA that override or add to G2P.")
    folding: Path | None = Field(default=None, description="A table that takes other phones into the inventory.")
    porting: dict[Token, Phrase] = Field(
        default={}, max_length=1000, description="A phone, and the seed's phone or phones that stand for it."
    )
    alphabet: Alphabet = Field(
        default="auto", description="The alphabet of the lexicon given by `lexicon` or --lexicon."
    )
    classes: dict[Token, Annotated[tuple[Token, ...], Field(max_length=1000)]] = Field(
        default={}, max_length=100, description="Named sets of phones."
    )
    variants: tuple[VariantRule, ...] = Field(default=(), max_length=100)
    max_variants: int = Field(
        default=4, ge=1, le=16, description="Rules add no pronunciation to a word past this number."
    )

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
