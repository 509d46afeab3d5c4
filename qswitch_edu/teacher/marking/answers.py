"""Which of a student's variables are answers: those in the first argument of `hw.mark`."""

import ast
import builtins
from collections.abc import Iterable
from functools import cache

from nbformat import NotebookNode

from ...course.code import imports_in, names_read, names_set, nodes_in, statements_in
from ...display.phrases import in_words
from .cells import given_cells, is_answer, is_test


def marked_by(test: NotebookNode) -> list[set[str]]:
    """For each call of `hw.mark`, the names in its first argument."""
    calls = (x for x in nodes_in(test.source) if isinstance(x, ast.Call))
    arguments = (
        [*call.args, *(x.value for x in call.keywords if x.arg == "answer")]
        for call in calls
        if ast.unparse(call.func) == "hw.mark"
    )
    return [names_read(map(ast.Expr, given[:1])) for given in arguments]


def set_by(cells: Iterable[NotebookNode]) -> set[str]:
    return {name for cell in cells if cell.cell_type == "code" for name in _set_in(cell.source)}


@cache
def _set_in(code: str) -> set[str]:
    """It looks inside every statement, so that it sees through `%%time`."""
    return names_set(node for node in nodes_in(code) if isinstance(node, ast.stmt))


def answers_in(source: NotebookNode) -> set[str]:
    solutions = list(filter(is_answer, source.cells))
    imported = {name for cell in solutions for name in imports_in(cell.source)}
    marked = (names for cell in source.cells if is_test(cell) for names in marked_by(cell))
    return set[str]().union(*marked) & set_by(solutions) - imported


def needed_by(test: NotebookNode) -> set[str]:
    """The names that it reads, and does not set itself."""
    statements = statements_in(test.source)
    return names_read(statements) - names_set(statements)


def private_names(source: NotebookNode) -> set[str]:
    """Those that only a student's Python has."""
    teachers = [*given_cells(source), *filter(is_test, source.cells)]
    known = names_set(x for cell in teachers for x in statements_in(cell.source))
    return set_by(filter(is_answer, source.cells)) - known - set(dir(builtins))


def check_needs(test: NotebookNode, answers: set[str], private: set[str]) -> None:
    """Raise ValueError unless the answers are all that this test needs from a student."""
    if others := sorted(needed_by(test) & private - answers):
        raise ValueError(
            f"It needs the student's {in_words(others)}. A test gets only the student's answers, "
            "which are the first arguments of hw.mark. Define or import the rest in the test."
        )
    if not all(names & answers for names in marked_by(test)):
        raise ValueError(
            "The first argument of hw.mark must be the student's answer. Set that variable in a "
            "cell of its own, between ### BEGIN SOLUTION and ### END SOLUTION."
        )
