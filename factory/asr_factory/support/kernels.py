"""How numeric kernels are compiled: once per installation, and free of the interpreter lock."""

import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, but infinities keep their meaning: they mark what is impossible.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract", "nsz", "arcp"}}


def kernel(function: Function) -> Function:
    return _cached(function, _OPTIONS)


def bare_kernel(function: Function) -> Function:
    """A kernel that makes no array. It counts no references, which in a search would cost more than the work."""
    return _cached(function, {**_OPTIONS, "_nrt": False})


def inlined(function: Function) -> Function:
    """For a step of an inner loop, where a call would cost more than the work."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def _cached(function: Function, options: dict[str, Any]) -> Function:
    compiled: Any = numba.njit(**options)(function)
    if compiled is not function:  # as it is under NUMBA_DISABLE_JIT
        try:
            from asr_factory.support.kernel_cache import cache_for

            compiled._cache = cache_for(function)
        except (ImportError, AttributeError, TypeError):  # ours extends numba's inner classes, which may change
            compiled.enable_caching()
    return cast(Function, compiled)


class _CompileNotice(event.Listener):
    said = False

    def on_start(self, started: Any) -> None:
        if not self.said and started.data["dispatcher"].py_func.__module__.startswith("asr_factory."):
            self.said = True
            with suppress(OSError):
                print("Compiling numeric kernels. This happens once per installation.", file=sys.stderr, flush=True)

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
