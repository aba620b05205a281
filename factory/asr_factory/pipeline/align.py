"""Forced alignment of a corpus, written as TextGrids or as CTM."""

import re
import tempfile
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any, Literal, NamedTuple

from praatio import textgrid

from asr_factory.audio.reading import open_audio
from asr_factory.bundle.bundle import load_bundle
from asr_factory.corpus.utterance import Utterance
from asr_factory.errors import InputError
from asr_factory.files.atomic import check_writable, write_text
from asr_factory.pipeline.loading import Location
from asr_factory.pipeline.references import read_references
from asr_factory.pipeline.tasks import language_of
from asr_factory.search.segments import segment

_TIERS = ("words", "phones")


class _Interval(NamedTuple):
    start: float  # seconds into the recording
    end: float
    label: str
    tier: str
    speaker: str


def align(
    bundle: Location, corpus: Location, output: Location, *, format: Literal["textgrid", "ctm"] = "textgrid"
) -> dict[str, Any]:
    """Writes one TextGrid for each recording, or `words.ctm` and `phones.ctm`, into the folder `output`."""
    if format not in ("textgrid", "ctm"):
        raise InputError("format", f"cannot be '{format}'", "Choose textgrid or ctm.")
    loaded, folder = load_bundle(Path(bundle)), Path(output)
    check_writable(folder / "words.ctm")
    language, model = language_of(loaded, Path(bundle)), loaded.acoustics.model
    references = read_references(Path(corpus), language, model.front_end)
    references.skip_unpronounceable(language)
    if format == "textgrid":
        _refuse_to_replace_transcripts(folder, references.utterances, Path(corpus))
    names = _recording_names(references.utterances)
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


def _recording_names(utterances: Iterable[Utterance]) -> dict[str, str]:
    """By utterance: a file name that stays in its folder, and that no other recording has in any case of letters."""
    names: dict[str, str] = {}
    by_recording: dict[object, str] = {}
    taken: set[str] = set()
    for utterance in utterances:
        is_span = utterance.audio and (utterance.start is not None or utterance.end is not None)
        recording = utterance.audio if is_span else utterance.id
        if recording not in by_recording:
            wanted = recording.stem if isinstance(recording, Path) else utterance.id
            name = stem = re.sub(r'[\x00-\x20\s/\\:*?"<>|]|^\.', "_", wanted)[:60]
            while name.casefold() in taken:
                name = f"{stem}-{len(taken)}" if name == stem else f"{name}_"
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
        f"{name} 1 {interval.start:.2f} {interval.end - interval.start:.2f} {interval.label}\n"
        for name in sorted(recordings)
        for interval in sorted(recordings[name])
        if interval.tier == tier
    )


def _textgrid(intervals: list[_Interval], seconds: float) -> str:
    several = len({interval.speaker for interval in intervals}) > 1
    tiers: dict[str, list[Any]] = {}
    for interval in sorted(intervals, key=lambda i: (i.speaker, _TIERS.index(i.tier), i.start)):
        entries = tiers.setdefault(f"{interval.speaker} - {interval.tier}" if several else interval.tier, [])
        start = max(interval.start, entries[-1][1]) if entries else interval.start  # a speaker's spans may overlap
        if start < interval.end:
            entries.append((start, interval.end, interval.label))
    grid, seconds = textgrid.Textgrid(), max(seconds, *(interval.end for interval in intervals))
    for name, entries in tiers.items():
        grid.addTier(textgrid.IntervalTier(name, entries, 0, seconds))
    with tempfile.TemporaryDirectory() as scratch:  # praatio writes only to a path, and not atomically
        grid.save(f"{scratch}/grid", "long_textgrid", includeBlankSpaces=True)
        return Path(scratch, "grid").read_text(encoding="utf-8")
