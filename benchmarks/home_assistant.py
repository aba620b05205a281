"""Does Home Assistant's matcher understand our Wyoming text? Sentences of a home's grammar go into hassil, as text.

A match needs our intent and our slots. The homes in `homes/` are model-written. No audio is used.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from asr_factory.lm.home_assistant.home import read_export
from asr_factory.lm.home_assistant.writing import write_home_grammar
from asr_factory.lm.sources import from_grammar
from asr_factory.spec.loading import load_spec
from asr_factory.text.language import Language

HERE = Path(__file__).parent
sys.path.append(str(HERE.parent / "tests"))

from lm.assist_probe import Assist, sampled_commands, task_of  # noqa: E402


def measure(export, count, folder):
    code, grammar = export.stem, folder / export.name
    write_home_grammar(code, str(export), grammar)
    language = Language.from_spec(load_spec(code))
    model = from_grammar(grammar, language)
    task, assist, commands = task_of(model, language), Assist(code, read_export(export)), sampled_commands(model, count)
    as_spoken = as_in_grammar = 0
    for words, meaning in commands:
        spoken = task.written(words)
        as_spoken += assist.understands(spoken, meaning)
        if assist.understands(text := task.as_in_grammar(spoken), meaning):
            as_in_grammar += 1
        else:
            print(f"Not understood: {text!r} as {meaning.intent} {meaning.slots}", file=sys.stderr)
    return code, len(commands), as_spoken, as_in_grammar


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sentences", type=int, default=300, help="For each language.")
    count = parser.parse_args().sentences
    print("| Language | Sentences | Matched as `Result.text` | Matched as Wyoming's text |\n| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        for export in sorted((HERE / "homes").glob("*.yaml")):
            print("|", " | ".join(map(str, measure(export, count, Path(folder)))), "|", flush=True)


if __name__ == "__main__":
    main()
