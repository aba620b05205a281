"""The choices within Ayllón's system. The defaults measured best on speakers held out of the training words.

The thesis's baseline is `floor="mean"` with `adaptive=False`. `shared` is ours: a floor from a word's own few frames
differs by chance between words, and that difference can outweigh their sounds. The thesis makes 20 passes, but more
than ours did not help. benchmarks/ladder.py measures the choices that `learn` does not offer.
"""

from dataclasses import dataclass, replace
from typing import Literal


@dataclass(frozen=True)
class Options:
    start: Literal["uniform", "msa"] = "uniform"
    merge: Literal["backward", "forward"] = "backward"  # how MSA reads its grid; the thesis walks forward
    frames_per_state: float = 3.0  # of the uniform start; MSA finds its own number of states
    components: int = 1  # Gaussians in a state
    passes: int = 6  # of Baum-Welch, the last of which is MAP
    # "fixed" is a hundredth of all the examples' variance, and "shared" the whole of it. The rest are each word's own.
    floor: Literal["fixed", "shared", "mean", "global", "percentile"] = "shared"
    floor_scale: float | None = None  # K; by default the thesis's for the basis
    adaptive: bool = True  # whether a word's own floor rises by f(n) for few examples
    margin: Literal["none", "means", "variances"] = "none"  # "variances" trains the means too
    strategy: Literal["sf", "rlm", "cbs"] = "cbs"  # "sf" widens and trains every new word against all the others
    margin_rounds: int = 1  # each finds the support tokens and their paths anew
    margin_stiffness: float = 10.0  # how firmly the Gaussians are held near their maximum-likelihood estimates


_THESIS = Options(floor="global", components=3, passes=10)
# What each of `learn`'s methods stands for. After the first, each adds a step of the thesis.
BY_METHOD = {
    "ayllon": Options(),
    "ayllon-floor": _THESIS,
    "ayllon-msa": replace(_THESIS, start="msa"),
    "ayllon-rlm": replace(_THESIS, start="msa", margin="means", strategy="rlm"),
    "ayllon-cbs": replace(_THESIS, start="msa", margin="variances", strategy="cbs"),
}
