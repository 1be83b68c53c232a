import re

import pytest

from tests.reference import ROOT


@pytest.mark.parametrize("page", ["paper-algorithms.md", "saved-results.md"])
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = (ROOT / "docs" / page).read_text(encoding="utf-8"), {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)), names)
    assert names["result"].distance == 2
