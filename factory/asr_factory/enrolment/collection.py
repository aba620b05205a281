"""Recording one speaker after another as a corpus for `build`, with a folder for each."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import soundfile

from asr_factory.api.prompts import prompts
from asr_factory.enrolment.recordings import Recordings
from asr_factory.enrolment.sitting import Reading
from asr_factory.errors import InputError

SENTENCES = 40  # besides the commands
_SPEAKER = re.compile(r"speaker-(0*[1-9][0-9]{0,5})")


class Collection(Reading):
    """The folder is all the state there is: a restart goes on with its last speaker."""

    def __init__(self, bundle: Path, folder: Path, text: Path | None = None) -> None:
        if folder.exists() and not folder.is_dir():
            raise InputError(folder, "is a file, and --collect writes a folder", "Give -o another name.")
        self.output, self._text = folder, text
        self.speaker, own = max(self._speakers().items(), default=(1, self._folder_of(1)))
        super().__init__(bundle, self._prompts_of(bundle, self.speaker), Recordings(own))

    def next_speaker(self) -> None:
        """Does nothing while the present one has no take, so a second press skips nobody."""
        if not any(self.recordings.folder.glob("*.wav")):
            return
        following = self.speaker + 1
        chosen, recordings = self._prompts_of(self.bundle, following), Recordings(self._folder_of(following))
        recordings.make_folder()
        self.speaker = following
        self.turn_to(chosen, recordings)

    def totals(self) -> dict[str, Any]:
        seconds = [sum(map(_seconds, folder.glob("*.wav"))) for folder in self._speakers().values()]
        return {"speakers": sum(map(bool, seconds)), "minutes": round(sum(seconds) / 60, 1)}

    def _prompts_of(self, bundle: Path, speaker: int) -> dict[str, Any]:
        return prompts(bundle, text=self._text, count=SENTENCES, speaker=speaker)

    def _folder_of(self, speaker: int) -> Path:
        return self.output / f"speaker-{speaker:02}"

    def _speakers(self) -> dict[int, Path]:
        named = ((_SPEAKER.fullmatch(path.name), path) for path in self.output.glob("speaker-*"))
        return {int(match[1]): path for match, path in named if match and path.is_dir()}


def _seconds(take: Path) -> float:
    with suppress(soundfile.SoundFileError, OSError):  # `build` names a damaged file
        return float(soundfile.info(take).duration)
    return 0.0
