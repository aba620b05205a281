"""A multilingual speech-model factory.

```python
import asr_factory

asr_factory.build("fr", "fr.bundle", grammar="home-care")
recognizer = asr_factory.load("fr.bundle", grammar="commandes.txt")
result = recognizer.recognize("clip.wav", nbest=3)  # or recognize(samples, sample_rate)
print(result.text, result.intent, result.slots)
```

A function takes its command's flags as keyword arguments of the same name, and `--no-reject` is `threshold=0`.
`grammar` is a path or a list of them. Bad input raises `InputError`. Progress goes to the logger `asr_factory`.

The names in `__all__` are the whole public interface. Every other module and name is internal and may change, and so
may the constructors of `Recognizer`, `Stream` and `InputError`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from asr_factory.errors import InputError

if TYPE_CHECKING:
    from asr_factory.api.adapt import adapt
    from asr_factory.api.align import align
    from asr_factory.api.audit import audit
    from asr_factory.api.build import build
    from asr_factory.api.check import check
    from asr_factory.api.evaluate import evaluate
    from asr_factory.api.export import export
    from asr_factory.api.inspect import inspect
    from asr_factory.api.learn import learn
    from asr_factory.api.new import new
    from asr_factory.api.prompts import prompts
    from asr_factory.api.update import update
    from asr_factory.runtime.loading import load
    from asr_factory.runtime.recognizer import Recognizer
    from asr_factory.runtime.result import Result, Word
    from asr_factory.runtime.stream import Stream

__all__ = [
    "InputError",
    "Recognizer",
    "Result",
    "Stream",
    "Word",
    "adapt",
    "align",
    "audit",
    "build",
    "check",
    "evaluate",
    "export",
    "inspect",
    "learn",
    "load",
    "new",
    "prompts",
    "update",
]

# Imported on first use, so that recognizing never loads what only training needs.
_HOMES = {
    "Recognizer": "runtime.recognizer",
    "Result": "runtime.result",
    "Stream": "runtime.stream",
    "Word": "runtime.result",
    "adapt": "api.adapt",
    "align": "api.align",
    "audit": "api.audit",
    "build": "api.build",
    "check": "api.check",
    "evaluate": "api.evaluate",
    "export": "api.export",
    "inspect": "api.inspect",
    "learn": "api.learn",
    "load": "runtime.loading",
    "new": "api.new",
    "prompts": "api.prompts",
    "update": "api.update",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
