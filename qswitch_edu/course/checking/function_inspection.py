"""Reading a learner's function, without running it."""

import ast
import dis
import inspect
from collections.abc import Callable
from textwrap import dedent
from types import CodeType
from typing import Any

from ..code import does_nothing

POLICY_PARAMETERS = ["switch", "age", "rng"]


def is_blank(answer: Any) -> bool:
    """Whether this is nothing, or a function whose source can be read and does nothing."""
    function = _definition(answer)
    return does_nothing(function) if function else answer is None or answer is ...


def names_used(answer: Any) -> list[str]:
    """The names that a function's code reads but does not set, in the order they are written."""
    if not inspect.isfunction(answer) or not (tree := _tree(answer)):
        return []
    if isinstance(tree, ast.FunctionDef):
        tree.decorator_list = []  # `@exercise(...)` may name an exercise that is never called
    nodes = list(ast.walk(tree))
    names = [x for x in nodes if isinstance(x, ast.Name)]
    names.sort(key=lambda x: (x.lineno, x.col_offset))
    own = {x.arg for x in nodes if isinstance(x, ast.arg)}
    own |= {x.name for x in nodes if isinstance(x, ast.FunctionDef)}
    own |= {x.id for x in names if isinstance(x.ctx, ast.Store)}
    return list(dict.fromkeys(x.id for x in names if x.id not in own))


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
    if not (tree := _definition(function)):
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


def _definition(function: Any) -> ast.FunctionDef | None:
    """Its own `def`. A lambda has none, though it may be on the same line as another's."""
    tree = _tree(function) if inspect.isfunction(function) else None
    if isinstance(tree, ast.FunctionDef) and tree.name == function.__code__.co_name:
        return tree
    return None


def _tree(function: Callable[..., Any]) -> ast.stmt | None:
    try:
        return ast.parse(dedent(inspect.getsource(function.__code__))).body[0]
    except (OSError, SyntaxError):
        return None
