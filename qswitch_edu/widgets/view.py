"""The two models that join a panel to the browser: one for its data, and one for its code.

They are apart because anywidget 0.11 drops every later message to a model whose code took over two
seconds to load, as it can on a busy page. A core ipywidgets model has no such time-out.
"""

from collections.abc import Iterable
from typing import Any

import anywidget
import ipywidgets
import traitlets

from .assets import bundle, styles


class View(ipywidgets.Widget):
    """What the browser is to draw: `data`, as the given `kind` of view."""

    kind = traitlets.Unicode().tag(sync=True)
    data = traitlets.Unicode().tag(sync=True)
    draft = traitlets.Unicode().tag(sync=True)  # an explorer's: JSON that is newer than `data`
    error = traitlets.Unicode().tag(sync=True)
    slot = traitlets.Int(1).tag(sync=True)
    phase = traitlets.Int(2).tag(sync=True)
    choice = traitlets.Int(0).tag(sync=True)
    follow = traitlets.Int(-1).tag(sync=True)  # a request, once the page has chosen one
    weighted = traitlets.Bool(False).tag(sync=True)
    narrow = traitlets.Bool(False).tag(sync=True)  # whether a slider figure is on a phone
    answers: Any = traitlets.List().tag(sync=True)  # a drill's picks, verdicts and words

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self.on_msg(_echo)

    @property
    def settings(self) -> dict[str, Any]:
        """What is on screen, besides the slot and the phase."""
        return {"choice": self.choice, "follow": self.follow, "weighted": self.weighted}


class Canvas(anywidget.AnyWidget):
    """Runs `widget.js` on the `feed`, and watches the `inputs`. It never changes."""

    _esm = traitlets.Unicode(bundle("widget.js")).tag(sync=True)
    _css = traitlets.Unicode(styles("jupyter.css")).tag(sync=True)
    feed = anywidget.WidgetTrait().tag(sync=True)
    inputs: Any = traitlets.List().tag(sync=True)

    def __init__(self, feed: View, inputs: Iterable[ipywidgets.Widget]) -> None:
        references = [f"anywidget:{control.model_id}" for control in inputs]  # as for the feed
        super().__init__(feed=feed, inputs=references, _dom_classes=["qs-canvas"])


def _echo(view: View, message: dict[str, Any], _: Any) -> None:
    """Tell the page that all its earlier messages have been dealt with. See answers.js."""
    if "echo" in message:
        view.send(message)
