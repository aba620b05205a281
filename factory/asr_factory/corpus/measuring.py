"""Hashing and measuring many clips on threads, keeping no samples. A file is hashed once, however many spans it has."""

import hashlib
import os
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import astuple, dataclass
from pathlib import Path

from asr_factory.audio.opening import check_file
from asr_factory.audio.quality import Quality, measure_quality
from asr_factory.audio.reading import Recording, open_audio
from asr_factory.corpus.kaldi_features import FRAME_SECONDS, read_features
from asr_factory.corpus.measure_cache import MeasureCache
from asr_factory.corpus.utterance import Utterance
from asr_factory.errors import InputError

_BATCH = 1024  # utterances between two writes of the cache, so that a stopped run loses little
_SPANS_PER_TASK = 64  # of one file, read through one handle
_SETTLED_NS = 2 * 10**9  # a file that changed more recently could change again within one tick of its timestamps


@dataclass(frozen=True, slots=True)
class Measures:
    digest: str
    seconds: float
    quality: Quality | None = None  # None for Kaldi features, and for a clip that was too long to be worth decoding
    dimensions: int = 0  # of Kaldi features


Outcome = Measures | InputError
Digests = dict[Path, str | InputError]


def measure(
    utterances: Sequence[Utterance], max_seconds: float | None, jobs: int, cache: Path | None
) -> Iterator[tuple[int, Outcome]]:
    """Each utterance's index with its measures, or with the reason why it cannot be read; in no fixed order."""
    store = MeasureCache(cache)
    # The spans of one file come together, so only the last batch's hashes need to be remembered.
    order = sorted(range(len(utterances)), key=lambda i: (str(utterances[i].audio), utterances[i].start or 0))
    digests: Digests = {}
    pool = ThreadPoolExecutor(max(1, jobs))
    try:
        for first in range(0, len(order), _BATCH):
            batch = {index: utterances[index] for index in order[first : first + _BATCH]}
            digests = _file_digests({u.audio for u in batch.values() if u.audio}, digests, store, pool)
            yield from _measure_audio(batch, digests, max_seconds, store, pool)
            featured = [index for index, utterance in batch.items() if utterance.audio is None]
            yield from zip(featured, pool.map(_measure_features, [batch[index] for index in featured]), strict=True)
    finally:
        pool.shutdown(cancel_futures=True)


def _file_digests(paths: set[Path], earlier: Digests, store: MeasureCache, pool: Executor) -> Digests:
    """A file is not even hashed while its inode, size and both timestamps are as they were: no write leaves them so."""
    digests = {path: earlier[path] for path in paths if path in earlier}
    stamps, now = {}, time.time_ns()
    for path in paths - digests.keys():
        try:
            status = check_file(path)
        except InputError as error:
            digests[path] = error
            continue
        # On Windows, ctime is the time of creation, and tells nothing.
        if os.name == "posix" and now - status.st_ctime_ns > _SETTLED_NS:
            stamp = (str(path), status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
            stamps[path] = _hash(ascii(stamp).encode())
    known = store.get(list(stamps.values()))
    digests |= {path: known[stamp] for path, stamp in stamps.items() if stamp in known}
    unknown = list(paths - digests.keys())
    digests |= zip(unknown, pool.map(_hash_file, unknown), strict=True)
    store.put({stamps[path]: digests[path] for path in unknown if path in stamps and isinstance(digests[path], str)})
    return digests


def _measure_audio(
    batch: dict[int, Utterance], digests: Digests, max_seconds: float | None, store: MeasureCache, pool: Executor
) -> Iterator[tuple[int, Outcome]]:
    keys = {}
    for index, utterance in batch.items():
        if utterance.audio is not None:
            digest = digests[utterance.audio]
            if isinstance(digest, InputError):
                yield index, digest
            else:
                keys[index] = _hash(f"{digest} {utterance.start or 0.0} {utterance.end}".encode())
    known = store.get(list(keys.values()))
    by_file = defaultdict(list)
    for index, key in keys.items():
        if key in known:
            seconds, *quality = known[key]
            yield index, Measures(key, seconds, Quality(*quality))
        else:
            by_file[batch[index].audio].append(index)

    def measure_spans(task: tuple[Path, list[int]]) -> list[tuple[int, Outcome]]:
        path, indices = task
        try:
            with open_audio(path) as recording:
                return [(i, _measure_span(recording, batch[i], keys[i], max_seconds)) for i in indices]
        except InputError as error:
            return [(index, _bare(error)) for index in indices]

    tasks = [
        (path, indices[first : first + _SPANS_PER_TASK])
        for path, indices in by_file.items()
        for first in range(0, len(indices), _SPANS_PER_TASK)
        if path
    ]
    fresh = {}
    for outcomes in pool.map(measure_spans, tasks):
        for index, outcome in outcomes:
            if isinstance(outcome, Measures) and outcome.quality:
                fresh[outcome.digest] = [outcome.seconds, *astuple(outcome.quality)]
            yield index, outcome
    store.put(fresh)


def _measure_span(recording: Recording, utterance: Utterance, digest: str, max_seconds: float | None) -> Outcome:
    try:
        seconds = recording.seconds(utterance.start, utterance.end)
        if max_seconds is not None and seconds > max_seconds:
            return Measures(digest, seconds)
        audio = recording.read(utterance.start, utterance.end)
    except InputError as error:
        return _bare(error)
    return Measures(digest, len(audio.samples) / audio.source_rate, measure_quality(audio))


def _measure_features(utterance: Utterance) -> Outcome:
    try:
        matrix = read_features(utterance)
    except InputError as error:
        return _bare(error)
    digest = _hash(str(matrix.shape).encode() + matrix.tobytes())
    return Measures(digest, utterance.seconds or len(matrix) * FRAME_SECONDS, dimensions=matrix.shape[1])


def _bare(error: InputError) -> InputError:
    """Without its traceback, whose frames would keep the samples alive."""
    return InputError(error.source, error.cause, error.remedy)


def _hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def _hash_file(path: Path) -> str | InputError:
    try:
        with path.open("rb", buffering=0) as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError as error:
        return InputError(path, f"cannot be read ({error.strerror})", "Check the disk and the file's permissions.")
