"""The examples in the docs run as printed."""

import re

import pytest

from tests.reference import ROOT


@pytest.mark.parametrize(
    ("page", "distance"),
    [
        ("README.md", 2),
        ("docs/gallery.md", 6),
        ("docs/paper-algorithms.md", 2),
        ("docs/saved-results.md", 2),
    ],
)
def test_the_examples_run(page, distance, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = (ROOT / page).read_text(encoding="utf-8"), {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)), names)
    assert names["result"].distance == distance
