import pytest

from asr_factory.lm.sources import from_grammar
from asr_factory.reports import bulk_parsing
from asr_factory.reports.commands import commands_of

INTENTS = """
intents:
  Take: {data: [{sentences: ["[so] (pat|pad)", "lumo {what} [{what:other}]", "lumo fin"]}]}
  Hit: {urgent: true, data: [{sentences: ["bat [{what}]", "so pat"], slots: {kind: hard}}]}
lists:
  what: {values: [fin, {in: vin rokus, out: both}, vin]}
skip_words: [merino]
"""


@pytest.mark.parametrize("most_paths", [5000, 1])
def test_many_sentences_mean_what_each_does_alone(most_paths, monkeypatch, tmp_path):
    (tmp_path / "g.yaml").write_text(INTENTS, "utf-8")
    grammar = from_grammar(tmp_path / "g.yaml", str.split)
    sentences = [command.words for command in commands_of(grammar, limit=200).sentences]
    sentences += [("lumo",), ("unknown", "pat"), (), ("merino", "pat")]
    monkeypatch.setattr(bulk_parsing, "_MOST_PATHS", most_paths)
    alone = list(map(grammar.meanings.resolve, sentences))
    assert list(bulk_parsing.resolve_each(grammar.meanings, sentences)) == alone
    assert None in alone and {"Take", "Hit"} == {meaning.intent for meaning in alone if meaning}
