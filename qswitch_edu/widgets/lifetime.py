"""Closing the panels that a cell made when it last ran. ipywidgets would keep them for ever."""

from typing import Any

import ipywidgets
from IPython import get_ipython

_by_cell: dict[str, tuple[str, list[ipywidgets.Widget]]] = {}


def close_at_next_run(panel: ipywidgets.Widget) -> None:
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
