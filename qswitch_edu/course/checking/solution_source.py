"""A solution's code as it was written, without the exercise's decorator and the annotations."""

import ast
import inspect
from collections.abc import Callable, Iterator
from typing import Any


def plain_source(solution: Callable[..., Any]) -> str:
    lines = inspect.getsourcelines(solution)[0]
    indent = lines[0].removesuffix(lines[0].lstrip())
    code = "".join(line.removeprefix(indent) for line in lines).encode()  # `ast` counts in bytes
    for start, end in sorted(_cuts(code), reverse=True):
        code = code[:start] + code[end:]
    text = code.decode().rstrip()
    return _closed_up(text) if inspect.get_annotations(solution) else text


def _closed_up(code: str) -> str:
    """A formatter puts the parameters on a line of their own when annotations make them long."""
    match code.split("\n"):
        case [opening, parameters, "):", *body] if opening.endswith("(") and "#" not in parameters:
            return "\n".join([f"{opening}{parameters.strip()}):", *body])
    return code


def _cuts(code: bytes) -> Iterator[tuple[int, int]]:
    """Where each piece that goes starts and ends.

    A node's position leaves out any brackets around it, so a cut runs to the sign beside it.
    """
    lines = code.splitlines(keepends=True)

    def at(line: int, column: int = 0) -> int:
        return sum(map(len, lines[: line - 1])) + column

    def start(node: Any) -> int:
        return at(node.lineno, node.col_offset)

    def end(node: Any) -> int:
        return at(node.end_lineno, node.end_col_offset)

    def without_spaces(place: int) -> int:
        return len(code[:place].rstrip(b" "))

    function = ast.parse(code).body[0]
    assert isinstance(function, ast.FunctionDef)
    other_decorators = function.decorator_list[1:]
    yield 0, at(other_decorators[0].lineno if other_decorators else function.lineno)
    nodes = list(ast.walk(function))
    # In a dataclass or a named tuple, the annotation is what makes a field.
    fields = [line for node in nodes if isinstance(node, ast.ClassDef) for line in node.body]
    for node in nodes:
        if isinstance(node, ast.arg) and node.annotation:
            yield code.index(b":", start(node)), end(node)
        elif isinstance(node, ast.FunctionDef) and node.returns:
            arrow = code.rindex(b"->", 0, start(node.returns))
            yield without_spaces(arrow), code.index(b":", end(node.returns))
        elif isinstance(node, ast.AnnAssign) and node.value and node not in fields:
            equals = code.index(b"=", end(node.annotation))
            yield code.index(b":", end(node.target)), without_spaces(equals)
