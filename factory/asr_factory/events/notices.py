"""The log of a listener, which must go on when the log cannot be written, as on a full disk."""

import logging
from contextlib import suppress
from typing import Any

from asr_factory.support import progress


class _Unfailing(logging.LoggerAdapter):
    def log(self, *arguments: Any, **options: Any) -> None:
        with suppress(OSError):
            super().log(*arguments, **options)


log = _Unfailing(progress.log)
