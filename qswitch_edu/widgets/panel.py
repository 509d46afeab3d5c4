"""What all the widgets share: a still picture for when they are dead, and tidying up.

A panel is displayed as three outputs: its still, the live widget, and a style sheet that hides
whichever of the two is not wanted. One output with both forms is not enough: in a trusted notebook
that was saved and reopened, JupyterLab prefers the dead widget and shows "model not found".
"""

import base64
from collections.abc import Iterator
from typing import Any

import anywidget
import ipywidgets
import traitlets
from IPython import get_ipython
from IPython.display import display

from ..plots.canvas import Described
from .assets import bundle, static

WIDGET = "application/vnd.jupyter.widget-view+json"
STILL = f"<style>{static('still.css')}</style><span class='qs-still'></span>"
MAX_STORED = 200_000  # characters of packed data kept with a still, for the static site

Bundle = tuple[dict[str, Any], dict[str, Any]]  # an output's data and metadata

_by_cell: dict[str, tuple[str, list["Panel"]]] = {}


class View(anywidget.AnyWidget):
    """The browser's half of a panel: `widget.js` draws `data` as the given `kind` of view."""

    _esm = traitlets.Unicode(bundle("widget.js")).tag(sync=True)
    _css = traitlets.Unicode(static("widgets.css")).tag(sync=True)
    kind = traitlets.Unicode().tag(sync=True)
    data = traitlets.Unicode().tag(sync=True)
    error = traitlets.Unicode().tag(sync=True)
    slot = traitlets.Int(1).tag(sync=True)
    phase = traitlets.Int(2).tag(sync=True)


class Panel(ipywidgets.VBox):
    """Controls above a view. Subclasses say what the still looks like."""

    def __init__(self, view: View, *controls: ipywidgets.Widget) -> None:
        super().__init__([*controls, view])
        self.view = view
        self.links: list[ipywidgets.Widget] = []
        self.add_class("qs-panel")
        _replace_last_run(self)

    @property
    def error(self) -> str:
        """Why the last change could not be shown, or "" if it could."""
        return self.view.error

    def still(self) -> Bundle:
        raise NotImplementedError

    def controls(self) -> list[ipywidgets.ValueWidget]:
        """Every slider, menu and tick box."""
        return [part for part in _parts(self) if isinstance(part, ipywidgets.ValueWidget)]

    def close(self) -> None:
        if getattr(self, "comm", None) is not None:
            for part in [*self.links, *list(_parts(self))[1:]]:
                part.unobserve_all()
                part.close()
            super().close()
            # Jupyter's output history keeps the panel, so it must let go of its parts and its data.
            self.children = ()
            for name in [name for name in vars(self) if not name.startswith("_")]:
                delattr(self, name)

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        return super()._repr_mimebundle_(**kwargs) | self.still()[0]

    def _ipython_display_(self) -> None:
        if self.comm is None:
            print("This widget was closed. Run the cell that made it again.")
            return
        data, metadata = self.still()
        stored = self.view.kind in ("stepper", "quiz") and len(self.view.data) <= MAX_STORED
        metadata["qswitch"] = {
            "kind": self.view.kind,
            "data": self.view.data if stored else "",
            "start": [self.view.slot, self.view.phase],
            "needs_python": self.view.kind == "game" or len(self.controls()) > len(self.links),
        }
        display(data, metadata=metadata, raw=True)
        display({WIDGET: super()._repr_mimebundle_()[WIDGET], "text/plain": ""}, raw=True)
        display({"text/html": STILL}, raw=True)


def picture(figure: Described, alt: str) -> Bundle:
    png = base64.b64encode(figure.png()).decode()
    return {"image/png": png, "text/plain": alt}, {"image/png": {"alt": alt}}


def row(*controls: ipywidgets.Widget) -> ipywidgets.HBox:
    return ipywidgets.HBox(controls, layout={"flex_flow": "row wrap", "align_items": "center"})


def explanation(error: BaseException) -> str:
    """An exception as a line for the learner. Errors in a callback would otherwise vanish."""
    return " ".join([f"{type(error).__name__}: {error}", *getattr(error, "__notes__", [])])


def _parts(widget: ipywidgets.Widget) -> Iterator[ipywidgets.Widget]:
    yield widget
    for child in getattr(widget, "children", ()):
        yield from _parts(child)
    yield from (getattr(widget, name) for name in ("layout", "style") if widget.has_trait(name))


def _replace_last_run(panel: Panel) -> None:
    """Close the panels that this cell made when it last ran. ipywidgets keeps them for ever."""
    request: dict[str, Any] = getattr(get_ipython(), "get_parent", dict)() or {}
    cell = request.get("metadata", {}).get("cellId") or request.get("content", {}).get("code")
    if not cell:
        return
    run, (last_run, panels) = request["header"]["msg_id"], _by_cell.get(cell, ("", []))
    while run != last_run and panels:
        panels.pop().close()
    _by_cell[cell] = run, [*panels, panel]
