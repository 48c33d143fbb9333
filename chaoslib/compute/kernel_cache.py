"""numba's disk cache: quicker to load, aware of all that a kernel reads, and never fatal."""

import hashlib
import inspect
import sys
import zlib
from collections.abc import Mapping
from contextlib import suppress
from enum import Enum
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import platformdirs
from numba import config
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import is_jitted

from chaoslib.compute.jit import codes_in


def cache_folder() -> Path:
    """NUMBA_CACHE_DIR, or our place in the user's cache folder."""
    return Path(config.CACHE_DIR or platformdirs.user_cache_dir("chaos-sketchbook"))


def keep_on_disk(compiled: Any) -> None:
    """Cache a kernel in that folder, or else beside its source."""
    chosen = config.CACHE_DIR
    config.CACHE_DIR = str(cache_folder())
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
            result = self._load_overload(signature, context)
        except Exception:  # a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None
        # Two processes that save at the same moment may give two signatures the same file.
        return result if result and result.signature.args == tuple(signature) else None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(OSError):  # a full disk
            super().save_overload(signature, result)

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        # numba watches only the kernel's own file.
        module = sys.modules.get(self._py_func.__module__)
        files = module and _checksum_of_helpers(module)
        return super()._index_key(signature, codegen), files, _checksum_of_constants(self._py_func)


def _checksum_of_constants(function: Any) -> str:
    """numba compiles in the global values that a kernel and its helpers read, from anywhere."""
    checksum = hashlib.sha256()
    seen = set()

    def add(value: Any, names: tuple[str, ...]) -> None:
        value = value.py_func if is_jitted(value) else value
        if isinstance(value, np.ndarray | np.generic):
            checksum.update(f"{value.dtype}{value.shape}".encode() + value.tobytes())
        elif isinstance(value, int | float | complex | str | bytes | Enum | np.dtype | None):
            checksum.update(repr(value).encode())
        elif isinstance(value, tuple):
            checksum.update(f"{getattr(value, '_fields', len(value))}".encode())
            for part in value:
                add(part, names)
        elif inspect.isfunction(value):
            add_function(value)
        elif (id(value), names) not in seen and isinstance(value, ModuleType | type):
            seen.add((id(value), names))
            add_members(vars(value), names)
        else:
            checksum.update(str(getattr(value, "__name__", "")).encode())

    def add_members(members: Mapping[str, Any], names: tuple[str, ...]) -> None:
        for name in names:
            if name in members:
                checksum.update(name.encode())
                add(members[name], names)

    def add_function(function: Any) -> None:
        checksum.update(function.__qualname__.encode())
        is_foreign = function.__module__.partition(".")[0] in ("numba", "numpy", "llvmlite")
        if is_foreign or (id(function), ()) in seen:
            return
        seen.add((id(function), ()))
        codes = list(codes_in(function.__code__))
        for code in codes:
            checksum.update(code.co_code + repr(code.co_names).encode())
            add(tuple(c for c in code.co_consts if not inspect.iscode(c)), ())
        names = tuple(name for code in codes for name in code.co_names)
        add_members(function.__globals__, names)
        add(
            (function.__defaults__, *(cell.cell_contents for cell in function.__closure__ or ())),
            names,
        )

    add_function(function)
    return checksum.hexdigest()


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
