"""A progress bar that appears only when work turns out to be long. TQDM_DISABLE=1 hides it."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

DELAY = 2  # seconds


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
def progress(what: str, total: int | None, unit: str) -> Iterator[Any]:
    line = NotebookLine()
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    file = line if hasattr(shell, "kernel") else sys.stderr
    try:
        with tqdm(
            None, what, total, leave=False, file=file, ncols=80, unit=unit, delay=DELAY
        ) as bar:
            yield bar
    finally:
        line.close()
