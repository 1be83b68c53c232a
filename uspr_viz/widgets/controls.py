"""The ipywidgets controls that the views share."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from html import escape
from typing import Any

import ipywidgets as widgets


def row(*children: widgets.Widget) -> widgets.HBox:
    """Controls side by side, wrapping on a narrow page."""
    return widgets.HBox(children).add_class("uspr-toolbar")


def button(label: str, action: Callable[[], object], **options: Any) -> widgets.Button:
    """A button as wide as its label."""
    made = widgets.Button(description=label, layout={"width": "auto"}, **options)
    made.on_click(lambda _: action())
    return made


def choice(
    name: str, labels: Mapping[Any, str], value: Any, changed: Callable[[], object], title: str = ""
) -> widgets.ToggleButtons:
    """One of a few values. `name` is the keyword that set `value`, for the error if it is wrong."""
    if value not in labels:
        raise ValueError(
            f"{name} is {value!r}. Give one of {', '.join(map(repr, filter(None, labels)))}."
        )
    made = widgets.ToggleButtons(
        options=[(label, key) for key, label in labels.items()],
        value=value,
        description=title,
        style={"button_width": "auto", "description_width": "initial"},
    )
    made.observe(lambda _: changed(), "value")
    return made


def switch(label: str, value: bool, changed: Callable[[], object]) -> widgets.Checkbox:
    """A check box as wide as its label."""
    made = widgets.Checkbox(value, description=label, indent=False, layout={"width": "auto"})
    made.observe(lambda _: changed(), "value")
    return made


def number(label: str, value: int, least: int, most: int) -> widgets.BoundedIntText:
    """A box for a whole number."""
    return widgets.BoundedIntText(
        value,
        min=least,
        max=most,
        description=label,
        style={"description_width": "initial"},
        layout={"width": f"{80 + 7 * len(label)}px"},
    )


def show_if(widget: widgets.Widget, condition: object) -> None:
    """Show or hide a widget."""
    widget.layout.display = None if condition else "none"


class Message(widgets.HTML):
    """A line of plain text, which takes no room while it is empty."""

    def __init__(self) -> None:
        super().__init__(layout={"display": "none"})
        self.text = ""

    def say(self, text: str, *, error: bool = False) -> None:
        """Show `text` as it is: JupyterLab would otherwise typeset $…$ in a label."""
        self.text = text
        role, kind = ("alert", "uspr-error") if error else ("status", "")
        classes = f"uspr-message {kind} tex2jax_ignore mathjax_ignore"
        self.value = f'<div class="{classes}" role="{role}">{escape(text)}</div>' if text else ""
        show_if(self, text)
