"""A progress bar that appears only when work turns out to be long. TQDM_DISABLE=1 hides it."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from tqdm import tqdm

DELAY = 2  # seconds

_warned = ContextVar("warned", default=False)  # whether the enclosing work has said that it is long


class Bar(tqdm):
    monitor_interval = 0  # tqdm's monitor needs a thread, and Python in a browser has none


class NotebookLine:
    """A file for tqdm that rewrites one notebook output, and leaves it empty at the end.

    A printed bar would stay in the notebook, which would then depend on the machine's speed.
    """

    encoding = "utf-8"

    def __init__(self) -> None:
        self._output: Any = None

    def write(self, text: str) -> None:
        from IPython.display import display

        if text.startswith("\r") and text.strip():  # the rest only moves a terminal's cursor
            self._output = self._output or display({}, raw=True, display_id=True)
            self._output.update({"text/plain": text.strip()}, raw=True)

    def close(self) -> None:
        if self._output:
            self._output.update({}, raw=True)


@contextmanager
def progress(what: str, total: int | None, unit: str, notice: str = "") -> Iterator[Bar]:
    """A bar in a notebook or a terminal, and none in a log. `notice` is shown at the start."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    in_notebook = hasattr(shell, "kernel")
    line = NotebookLine()
    heading = NotebookLine()
    if notice and not _warned.get():
        if in_notebook:
            heading.write(f"\r{notice}")
        else:
            print(notice, file=sys.stderr)
    token = _warned.set(bool(notice) or _warned.get())
    where: dict[str, Any] = {"file": line}
    if not in_notebook:
        where = {"file": sys.stderr} if sys.stderr and sys.stderr.isatty() else {"disable": True}
    try:
        with Bar(None, what, total, leave=False, ncols=80, unit=unit, delay=DELAY, **where) as bar:
            yield bar
    finally:
        _warned.reset(token)
        line.close()
        heading.close()
