"""The commands that the page suggests. Its route is not a public interface."""

from typing import Any

from asr_factory.prompting.commands import main_commands
from asr_factory.prompting.hyphens import hyphenated
from asr_factory.serving.catalogue import Served


def example_commands(bundle: Served) -> dict[str, Any]:
    """Those that enrolment asks for. An n-gram with no grammar has none."""
    task, texts = bundle.task, []
    if task and task.meanings:
        texts = [task.written(command.words) for command in main_commands(task.meanings, task.graph_vocabulary)]
    shown = [hyphenated(text[:1].title() + text[1:], bundle.language) for text in texts]
    return {"language": bundle.language, "commands": shown}
