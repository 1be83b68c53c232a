"""The errors that uspr-viz raises for bad input and failed checks."""

from collections.abc import Iterable


class TreeError(ValueError):
    """The input is not a usable tree or pair of trees."""


class MoveError(ValueError):
    """The move cannot be made on this tree."""


class VerificationError(ValueError):
    """A forest or path is not what it claims to be."""


def name_some(labels: Iterable[str], most: int = 8) -> str:
    """List labels for a message, cutting a long list short."""
    names = sorted(labels)
    shown = ", ".join(repr(name) for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"
