"""What all formats share: giving utterances an id and a speaker, and dropping repeated ids."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

from asr_factory.corpus.locating import composed
from asr_factory.corpus.manifests import column_name
from asr_factory.corpus.utterance import Corpus, Dropped, Record, Utterance


def assemble(name: str, kind: str, records: Iterable[Record], constants: Mapping[str, str]) -> Corpus:
    read, dropped, notes = [], [], []
    for record in records:
        if isinstance(record, Utterance):
            read.append(record)
        elif isinstance(record, Dropped):
            dropped.append(replace(record, corpus=name))
        else:
            notes.append(record)

    columns = {column_name(column): value for column, value in constants.items() if value}
    stated_speaker = columns.pop("speaker", "")
    file_ids = _file_ids({u.audio for u in read if u.audio and not u.id})
    unnamed = [] if stated_speaker else [u for u in read if not u.speaker]
    speakers, rule = _guess_speakers(unnamed, name)
    if unnamed:
        notes.append(f"{len(unnamed)} of {len(read)} utterances name no speaker, so {rule}")

    if twins := _differing_in_case({u.speaker for u in read}):
        notes.append(f"the speakers '{twins[0]}' and '{twins[1]}' differ only in case, and count as two")

    kept: dict[str, Utterance] = {}
    for u in read:
        key = u.id or file_ids[u.audio] + (f"-{round(u.start * 1000):08d}" if u.start else "")
        if key in kept:
            dropped.append(Dropped(key, name, "duplicate", "an earlier utterance has the same id"))
            continue
        speaker = u.speaker or stated_speaker or speakers.get(u.audio, name)
        own_columns = {**columns, **u.columns} if columns else u.columns
        kept[key] = replace(u, id=key, speaker=speaker, columns=own_columns, corpus=name)
    return Corpus(name, kind, tuple(kept.values()), tuple(dropped), tuple(f"{name}: {note}" for note in notes))


def _differing_in_case(names: set[str]) -> tuple[str, str] | None:
    seen: dict[str, str] = {}
    return next(
        ((first, name) for name in sorted(names) if (first := seen.setdefault(name.lower(), name)) != name), None
    )


def _distinct_names(paths: set[Path]) -> dict[Path, str]:
    """Each path below the folder that they all share, with hyphens for slashes."""
    levels = zip(*(path.parts for path in paths), strict=False)
    shared = sum(1 for _ in takewhile(lambda names: len(set(names)) == 1, levels))
    return {path: composed("-".join(path.parts[shared:]) or path.name) for path in paths}


def _file_ids(files: set[Path]) -> dict[Path | None, str]:
    """A file's stem, or more of its path where stems repeat."""
    ids: dict[Path | None, str] = {path: composed(path.stem) for path in files}
    if len(set(ids.values())) == len(ids):
        return ids
    names = _distinct_names(files)
    stems = {path: name.removesuffix(path.suffix) for path, name in names.items()}
    counts = Counter(stems.values())
    return {path: stem if counts[stem] == 1 else names[path] for path, stem in stems.items()}


def _guess_speakers(utterances: list[Utterance], corpus: str) -> tuple[dict[Path | None, str], str]:
    """Errs toward too few speakers: one voice under two names could land on both sides of a split."""
    files = {u.audio for u in utterances if u.audio}
    folders = _distinct_names({path.parent for path in files})
    if len(folders) > 1:
        return {path: folders[path.parent] for path in files}, "each folder of audio counts as one speaker"
    if 1 < len(files) < len(utterances) and all(u.start is not None for u in utterances):
        return {path: composed(path.stem) for path in files}, "each recording counts as one speaker"
    return {}, f"they count as one speaker, '{corpus}'"
