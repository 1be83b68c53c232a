"""The `kernel` decorator: lazy compilation, a cache that cannot go stale, and a notice."""

from __future__ import annotations

import hashlib
import os
import re
import sys
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.core import event
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Words = NDArray[np.uint64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

Function = TypeVar("Function", bound=Callable[..., Any])

_KERNEL_IMPORT = re.compile(r"^from uspr_viz\.kernels\.(\w+) import", re.MULTILINE)


def kernel(function: Function) -> Function:
    """Compile an entry point on first use, cache it on disk, and run it without the GIL."""
    config: Any = numba.config
    previous = config.CACHE_DIR
    base = previous or os.environ.get("USPR_VIZ_CACHE") or platformdirs.user_cache_dir("uspr-viz")
    module = Path(function.__code__.co_filename).stem
    config.CACHE_DIR = os.path.join(base, f"{module}-{_digest(module)}")
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    except RuntimeError:
        # No folder is writable, so each process compiles for itself.
        return cast(Function, numba.njit(nogil=True, error_model="numpy")(function))
    finally:
        config.CACHE_DIR = previous


def step(function: Function) -> Function:
    """Compile a function that only kernels call, and that allocates no arrays.

    Without reference counting and a Python wrapper it compiles faster, and passing it named
    tuples of arrays costs nothing.
    """
    options: Any = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    compiled = numba.njit(error_model="numpy", **options)(function)
    # numba would compile it again for each constant and each width of integer that it is given.
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda args, named: resolve(tuple(map(_widen, args)), named)
    return cast(Function, compiled)


def _widen(kind: numba.types.Type) -> numba.types.Type:
    return numba.int64 if isinstance(kind, numba.types.Integer) else numba.types.unliteral(kind)


@cache
def _digest(module: str) -> str:
    """A hash of a kernel module and those it imports, since numba only watches the one file."""
    source = Path(__file__).with_name(f"{module}.py").read_text(encoding="utf-8")
    imported = "".join(_digest(name) for name in _KERNEL_IMPORT.findall(source))
    return hashlib.sha256((source + imported).encode()).hexdigest()[:12]


class _CompileWatch(event.Listener):
    """Says once why the first call is slow, and keeps count of the time that compiling takes."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self._started: list[float] = []

    def on_start(self, started: event.Event) -> None:
        if not _is_ours(started):
            return
        if not self.seconds and not self._started:
            print(
                "uspr-viz is compiling its solvers for this machine. "
                "This takes under a minute, once.",
                file=sys.stderr,
                flush=True,
            )
        self._started.append(time.perf_counter())

    def on_end(self, ended: event.Event) -> None:
        if _is_ours(ended):
            started = self._started.pop()
            self.seconds += 0 if self._started else time.perf_counter() - started


def _is_ours(compiling: event.Event) -> bool:
    return compiling.data["dispatcher"].py_func.__module__.startswith(__package__)


_watch = _CompileWatch()
event.register("numba:compile", _watch)


def solving_clock() -> float:
    """A clock in seconds that stands still for compiling, which no timeout should pay for."""
    return time.perf_counter() - _watch.seconds
