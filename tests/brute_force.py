"""Exhaustive oracles and seeded pairs. Newick text goes in, and nothing comes from the package.

A rooted subtree is a label or a pair of subtrees. An unrooted tree is a lone label, or the pair
of subtrees at the ends of one of its edges. A forest is a sorted tuple of unrooted trees.
Labels are plain words, and `*` or `φ` is a φ leaf.
"""

import random
import re
from functools import cache
from itertools import count, permutations, product

PHI = "*"


def parse(newick):
    stack = [[]]
    for token in re.findall(r"[()]|[^(),;\s]+", newick.replace("φ", PHI)):
        if token == "(":
            stack.append([])
        elif token == ")":
            first, *rest = stack.pop()
            stack[-1].append((first, tuple(rest) if len(rest) == 2 else rest[0]) if rest else first)
        else:
            stack[-1].append(token)
    return canonical(stack[0][0])


def parse_forest(text):
    """Newick trees on one line, in the form in which the oracles give forests."""
    return _forest(parse(part) for part in text.split(";") if part.strip())


def write(tree):
    return str(tree).replace("'", "").replace(" ", "") + ";"


def leaves(tree):
    return [tree] if isinstance(tree, str) else leaves(tree[0]) + leaves(tree[1])


def partition(forest):
    return frozenset(frozenset(leaves(tree)) - {PHI} for tree in forest) - {frozenset()}


def rootings(tree):
    """The tree rooted on each of its edges; a lone leaf is its own rooting."""
    if isinstance(tree, str):
        return [tree]
    found, stack = [tree], [tree, tree[::-1]]
    while stack:
        behind, ahead = stack.pop()
        if not isinstance(ahead, str):
            for child, other in (ahead, ahead[::-1]):
                found.append(((behind, other), child))
                stack.append(found[-1])
    return found


@cache
def _ordered(subtree):
    if isinstance(subtree, str):
        return subtree, subtree
    (text1, one), (text2, other) = sorted(map(_ordered, subtree), key=lambda pair: pair[0])
    return f"({text1},{text2})", (one, other)


@cache
def canonical(tree):
    """One form for all rootings and orders."""
    if isinstance(tree, str):
        return tree
    anchor = max(leaves(tree))
    forms = (_ordered(rooted) for rooted in rootings(tree) if anchor in rooted)
    return min(forms, key=lambda pair: pair[0])[1]


def _forest(trees):
    return tuple(sorted(trees, key=lambda tree: _ordered(tree)[0]))


def _directed_edges(tree):
    return [] if isinstance(tree, str) else [e for r in rootings(tree) for e in (r, r[::-1])]


def spr_neighbours(tree):
    pairs = _directed_edges(tree)
    return {canonical((one, host)) for one, rest in pairs for host in rootings(rest)} - {tree}


def tbr_neighbours(tree):
    halves = (product(rootings(one), rootings(other)) for one, other in _directed_edges(tree))
    return {canonical(joined) for pairs in halves for joined in pairs} - {tree}


def _moves_between(start, goal, neighbours):
    """Breadth-first search from both ends."""
    fronts, seen = [{start}, {goal}], [{start}, {goal}]
    for distance in count():
        if fronts[0] & fronts[1]:
            return distance
        side = len(fronts[1]) < len(fronts[0])
        fronts[side] = {new for old in fronts[side] for new in neighbours(old)} - seen[side]
        seen[side] |= fronts[side]


def spr_distance(a, b):
    """By search over SPR moves. Quick up to about 8 leaves, or distance 3 on 12."""
    return _moves_between(parse(a), parse(b), spr_neighbours)


def tbr_distance_by_moves(a, b):
    return _moves_between(parse(a), parse(b), tbr_neighbours)


@cache
def _cuts(tree):
    return {(canonical(one), canonical(other)) for one, other in _directed_edges(tree)}


@cache
def _unplugs(tree):
    ends = _directed_edges(tree)
    return {(canonical((kept, PHI)), canonical(left)) for kept, left in ends if left != PHI}


def _split_once(forests, split):
    return {
        _forest((*forest[:index], *pieces, *forest[index + 1 :]))
        for forest in forests
        for index, tree in enumerate(forest)
        for pieces in split(tree)
    }


def _common_forests(a, b, split):
    """The forests that both trees yield after 0, 1, 2, … splits."""
    one, other = {(parse(a),)}, {(parse(b),)}
    while True:
        yield one & other
        one, other = _split_once(one, split), _split_once(other, split)


def _up_to(a, b, split, most, maximal):
    found, previous = set(), set()
    for _, level in zip(range(most + 1), _common_forests(a, b, split), strict=False):
        found |= level - _split_once(previous, split) if maximal else level
        previous = level
    return found


def agreement_forests(a, b, cuts, maximal=False):
    """All agreement forests with up to `cuts` cuts, or only the maximal ones."""
    return _up_to(a, b, _cuts, cuts, maximal)


def endpoint_forests(a, b, weight, maximal=False):
    """All EAFs up to `weight`, bare (φ,φ) edges included. A forest's weight is its length - 1."""
    return _up_to(a, b, _unplugs, weight, maximal)


def tbr_distance(a, b):
    """The fewest cuts after which both trees yield the same forest."""
    return next(cuts for cuts, level in enumerate(_common_forests(a, b, _cuts)) if level)


def replug_distance(a, b):
    """The fewest unplugged ends after which both trees yield the same forest."""
    return next(ends for ends, level in enumerate(_common_forests(a, b, _unplugs)) if level)


def _edge_list(tree):
    """Edges between labels and internal nodes, which are named #0, #1, …"""
    edges, names = [], count()

    def top(subtree):
        if isinstance(subtree, str):
            return subtree
        node = f"#{next(names)}"
        for child in subtree:
            edges.append((node, top(child)))
        return node

    edges.append((top(tree[0]), top(tree[1])))
    return edges


def _canonical_graph(edges):
    """The least form over all namings of the internal nodes; their leaves tell most apart."""
    inner = {node for edge in edges for node in edge if node[0] == "#"}
    leaf_edges = sorted(sorted(edge, reverse=True) for edge in edges if not inner >= set(edge))
    named = list(dict.fromkeys(node for _, node in leaf_edges if node in inner))
    forms = []
    for rest in permutations(inner.difference(named)):
        name = {node: f"#{index}" for index, node in enumerate((*named, *rest))}
        forms.append(sorted(tuple(sorted(name.get(n, n) for n in edge)) for edge in edges))
    return tuple(min(forms))


def _replug_neighbours(graph):
    found = set()
    for index, edge in enumerate(graph):
        for anchor, joint in (edge, edge[::-1]):
            rest = [*graph[:index], *graph[index + 1 :]]
            if joint[0] != "#" or (joint, joint) in rest:
                continue
            # The unplugged edge is a target too: its loose end is "free" until it lands.
            edges = [*rest, (anchor, "free")]
            joined = tuple(e[e[0] == joint] for e in edges if joint in e)
            edges = [e for e in edges if joint not in e] + [joined]
            for at, (u, v) in enumerate(edges):
                moved = [*edges[:at], (u, joint), (joint, v), *edges[at + 1 :]]
                landed = [tuple(joint if n == "free" else n for n in e) for e in moved]
                found.add(_canonical_graph(landed))
    return found


def replug_distance_by_moves(a, b):
    """By search over real replug moves, through graphs with cycles. Quick up to 7 leaves."""
    start, goal = (_canonical_graph(_edge_list(parse(text))) for text in (a, b))
    return _moves_between(start, goal, _replug_neighbours)


def _random_tree(labels, rng):
    tree, *others = labels
    for label in others:
        tree = (rng.choice(rootings(tree)), label)
    return tree


def random_pair(size, seed, moves=None):
    """Two random trees as Newick, or with `moves`, a tree and one that many SPR moves from it."""
    rng = random.Random(f"random {size} {seed} {moves}")
    labels = [f"t{number + 1}" for number in range(size)]
    first = second = _random_tree(labels, rng)
    if moves is None:
        second = _random_tree(labels, rng)
    for _ in range(moves or 0):
        pruned, rest = rng.choice([e for e in _directed_edges(second) if len(leaves(e[1])) > 2])
        second = (pruned, rng.choice(rootings(rest)))
    return write(first), write(second)


def structured_pair(pieces, seed, sizes=(1, 5)):
    """Two trees as Newick, each joining the same random rigid pieces in its own random way.

    A piece has between `sizes[0]` and `sizes[1]` leaves. It often lands on an edge that joins
    earlier pieces, which makes the large dead trees that φ cherries and φ-only stars need.
    """
    rng = random.Random(f"structured {pieces} {seed} {sizes}")
    parts = [
        _random_tree([f"{chr(97 + piece)}{i + 1}" for i in range(rng.randint(*sizes))], rng)
        for piece in range(pieces)
    ]

    def joins_pieces(rooted):
        one, other = ({label[0] for label in leaves(half)} for half in rooted)
        return one.isdisjoint(other)

    def assemble():
        tree, *others = rng.sample(parts, pieces)
        for number, part in enumerate(others):
            hosts = rootings(tree)
            if number and rng.random() < 0.5:
                hosts = list(filter(joins_pieces, hosts))
            tree = (rng.choice(hosts), rng.choice(rootings(part)))
        return write(tree)

    return assemble(), assemble()
