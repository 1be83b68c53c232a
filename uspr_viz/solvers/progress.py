"""Show the current bounds of a search that takes over a second."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from typing import Any

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_UPDATES = 0.25


class ProgressLine:
    """One line that updates in place, in a notebook or on standard error, and then goes away."""

    def __init__(self, text: Callable[[], str], elapsed: Callable[[], float]) -> None:
        self._text, self._elapsed = text, elapsed
        self._due = _QUIET_SECONDS
        self._owner = threading.get_ident()
        self._shown = ""
        self._output: Any = None

    def tick(self) -> None:
        """Update the line if that is due."""
        if threading.get_ident() == self._owner and (now := self._elapsed()) >= self._due:
            self._due = now + _SECONDS_BETWEEN_UPDATES
            self._show(self._text(), f", {now:.0f} s so far…")

    def close(self) -> None:
        """Remove the line."""
        if self._shown:
            self._show("", "")

    def _show(self, text: str, suffix: str) -> None:
        line = text + suffix
        if _in_notebook():
            from IPython.display import DisplayHandle

            bundle = {"text/plain": line}
            if self._output is None:
                self._output = DisplayHandle()
                self._output.display(bundle, raw=True)
            else:
                self._output.update(bundle, raw=True)
        elif sys.stderr.isatty():
            print(f"\r\033[K{line}", end="", file=sys.stderr, flush=True)
        elif text and text != self._shown:
            print(line, file=sys.stderr, flush=True)
        self._shown = text


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")
