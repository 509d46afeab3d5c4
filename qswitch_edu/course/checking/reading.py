"""Reading a learner's function, without running it."""

import ast
import dis
import inspect
from collections.abc import Callable
from textwrap import dedent
from types import CodeType
from typing import Any

POLICY_PARAMETERS = ["switch", "age", "rng"]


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


def notebook_names(function: Any) -> dict[str, Any]:
    """What a function reads from its notebook, itself or through the notebook's other functions."""
    if not inspect.isfunction(function):
        return {}
    notebook, found, waiting = function.__globals__, dict[str, Any](), [function.__code__]
    while waiting:
        code = waiting.pop()
        waiting += [inner for inner in code.co_consts if isinstance(inner, CodeType)]
        read = (x.argval for x in dis.get_instructions(code) if x.opname == "LOAD_GLOBAL")
        for name in read:
            if name in notebook and name not in found:
                found[name] = value = notebook[name]
                if inspect.isfunction(value) and value.__globals__ is notebook:
                    waiting.append(value.__code__)
    return found


def unread_parameters(function: Any) -> dict[int, str]:
    """The parameters that a function never reads, or overwrites first, by their positions."""
    tree = _tree(function) if inspect.isfunction(function) else None
    if not isinstance(tree, ast.FunctionDef) or tree.name != function.__code__.co_name:
        return {}
    read, overwritten = set[str](), set[str]()
    for line in tree.body:
        targets = line.targets if isinstance(line, ast.Assign) else []
        names = (x for x in ast.walk(line) if isinstance(x, ast.Name))
        read |= {x.id for x in names if x not in targets} - overwritten
        overwritten |= {x.id for x in targets if isinstance(x, ast.Name)}
    return {place: x.arg for place, x in enumerate(tree.args.args) if x.arg not in read}


def is_policy(value: Any) -> bool:
    """Whether this is a function with the parameters that the lessons give to every policy."""
    return inspect.isfunction(value) and inspect.getfullargspec(value).args == POLICY_PARAMETERS


def _tree(function: Callable[..., Any]) -> ast.stmt | None:
    try:
        return ast.parse(dedent(inspect.getsource(function.__code__))).body[0]
    except (OSError, SyntaxError):
        return None


def _does_nothing(line: ast.stmt) -> bool:
    constant = isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant)
    return constant or ast.unparse(line) in ("pass", "return", "return None", "return ...")
