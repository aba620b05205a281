"""The program: its list of commands, its start and its exit."""

import errno
import gc
import os
import sys
from typing import Annotated

import typer

from asr_factory.cli.adapt import adapt
from asr_factory.cli.align import align
from asr_factory.cli.audit import audit
from asr_factory.cli.build import build
from asr_factory.cli.cache import cache
from asr_factory.cli.check import check
from asr_factory.cli.enrol import enrol
from asr_factory.cli.evaluate import evaluate
from asr_factory.cli.export import export
from asr_factory.cli.home_grammar import home_grammar
from asr_factory.cli.inspect import inspect
from asr_factory.cli.kept import kept
from asr_factory.cli.learn import learn
from asr_factory.cli.listen import listen
from asr_factory.cli.new import new
from asr_factory.cli.options import BAD_INPUT
from asr_factory.cli.prompts import prompts
from asr_factory.cli.recognize import recognize
from asr_factory.cli.seed import seed
from asr_factory.cli.selftest import selftest
from asr_factory.cli.serve import serve
from asr_factory.cli.stopping import stopping_on_signals
from asr_factory.cli.terminal import complain, show, take_over_terminal
from asr_factory.cli.update import update
from asr_factory.errors import InputError, install_remedy

_GRAMMAR_PACKAGES = ("espeakng_loader", "phonemizer", "pydantic", "pydantic_core", "unicode_rbnf")
_HELP = """Build small offline speech recognizers from one YAML spec per language.

Results go to stdout and progress to stderr. The exit code is 0 on success, and 1 when a check that was asked for fails.
Bad input gives 2, with a message that names the file, the cause and the remedy.

`--json` is for programs: a later version may add keys to it, and may reword plain output and messages.
"""

app = typer.Typer(
    help=_HELP,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    *(new, home_grammar, build, seed, check, audit, inspect),
    *(recognize, evaluate, align),
    *(prompts, enrol, adapt, learn, update),
    *(listen, selftest, kept, serve, export, cache),
):
    app.command()(command)


def _show_version(asked: bool) -> None:
    if asked:
        from asr_factory.version import name_and_version

        show(name_and_version())
        raise typer.Exit


@app.callback()
def _own_flags(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Print the version.")] = False,
) -> None:
    pass


def main() -> None:
    # Our matrices are small: BLAS threads would only spin. This must precede the import of numpy.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)  # imports make many objects and no garbage
    take_over_terminal()
    try:
        with stopping_on_signals():
            app(prog_name="asr-factory")
    except ModuleNotFoundError as error:
        package = (error.name or "asr_factory").partition(".")[0]
        if package == "asr_factory":
            raise
        is_for_grammar = package in _GRAMMAR_PACKAGES and sys.argv[1] in ("recognize", "listen", "serve")
        complain(f"this needs {package}, which is not installed. {install_remedy(part='grammars' * is_for_grammar)}")
        sys.exit(BAD_INPUT)
    except InputError as error:
        complain(str(error))
        sys.exit(BAD_INPUT)
    except OSError as error:
        if error.errno in (errno.ENAMETOOLONG, errno.ELOOP) and error.filename:  # even asking about such a path raises
            complain(str(InputError(error.filename, f"cannot be used ({error.strerror})", "Check the path.")))
            sys.exit(BAD_INPUT)
        if error.errno not in (errno.ENOSPC, errno.EDQUOT):
            raise
        # Our own writers name their file. Libraries also write, among the temporary files.
        complain(f"a disk is full ({error.strerror}). Free some space, or set TMPDIR to a folder with room.")
        sys.exit(BAD_INPUT)
    finally:
        gc.freeze()  # or the exit would walk all of numba's objects
