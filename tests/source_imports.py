"""Who imports whom, read from the source. Imports inside functions and under TYPE_CHECKING count."""

import ast
from functools import cache
from pathlib import Path

import asr_factory

_PACKAGE = Path(asr_factory.__file__).parent


@cache
def imports():
    """The modules that each module imports, named as `audio.mfcc`. The top `__init__` is left out."""
    paths = {".".join(path.relative_to(_PACKAGE).with_suffix("").parts): path for path in _PACKAGE.rglob("*.py")}
    paths = {name.removesuffix(".__init__"): path for name, path in paths.items() if name != "__init__"}
    return {name: set(_imported(path, paths)) for name, path in paths.items()}


def _imported(path, modules):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            choices = [[alias.name] for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import, which is not followed here."
            choices = [[f"{node.module}.{alias.name}", node.module] for alias in node.names]
        else:
            continue
        for names in choices:
            ours = [name.removeprefix("asr_factory.") for name in names if name.startswith("asr_factory.")]
            yield from [name for name in ours if name in modules][:1]
