"""The same map and reduce on Dask distributed.

Each shard is a task's result on a worker, and the scheduler knows how it was made. When a worker dies, its shards
are made again on another, from the audio. So the workers must see the audio at the same paths as the client.
"""

import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from asr_factory.errors import InputError, install_remedy
from asr_factory.files.cache import code_key
from asr_factory.training.workers import Column, Workers, add, pairwise_sum

T = TypeVar("T")

_PATIENCE = 30  # seconds to wait for the scheduler, and for a first worker
_CODE = ("acoustic", "adaptation", "audio", "search", "training")


class Cluster:
    cache: Path | None = None  # the workers keep their shards, and spill them to their own disks

    def __init__(self, client: Any) -> None:
        self._client = client
        self._submit = partial(client.submit, pure=False)

    def derive(self, task: Callable[..., Any], columns: Sequence[Column], *shared: Any) -> Column:
        # One task holds what is shared, so it travels once. Unlike scattered data, it can be made again.
        common = self._submit(_unwrap, _Opaque(shared))
        return [
            self._submit(
                _run, task, common, *map(_protected, items), key=f"{task.__name__.strip('_')}-{uuid.uuid4().hex}"
            )
            for items in zip(*columns, strict=True)
        ]

    def total(self, task: Callable[..., T], columns: Sequence[Column], *shared: Any) -> T:
        summed: Any = pairwise_sum(self.derive(task, columns, *shared), partial(self._submit, add))
        while True:
            try:
                return summed.result(timeout=_PATIENCE)
            except TimeoutError:
                if summed.done():  # the task's own error, or a result that is slow to come over
                    return summed.result()
                _wait_for_a_worker(self._client)  # Dask would wait for ever once the last one has died


class _Opaque:
    """Dask would otherwise walk through tuples and dataclasses, and take any string in them for a task's name."""

    def __init__(self, value: Any) -> None:
        self.value = value


def _protected(item: Any) -> Any:
    from distributed import Future

    return item if isinstance(item, Future) else _Opaque(item)


def _unwrap(item: Any) -> Any:
    return item.value if isinstance(item, _Opaque) else item


def _run(task: Callable[..., T], shared: tuple[Any, ...], *items: Any) -> T:
    threadpool_limits(1)  # as on the client: several BLAS threads add in another order
    return task(*map(_unwrap, items), *shared)


@contextmanager
def cluster(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
        from distributed.client import ClosedClientError
        from distributed.comm import CommClosedError
    except ImportError as error:
        remedy = install_remedy("cluster")
        raise InputError("--scheduler", "needs Dask distributed", remedy) from error
    try:
        client = Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(address, f"no Dask scheduler answers ({error})", "Start one with `dask scheduler`.") from error
    with client:
        try:
            _wait_for_a_worker(client)
            _check_versions(client)
            yield Cluster(client)
        except (KilledWorker, CommClosedError, ClosedClientError, CancelledError) as error:
            remedy = "Read the cluster's logs and build again; finished stages are kept."
            raise InputError(address, f"the cluster failed ({error})", remedy) from error


def _wait_for_a_worker(client: Any) -> None:
    address = client.scheduler.address
    try:
        client.wait_for_workers(1, timeout=_PATIENCE)
    except TimeoutError as error:
        remedy = f"Start some with `dask worker {address}`, and build again; finished stages are kept."
        raise InputError(address, "the scheduler has no workers", remedy) from error


def _check_versions(client: Any) -> None:
    found = client.run(code_key, *_CODE, on_error="return")
    if others := sorted(worker for worker, key in found.items() if key != code_key(*_CODE)):
        raise InputError(", ".join(others), "has another version of asr-factory, or none", "Install this one there.")
