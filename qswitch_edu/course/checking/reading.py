"""Reading a learner's function, without running it."""

import ast
import inspect
from collections.abc import Callable
from textwrap import dedent
from typing import Any


def is_blank(answer: Any) -> bool | None:
    """Whether this is nothing, or a function whose body is only `...`, `pass` or a docstring.

    None means that the function's source cannot be read, as at a plain Python prompt.
    """
    if not inspect.isfunction(answer):
        return answer is None or answer is ...
    if (function := _tree(answer)) is None:
        return None
    if not isinstance(function, ast.FunctionDef) or function.name != answer.__code__.co_name:
        return False  # a lambda
    return all(_does_nothing(line) for line in function.body)


def names_used(answer: Any) -> set[str]:
    """The names that a function reads but does not set."""
    nodes = list(ast.walk(tree)) if inspect.isfunction(answer) and (tree := _tree(answer)) else []
    own = {x.arg for x in nodes if isinstance(x, ast.arg)}
    own |= {x.name for x in nodes if isinstance(x, ast.FunctionDef)}
    names = [x for x in nodes if isinstance(x, ast.Name)]
    return {x.id for x in names} - own - {x.id for x in names if isinstance(x.ctx, ast.Store)}


def _tree(function: Callable[..., Any]) -> ast.stmt | None:
    try:
        return ast.parse(dedent(inspect.getsource(function.__code__))).body[0]
    except (OSError, SyntaxError):
        return None


def _does_nothing(line: ast.stmt) -> bool:
    constant = isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant)
    return constant or ast.unparse(line) in ("pass", "return", "return None", "return ...")
