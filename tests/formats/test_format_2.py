"""What format 2 added, every later version reads. If one of these fails, mend the code and not the files."""

import json
from dataclasses import asdict
from pathlib import Path

import pytest

import asr_factory
from asr_factory.bundle.bundle import load_bundle, save_bundle
from asr_factory.bundle.container import read_parts, stored_format
from formats.test_format_1 import assert_holds

FOLDER = Path(__file__).parent / "2"
BUNDLE, EXPECTED = FOLDER / "verified.bundle", json.loads((FOLDER / "expected.json").read_bytes())


def test_it_opens_whole(tmp_path):
    save_bundle(bundle := load_bundle(BUNDLE), tmp_path / "b")
    assert_holds(read_parts(tmp_path / "b"), read_parts(BUNDLE))
    assert stored_format(BUNDLE) == 2 and bundle.calibration.verifier
    assert ("never",) in bundle.task.rivals["negators"] and set(bundle.task.meanings.risky) == {"Light"}


@pytest.mark.parametrize("grammar", [None, FOLDER / "intents.yaml"])
def test_it_recognizes_alike(grammar):
    recognizer = asr_factory.load(BUNDLE, grammar=grammar, threshold=0)
    for clip, expected in EXPECTED.items():
        assert_holds(asdict(recognizer.recognize(FOLDER.parent / "1" / clip)), expected, 0.035)
