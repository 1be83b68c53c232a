"""The explorer and its views. Each name loads the drawing libraries on first use."""

from importlib import import_module
from typing import Any

_MODULE_OF = {
    "explore": "explorer",
    "Explorer": "explorer",
    "OverviewView": "overview",
    "ForestsView": "forests",
    "MeafView": "meaf",
    "PathView": "paths",
    "BranchingView": "branching",
    "AStarView": "astar",
    "TryView": "practice",
    "write_report": "report",
}

__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
