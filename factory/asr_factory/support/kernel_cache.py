"""numba's cache of compiled kernels, made to outlast upgrades, kills, full disks and read-only folders."""

import hashlib
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import (
    CompileResultCacheImpl,
    FunctionCache,
    IndexDataCacheFile,
    InTreeCacheLocator,
    NullCache,
    UserProvidedCacheLocator,
    UserWideCacheLocator,
)
from numba.core.dispatcher import Dispatcher
from numba.core.extending import _Intrinsic
from numba.core.runtime import rtsys

from asr_factory.support.spare_folder import spare_folder


def cache_for(function: Any) -> Any:
    try:
        return _Cache(function)
    except RuntimeError:  # no folder can be written, so each run compiles
        return NullCache()


class _SpareLocator(InTreeCacheLocator):
    def get_cache_path(self) -> str:
        return str(spare_folder() / "kernels" / self.get_suitable_cache_subpath(self._py_file))


class _HomeLocator(UserWideCacheLocator):
    def ensure_cache_path(self) -> None:
        if not Path(self.get_cache_path()).is_absolute():  # numba would make a folder named ~ where it is run
            raise FileNotFoundError("This user has no home.")
        super().ensure_cache_path()


class _Located(CompileResultCacheImpl):
    _locator_classes: Any = (UserProvidedCacheLocator, InTreeCacheLocator, _HomeLocator, _SpareLocator)


class _CheckedFiles(IndexDataCacheFile):
    """numba writes its index before the code, with no lock: a kill or a second process can pair it with other code."""

    def load(self, key: Any) -> Any:
        with suppress(Exception):  # nothing is stored, or unpickling a damaged file failed in any of its many ways
            stored_key, code = super().load(key)
            return code if stored_key == key else None
        return None

    def save(self, key: Any, data: Any) -> None:
        try:
            super().save(key, (key, data))
        except OSError:
            raise
        except Exception:  # the index is damaged
            self.flush()
            super().save(key, (key, data))


class _Cache(FunctionCache):
    _impl_class = _Located

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        name, stamp = f"{self._impl.filename_base}.checked", self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, name, stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """numba would first import all that it can compile, SciPy too. Compiled code needs only its runtime."""
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        return super()._index_key(sig, codegen), _fingerprint(self._py_func.__module__)


@cache
def _fingerprint(module: str) -> str:
    """Of a module and the kernels, named tuples and numbers that it imports. numba sees only a kernel's own file."""
    names = vars(sys.modules[module])
    digest = hashlib.sha256(Path(names["__file__"]).read_bytes())
    for name, value in sorted(names.items()):
        if isinstance(value, Dispatcher | _Intrinsic) and value.__module__ != module:
            digest.update(_fingerprint(value.__module__).encode())
        elif isinstance(value, type) and issubclass(value, tuple):
            digest.update(repr(getattr(value, "_fields", ())).encode())
        elif isinstance(value, int | float) and name.isupper():
            digest.update(repr(value).encode())
    return digest.hexdigest()
