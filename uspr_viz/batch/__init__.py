"""Many pairs at once: against a reference or all against all, on every core or on a cluster."""

from uspr_viz.batch.matrix import DistanceMatrix, distance_matrix
from uspr_viz.batch.reference import compare_to
from uspr_viz.batch.summary import moved_taxa

__all__ = ["DistanceMatrix", "compare_to", "distance_matrix", "moved_taxa"]
