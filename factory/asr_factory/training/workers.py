"""Map and reduce over shards. What a task makes of a shard stays with the worker; only sums come back."""

import uuid
import weakref
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any, Protocol, TypeAlias, TypeVar

from asr_factory.files.arrays import map_arrays, save_arrays
from asr_factory.files.cache import writing_to_cache
from asr_factory.files.temporary import temporary_folder

T = TypeVar("T")
# One item for each shard: a plain value, or a handle on what `derive` made.
Column: TypeAlias = Sequence[Any]


class Workers(Protocol):
    """A task gets one item of each column, then the shared arguments. It must be a pure function."""

    cache: Path | None  # a folder that every worker sees

    def derive(self, task: Callable[..., Any], columns: Sequence[Column], *shared: Any) -> Column:
        """Handles on the results, which are named tuples of arrays."""

    def total(self, task: Callable[..., T], columns: Sequence[Column], *shared: Any) -> T:
        """The results added up by `add`, always in the same order."""


def add(one: Any, other: Any) -> Any:
    """Tuples add field by field unless they know how to `merge`. Lists join."""
    if hasattr(one, "merge"):
        return one.merge(other)
    if isinstance(one, tuple):
        return getattr(one, "_make", tuple)(map(add, one, other))
    return one + other


def pairwise_sum(items: Iterable[T], add_two: Callable[[T, T], T]) -> T:
    """Adds as a balanced tree, so that few partial sums are alive and a cluster can add in parallel."""
    partial_sums: list[T] = []
    for count, item in enumerate(items, 1):
        while count % 2 == 0:
            item, count = add_two(partial_sums.pop(), item), count // 2
        partial_sums.append(item)
    while len(partial_sums) > 1:
        partial_sums[-2:] = [add_two(*partial_sums[-2:])]
    return partial_sums[0]


class _OnDisk:
    """A named tuple of arrays that takes memory only while a task reads it."""

    def __init__(self, value: Any, path: Path) -> None:
        self.kind, self.path = type(value), path
        save_arrays(path, value._asdict(), durable=False)
        weakref.finalize(self, path.unlink, missing_ok=True)

    def open(self) -> Any:
        return self.kind(**map_arrays(self.path))


class Threads:
    def __init__(self, pool: ThreadPoolExecutor, jobs: int, scratch: Path) -> None:
        self._pool, self._jobs, self._scratch = pool, jobs, scratch
        self.cache: Path | None = scratch.parent

    def derive(self, task: Callable[..., Any], columns: Sequence[Column], *shared: Any) -> Column:
        def store(*arguments: Any) -> _OnDisk:
            value = task(*arguments)
            with writing_to_cache(self._scratch.parent):
                return _OnDisk(value, self._scratch / uuid.uuid4().hex)

        return list(self._results(store, columns, shared))

    def total(self, task: Callable[..., T], columns: Sequence[Column], *shared: Any) -> T:
        return pairwise_sum(self._results(task, columns, shared), add)

    def _results(self, task: Callable[..., T], columns: Sequence[Column], shared: tuple[Any, ...]) -> Iterator[T]:
        def run(items: tuple[Any, ...]) -> T:
            return task(*(item.open() if isinstance(item, _OnDisk) else item for item in items), *shared)

        running: deque[Future[T]] = deque()
        for items in zip(*columns, strict=True):
            running.append(self._pool.submit(partial(run, items)))
            if len(running) > self._jobs + 1:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


@contextmanager
def threads(jobs: int, cache: Path) -> Iterator[Workers]:
    with ExitStack() as stack:
        with writing_to_cache(cache):
            scratch = stack.enter_context(temporary_folder(cache))
        pool = ThreadPoolExecutor(jobs)
        stack.callback(pool.shutdown, cancel_futures=True)
        yield Threads(pool, jobs, scratch)
