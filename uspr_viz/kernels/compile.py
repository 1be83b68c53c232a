"""The `kernel` decorator: lazy compilation, a cache that cannot go stale, and a notice."""

from __future__ import annotations

import hashlib
import os
import re
import sys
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
    previous = numba.config.CACHE_DIR
    base = previous or os.environ.get("USPR_VIZ_CACHE") or platformdirs.user_cache_dir("uspr-viz")
    module = Path(function.__code__.co_filename).stem
    numba.config.CACHE_DIR = os.path.join(base, f"{module}-{_digest(module)}")
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    except RuntimeError:
        # No folder is writable, so each process compiles for itself.
        return cast(Function, numba.njit(nogil=True, error_model="numpy")(function))
    finally:
        numba.config.CACHE_DIR = previous


def step(function: Function) -> Function:
    """Compile a function that only kernels call, and that allocates no arrays.

    Without reference counting and a Python wrapper it compiles faster, and passing it named
    tuples of arrays costs nothing.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


@cache
def _digest(module: str) -> str:
    """A hash of a kernel module and those it imports, since numba only watches the one file."""
    source = Path(__file__).with_name(f"{module}.py").read_text(encoding="utf-8")
    imported = "".join(_digest(name) for name in _KERNEL_IMPORT.findall(source))
    return hashlib.sha256((source + imported).encode()).hexdigest()[:12]


class _CompileNotice(event.Listener):
    """Says once why the first call is slow."""

    said = False

    def on_start(self, started: event.Event) -> None:
        ours = started.data["dispatcher"].py_func.__module__.startswith(__package__)
        if ours and not self.said:
            self.said = True
            print(
                "uspr-viz is compiling its solvers for this machine. "
                "This takes under a minute, once.",
                file=sys.stderr,
                flush=True,
            )

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _CompileNotice())
