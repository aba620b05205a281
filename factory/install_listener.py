"""Makes a small virtual environment that recognizes, listens and serves. It needs no compiler.

Run it again to upgrade, or to add to it.
"""

import argparse
import re
import shutil
import struct
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MARKER = "listener-install"  # in the environment; `errors.py` words its hints by it
NEEDED = (
    *("numba", "numpy", "onnxruntime", "soundfile", "soxr", "sounddevice", "typer"),
    *("aiohttp", "filelock", "jinja2", "paho-mqtt", "pyyaml", "wyoming"),
)
# Later releases are 12 MB larger.
CAPS = ("onnxruntime<1.28",)
# What a part adds here, where that is not the extra of its name.
_PARTS = {
    "av": ("av",),
    "grammars": ("espeakng-loader", "phonemizer", "pydantic", "unicode-rbnf"),
    "home-assistant": ("zeroconf",),
}
_EXTRAS = ("https", "neighbours", "notify")
_UNUSED = (
    "asr_factory/data/seeds",
    "onnxruntime/capi/libonnxruntime.so*",  # the C interface; the Python module holds its own copy
    "onnxruntime/quantization",
    "onnxruntime/tools",
    "onnxruntime/transformers",
    "llvmlite/tests",
    "numba/**/tests",
    "numpy/**/tests",
    "numpy/**/*.pyi",
    "numpy/_core/include",
    "pygments/lexers",  # for typer's coloured tracebacks, which are off
)
_ELF_64_LITTLE_ENDIAN = b"\x7fELF\x02\x01"


def requirements(parts: list[str]) -> list[str]:
    """With the version floors of pyproject.toml."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    listed = [line for extra, lines in extras.items() if extra != "dev" for line in lines] + project["dependencies"]
    by_name = {re.split(r"[^\w.-]", line)[0]: line for line in listed}
    names = [*NEEDED, *(name for part in parts for name in _PARTS.get(part, ()))]
    return [*(by_name[name] for name in names), *(line for part in parts if part in _EXTRAS for line in extras[part])]


def drop_symbols(library: Path) -> None:
    """Cuts an ELF file after its last segment, as `llvm-strip --strip-sections` does: a box may have no binutils."""
    with library.open("rb") as stream:
        header = bytearray(stream.read(64))
        if not header.startswith(_ELF_64_LITTLE_ENDIAN):
            return
        table, entry_size, count = struct.unpack_from("<Q14xHH", header, 32)
        stream.seek(table)
        segments = [struct.unpack_from("<8xQ16xQ", stream.read(entry_size)) for _ in range(count)]
    end = max(offset + size for offset, size in segments)
    if end >= library.stat().st_size:
        return
    header[40:48], header[60:64] = bytes(8), bytes(4)  # there is no table of sections any more
    copy = Path(shutil.copy(library, library.with_suffix(".part")))  # a running listener has the old one mapped
    with copy.open("r+b") as stream:
        stream.write(header)
        stream.truncate(end)
    copy.replace(library)


def remove_unused(site: Path) -> None:
    for path in [path for pattern in _UNUSED for path in site.glob(pattern)]:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)
    for library in list(site.rglob("*.so")):
        drop_symbols(library)


def install(folder: Path, parts: list[str]) -> Path:
    """Returns the folder of the programs. pip runs from a scratch environment, and so takes no room in this one."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / MARKER).touch()
    builder = venv.EnvBuilder(symlinks=sys.platform != "win32")
    builder.create(folder)
    place = builder.ensure_directories(folder)
    with tempfile.TemporaryDirectory() as scratch:
        venv.create(scratch, with_pip=True)
        pip = [builder.ensure_directories(scratch).env_exe, "-m", "pip", "--python", place.env_exe, "install"]
        pip += ["--quiet", "--no-compile", "--disable-pip-version-check"]
        subprocess.run([*pip, "--no-deps", "--force-reinstall", ROOT], check=True)
        wheels = ["--only-binary", ":all:", "--no-warn-conflicts"]
        subprocess.run([*pip, *wheels, *requirements(parts), *CAPS], check=True)
    remove_unused(next(path.parent for path in folder.rglob("site-packages/asr_factory")))
    return Path(place.bin_path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a new folder, or one that this program made")
    choices = sorted([*_PARTS, *_EXTRAS])
    parser.add_argument("--with", dest="parts", action="append", default=[], choices=choices, help="also install this")
    options = parser.parse_args()
    folder = options.folder.absolute()
    try:
        if folder.exists() and any(folder.iterdir()) and not (folder / MARKER).exists():
            parser.error(f"{folder} holds other files. Name a new folder.")
        programs = install(folder, options.parts)
    except OSError as error:
        parser.exit(2, f"error: {error.filename or folder}: {error.strerror or error}.\n")
    except subprocess.CalledProcessError:
        parser.exit(1, "error: pip failed. docs/how-to/install.md lists the platforms; Debian needs python3-venv.\n")
    print(f"Installed {programs / 'asr-factory'}")


if __name__ == "__main__":
    main()
