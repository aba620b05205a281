"""One person's enrolment, apart from the web: the prompts, the takes so far, and the result."""

from pathlib import Path
from typing import Any

import numpy as np

from asr_factory.api.adapt import adapt
from asr_factory.api.prompts import prompts
from asr_factory.audio.quality import SILENT_DB, measure_quality
from asr_factory.audio.reading import SAMPLE_RATE, Audio
from asr_factory.bundle.bundle import check_output
from asr_factory.enrolment.recordings import Recordings, take_name
from asr_factory.errors import InputError
from asr_factory.personal.recording_checks import Fault, RecordingChecker


class Reading:
    """Prompts, and one person's takes of them."""

    def __init__(self, bundle: Path, chosen: dict[str, Any], recordings: Recordings) -> None:
        self.bundle = bundle
        self.language: str = chosen["language"]
        self.report: dict[str, Any] | None = None  # of adapting to the takes as they now are
        self._checker = RecordingChecker(bundle)
        self.turn_to(chosen, recordings)

    def turn_to(self, chosen: dict[str, Any], recordings: Recordings) -> None:
        """`chosen` is the report of `prompts`."""
        self.prompts = {take_name(prompt["text"]): prompt for prompt in chosen["prompts"]}
        self.recordings = recordings

    @property
    def recorded(self) -> list[str]:
        return [name for name in self.prompts if self.recordings.has(name)]

    def offer(self, name: str, samples: np.ndarray) -> Fault | None:
        """Saves a good take. A bad one never replaces an earlier one."""
        text = self.prompts[name]["text"]
        fault = _muted(samples) or self._checker.fault(samples, text)
        if fault is None:
            self.recordings.save(text, samples)
            self.report = None
        return fault


class Sitting(Reading):
    """Finds what is wrong with its arguments at once, before anyone has read a sentence."""

    def __init__(self, bundle: Path, output: Path, folder: Path | None = None, text: Path | None = None) -> None:
        chosen = prompts(bundle, text=text)
        check_output(output, bundle)
        folder = folder or output.with_name(f"{output.name}.recordings")
        if output.resolve() in (folder.resolve(), *folder.resolve().parents):
            raise InputError(folder, "is where the bundle is to be written", "Give another --recordings.")
        super().__init__(bundle, chosen, Recordings(folder))
        self.output = output

    def finish(self) -> dict[str, Any]:
        self.report = adapt(self.bundle, self.recordings.folder, self.output)
        return self.report


def _muted(samples: np.ndarray) -> Fault | None:
    """Not even a room is heard, so coming closer would not help."""
    if len(samples) and measure_quality(Audio(samples, SAMPLE_RATE, 0.0)).level_db >= SILENT_DB:
        return None
    return Fault("muted", "the microphone gives no sound")
