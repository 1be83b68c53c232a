"""Trees as they are read: with a name and support values, and perhaps with polytomies."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from uspr_viz.errors import TreeError, name_some
from uspr_viz.trees.outline import Outline
from uspr_viz.trees.syntax import write_newick
from uspr_viz.trees.tree import Tree


class PolytomyError(TreeError):
    """A tree has a node that joins more than three branches."""


class NamedTree(Tree):
    """A `Tree` that remembers its name and support values. Neither counts for equality."""

    name: str
    _outline: Outline | None

    def __reduce__(self) -> tuple[Any, ...]:
        plain = Tree.__reduce__(self)
        return _restore, (plain, self.name, self._outline)


def _with_name(tree: Tree, name: str, outline: Outline | None) -> NamedTree:
    named = object.__new__(NamedTree)
    named.__dict__.update(tree.__dict__, name=name, _outline=outline)
    return named


def _restore(plain: tuple[Any, ...], name: str, outline: Outline | None) -> NamedTree:
    return _with_name(plain[0](*plain[1]), name, outline)


@dataclass(frozen=True, repr=False)
class UnresolvedTree:
    """An unrooted tree with polytomies, which solvers take with `polytomies="resolve"`.

    Its nodes are numbered as a `Tree`'s are, but may have any number of children.
    """

    labels: tuple[str, ...]
    neighbours: tuple[tuple[int, ...], ...]
    name: str = field(default="", compare=False)
    _outline: Outline | None = field(default=None, compare=False)

    def __len__(self) -> int:
        return len(self.labels)

    def __repr__(self) -> str:
        text = self.newick()
        shown = text if len(text) <= 200 else text[:120] + "…"
        return f"<UnresolvedTree, {len(self)} leaves: {shown}>"

    def newick(self) -> str:
        """The tree as Newick; equal trees give the same text."""
        return write_newick(self.labels, self.neighbours)

    def restrict(self, taxa: Iterable[str]) -> AnyTree:
        """The tree on `taxa` alone, which is a `Tree` if that leaves no polytomy."""
        kept = {taxa} if isinstance(taxa, str) else set(taxa)
        if unknown := kept.difference(self.labels):
            raise TreeError(f"The tree has no leaf {name_some(unknown)}. Choose from its labels.")
        leaves = {node: label for node, label in enumerate(self.labels) if label in kept}
        return connect(leaves, self.neighbours)

    def polytomy_error(self, subject: str = "The tree") -> PolytomyError:
        """An error that names the leaves around one polytomy, and the way out."""
        wide = [node for node, around in enumerate(self.neighbours) if len(around) > 3]
        firsts = [self.labels[0]]
        for node in self.neighbours[wide[0]][1:]:
            while node >= len(self):
                node = self.neighbours[node][1]
            firsts.append(self.labels[node])
        count = "a polytomy:" if len(wide) == 1 else f"{len(wide)} polytomies. For one,"
        return PolytomyError(
            f"{subject} has {count} a node joins {len(firsts)} branches, which lead to "
            f'{name_some(firsts)}. Distances need binary trees: compare with polytomies="resolve" '
            "for an upper bound over resolutions."
        )


AnyTree = Tree | UnresolvedTree


def name_of(tree: AnyTree) -> str:
    """The name that a tree was read with, or nothing."""
    return getattr(tree, "name", "")


def from_outline(outline: Outline, name: str = "") -> AnyTree:
    """The unrooted tree of an outline."""
    tree = connect(outline.leaves, outline.adjacency())
    supported = outline if outline.support else None
    if isinstance(tree, UnresolvedTree):
        return replace(tree, name=name, _outline=supported)
    return _with_name(tree, name, supported) if name or supported else tree


def connect(leaves: dict[int, str], adjacency: Sequence[Sequence[int]]) -> AnyTree:
    """The tree that connects `leaves` in an acyclic graph, binary or not."""
    if max(map(len, adjacency)) <= 3 or not leaves:
        return Tree.from_adjacency(leaves, adjacency)
    if len(set(leaves.values())) < len(leaves):
        repeated = [label for label, count in Counter(leaves.values()).items() if count > 1]
        raise TreeError(
            f"More than one leaf is labelled {name_some(repeated)}. "
            "Give each leaf its own label, or remove the copies."
        )
    labels, neighbours, _ = _renumber(leaves, adjacency)
    if max(map(len, neighbours)) <= 3:
        return Tree.from_adjacency(dict(enumerate(labels)), neighbours)
    return UnresolvedTree(labels, neighbours)


def collapse(tree: AnyTree, below: float) -> AnyTree:
    """The tree without its internal edges of support under `below`; those with none stay."""
    outline: Outline | None = getattr(tree, "_outline", None)
    if outline is None:
        return tree
    labels, neighbours, runs = _renumber(outline.leaves, outline.adjacency())
    merged = list(range(len(neighbours)))
    adjacency: list[list[int]] = [[] for _ in neighbours]
    for node in (*range(len(labels), len(merged)), *range(1, len(labels))):
        above, run = merged[neighbours[node][0]], runs[node]
        # The two edges at a root are one edge here. An outline keeps support at the lower node.
        stated = [outline.support[n] for n in map(max, run, run[1:]) if n in outline.support]
        if stated and max(stated) < below and min(above, node) >= len(labels):
            merged[node] = above
        else:
            adjacency[above].append(node)
            adjacency[node].append(above)
    return connect(dict(enumerate(labels)), adjacency)


def has_support(tree: AnyTree) -> bool:
    """Whether the tree was read with any support value."""
    return getattr(tree, "_outline", None) is not None


def _renumber(
    leaves: dict[int, str], adjacency: Sequence[Sequence[int]]
) -> tuple[tuple[str, ...], tuple[tuple[int, ...], ...], dict[int, list[int]]]:
    """Labels and neighbours in a `Tree`'s numbering, and the old nodes along each new edge."""
    ranked = sorted(leaves, key=leaves.__getitem__)
    rank = {node: place for place, node in enumerate(ranked)}
    towards_first = {ranked[0]: -1}
    reached = ranked[:1]
    for node in reached:
        fresh = [other for other in adjacency[node] if other != towards_first[node]]
        towards_first.update(dict.fromkeys(fresh, node))
        reached += fresh
    below: dict[int, list[int]] = {}
    for node in ranked[1:]:
        while (above := towards_first[node]) >= 0 and above not in below:
            below[above], node = [node], above
        if above >= 0:
            below[above].append(node)

    neighbours: list[list[int]] = [[] for _ in ranked]
    runs = {}
    stack = [(0, [ranked[0], node]) for node in below.get(ranked[0], ())]
    while stack:
        above, run = stack.pop()
        while len(children := below.get(run[-1], [])) == 1:
            run += children
        number = len(neighbours) if children else rank[run[-1]]
        if children:
            neighbours.append([])
        stack += [(number, [run[-1], child]) for child in reversed(children)]
        neighbours[number].append(above)
        neighbours[above].append(number)
        runs[number] = run
    return tuple(leaves[node] for node in ranked), tuple(map(tuple, neighbours)), runs
