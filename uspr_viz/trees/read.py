"""Read trees from files and text."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from uspr_viz.errors import TreeError
from uspr_viz.trees.named import AnyTree, from_outline
from uspr_viz.trees.syntax import scan_newick


def read_trees(source: Any) -> list[AnyTree]:
    """Every tree in a Newick file, text or open file."""
    if hasattr(source, "read"):
        source = source.read()
    elif not (isinstance(source, str) and ("(" in source or ";" in source)):
        source = Path(source).read_text(encoding="utf-8-sig")
    trees = []
    for entry in scan_newick(source):
        if isinstance(entry.content, TreeError):
            raise entry.content
        trees.append(from_outline(entry.content, entry.name))
    return trees
