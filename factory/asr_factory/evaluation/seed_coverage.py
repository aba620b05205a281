"""How much of a language's sounds a seed was trained on, in the measures that word errors are predicted from."""

from collections import Counter
from collections.abc import Iterable

from asr_factory.phones.census import Census, triphones_of
from asr_factory.reports.coverage import coverage
from asr_factory.text.language import Language

MEASURES = ("inventory", "phones", "triphones")  # the language's phones by type; those of its words by frequency


def seed_coverage(language: Language, words: Iterable[str], census: Census) -> dict[str, float] | None:
    """A percentage for each of `MEASURES`. Each word counts once. None if no word can be pronounced."""
    sounds = [language.in_ipa(variants[0]) for variants in language.pronounce(words).lexicon.values()]
    phones = Counter(phone for sound in sounds for phone in sound)
    triphones = Counter(triphone for sound in sounds for triphone in triphones_of(sound))
    trained = {phone for phone, facts in census.phones.items() if facts.tokens}
    measured = (
        coverage(Counter({*language.in_ipa(language.inventory), *phones}), trained),
        coverage(phones, trained),
        coverage(triphones, census.triphones),
    )
    return {name: own["weighted"] for name, own in zip(MEASURES, measured, strict=True) if own} if phones else None
