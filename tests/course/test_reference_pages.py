"""The API reference is current, and the page of differences says what the solvers do."""

import re

import uspr_viz
from scripts import write_api
from tests.reference import ROOT


def test_the_api_reference_is_current():
    saved = write_api.PAGE.read_text(encoding="utf-8")
    assert saved == write_api.page(), "Run: python scripts/write_api.py"
    public = [name for name in uspr_viz.__all__ if not name.startswith("_") and name != "widgets"]
    assert [name for name in public if not re.search(f"### `{name}[`.]", saved)] == []


def test_the_differences_run_as_printed():
    text = (ROOT / "docs" / "differences.md").read_text(encoding="utf-8")
    code = "\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL))
    assert "assert" in code
    exec(code, {})
