"""Writing part of a bundle in another program's format."""

from pathlib import Path

from asr_factory.bundle.bundle import load_bundle
from asr_factory.errors import InputError
from asr_factory.lm.arpa_writing import write_arpa
from asr_factory.pipeline.loading import Location


def export(bundle: Location, output: Location, *, to: str) -> list[Path]:
    """Writes into the folder `output`, and returns the files. A grammar becomes a trigram of its sentences."""
    if to != "arpa":
        raise InputError("--to", f"cannot be '{to}'", "Choose arpa.")
    path = Path(output) / "lm.arpa"
    write_arpa(load_bundle(Path(bundle)).task.graph, path)
    return [path]
