"""Adding transcribed recordings to a bundle's phone memory. Forced alignment labels their frames."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from asr_factory.audio.reading import read_audio
from asr_factory.bundle.bundle import Bundle
from asr_factory.bundle.phone_memory import MAX_MEMORY_FRAMES, PhoneMemory
from asr_factory.corpus.formats import read_corpus
from asr_factory.corpus.utterance import Utterance
from asr_factory.errors import InputError
from asr_factory.personal.aligned_utterance import AlignedUtterance
from asr_factory.personal.recording_checks import Fault, RecordingChecker
from asr_factory.runtime.memory_scorer import sparse_phones
from asr_factory.support.progress import advance


def memorize(bundle: Bundle, source: Path, path: Path, method: str) -> tuple[Bundle, list[dict[str, str]]]:
    """The bundle with the corpus at `path` in its memory, and the recordings that were left out."""
    corpus, checker, model = read_corpus(path), RecordingChecker(source, bundle), bundle.acoustics.model
    left_out = [{"id": row.id, "kind": row.kind, "reason": row.reason} for row in corpus.dropped]
    old = bundle.acoustics.memory
    clips, places, begins = ([*old.clips], [old.place], [old.begins]) if old else ([], [], [])
    for done, utterance in enumerate(corpus.utterances, 1):
        advance("aligning", done, len(corpus.utterances))
        take = _aligned(checker, utterance, clips)
        if isinstance(take, Fault):
            left_out.append({"id": utterance.id, **take._asdict()})
            continue
        clips.append(take.frames)
        places.append(model.tree.place_of[take.alignment.state])
        begins.append(np.diff(take.alignment.node, prepend=-1) != 0)
    if not clips:
        reason = " ({id}: {reason})".format(**left_out[-1]) if left_out else ""
        raise InputError(path, f"has no usable recording{reason}", "Give each recording the text that it says.")
    memory = PhoneMemory(method, tuple(clips), np.concatenate(places), np.concatenate(begins))
    return replace(bundle, acoustics=replace(bundle.acoustics, memory=memory)), left_out


def _aligned(checker: RecordingChecker, utterance: Utterance, clips: list[np.ndarray]) -> AlignedUtterance | Fault:
    if utterance.audio is None:
        return Fault("unreadable", "it has features and no audio")
    try:
        audio = read_audio(utterance.audio, utterance.start, utterance.end)
    except InputError as error:
        return Fault("unreadable", str(error))
    take = checker.take(utterance.id, audio, utterance.text)
    if isinstance(take, Fault):
        return take
    if any(np.array_equal(take.frames, clip) for clip in clips):
        return Fault("duplicate", "the same audio has been learned already")
    if sum(map(len, clips)) + len(take.frames) > MAX_MEMORY_FRAMES:
        return Fault("cap", f"a phone memory keeps {MAX_MEMORY_FRAMES:,} frames at most")
    return take


def memory_warnings(bundle: Bundle) -> list[str]:
    """Names the phones that the bundle listens for and its memory cannot score."""
    model, memory = bundle.acoustics.model, bundle.acoustics.memory
    used = {phone for variants in bundle.task.graph_vocabulary.values() for own in variants for phone in own.phones}
    sparse = [model.phones[index] for index in np.flatnonzero(sparse_phones(memory, model))] if memory else []
    named = " ".join(phone for phone in sparse if phone in used)
    return [f"The recordings have too few of these phones, so the model still scores them: {named}"] if named else []
