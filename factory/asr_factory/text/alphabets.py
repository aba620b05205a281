"""Phone alphabets: telling which one a lexicon uses, and taking its symbols to IPA through mappings/."""

from collections import Counter
from functools import cache

from asr_factory.files.decoding import read_text
from asr_factory.files.shipped import shipped
from asr_factory.phones.lexicon import SILENCE
from asr_factory.text import ipa
from asr_factory.text.lexicon_file import MAX_SYMBOL_LENGTH

NAMES = {"ipa": "IPA", "arpabet": "ARPAbet", "xsampa": "X-SAMPA", "cgn": "CGN"}
_STRESS_AND_SYLLABLES = "\"%'.-"
_LONGEST_SYMBOL = 4
_CLEAR_MAJORITY = 0.8  # A few mistyped phones must not change the verdict: they are to be reported.


@cache
def _table(alphabet: str) -> dict[str, str]:
    lines = read_text(shipped("mappings") / f"{alphabet}.tsv").splitlines()
    rows = (line.split("\t") for line in lines if line and not line.startswith("#"))
    return {symbol: phone.removeprefix("◌") for symbol, phone in rows}


def to_ipa(symbol: str, alphabet: str) -> str | None:
    """None if the alphabet has no such symbol; empty for a stress mark or a syllable break."""
    if symbol == SILENCE:
        return SILENCE
    if alphabet == "arpabet":
        table, upper = _table(alphabet), symbol.upper()
        return table.get(upper) or table.get(upper[:-1] if upper.endswith(("0", "1", "2")) else upper)
    spelled = symbol if alphabet == "ipa" else _transliterate(symbol, _table(alphabet))
    if spelled is None or len(spelled) > MAX_SYMBOL_LENGTH:
        return None
    phone = ipa.tidy(spelled)
    return phone if not phone or ipa.is_ipa(phone) else None


def _transliterate(symbol: str, table: dict[str, str]) -> str | None:
    spelled = ""
    while symbol := symbol.lstrip(_STRESS_AND_SYLLABLES):
        head = next((symbol[:n] for n in range(_LONGEST_SYMBOL, 0, -1) if symbol[:n] in table), None)
        if head is None:
            return None
        spelled, symbol = spelled + table[head], symbol[len(head) :]
    return spelled


def detect(counts: Counter[str]) -> str | None:
    """The alphabet of a lexicon that uses each symbol so many times, or None if it fits none."""

    def share(alphabet: str) -> float:
        return sum(count for symbol, count in counts.items() if to_ipa(symbol, alphabet) is not None) / counts.total()

    # Single letters are valid in every alphabet; the vowels of ARPAbet are what gives it away.
    has_vowels = any(symbol[0] in "AEIOUaeiou" and to_ipa(symbol, "arpabet") for symbol in counts)
    if has_vowels and share("arpabet") > 2 / 3:
        return "arpabet"
    # In a tie the symbols mean the same, or nearly so, in each.
    best = max(("ipa", "xsampa", "cgn"), key=share)
    return best if share(best) >= _CLEAR_MAJORITY else None
