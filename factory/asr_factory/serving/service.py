"""What the protocols share: the bundles, the clients' places, and the threads that recognize."""

import asyncio
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from asr_factory.errors import InputError
from asr_factory.events.notices import log
from asr_factory.events.publisher import Publisher
from asr_factory.runtime.result import Result
from asr_factory.runtime.stream import PATIENCE
from asr_factory.serving.catalogue import Catalogue, Served
from asr_factory.serving.connection_limiter import ConnectionLimiter
from asr_factory.serving.limits import Limits
from asr_factory.serving.refusal import Code, Refusal

T = TypeVar("T")

_EVENT_NBEST = 3
_LONG = 15.0  # seconds of audio; more than any command


class Service:
    """A client has one job at a time and jobs run in order, so all get their turn. Long audio has its own threads."""

    def __init__(
        self, catalogue: Catalogue, limits: Limits, publisher: Publisher, patience: float | None = None
    ) -> None:
        self.catalogue, self.limits, self.places = catalogue, limits, ConnectionLimiter(limits)
        self.patience = PATIENCE if patience is None else patience
        catalogue.choose().recognizer.stream(patience=self.patience)  # if it is bad, say so now and not to each client
        self.publisher, self.publishes = publisher, bool(publisher.couriers)
        self.nbest = _EVENT_NBEST if self.publishes else 1
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        self._threads, self._unfinished = max(2, cores), 0
        self._short = ThreadPoolExecutor(self._threads, "recognizing")
        self._long = ThreadPoolExecutor(self._threads // 2, "recognizing-long")

    @property
    def is_behind(self) -> bool:
        """Short jobs are waiting for a thread."""
        return self._unfinished > self._threads

    async def work(self, job: Callable[[], T], seconds: float = 0.0) -> T:
        """Runs a job on `seconds` of audio. Whatever goes wrong in it ends only this client."""
        is_short = seconds <= _LONG
        self._unfinished += is_short
        try:
            return await asyncio.get_running_loop().run_in_executor(self._short if is_short else self._long, job)
        except Refusal:
            raise
        except InputError as error:
            raise Refusal(Code.bad_request, str(InputError("The audio", error.cause, error.remedy))) from error
        except Exception as error:
            log.error("Recognition failed: %r", error)
            raise Refusal(Code.internal_error, "Recognition failed. The server's log has the cause.") from error
        finally:
            self._unfinished -= is_short

    def recognize(self, bundle: Served, samples: np.ndarray, rate: int, client: str) -> Result:
        """Within a job."""
        result = bundle.recognizer.recognize(samples, rate, nbest=self.nbest)
        self.publish(bundle, result, client)
        return result

    def publish(self, bundle: Served, result: Result, client: str) -> None:
        """Within the job that recognized, so that the event does not depend on the client's staying for its answer."""
        self.publisher.publish(result, bundle=bundle.name, source=client)

    def close(self) -> None:
        self._short.shutdown()
        self._long.shutdown()
