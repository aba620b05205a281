"""The listening install under each given Python: its size after use, and the time to a first result. For Linux."""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

from common import print_table

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "factory"))
from install_listener import CAPS, requirements  # noqa: E402

# As on a user's box: modules are compiled when first imported, and no compiler answers.
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "NUMBA_"))}
ENVIRONMENT |= {"CC": "false", "CXX": "false"}
STARTS = 3


def megabytes(folder):
    return int(subprocess.check_output(["du", "-s", "--block-size=1", folder]).split()[0]) / 1e6


def first_result(program, bundle, clip):
    """The line, the seconds until it came, and the CPU seconds of the whole run."""
    began, before = time.monotonic(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True, "env": ENVIRONMENT}
    with subprocess.Popen([program, "listen", bundle, clip], **options) as process:
        line, seconds = process.stdout.readline(), time.monotonic() - began
    if not line:
        sys.exit(f"{program} heard no command in {clip}.")
    return line, seconds, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def serve_once(program, bundle):
    line = [program, "serve", bundle, "--http", "127.0.0.1:0", "--wyoming", "tcp://127.0.0.1:0"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True, env=ENVIRONMENT) as process:
        if not any(said.startswith("Serving") for said in process.stdout):
            sys.exit(f"{program} does not serve.")
        process.terminate()


def measure(python, bundle, clip):
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([python, ROOT / "factory/install_listener.py", folder], check=True, env=ENVIRONMENT)
        program, fresh = Path(folder, "bin/asr-factory"), megabytes(folder)
        compiling = first_result(program, bundle, clip)[2]
        serve_once(program, bundle)
        line, seconds, cpu = min(first_result(program, bundle, clip) for _ in range(STARTS))
        version = subprocess.check_output([python, "--version"], text=True).split()[1]
        sizes = [f"{size:.0f}" for size in (fresh, megabytes(folder))]
        return [version, *sizes, f"{compiling:.0f}", f"{seconds:.1f}", f"{cpu:.1f}", line.split("\t")[2]]


def resolves(wanted, version, platforms):
    """pip picks wheels for the platform, but reads markers for the Python that runs it."""
    with tempfile.TemporaryDirectory() as folder:
        line = [sys.executable, "-m", "pip", "download", "--quiet", "--only-binary", ":all:", "--dest", folder]
        line += ["--python-version", version, *(f"--platform={platform}" for platform in platforms)]
        return "yes" if subprocess.run([*line, *wanted], check=False).returncode == 0 else "no"


def check_aarch64():
    plain = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    platforms = ["manylinux2014_aarch64", *(f"manylinux_2_{minor}_aarch64" for minor in range(17, 37))]  # Debian 12
    rows = [
        [version, *(resolves(wanted, version, platforms) for wanted in ([*requirements([]), *CAPS], plain))]
        for version in ("3.11", "3.12", "3.13", "3.14")
    ]
    print_table(["Python, on aarch64", "Listening install", "Plain install"], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pythons", nargs="*", metavar="PYTHON")
    parser.add_argument("--bundle", type=Path)
    parser.add_argument("--clip", type=Path, help="a recording of one of the bundle's commands")
    parser.add_argument("--aarch64", action="store_true", help="check that every wheel exists for 64-bit Arm")
    options = parser.parse_args()
    if options.pythons and not (options.bundle and options.clip):
        parser.error("Give --bundle and --clip.")
    for python in options.pythons:
        header = ["Python", "New, MB", "Used, MB", "First start, CPU s", "First result, s", "CPU s", "Heard"]
        print_table(header, [measure(python, options.bundle, options.clip)])
    if options.aarch64:
        check_aarch64()


if __name__ == "__main__":
    main()
