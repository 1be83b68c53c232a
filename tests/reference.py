"""Tree pairs with known distances, from the repository or the shared data folder beside it."""

import csv
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("USPR_VIZ_DATA", ROOT.parent / "shared" / "data"))


def data_file(name):
    """The path of a data file; skips the test if it is third-party data that is absent."""
    for folder in (ROOT / "tests" / "data", SHARED):
        if (folder / name).exists():
            return folder / name
    pytest.skip(f"{name} is third-party data; set USPR_VIZ_DATA to a folder that has it")


def table(name):
    with data_file(name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def known_range(text):
    """A table's "7" or "7..9" as the range of values it allows."""
    low, _, high = text.partition("..")
    return range(int(low), int(high or low) + 1)
