"""Trying a notebook's imports and the files that it reads, before any notebook is run.

Whatever cannot be told from the code alone is left for the run to find.
"""

import ast
from collections.abc import Iterator
from contextlib import chdir, redirect_stdout, suppress
from io import StringIO
from os.path import exists, expanduser
from pathlib import Path

from nbformat import NotebookNode

from ..course.code import statements_in
from .running import failure

READERS = {"open", "load", "loadtxt", "genfromtxt", "imread", "read_csv", "read_excel", "read_json"}
MAY_FAIL = {"raises-exception", "skip-execution"}  # tags
ALWAYS_RUN = ast.Expr, ast.Assign, ast.With


def refuse_unmet_needs(notebook: NotebookNode, folder: Path, name: str) -> None:
    """Name the first cell that lacks a module or a file. `folder` must be on Python's path."""
    named = set[object]()  # a file that an earlier statement names may be written by it
    for position, cell in enumerate(notebook.cells):
        if cell.cell_type != "code" or MAY_FAIL.intersection(cell.metadata.get("tags", [])):
            continue
        for statement in statements_in(cell.source):
            if _changes_surroundings(statement):
                return
            with chdir(folder):
                cause = _import_fault(statement) or _missing_file(statement, named)
            if cause:
                raise failure(name, position, cell, cause)
            named |= {x.value for x in ast.walk(statement) if isinstance(x, ast.Constant)}


def _changes_surroundings(statement: ast.stmt) -> bool:
    """After a shell command, `%pip` or a change of path, there is no telling what will be there."""
    code = ast.unparse(statement)
    signs = "sys.path", "chdir", ".system(", "magic('pip'", "magic('cd'", "magic('writefile'"
    return any(sign in code for sign in signs)


def _import_fault(statement: ast.stmt) -> str:
    if isinstance(statement, ast.Import | ast.ImportFrom):
        # Any other fault may come of importing it here, and not in a kernel.
        with suppress(Exception, SystemExit), redirect_stdout(StringIO()):
            try:
                exec(ast.unparse(statement), {})
            except (ImportError, OSError, SyntaxError, ValueError) as error:
                return f"{type(error).__name__}: {error}"
    return ""


def _missing_file(statement: ast.stmt, named: set[object]) -> str:
    for file in _files_read(statement):
        is_path = Path(file).suffix and "://" not in file
        if is_path and file not in named and not exists(expanduser(file)):
            return f"It reads {file}, which is not in the notebook's folder."
    return ""


def _files_read(statement: ast.stmt) -> Iterator[str]:
    """As in `open("p.csv")`, `np.load("p.npy")` or `Path("p.txt").read_text()`."""
    for node in ast.walk(statement) if isinstance(statement, ALWAYS_RUN) else ():
        match node:
            case ast.Call(
                func=ast.Attribute(value=ast.Call(args=[ast.Constant(str(file))]), attr=method)
            ) if method in ("read_text", "read_bytes"):
                yield file
            case ast.Call(
                func=ast.Name(function) | ast.Attribute(attr=function),
                args=[ast.Constant(str(file))],
            ) if function in READERS and "mode" not in (x.arg for x in node.keywords):
                yield file
