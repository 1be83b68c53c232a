"""What the lesson notebooks need beyond the library: checked exercises, and trees to work on."""

from uspr_viz.course.exercises import check
from uspr_viz.course.samples import animal_pair, write_study

__all__ = ["animal_pair", "check", "write_study"]
