"""numba's disk cache, made quicker to load, aware of helpers, and unable to stop a sketch."""

import inspect
import sys
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import platformdirs
from numba import config
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import is_jitted


def keep_on_disk(compiled: Any) -> None:
    """Cache a kernel in NUMBA_CACHE_DIR, the user's cache folder or beside its source."""
    chosen = config.CACHE_DIR
    config.CACHE_DIR = chosen or platformdirs.user_cache_dir("chaos-sketchbook")
    try:
        compiled._cache = _Cache(compiled.py_func)
    except (RuntimeError, OSError):
        pass  # none is writable, or there is no source file: compile on every run
    finally:
        config.CACHE_DIR = chosen


class _Cache(FunctionCache):
    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba would first import its whole compiler, a quarter of a second. Loading needs only
        # the runtime.
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except Exception:  # a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(OSError):  # a full disk
            super().save_overload(signature, result)

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        # numba watches only the kernel's own file.
        module = sys.modules.get(self._py_func.__module__)
        return super()._index_key(signature, codegen), module and _checksum_of_helpers(module)


@cache
def _checksum_of_helpers(module: ModuleType) -> int:
    """A checksum of the files whose compiled functions a module imports, at any remove."""
    found = {module}
    waiting = list(vars(module).values())
    while waiting:
        value = waiting.pop()
        source = sys.modules.get(value.__module__) if is_jitted(value) else value
        if inspect.ismodule(source) and source not in found:
            members = list(vars(source).values())
            if any(map(is_jitted, members)):
                found.add(source)
                waiting += members
    files = sorted(filter(None, (getattr(source, "__file__", "") for source in found - {module})))
    return zlib.crc32(b"".join(Path(file).read_bytes() for file in files))
