"""The unit of recognition: one utterance's audio and features."""

from typing import NamedTuple

import numpy as np

from asr_factory.audio.front_end import FrontEnd, WithPlp
from asr_factory.bundle.bundle import Bundle
from asr_factory.runtime.calm import RecentTalk


class UtteranceAudio(NamedTuple):
    """It keeps its samples until the decision is made, so that a result can be checked against the audio."""

    frames: np.ndarray  # (frames, dimension), from the front end
    samples: np.ndarray | None = None  # 16 kHz mono, on the frames' time axis; None where only features are at hand
    times: np.ndarray | None = None  # (frames,): seconds, where pauses were left out
    talk: RecentTalk = RecentTalk()  # that came before it


def front_end_for(bundle: Bundle) -> FrontEnd | WithPlp:
    """The acoustic model's front end. PLP features are appended if the bundle has whole-word models."""
    front_end = bundle.acoustics.model.front_end
    return WithPlp(front_end) if bundle.learned and bundle.learned.models else front_end
