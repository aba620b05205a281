"""Forced alignment of a corpus, written as TextGrids or as CTM."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import Any, Literal, NamedTuple

from asr_factory.audio.reading import open_audio
from asr_factory.bundle.bundle import load_bundle
from asr_factory.corpus.locating import composed
from asr_factory.corpus.textgrid_reading import Interval, Tier
from asr_factory.corpus.textgrid_writing import textgrid_text
from asr_factory.corpus.utterance import Utterance
from asr_factory.errors import InputError
from asr_factory.evaluation.references import read_references
from asr_factory.files.atomic import check_writable, write_text
from asr_factory.files.locations import Location
from asr_factory.lm.tasks import language_of
from asr_factory.search.segments import segment

_TIERS = ("words", "phones")
_NAME_BYTES = 200  # file systems allow 255, and a number and the suffix follow
_NOT_IN_FILE_NAMES = re.compile(
    r'[\x00-\x20\x7f-\x9f\s/\\:*?"<>|]|^\.|^(?=(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))', re.I
)
_NOT_IN_CTM = re.compile(r"[\x00-\x20\x7f-\x9f\s]|^;(?=;)")  # `;;` starts a comment


class _Interval(NamedTuple):
    start: float  # seconds into the recording
    end: float
    label: str
    tier: str
    speaker: str


def align(
    bundle: Location, corpus: Location, output: Location, *, format: Literal["textgrid", "ctm"] = "textgrid"
) -> dict[str, Any]:
    """Writes one TextGrid for each recording, or `words.ctm` and `phones.ctm`, into the folder `output`.

    Returns the number of utterances `aligned`, the `files` written and the utterances `skipped`. TextGrids have Praat's
    long form, in UTF-8. A file, or a CTM's recording, is named after the utterance's id; for spans, after the audio
    file. `_` replaces what such a name cannot hold, and a number tells equal names apart.
    """
    if format not in ("textgrid", "ctm"):
        raise InputError("format", f"cannot be '{format}'", "Choose textgrid or ctm.")
    loaded, folder = load_bundle(Path(bundle)), Path(output)
    check_writable(folder / "words.ctm")
    language, model = language_of(loaded, Path(bundle)), loaded.acoustics.model
    references = read_references(Path(corpus), language, model.front_end)
    references.skip_unpronounceable(language)
    if format == "textgrid":
        _refuse_to_replace_transcripts(folder, references.utterances, Path(corpus))
    names = _recording_names(references.utterances, _ctm_field if format == "ctm" else _file_name)
    recordings: dict[str, list[_Interval]] = defaultdict(list)
    lengths, aligned, rate = {}, 0, model.front_end.frames_per_second
    for utterance, frames in references.with_frames(references.utterances, "aligning"):
        if not utterance.words:
            references.skip(utterance, "no-transcript", "its transcript has no words")
            continue
        tiers = segment(model, model.features(frames), utterance.words, language.pronounce(utterance.words).lexicon)
        if tiers is None:
            references.skip(utterance, "mismatch", "the transcript cannot be aligned to the audio")
            continue
        name, offset, aligned = names[utterance.id], utterance.start or 0.0, aligned + 1
        if name not in lengths:
            lengths[name] = _seconds(utterance.audio) if utterance.audio else len(frames) / rate
        recordings[name] += [
            _Interval(
                round(offset + s.start / rate, 4), round(offset + s.end / rate, 4), s.word, tier, utterance.speaker
            )
            for tier, spans in zip(_TIERS, tiers, strict=True)
            for s in spans
        ]
    if not recordings:
        raise references.nothing_usable()

    if format == "ctm":
        files = {folder / f"{tier}.ctm": _ctm(recordings, tier) for tier in _TIERS}
    else:
        files = {folder / f"{name}.TextGrid": _textgrid(found, lengths[name]) for name, found in recordings.items()}
    for path, text in files.items():
        write_text(path, text)
    return {"aligned": aligned, "files": list(map(str, files)), "skipped": [asdict(d) for d in references.skipped]}


def _seconds(audio: Path) -> float:
    with open_audio(audio) as recording:
        return recording.seconds()


def _file_name(wanted: str) -> str:
    """One that stays in its folder, on any system."""
    return _NOT_IN_FILE_NAMES.sub("_", wanted).encode()[:_NAME_BYTES].decode(errors="ignore")


def _ctm_field(wanted: str) -> str:
    return _NOT_IN_CTM.sub("_", wanted)


def _recording_names(utterances: Iterable[Utterance], made_safe: Callable[[str], str]) -> dict[str, str]:
    """By utterance: a name that no other recording has, in any case of letters."""
    names: dict[str, str] = {}
    by_recording: dict[object, str] = {}
    taken: set[str] = set()
    for utterance in utterances:
        is_span = utterance.audio and (utterance.start is not None or utterance.end is not None)
        recording = utterance.audio if is_span else utterance.id
        if recording not in by_recording:
            name = stem = made_safe(composed(recording.stem) if isinstance(recording, Path) else utterance.id)
            numbers = count(len(taken))
            while name.casefold() in taken:
                name = f"{stem}-{next(numbers)}"
            taken.add(name.casefold())
            by_recording[recording] = name
        names[utterance.id] = by_recording[recording]
    return names


def _refuse_to_replace_transcripts(folder: Path, utterances: Iterable[Utterance], corpus: Path) -> None:
    """A TextGrid that is a transcript is the corpus itself, or lies beside its audio."""
    places = {utterance.audio.parent for utterance in utterances if utterance.audio} | {
        corpus if corpus.is_dir() else corpus.parent
    }
    if folder.resolve() in {place.resolve() for place in places} and any(folder.glob("*.[Tt]ext[Gg]rid")):
        raise InputError(
            folder, "holds the corpus and TextGrids, which could be replaced", "Choose another folder with -o."
        )


def _ctm(recordings: dict[str, list[_Interval]], tier: str) -> str:
    return "".join(
        f"{name} 1 {interval.start:.2f} {interval.end - interval.start:.2f} {_ctm_field(interval.label)}\n"
        for name in sorted(recordings)
        for interval in sorted(recordings[name])
        if interval.tier == tier
    )


def _textgrid(intervals: list[_Interval], seconds: float) -> str:
    several = len({interval.speaker for interval in intervals}) > 1
    tiers: dict[str, list[Interval]] = defaultdict(list)
    for start, end, label, tier, speaker in sorted(intervals, key=lambda i: (i.speaker, _TIERS.index(i.tier))):
        tiers[f"{speaker} - {tier}" if several else tier].append(Interval(start, end, label))
    return textgrid_text([Tier(*tier) for tier in tiers.items()], seconds)
