"""The one runner of notebooks, for building a course and for marking.

Its kernel is always the Python in which this package is installed.
"""

import asyncio
import logging
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from subprocess import DEVNULL
from typing import Any

from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbclient.util import run_sync
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook, new_output

from .kernel import OwnKernel

MOST_OUTPUTS = 100  # of a cell that is not trusted, since it may print for ever
TOO_SLOW = "CellTimeoutError"  # the name of the error in such a cell, if it had to be interrupted


class CellFailed(Exception):
    """Its words say why."""


class Kernel(NotebookClient):
    def run(self, cell: NotebookNode) -> None:
        """Fill in the cell's outputs. The tags `skip-execution` and `raises-exception` apply."""
        self.nb.cells.append(cell)  # so that a later cell can update its outputs
        try:
            self.execute_cell(cell, len(self.nb.cells) - 1)
        except CellExecutionError as error:
            words = f"{error.ename}: {error.evalue}"
            raise CellFailed(re.sub(r"\x1b\[[\d;]*m", "", words)) from None
        except CellTimeoutError:
            raise CellFailed(f"It ran for over {self.timeout} seconds.") from None
        except DeadKernelError:
            raise CellFailed("Python stopped.") from None
        except KeyboardInterrupt:
            run_sync(_stop_waiting)()
            raise

    def call(self, function: str, *arguments: Any) -> Any:
        """Call "module:function" there, and return the JSON that it displays."""
        cell = new_code_cell(f"__import__('pkgutil').resolve_name({function!r})(*{arguments!r})")
        self.run(cell)
        shown = [x.get("data", {}) for x in cell.outputs]
        if not (sent := [x["application/json"] for x in shown if "application/json" in x]):
            raise CellFailed("Python did not answer.")
        return sent[-1]

    def output(self, outs: list[Any], msg: dict[str, Any], *rest: Any, **named: Any) -> Any:
        if self.allow_errors and len(outs) >= MOST_OUTPUTS and msg["msg_type"] != "error":
            return None
        return super().output(outs, msg, *rest, **named)


@contextmanager
def kernel_in(
    folder: Path, seconds: int, variables: Mapping[str, str], trusted: bool = True
) -> Iterator[Kernel]:
    """A fresh Python that works in this folder, with these variables added to its environment.

    Each cell has `seconds`. If the cells are not `trusted`, an error ends only its own cell, a slow
    cell is interrupted, and `CellFailed` means that Python itself has stopped or hung.
    """
    kernel: Any = Kernel(
        new_notebook(),
        kernel_name="python3",
        timeout=seconds,
        allow_errors=not trusted,
        interrupt_on_timeout=not trusted,
        iopub_timeout=seconds,  # for the last of a cell's outputs to arrive
        raise_on_iopub_timeout=not trusted,
        error_on_timeout=None if trusted else {"ename": TOO_SLOW, "evalue": "", "traceback": []},
        on_cell_executed=_note_interruption,
        record_timing=False,
        coalesce_streams=True,
        shutdown_kernel="immediate",
        log=logging.Logger("kernel", logging.CRITICAL),
    )
    kernel.create_kernel_manager().kernel_spec_manager = OwnKernel()
    # `kernel.execute` would take Ctrl-C for itself, and answer it with a traceback.
    launch = {"cwd": str(folder), "env": os.environ | dict(variables)}
    with kernel.setup_kernel(stdout=DEVNULL, stderr=DEVNULL, **launch):
        yield kernel


async def _stop_waiting() -> None:
    """After Ctrl-C, the tasks that waited for a cell would wake later, and print a traceback."""
    tasks = asyncio.all_tasks() - {asyncio.current_task()}
    for task in tasks:
        task.cancel()
    await asyncio.gather(*tasks, return_exceptions=True)


def _note_interruption(cell: NotebookNode, execute_reply: dict[str, Any], **_: Any) -> None:
    """The cell may have caught the interrupt, and so have no error of its own."""
    if execute_reply["content"].get("ename") == TOO_SLOW:
        cell.outputs.append(new_output("error", ename=TOO_SLOW, evalue="", traceback=[]))
