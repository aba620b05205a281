"""The phones that a language's lexicons and G2P give, and that its spec folds into those of its inventory."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from asr_factory.phones.lexicon import SILENCE
from asr_factory.text import espeak
from asr_factory.text.language import Language
from asr_factory.text.phone_mapper import PhoneMapper


class FoldedPhone(NamedTuple):
    into: tuple[str, ...]
    is_foreign: bool
    words: tuple[str, ...]


def folded_phones(language: Language, words: Sequence[str]) -> dict[str, FoldedPhone]:
    """Those of `words` and of the spec's lexicons, and all that its table calls native, even if no word has them."""
    data, having = language.data, defaultdict[str, list[str]](list)
    if data.own_phones or not data.phones.inventory:
        return {}
    for word in dict.fromkeys([*words, *data.overrides, *data.additions]):
        listed = " ".join([*data.overrides.get(word, ()), *data.additions.get(word, ())]).split()
        is_guessed = word not in data.overrides and word not in data.own_entries and word.isalpha()
        for phone in dict.fromkeys([*listed, *(espeak.transcribe(word, data.voice) if is_guessed else ())]):
            having[phone].append(word)
    mapper = PhoneMapper(data.phones.inventory, data.folding)
    return {
        phone: FoldedPhone(mapper.fold(phone) or (), mapper.is_foreign(phone), tuple(having[phone]))
        for phone in dict.fromkeys([*data.folding.native, *having])
        if phone != SILENCE and phone not in data.phones.inventory
    }
