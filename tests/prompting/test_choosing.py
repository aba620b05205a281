import csv
import re
from collections import Counter
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from asr_factory.files.shipped import shipped
from asr_factory.lm.sources import from_grammar
from asr_factory.prompting.commands import MAX_COMMANDS, main_commands
from asr_factory.prompting.covering import choose_sentences
from asr_factory.prompting.cutting import as_cell, sentences_in
from asr_factory.prompting.pool import Sentence, read_pool, shipped_pool
from asr_factory.spec.loading import load_spec
from asr_factory.text.language import Language

SHIPPED = sorted(path.stem for path in shipped("languages").glob("*.yaml"))


@pytest.fixture(scope="module")
def english():
    return Language.from_spec(load_spec("en"))


def heard_in(sentences):
    return sum((sentence.phones for sentence in sentences), Counter())


@pytest.mark.parametrize("code", SHIPPED)
def test_ten_short_sentences_cover_every_phone_twice(code):
    language = Language.from_spec(load_spec(code))
    pool = read_pool(shipped_pool(code), language)
    assert [sentence.text for sentence in pool] == shipped_pool(code).read_text("utf-8").splitlines()[1:]
    assert not language.pronounce(word for sentence in pool for word in sentence.words).folded
    chosen = choose_sentences(pool, language.inventory, 10)
    assert len(chosen) == 10 and max(len(sentence.words) for sentence in chosen) <= 8
    assert [phone for phone in language.inventory if heard_in(chosen)[phone] < 2] == []


@given(
    st.lists(st.tuples(st.text("abcdef", max_size=4), st.integers(0, 30)), min_size=4, max_size=8), st.integers(1, 3)
)
def test_the_choice_is_as_good_as_trying_every_one(entries, count):
    def badness(sentences):
        heard = [heard_in(sentences)[phone] for phone in "abcdef"]
        return heard.count(0), heard.count(0) + heard.count(1), sum(sentence.difficulty for sentence in sentences)

    pool = [Sentence(text, (text,), Counter(text), difficulty) for text, difficulty in entries]
    assert badness(choose_sentences(pool, "abcdef", count)) == min(map(badness, combinations(pool, count)))


def test_the_hardest_sentence_of_a_large_pool_is_taken_for_its_rare_phone():
    pool = [Sentence(str(number), (), Counter("aabb"), number) for number in range(2000)]
    pool.append(Sentence("rare", (), Counter("zz"), 5000))
    assert [sentence.text for sentence in choose_sentences(pool, "abz", 2)] == ["0", "rare"]


def test_running_text_is_cut_into_sentences_that_can_be_read(english, tmp_path):
    lines = ["# A comment.", "Dr. Smith is here. Is he?  Yes!", "is he", "Привет.", "Never (closed", "very " * 50]
    (tmp_path / "text.txt").write_text("\r\n".join(lines), "utf-16")
    assert [s.text for s in read_pool(tmp_path / "text.txt", english)] == ["Dr. Smith is here.", "Is he?", "Yes!"]


def test_a_pool_is_found_for_a_region_and_never_by_a_path():
    assert shipped_pool("nl-BE") == shipped_pool("nl") is not None
    assert shipped_pool("../prompts/nl") is None


def commands_of(path, language, content, without=()):
    path.write_text(content, "utf-8")
    grammar = from_grammar(path, language.normalize)
    return [" ".join(c.words) for c in main_commands(grammar.meanings, set(grammar.graph.words) - set(without))]


def test_urgent_commands_come_first_short_and_varied(english, tmp_path):
    grammar = """
    language: en
    skip_words: [please]
    intents:
      Light: {data: [{sentences: ["lamp on", "light on"]}]}
      Help: {urgent: true, data: [{sentences: ["help [me] [now]", "call (a|the) doctor", "come quickly", "hurry"]}]}
    """
    found = commands_of(tmp_path / "intents.yaml", english, grammar, without=["lamp"])
    assert found == ["help", "call a doctor", "come quickly", "light on"]


def test_many_urgent_intents_all_get_a_command(english, tmp_path):
    numbers = range(1, MAX_COMMANDS)
    intents = "".join(
        f"  I{n}: {{urgent: true, data: [{{sentences: ['room {n}', 'go to door {n}']}}]}}\n" for n in numbers
    )
    found = commands_of(tmp_path / "intents.yaml", english, f"language: en\nintents:\n{intents}")
    assert len(found) == MAX_COMMANDS and sum(text.startswith("room") for text in found) == len(numbers)


def test_phrase_lists_and_loops_give_commands(english, tmp_path):
    assert set(commands_of(tmp_path / "list.txt", english, "help\nhelp me\nstop")) == {"help", "help me", "stop"}
    looped = commands_of(tmp_path / "loop.jsgf", english, "#JSGF V1.0; grammar g; public <a> = (yes | no)+;")
    assert {"yes", "no"} <= set(looped) and len(looped) <= MAX_COMMANDS


def test_a_short_phrasing_is_found_behind_a_vast_number_of_long_ones(english, tmp_path):
    rules = "public <a> = dial" + " <digit>" * 14 + " | redial; <digit> = 1 | 2 | 3 | 4 | 5 | 6;"
    assert commands_of(tmp_path / "dial.jsgf", english, rules) == ["redial"]


def test_prose_that_is_wrapped_is_joined_and_a_list_is_not():
    first, second = "The old man walked slowly down to the river and", "then he sat on the bank"
    assert list(sentences_in(f"{first}\n{second}. It rained.")) == [f"{first} {second}.", "It rained."]
    assert list(sentences_in(f"{first}\n{second}\n\nIt rained.")) == [first, second, "It rained."]


@given(st.lists(st.sampled_from([*"-+=@\"',;.#\t\n\v ", "Go", "on", "5"]), max_size=12).map("".join))
def test_no_prompt_is_a_formula_or_leaves_its_cell(english, tmp_path_factory, text):
    (path := tmp_path_factory.getbasetemp() / "any-prompts.txt").write_text(text)
    for sentence in read_pool(path, english):
        assert list(csv.reader([sentence.text], delimiter="\t")) == [[sentence.text]]
        assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in re.split("[,;]", sentence.text))


@pytest.mark.parametrize(
    ("written", "shown"), [("- Yes.", "Yes."), ('"Go," I said.', "“Go,” I said."), ("-5 now", None), ("=A1", None)]
)
def test_dialogue_is_kept_as_a_prompt(written, shown):
    assert as_cell(written) == shown
