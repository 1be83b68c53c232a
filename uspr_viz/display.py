"""The one lazy hook from results to pictures, so that solving imports no drawing library."""

from os import PathLike
from typing import Any


class Pictured:
    """Shows as a static SVG in a notebook, and saves as a figure."""

    __slots__ = ()

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        from uspr_viz.draw import mimebundle

        return mimebundle(self)

    def draw(self, **options: Any) -> Any:
        """This object's picture, as a figure that shows in a notebook and can be saved."""
        from uspr_viz.draw import figure

        return figure(self, **options)

    def save_figure(self, path: str | PathLike[str], **options: Any) -> None:
        """Save this object's picture as SVG, PDF or PNG, by the suffix of `path`."""
        self.draw(**options).save(path)
