"""The `uspr-viz` command."""

from __future__ import annotations

import argparse
import io
import os
import re
import sys
import warnings
from collections.abc import Sequence
from importlib import metadata
from typing import NoReturn

from uspr_viz.cli import lab

INTERRUPTED = 130
_BROKEN_PIPE = 141
_COMMANDS = (lab,)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message}. See '{self.prog} --help'.\n")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    parser = _build_parser()
    options, unknown = parser.parse_known_args(arguments)
    if options.command is None and not unknown:
        parser.print_help(sys.stderr)
        return 2
    if unknown and options.command != "lab":
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    options.unknown = unknown
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _say("warning", message)
            status = options.run(options)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes standard output again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except (ValueError, OSError) as error:
        _say("error", error)
        return 1
    return status


def _build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="uspr-viz", description="Exact TBR, replug and SPR distances between unrooted trees."
    )
    parser.add_argument("--version", action="version", version=f"uspr-viz {_version()}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for module in _COMMANDS:
        module.add_to(commands)
    return parser


def _version() -> str:
    try:
        return metadata.version("uspr-viz")
    except metadata.PackageNotFoundError:
        return "(not installed)"


def _say(kind: str, message: object) -> None:
    text = re.sub(r"\s*\n\s*", " ", str(message))
    print(f"uspr-viz: {kind}: {text}", file=sys.stderr)
