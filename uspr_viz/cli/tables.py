"""Rows of results as an aligned table, CSV or JSON, written as they come."""

from __future__ import annotations

import csv
import json
import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from uspr_viz.cli.common import visible
from uspr_viz.errors import name_some

Row = dict[str, Any]

_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_MONTH_ENDS = "(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?"
# What a spreadsheet would run as a formula, or turn into a number, date or truth value.
_NOT_KEPT_AS_TEXT = re.compile(
    r"\s*[=+\-@＝＋－＠].*|[\t\r'].*|\s*(?:true|false)"
    r"|(?![1-9][0-9]{0,10}$|0$)[\s$€£(]*[0-9.][0-9\s.,:/\-]*(?:e[-+]?[0-9]+|[%)]|[ap]m)?"
    rf"|(?:[0-9]+[\s/-]*)?{_MONTH}{_MONTH_ENDS}[\s/-]*[0-9]+|[0-9]+[\s/-]*{_MONTH}{_MONTH_ENDS}",
    re.IGNORECASE | re.DOTALL,
)


def write_csv(rows: Iterable[Row], columns: Sequence[str]) -> None:
    """CSV in which a label that a spreadsheet would alter has an apostrophe in front."""
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_cell(row[column]) for column in columns] for row in rows)


def _cell(value: Any) -> Any:
    text = "; ".join(value) if isinstance(value, tuple) else value
    if not isinstance(text, str):
        return text
    return ("'" + text if _NOT_KEPT_AS_TEXT.fullmatch(text) else text).replace("\r", "\n")


def write_json(rows: Iterable[Row], columns: Sequence[str]) -> None:
    """A JSON list with one object on each line, and labels exactly as they are."""
    print("[", end="")
    for number, row in enumerate(rows):
        text = json.dumps({column: row[column] for column in columns}, ensure_ascii=False)
        print("," if number else "", text, sep="\n", end="")
    print("\n]")


def write_table(rows: Iterable[Row], name_columns: Sequence[str], width: int, metric: str) -> None:
    """A table for people. `width` is that of the longest name."""
    titles = [column.removesuffix("_name") for column in name_columns]
    width = min(60, max(width, *map(len, titles)))

    def write(names: Iterable[str], *cells: object) -> None:
        left = "".join(f"{visible(name):{width}}  " for name in names)
        print((left + "{:>8}  {:7}  {:>8}  {:>6}  {}".format(*cells)).rstrip())

    write(titles, metric, "status", "seconds", "leaves", "note")
    for row in rows:
        solved = row["upper"] is not None
        bounds = f"{row['lower']}..{row['upper']}" if solved else "-"
        notes = [row["error"]] if row["error"] else []
        notes += ["upper bound over resolutions"] * row["resolved"]
        notes += [f"dropped {name_some(row['dropped'], 3)}"] if row.get("dropped") else []
        write(
            (row[column] for column in name_columns),
            bounds if row["distance"] is None else row["distance"],
            row["status"],
            f"{row['seconds']:.3f}" if solved else "-",
            row["leaves"] or "-",
            visible("; ".join(notes)),
        )
