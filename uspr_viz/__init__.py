"""Exact TBR, replug and SPR distances between unrooted trees, explained step by step."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Each name loads its module on first use, so that nobody waits for a library they do not need.
_EXPORTS = {
    "errors": ("MoveError", "TreeError", "VerificationError"),
    "trees.tree": ("Tree",),
    "trees.graph": ("Graph",),
    "trees.read": ("read_trees",),
    "trees.pairs": ("PolytomyError", "TaxaError"),
    "trees.moves": ("replug_move", "spr_move", "spr_neighbours", "tbr_move"),
    "trees.generate": ("random_tree", "random_walk", "structured_pair"),
    "results.distance": ("Distance",),
    "results.forest": ("Forest",),
    "results.forests": ("Forests",),
    "results.sockets": ("Anatomy",),
    "results.decoration": ("Decoration",),
    "results.path_graph": ("PathGraph",),
    "results.path": ("Move", "Path"),
    "results.storage": ("load", "save"),
    "solvers.distances": ("replug", "spr", "tbr"),
    "solvers.comparison": ("Comparison", "compare"),
    "solvers.reduce": ("reduce_pair",),
    "solvers.approximation": ("tbr_approximation",),
    "solvers.maximal_forests": ("branching_trace", "mafs", "maximal_forests"),
    "solvers.decorate": ("best_decoration",),
    "solvers.astar": ("AStar",),
    "solvers.endpoint_forests": ("maximal_eafs", "meafs"),
    "solvers.constrained": ("constrained_spr",),
    "solvers.all_paths": ("optimal_paths",),
    "solvers.warm_up": ("compile_kernels",),
    "examples.finder": ("find_counterexample", "shrink"),
    "examples.gallery": ("gallery",),
    "widgets": ("explore",),
    "batch": ("DistanceMatrix", "compare_to", "distance_matrix", "moved_taxa"),
    "trees.export": ("to_toytree",),
    "trees.named": ("UnresolvedTree",),
}
_MODULE_OF = {name: module for module, names in _EXPORTS.items() for name in names}

__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
