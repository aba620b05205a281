"""Limiting the number of connected clients. Each holds a `Place`, and loses it by stalling."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from time import monotonic

from asr_factory.serving.limits import Limits
from asr_factory.serving.refusal import Code, Refusal

_STOPPING = (Code.unavailable, "The server is stopping.")


class Place:
    def __init__(self, wait: float) -> None:
        self.waiting_since: float | None = None
        self.has_left: Callable[[], bool] = lambda: False  # the client has gone, and its last audio is being decoded
        self.released = asyncio.Event()
        self._wait = wait
        self._timeout: asyncio.Timeout | None = None
        self._dismissal: Refusal | None = None

    @asynccontextmanager
    async def waiting(self, to_answer: bool = False) -> AsyncIterator[None]:
        """Goes around every wait for the client. A dismissed one still gets an answer that it can take at once."""
        if self._dismissal and not to_answer:
            raise self._dismissal
        try:
            async with asyncio.timeout(0 if self._dismissal else self._wait) as self._timeout:
                self.waiting_since = monotonic()
                yield
        except TimeoutError:
            raise self._dismissal or Refusal(Code.timeout, f"The client stalled for {self._wait:g} s.") from None
        finally:
            self._timeout = self.waiting_since = None

    def dismiss(self, reason: Refusal) -> None:
        """Ends this wait or the next. Work that has begun is finished."""
        self._dismissal = reason
        if self._timeout and not self._timeout.expired():
            self._timeout.reschedule(0)


class ConnectionLimiter:
    def __init__(self, limits: Limits) -> None:
        self._limits, self._is_open = limits, True
        self._taken: set[Place] = set()
        self._empty = asyncio.Event()

    def __len__(self) -> int:
        return len(self._taken)

    @asynccontextmanager
    async def take(self) -> AsyncIterator[Place]:
        """When all are taken, a newcomer waits for the place of a client that has left."""
        if not self._is_open:
            raise Refusal(*_STOPPING)
        vacated = self._make_room() if len(self._taken) >= self._limits.clients else None
        place = Place(self._limits.wait)
        self._taken.add(place)
        try:
            if vacated:
                await vacated.released.wait()
            yield place
        finally:
            place.released.set()
            self._taken.discard(place)
            if not self._taken and not self._is_open:
                self._empty.set()

    def _make_room(self) -> Place | None:
        """Frees one place, and returns it if its work is still to end."""
        if vacated := next((place for place in self._taken if place.has_left()), None):
            self._taken.remove(vacated)
            return vacated
        now = monotonic()
        stalled = {place: now - place.waiting_since for place in self._taken if place.waiting_since is not None}
        longest = max(stalled, key=stalled.__getitem__, default=None)
        if longest is None or stalled[longest] < self._limits.wait_when_full:
            raise Refusal(Code.unavailable, f"All {len(self)} places are taken; --max-clients sets their number.")
        longest.dismiss(Refusal(Code.timeout, "The client stalled, and another needed its place."))
        self._taken.remove(longest)
        return None

    async def close(self) -> None:
        self._is_open = False
        for place in self._taken:
            place.dismiss(Refusal(*_STOPPING))
        if self._taken:
            await self._empty.wait()
