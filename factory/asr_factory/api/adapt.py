"""A bundle and a person's recordings in, that person's bundle out."""

import os
import re
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from asr_factory.adaptation.fine_tuning import can_fine_tune
from asr_factory.audio.reading import Audio, read_audio
from asr_factory.bundle.bundle import Bundle, check_output, checking, save_bundle
from asr_factory.bundle.personal import Personal
from asr_factory.corpus.formats import read_corpus
from asr_factory.corpus.untranscribed import read_untranscribed
from asr_factory.corpus.utterance import Corpus, Dropped, Utterance
from asr_factory.errors import InputError
from asr_factory.files.locations import Location
from asr_factory.personal.aligned_utterance import AlignedUtterance
from asr_factory.personal.cross_validation import Choice, CrossValidation
from asr_factory.personal.methods import BESIDE_NETWORK, CANDIDATES, NAMES, Method
from asr_factory.personal.recording_checks import Fault, RecordingChecker, audio_fault, digest_of
from asr_factory.runtime.loading import load_for_audio
from asr_factory.runtime.recognizer import Recognizer
from asr_factory.spec.validation import did_you_mean
from asr_factory.support.progress import advance, log
from asr_factory.training.recipe import Floor

_CONFIDENT = 0.9
_SURE_MISFIT = 0.7
_NO_FAULT_OF_THE_TEXT = ("duplicate", "unsure")
_NAMED = 5


def adapt(
    bundle: Location,
    corpus: Location,
    output: Location,
    *,
    method: str = "auto",
    unsupervised: bool = False,
    each_speaker: bool = False,
) -> dict[str, Any]:
    """Writes the adapted bundle and returns the report. With `each_speaker`, `output` is a folder of bundles.

    The report holds:

    - `method`, `strength` and `reason`: what was chosen. The method is `none` if the model was kept.
    - `recordings`, `seconds`, `supervised` and `folds`: what it was chosen on.
    - `phone_errors`, and `fit`, the mean probability of the right phone: `before` and `after` in percent, and the
      `gain`'s 95% interval in points. Each is null where there was too little; phone errors need three distinct
      sentences. The same folds chose the method, so the gain is slightly hopeful.
    - `candidates`: each `method` and `strength` with its `fit`, and the finalists' `phone_errors`.
    - `left_out`: each `id`, `kind` and `reason`.
    - `bundle`: the file written.

    With `each_speaker`, `speakers` lists such reports, each with its `speaker`, or with an `error`.

    Beside a corpus's own kinds, a recording is left out as:

    - `mismatch`: its text fits it little better than nonsense of the same length. The MFCC seed takes some good
      sentences for this, above all a faint voice's.
    - `clipped`: over 2% of its samples are at full scale.
    - `silent` or `duration`: nothing stands 3 dB over its background, or it is under 0.15 s or over 2 minutes.
    - `duplicate` or `unsure`: it has been used already, or nothing was recognized with confidence. These do not count
      as bad.
    """
    source, output = Path(bundle), Path(output)
    if method not in ("auto", *NAMES):
        raise InputError(f"method {method}", "is no method", did_you_mean(method, ["auto", *NAMES], "The methods"))
    loaded = load_for_audio(source)
    read = read_untranscribed(Path(corpus)) if unsupervised else read_corpus(Path(corpus))
    session = _Session(source, loaded, Path(corpus), method, unsupervised)
    with threadpool_limits(1):
        if each_speaker:
            return session.each_speaker(read, output)
        if len(speakers := {utterance.speaker for utterance in read.utterances}) > 1:
            log.warning("%s names %d speakers, who count as one. --each-speaker parts them.", corpus, len(speakers))
        return session.one_speaker(read.utterances, read.dropped, output)


class _Session:
    def __init__(self, source: Path, bundle: Bundle, corpus: Path, method: str, unsupervised: bool) -> None:
        self._source, self._bundle, self._corpus, self._method = source, bundle, corpus, method
        self._methods = _candidates(source, bundle, method)
        self._checker = RecordingChecker(source, bundle)
        self._recognizer = Recognizer(bundle) if unsupervised else None
        with checking(source):
            self._floor = Floor.model_validate(bundle.card["recipe"]["floor"])

    def each_speaker(self, corpus: Corpus, folder: Path) -> dict[str, Any]:
        """One person's bad recordings do not stop the others."""
        if folder.is_file():
            raise InputError(folder, "is a file, and each speaker gets a bundle", "Name a folder.")
        rows = []
        for speaker, name in _file_names([utterance.speaker for utterance in corpus.utterances]).items():
            log.info("Adapting to %s.", speaker)
            own = [utterance for utterance in corpus.utterances if utterance.speaker == speaker]
            try:
                rows.append({"speaker": speaker} | self.one_speaker(own, (), folder / f"{name}.bundle"))
            except InputError as error:
                rows.append({"speaker": speaker, "error": str(error)})
        return {"speakers": rows, "left_out": _listed(corpus.dropped)}

    def one_speaker(self, utterances: Sequence[Utterance], dropped: Sequence[Dropped], output: Path) -> dict[str, Any]:
        check_output(output, self._source)
        takes, faults = self._takes(utterances)
        left_out = _listed([*dropped, *faults])
        # A list of prompts that was read only in part says nothing against the recordings that were made.
        unmade = {u.id for u in utterances if takes and u.audio and not os.path.lexists(u.audio)}
        self._refuse_if_most_are_wrong(len(takes), [row for row in left_out if row["id"] not in unmade])
        bundle, rate = self._bundle, self._bundle.acoustics.model.front_end.frames_per_second
        report: dict[str, Any] = {"method": "none", "strength": {}, "reason": "No recording is both new and usable."}
        report |= {"recordings": len(takes), "seconds": round(sum(len(t.frames) for t in takes.values()) / rate, 1)}
        report |= {"supervised": not self._recognizer, "folds": 0, "fit": None, "phone_errors": None, "candidates": []}
        if takes:
            bundle, choice = self._adapted(takes)
            report |= choice.report | {"reason": _reason(choice)}
            if choice.method:
                report |= {"method": choice.method.name, "strength": choice.method.strength}
                entry = {key: value for key, value in report.items() if key != "candidates"}
                bundle = replace(bundle, card=bundle.card | {"adaptation": [*bundle.card.get("adaptation", ()), entry]})
        save_bundle(bundle, output)
        return report | {"left_out": left_out, "bundle": str(output)}

    def _adapted(self, takes: dict[str, AlignedUtterance]) -> tuple[Bundle, Choice]:
        bundle, earlier = self._bundle, self._bundle.personal
        base = earlier.base if earlier else bundle.acoustics.model
        before = earlier.statistics if earlier else None
        validation = CrossValidation(bundle.acoustics, base, before, list(takes.values()), self._floor)
        choice = validation.choose(self._methods, forced=self._method != "auto")
        if not choice.method:
            return bundle, choice
        acoustics = replace(bundle.acoustics, model=validation.adapted(choice))
        personal = Personal(base, choice.statistics, (*(earlier.digests if earlier else ()), *takes))
        return replace(bundle, acoustics=acoustics, personal=personal), choice

    def _takes(self, utterances: Sequence[Utterance]) -> tuple[dict[str, AlignedUtterance], list[Dropped]]:
        """By digest."""
        takes: dict[str, AlignedUtterance] = {}
        faults, known = [], set(self._bundle.personal.digests if self._bundle.personal else ())
        for done, utterance in enumerate(utterances, 1):
            advance("checking recordings", done, len(utterances))
            try:
                if utterance.audio is None:
                    raise InputError(self._corpus, "has features and no audio")
                audio = read_audio(utterance.audio, utterance.start, utterance.end)
            except InputError as error:
                faults.append(Dropped(utterance.id, "", "unreadable", str(error)))
                continue
            if (digest := digest_of(audio)) in known or digest in takes:
                faults.append(Dropped(utterance.id, "", "duplicate", "the same audio has been adapted on already"))
            elif isinstance(found := self._take(utterance, audio), Fault):
                faults.append(Dropped(utterance.id, "", *found))
            else:
                takes[digest] = found
        return takes, faults

    def _take(self, utterance: Utterance, audio: Audio) -> AlignedUtterance | Fault:
        if not self._recognizer:
            return self._checker.take(utterance.id, audio, utterance.text)
        if fault := audio_fault(audio):
            return fault
        heard = self._recognizer.recognize(audio.samples)
        if heard.words and sum(word.confidence for word in heard.words) >= _CONFIDENT * len(heard.words):
            found = self._checker.take(utterance.id, audio, heard.text)
            if isinstance(found, AlignedUtterance) and found.misfit <= _SURE_MISFIT:
                return found
        return Fault("unsure", "nothing was recognized in it with confidence")

    def _refuse_if_most_are_wrong(self, used: int, left_out: list[dict[str, str]]) -> None:
        wrong = [row for row in left_out if row["kind"] not in _NO_FAULT_OF_THE_TEXT]
        if len(wrong) > len(left_out) - len(wrong) + used:
            named = "; ".join(f"{row['id']}: {row['reason'].rstrip('.')}" for row in wrong[:_NAMED])
            more = f"; and {len(wrong) - _NAMED} more" if len(wrong) > _NAMED else ""
            cause = f"{len(wrong)} of {len(left_out) + used} recordings cannot be used ({named}{more})"
            raise InputError(self._corpus, cause, "Check that each says its text, and record them again.")


def _candidates(source: Path, bundle: Bundle, name: str) -> list[Method]:
    """The Gaussians' methods start from the general model, so they would undo a network that is already adapted."""
    model, methods = bundle.acoustics.model, [method for method in CANDIDATES if name in ("auto", method.name)]
    of_network, others = ([method for method in methods if method.network == own] for own in (True, False))
    if not can_fine_tune(model):
        if not others:
            cause = f"has no network below its Gaussians, which the method {name} would change"
            raise InputError(source, cause, "Give --method auto, or build it on the default seed.")
        return others
    is_tuned = bundle.personal and not np.array_equal(bundle.personal.base.layers[0].weight, model.layers[0].weight)
    if is_tuned and not of_network:
        log.warning("The method %s undoes what the network of %s has learned of the person.", name, source)
    return [*of_network, *(BESIDE_NETWORK if name == "auto" and not is_tuned else ())] or others


def _reason(choice: Choice) -> str:
    if not choice.report["folds"]:
        return "One word is too little to test on." + " The model is kept as it was." * (not choice.method)
    if choice.helps:
        return "It did best on speech that it was not adapted on."
    if choice.method:
        return "It was asked for, though the model did better without it on speech that it was not adapted on."
    return "No method did better on speech that it was not adapted on, so the model is kept as it was."


def _listed(dropped: Sequence[Dropped]) -> list[dict[str, str]]:
    return [{key: value for key, value in asdict(row).items() if key != "corpus"} for row in dropped]


def _file_names(speakers: list[str]) -> dict[str, str]:
    """Safe on any file system, and distinct where it ignores case."""
    names: dict[str, str] = {}
    for speaker in dict.fromkeys(speakers):
        stem = name = re.sub(r"[^\w-]+", "_", speaker).strip("_-")[:60] or "speaker"
        for number in range(2, len(names) + 3):
            if name.casefold() not in map(str.casefold, names.values()):
                break
            name = f"{stem}-{number}"
        names[speaker] = name
    return names
