"""What all the widgets share: a view with controls above it, and a still for when it is dead.

A panel's output has both the live widget and its still, so a front end shows whichever it can.
JupyterLab and the classic Notebook need more: they prefer a dead widget to the picture. So a hidden
copy of the still comes first, and still.css shows that in the widget's place.
"""

import base64
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from importlib.util import find_spec
from itertools import count
from typing import TYPE_CHECKING, Any, TypeVar

import ipywidgets
from IPython import get_ipython
from IPython.display import display

from .assets import static
from .tracebacks import crash_report
from .view import Canvas, View

if TYPE_CHECKING:
    from ..plots.canvas import Described

WIDGET = "application/vnd.jupyter.widget-view+json"
NOTE_STYLE = "background-color: #fff1b8; color: #222; padding: 2px 8px"
NOTE = (
    f"<style>{static('still.css')}</style>"
    f"<span class='qs-saved' style='{NOTE_STYLE}'>"
    "To bring the pictures to life in Jupyter, choose <b>Run ▸ Run All Cells</b>.</span>"
)
HIDDEN_NOTES = {  # still.css shows the one that applies
    "qs-classic": "To bring the pictures to life, choose <b>Cell ▸ Run All</b>.",
    "qs-install": (
        "This picture cannot move, because Jupyter lacks anywidget's extension. "
        "Run <b>pip install anywidget</b> in the environment that starts Jupyter, "
        "and then start it again."
    ),
}
STORING = "QSWITCH_STORING"  # set in a kernel whose outputs are to be stored without their widgets
MAX_STORED = 200_000  # characters of packed data kept with a still, for the static site

Bundle = tuple[dict[str, Any], dict[str, Any]]  # an output's data and metadata
W = TypeVar("W", bound=ipywidgets.Widget)

_panels_shown = count()
_by_cell: dict[str, tuple[str, list[ipywidgets.Widget]]] = {}  # its last run, and that run's panels


class Panel(ipywidgets.VBox):
    """Controls above a view. Subclasses say what the still looks like.

    A change to any of `controls` needs the kernel. Closing a panel closes only what it owns.
    """

    def __init__(self, view: View, controls: Sequence[ipywidgets.Widget] = ()) -> None:
        super().__init__()
        self._owned: list[ipywidgets.Widget] = []
        self._watched: list[tuple[ipywidgets.Widget, Callable[[Any], None]]] = []
        self.view = self.own(view)
        inputs = [part for control in controls for part in _inputs(control)]
        self.children: Sequence[ipywidgets.Widget] = [self.own(Canvas(feed=view, inputs=inputs))]
        if controls:
            row = ipywidgets.HBox(controls, layout={"flex_flow": "row wrap"})
            self.children = [self.own(row.add_class("qs-controls")), *self.children]
        self._needs_python = bool(inputs)
        self.add_class("qs-panel")
        _close_at_next_run(self)

    @property
    def error(self) -> str:
        """Why the last change could not be shown, or "" if it could."""
        return self.view.error

    @property
    def page_kind(self) -> str:
        """The kind of view that it is on a page that has no Python."""
        return self.view.kind

    def still(self) -> Bundle:
        raise NotImplementedError

    def for_a_page(self) -> str:
        """The packed data with which the view works on a page that has no Python."""
        return self.view.data

    def controls(self) -> list[ipywidgets.ValueWidget]:
        """Every slider, menu and tick box."""
        return list(_inputs(self))

    def own(self, widget: W) -> W:
        """Have this widget closed when the panel is."""
        self._owned.append(widget)
        return widget

    def watch(self, control: ipywidgets.Widget, changed: Callable[[Any], None]) -> None:
        """Call `changed` whenever the control moves, until the panel is closed."""
        control.observe(changed, "value")
        self._watched.append((control, changed))

    @contextmanager
    def showing_errors(self) -> Iterator[None]:
        """Put any error over the picture. In a callback it would otherwise vanish."""
        try:
            yield
            self.view.error = ""
        except (Exception, KeyboardInterrupt) as error:  # a learner's code can raise anything
            self.view.error = crash_report(error)

    def close(self) -> None:
        if getattr(self, "comm", None) is None:
            return
        for control, changed in self._watched:
            control.unobserve(changed, "value")
        for widget in reversed(self._owned):
            styles = [getattr(widget, x) for x in ("layout", "style") if widget.has_trait(x)]
            for part in (widget, *styles):
                part.close()
        self.layout.close()
        super().close()
        # Jupyter's output history keeps the panel, so it must let go of its parts and its data.
        self.children = ()
        self._owned = []
        self._watched = []
        for name in [name for name in vars(self) if not name.startswith("_")]:
            delattr(self, name)

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        return self._with_widget(self.still()[0])

    def _ipython_display_(self) -> None:
        if self.comm is None:
            print("This widget was closed. Run the cell that made it again.")
            return
        data, metadata = self.still()
        stored = self.for_a_page()
        about = {
            "kind": self.page_kind,
            "data": stored if len(stored) <= MAX_STORED else "",
            "start": [self.view.slot, self.view.phase],
            "settings": self.view.settings,
            "needs_python": self._needs_python,
        }
        _display_note(_stand_in(data, metadata))
        display(self._with_widget(data), metadata=metadata | {"qswitch": about}, raw=True)

    def _with_widget(self, still: dict[str, Any]) -> dict[str, Any]:
        widget = {"version_major": 2, "version_minor": 0, "model_id": self.model_id}
        return still | {WIDGET: widget}


def picture(png: str, alt: str, dark: bool = False) -> Bundle:
    """A PNG in base64, as an output. still.css suits a light one to a dark theme."""
    light = {} if dark else {"needs_background": "light"}
    return {"image/png": png, "text/plain": alt}, {"image/png": {"alt": alt}, **light}


def drawn(figure: Callable[[], "Described"], alt: str) -> Bundle:
    """A figure as an output. Where there is no matplotlib, its description stands alone."""
    if not find_spec("matplotlib"):
        return {"text/plain": alt}, {}
    made = figure()
    return picture(base64.b64encode(made.png()).decode(), alt, made.dark)


def _display_note(stand_in: str) -> None:
    """A lesson is stored with no widget, so it needs no stand-in, and only its first panel's note.

    That much is shown first, and the rest comes as an update. nbval compares only the first.
    """
    stored = NOTE if next(_panels_shown) == 0 else ""
    output = display({"text/html": stored, "text/plain": ""}, raw=True, display_id=True)
    if output and STORING not in os.environ:
        output.update({"text/html": NOTE + stand_in, "text/plain": ""}, raw=True)


def _stand_in(data: dict[str, Any], metadata: dict[str, Any]) -> str:
    alt = escape(data["text/plain"])
    still = data.get("text/html", alt)
    if png := data.get("image/png"):
        theme = "jp-needs-light-background" if "needs_background" in metadata else ""
        still = f'<img class="{theme}" alt="{alt}" src="data:image/png;base64,{png}">'
    notes = "".join(
        f'<p class="{name}" style="display: none; {NOTE_STYLE}">{words}</p>'
        for name, words in HIDDEN_NOTES.items()
    )
    return f'<div class="qs-stand-in" style="display: none">{notes}{still}</div>'


def _inputs(widget: ipywidgets.Widget) -> Iterator[ipywidgets.ValueWidget]:
    if isinstance(widget, ipywidgets.ValueWidget):
        yield widget
    for child in getattr(widget, "children", ()):
        yield from _inputs(child)


def _close_at_next_run(panel: ipywidgets.Widget) -> None:
    """Close it when its cell runs again. ipywidgets would keep it for ever."""
    kernel = getattr(get_ipython(), "kernel", None)
    request: dict[str, Any] = kernel.get_parent() if kernel else {}
    cell = request.get("metadata", {}).get("cellId") or request.get("content", {}).get("code")
    if not cell:
        return
    run = request["header"]["msg_id"]
    last_run, panels = _by_cell.get(cell, ("", []))
    while run != last_run and panels:
        panels.pop().close()
    _by_cell[cell] = run, [*panels, panel]
