import gc
import io
import signal
import subprocess
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from unittest.mock import patch

import pytest

from asr_factory.cli.main import main
from asr_factory.support.progress import log


def command(*arguments, expect=0, **options):
    """Runs `asr-factory` as a user would."""
    line = [sys.executable, "-m", "asr_factory", *map(str, arguments)]
    done = subprocess.run(line, capture_output=True, encoding="utf-8", **options)
    assert done.returncode == expect, done.stderr
    assert "Traceback" not in done.stderr
    return done


def in_process(*arguments, expect=0, cwd="."):
    """As `command`, without the second or two that a new process takes to start."""
    line, level, stdout, stderr = ["asr-factory", *map(str, arguments)], log.level, io.StringIO(), io.StringIO()
    with (
        chdir(cwd),
        redirect_stdout(stdout),
        redirect_stderr(stderr),
        pytest.MonkeyPatch.context() as variables,
        patch.multiple(sys, argv=line, excepthook=sys.excepthook),
        patch.object(signal, "signal"),
        patch.object(gc, "freeze"),
        patch.object(log, "handlers", [*log.handlers]),
        pytest.raises(SystemExit) as stopped,
    ):
        variables.setenv("OPENBLAS_NUM_THREADS", "1")
        try:
            main()
        finally:
            log.setLevel(level)
    done = subprocess.CompletedProcess(line, stopped.value.code or 0, stdout.getvalue(), stderr.getvalue())
    assert done.returncode == expect, done.stderr
    assert "Traceback" not in done.stderr
    return done


def manifest_rows(path):
    """The rows of a TSV manifest, with absolute audio paths."""
    header, *lines = (line.split("\t") for line in path.read_text("utf-8").splitlines())
    rows = [dict(zip(header, line, strict=True)) for line in lines]
    return [row | {"audio": str(path.parent / row["audio"])} for row in rows]


def write_rows(path, rows):
    path.write_text("\n".join("\t".join(row) for row in [rows[0], *(row.values() for row in rows)]), "utf-8")
    return path
