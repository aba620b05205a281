import subprocess
import sys


def command(*arguments, expect=0, **options):
    """Runs `asr-factory` as a user would."""
    line = [sys.executable, "-m", "asr_factory", *map(str, arguments)]
    done = subprocess.run(line, capture_output=True, encoding="utf-8", **options)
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
