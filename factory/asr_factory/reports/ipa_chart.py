"""Where each phone stands in the IPA's consonant table and vowel quadrilateral."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from asr_factory.text import ipa

PLACES = (
    *("bilabial", "labiodental", "dental", "alveolar", "postalveolar", "retroflex"),
    *("palatal", "velar", "uvular", "pharyngeal", "glottal"),
)
# One cell for each place, voiceless first. Alveolo-palatals stand with the palatals, labial-velars with the velars.
_MANNERS = {
    "plosive": "pb - - td - ʈɖ cɟ kɡ qɢ ʡ ʔ",
    "nasal": "m ɱ - n - ɳ ɲ ŋ ɴ - -",
    "trill": "ʙ - - r - - - - ʀ ʜʢ -",
    "tap": "- ⱱ - ɾɺ - ɽ - - - - -",
    "affricate": "- - - - - - - - - - -",
    "fricative": "ɸβ fv θð sz ʃʒ ʂʐ ɕʑçʝ xɣɧ χʁ ħʕ hɦ",
    "lateral fricative": "- - - ɬɮ - - - - - - -",
    "approximant": "- ʋ - ɹ - ɻ jɥ ɰʍw - - -",
    "lateral": "- - - lɫ - ɭ ʎ ʟ - - -",
    "implosive": "ɓ - - ɗ - - ʄ ɠ ʛ - -",
    "click": "ʘ - ǀ ǁ ǃ - ǂ - - - -",
}
_CONSONANTS = {
    letter: (manner, place, cell.index(letter))
    for manner, row in _MANNERS.items()
    for place, cell in zip(PLACES, row.split(), strict=True)
    for letter in cell.strip("-")
}
_LIGATURES = str.maketrans({"ʦ": "ts", "ʣ": "dz", "ʧ": "tʃ", "ʤ": "dʒ", "ʨ": "tɕ", "ʥ": "dʑ"})
# From close to open. Front, central and back; in each, unrounded and then rounded.
_HEIGHTS = ("i y ɨ ʉ ɯ u", "ɪ ʏ ᵻ ᵿ - ʊ", "e ø ɘ ɵ ɤ o", "- - ə ɚ - -", "ɛ œ ɜɝ ɞ ʌ ɔ", "æ - ɐ - - -", "a ɶ - - ɑ ɒ")
_VOWELS = {
    letter: (height, slot)
    for height, row in enumerate(_HEIGHTS)
    for slot, cell in enumerate(row.split())
    for letter in cell.strip("-")
}
_LAX = 1  # the row whose vowels lie nearer to the centre
CHIP, _ROW, _TOP, _FRONT, _SLANT, _WIDTH = 34, 42, 48, 60, 20, 310  # in pixels


class Vowel(NamedTuple):
    phone: str
    x: float
    y: float


@dataclass(frozen=True)
class Chart:
    places: list[str]  # those that have a phone
    consonants: dict[str, dict[str, list[str]]]  # by manner and place
    vowels: list[Vowel]
    others: list[str]  # diphthongs, and whatever else has no one place
    outline: str  # the quadrilateral, as an SVG path
    headings: dict[str, float]  # the x of front, central and back
    box: tuple[float, float, float]  # the left edge, width and height of the vowel chart


def chart_of(phones: Iterable[str]) -> Chart:
    cells: defaultdict[tuple[str, str], list[tuple[int, str]]] = defaultdict(list)
    slots: defaultdict[tuple[int, int], list[str]] = defaultdict(list)
    others = []
    for phone in sorted(phones):
        segments = ipa.segments(phone.translate(_LIGATURES)) if ipa.is_ipa(phone) else []
        letters = [(ipa.plainer(segment) or [segment])[-1] for segment in segments]
        if len(letters) == 1 and letters[0] in _VOWELS:
            slots[_VOWELS[letters[0]]].append(phone)
        elif found := _consonant(letters):
            cells[found[:2]].append((found[2], phone))
        else:
            others.append(phone)
    places = [place for place in PLACES if any(place == used for _, used in cells)]
    consonants = {
        manner: {place: [phone for _, phone in sorted(cells.get((manner, place), []))] for place in places}
        for manner in _MANNERS
        if any(manner == used for used, _ in cells)
    }
    vowels = [vowel for height in range(len(_HEIGHTS)) for vowel in _row(height, slots)]
    left = min([_FRONT, *(vowel.x for vowel in vowels)]) - CHIP
    right = max([_FRONT + _WIDTH, *(vowel.x for vowel in vowels)]) + CHIP
    headings = {name: _point(0, column / 2)[0] for column, name in enumerate(("front", "central", "back"))}
    box = left, right - left, _point(len(_HEIGHTS) - 1, 0)[1] + _ROW / 2
    return Chart(places, consonants, vowels, others, _outline(), headings, box)


def _consonant(letters: list[str]) -> tuple[str, str, int] | None:
    parts = [_CONSONANTS[letter] for letter in letters if letter in _CONSONANTS]
    if len(parts) == len(letters) == 1:
        return parts[0]
    if len(parts) == len(letters) == 2 and parts[0][0] == "plosive" and parts[1][0].endswith("fricative"):
        return "affricate", *parts[1][1:]
    return None


def _point(height: int, backness: float) -> tuple[float, float]:
    front = _FRONT + _SLANT * height
    return front + backness * (_FRONT + _WIDTH - front), _TOP + _ROW * height


def _row(height: int, slots: dict[tuple[int, int], list[str]]) -> list[Vowel]:
    """Unrounded vowels go left of their point and rounded ones right. A crowded row grows to the right."""
    row: list[Vowel] = []
    for column, backness in enumerate((0.17, 0.5, 0.83) if height == _LAX else (0, 0.5, 1)):
        unrounded, rounded = (slots.get((height, 2 * column + side), []) for side in (0, 1))
        x, y = _point(height, backness)
        for index, phone in enumerate(unrounded + rounded):
            wanted = x + CHIP * (index - len(unrounded) + 0.5)
            row.append(Vowel(phone, round(max(wanted, row[-1].x + CHIP) if row else wanted, 1), y))
    return row


def _outline() -> str:
    last = len(_HEIGHTS) - 1
    across = [(_point(height, 0), _point(height, 1)) for height in range(0, last + 1, 2)]
    down = [(_point(0, backness), _point(last, backness)) for backness in (0, 0.5, 1)]
    return "".join(f"M{a[0]:g} {a[1]:g}L{b[0]:g} {b[1]:g}" for a, b in across + down)
