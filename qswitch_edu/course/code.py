"""Reading a cell's code, without running it."""

import ast
import re
from functools import lru_cache

from IPython.core.inputtransformer2 import TransformerManager


@lru_cache(maxsize=1024)
def statements_in(code: str) -> tuple[ast.stmt, ...]:
    """IPython's `%magics` become calls. A cell that does not parse has no statements."""
    try:
        return tuple(ast.parse(TransformerManager().transform_cell(code)).body)
    except SyntaxError:
        return ()


def nodes_in(code: str) -> list[ast.AST]:
    """Every part of the code, including what a magic such as `%%time` is given to run."""
    nodes = [node for statement in statements_in(code) for node in ast.walk(statement)]
    for call in [node for node in nodes if isinstance(node, ast.Call)]:
        if getattr(call.func, "attr", "") in ("run_line_magic", "run_cell_magic") and call.args:
            nodes += nodes_in(str(getattr(call.args[-1], "value", "")))
    return nodes


def imports_in(code: str) -> dict[str, str]:
    """Each name that the code imports, with its full, dotted name."""
    found = {}
    for node in nodes_in(code):
        if isinstance(node, ast.Import):
            for name in node.names:
                package = name.name.partition(".")[0]
                found[name.asname or package] = name.name if name.asname else package
        elif isinstance(node, ast.ImportFrom) and node.module:
            found |= {x.asname or x.name: f"{node.module}.{x.name}" for x in node.names}
    return found


def checked_by(code: str, imported: dict[str, str]) -> str | None:
    """The full name of the exercise, if the code ends as in `ex.fits.check(fits)`."""
    last = "".join(map(ast.unparse, statements_in(code)[-1:]))
    call = re.fullmatch(r"(\w+)((?:\.\w+)*)\.check\(\w+\)", last)
    return imported[call[1]] + call[2] if call and call[1] in imported else None
