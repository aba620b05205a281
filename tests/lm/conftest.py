from functools import cache

import pytest

from asr_factory.lm.sources import from_grammar
from asr_factory.spec.loading import load_spec
from asr_factory.text.language import Language


@pytest.fixture(scope="session")
def language():
    """The shipped language of a code."""
    return cache(lambda code: Language.from_spec(load_spec(code)))


@pytest.fixture
def compiled(tmp_path, language):
    """The model of one sentence template, whose list {v} has these values, as YAML."""

    def build(code, template, values="[]"):
        text = f'intents:\n  Do: {{data: [{{sentences: ["{template}"]}}]}}\nlists:\n  v:\n    values: {values}\n'
        (tmp_path / "g.yaml").write_text(text, encoding="utf-8")
        return from_grammar(tmp_path / "g.yaml", language(code))

    return build
