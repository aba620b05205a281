"""Opening what `--seed` names: a shipped seed, or any bundle."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from asr_factory.audio.encoder import Encoder
from asr_factory.audio.front_end import FrontEnd
from asr_factory.bundle.bundle import Acoustics, Bundle, acoustics_from_parts, bundle_from_parts, checking
from asr_factory.bundle.calibration_parts import calibration_from_json
from asr_factory.bundle.checks import table
from asr_factory.bundle.container import read_parts
from asr_factory.bundle.members import decoded_json
from asr_factory.errors import InputError
from asr_factory.files.decoding import read_text
from asr_factory.files.shipped import shipped
from asr_factory.phones.census import Census
from asr_factory.phones.folds import FOLDS_SUFFIX, Fold, folds_from_json
from asr_factory.phones.tags import tag_of
from asr_factory.search.confidence import Calibration
from asr_factory.spec.validation import did_you_mean, is_path
from asr_factory.text.language import Language

DEFAULT, SHIPPED = "encoder", ("encoder", "untuned", "mfcc")
UNTUNED = "untuned"  # the seed on Whisper's encoder as it is
CALIBRATION_SUFFIX = ".calibration.json"


@dataclass(frozen=True)
class Seed:
    name: str
    acoustics: Acoustics
    sounds: dict[str, str]  # the model's phone for each IPA phone
    card: dict[str, Any]  # what goes on to the card of a bundle that is ported from it
    census: Census
    calibration: Calibration
    personal: Bundle | None = None  # the bundle that it is, if that was adapted to a person or taught words

    def with_encoder(self, folder: Path | None) -> "Seed":
        """With the encoder's weights, where it needs them and has none."""
        encoder = self.acoustics.model.front_end
        if not isinstance(encoder, Encoder) or encoder.weights:
            return self
        from asr_factory.porting.encoder_weights import with_weights

        whole = with_weights(encoder, folder)
        return replace(self, acoustics=replace(self.acoustics, model=replace(self.acoustics.model, front_end=whole)))


def _path_of(name: str) -> Path:
    return shipped("seeds") / f"{name}.seed" if name in SHIPPED else Path(name)


def load_seed(name: str | None) -> Seed:
    name = name or DEFAULT
    path = _path_of(name)
    if not is_path(name) and not path.exists():
        remedy = did_you_mean(name, [*SHIPPED, "none"], "The names") + " A bundle is named by its path."
        raise InputError(f"seed {name}", "is neither a file nor a shipped seed", remedy)
    parts = read_parts(path)
    with checking(path):
        acoustics, card = acoustics_from_parts(parts), parts["card"]
        phones = acoustics.model.phones[1:]
        if "language" in parts:
            language = Language.from_json(parts["language"], path)
            sounds = {sound: phone for phone in reversed(phones) if (sound := language.ipa_of(phone))}
        else:
            sounds = {phone: phone for phone in phones if not tag_of(phone)}
        if not sounds:
            cause = "has phones of an unknown alphabet, so nothing can be ported from it"
            raise InputError(path, cause, "Build it with a lexicon in IPA, ARPAbet, X-SAMPA or CGN.")
        inherited = {"data": card["data"], "licence": card.get("licence"), "ported_from": _earlier_seed(card)}
        census, own = Census.from_json(card["census"]), "calibration" in parts
        calibration = calibration_from_json(table(parts, "calibration")) if own else None
        personal = (
            bundle_from_parts(parts, path) if parts.keys() & {"learned", "memory"} or card.get("adaptation") else None
        )
    calibration = calibration or _calibration_beside(path, acoustics.model.front_end)
    return Seed(name if name in SHIPPED else path.name, acoustics, sounds, inherited, census, calibration, personal)


def _earlier_seed(card: dict[str, Any]) -> dict[str, Any] | None:
    """Credits and licences follow a model through every port."""
    porting = card.get("porting")
    return {key: porting[key] for key in ("seed", "data", "licence", "ported_from")} if porting else None


def flat_start_calibration() -> Calibration:
    return _read_calibration(shipped("seeds") / f"mfcc{CALIBRATION_SUFFIX}")


def _calibration_beside(path: Path, front_end: FrontEnd) -> Calibration:
    """A seed's is a file of its own. Without one, it takes that of the shipped seed that is most like it."""
    if not (beside := path.with_suffix(CALIBRATION_SUFFIX)).exists():
        name = (DEFAULT if front_end.tuning else UNTUNED) if isinstance(front_end, Encoder) else "mfcc"
        beside = shipped("seeds") / f"{name}{CALIBRATION_SUFFIX}"
    return _read_calibration(beside)


def _read_calibration(path: Path) -> Calibration:
    with checking(path):
        return calibration_from_json(decoded_json(read_text(path).encode()))


def seed_folds(name: str | None) -> dict[str, Fold]:
    """None are known of a seed without that file beside it."""
    path = _path_of(name or DEFAULT).with_suffix(FOLDS_SUFFIX)
    if not path.exists():
        return {}
    with checking(path):
        return folds_from_json(decoded_json(read_text(path).encode()))


def seed_census(name: str | None) -> tuple[str, Census]:
    seed = load_seed(name)
    return seed.name, seed.census
