"""Pronunciations as plain data."""

from typing import TypeAlias

Pronunciation: TypeAlias = tuple[str, ...]
# Each word's variants, the usual one first. No variant is empty.
Lexicon: TypeAlias = dict[str, tuple[Pronunciation, ...]]

# The phone of pauses and other non-speech. Lexicon readers turn `SIL` into it.
SILENCE = "sil"
