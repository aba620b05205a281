"""The `cache` command."""

from typing import Annotated

from typer import Option

from asr_factory.cli.options import AsJson
from asr_factory.cli.terminal import show, show_json
from asr_factory.files.cache import cache_folder
from asr_factory.files.cache_contents import Amount, cache_contents, clear_cache, total


def cache(
    clear: Annotated[bool, Option("--clear", help="Empty the cache.")] = False,
    as_json: AsJson = False,
) -> None:
    """Show what builds have left in the cache.

    `--clear` removes only files that a build made, and is safe while one runs. It leaves the encoder and the compiled
    kernels.

    `--json` gives `folder`, `files` and `bytes`. It gives the last two again for what was `removed`, and in `kinds` for
    `measures`, `frames`, `stages` and `temporary`.
    """
    folder = cache_folder()
    removed = total(clear_cache(folder).values() if clear else ())
    kinds = cache_contents(folder)
    held = total(kinds.values())
    if as_json:
        by_kind = {kind: amount._asdict() for kind, amount in kinds.items()}
        show_json({"folder": str(folder), **held._asdict(), "kinds": by_kind, "removed": removed._asdict()})
        return
    if clear:
        show(f"Removed {_worded(removed)}.")
    show(f"{folder} holds {_worded(held)}.")
    show(*(f"  {kind}: {_worded(amount)}" for kind, amount in kinds.items() if amount.files))


def _worded(amount: Amount) -> str:
    return f"{amount.files:,} file{'s' * (amount.files != 1)}, {amount.bytes / 1e6:,.1f} MB"
