from functools import cache

import pytest

from asr_factory.spec.loading import load_spec
from asr_factory.text.language import Language


@pytest.fixture(scope="session")
def shipped():
    """The shipped language of a code."""
    return cache(lambda code: Language.from_spec(load_spec(code)))


@pytest.fixture
def with_lexicon(tmp_path):
    """A shipped language with a user's lexicon, given as text or as bytes."""

    def build(code, content, own_phones=False):
        path = tmp_path / "lexicon.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return Language.from_spec(load_spec(code), path, own_phones)

    return build


@pytest.fixture
def from_yaml(tmp_path):
    def build(text):
        path = tmp_path / "spec.yaml"
        path.write_text(text, encoding="utf-8")
        return Language.from_spec(load_spec(path))

    return build


@pytest.fixture(scope="session")
def say():
    """A word's variants, each with spaces between its phones."""
    return lambda language, word: [" ".join(variant) for variant in language.pronounce([word]).lexicon[word]]
