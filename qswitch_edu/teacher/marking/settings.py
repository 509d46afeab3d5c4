"""What makes nbgrader forgiving. `qswitch-edu mark` uses it, and so can `nbgrader_config.py`."""

import ast
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from nbformat import NotebookNode, from_dict
from nbformat.v4 import new_code_cell, new_notebook, new_output
from nbgrader import preprocessors, utils
from nbgrader.converters import Autograde, GenerateFeedback
from nbgrader.coursedir import CourseDirectory

from ...course.code import statements_in
from ...course.homework import WrongAnswer, share_earned
from ..answer_removal import clear_outputs, drop_tracebacks
from ..editions import NOT_MARKED
from ..migrations import homework_code
from .questions import ID_CELL, is_test, name_of, read_migrated, without_hidden_tests

GO_BACK = "__import__('os').chdir(get_ipython().starting_dir)"
STAY_ALIVE = "get_ipython().ask_exit = __import__('sys').exit"  # so exit() ends only its cell
OURS = {"tags": ["added-for-marking"]}


def forgiving(config: Any) -> None:
    """Call this on the `c` of an `nbgrader_config.py`."""
    usual = Autograde.class_traits()["sanitize_preprocessors"].default()
    config.Autograde.sanitize_preprocessors = [TestsLast, *usual]
    execute, *rest = Autograde.class_traits()["autograde_preprocessors"].default()
    config.Autograde.autograde_preprocessors = [execute, PartMarks, *rest]
    usual = GenerateFeedback.class_traits()["preprocessors"].default()
    config.GenerateFeedback.preprocessors = [*usual, HideTests]


def with_tests_last(code: Iterable[str], student: str, source: NotebookNode) -> NotebookNode:
    """The teacher's given cells, a student's code, then the teacher's imports and tests.

    None of the student's metadata is trusted.
    """
    given = [
        f"student = {student!r}" if name_of(cell) == ID_CELL else cell.source
        for cell in source.cells
        if cell.cell_type == "code" and not utils.is_grade(cell)
        if utils.is_locked(cell) or name_of(cell) == ID_CELL
    ]
    imports = [
        ast.unparse(statement)
        for cell in given
        for statement in statements_in(cell)
        if isinstance(statement, ast.Import | ast.ImportFrom)
    ]
    tests = [from_dict(cell) for cell in source.cells if is_test(cell)]
    clear_outputs(tests)
    visible = {without_hidden_tests(test).strip() for test in tests}
    cells = [
        *(new_code_cell(cell, metadata=OURS) for cell in [STAY_ALIVE, *given]),
        *(new_code_cell(cell) for cell in code if cell.strip() not in visible),
        new_code_cell("\n".join([GO_BACK, *imports]), metadata=OURS),
        *tests,
    ]
    return new_notebook(cells=cells, metadata=source.metadata)


def wrong_answer_in(test: NotebookNode) -> str:
    """What `hw.mark` said against the answer, if anything."""
    errors = (x for x in test.outputs if x.output_type == "error")
    return next((x.evalue for x in errors if x.ename == WrongAnswer.__name__), "")


def part_marks(test: NotebookNode) -> float:
    """For a list that is partly right. An error ends a test, so a longer one cannot earn them."""
    if test.source.count("hw.mark(") != 1:
        return 0
    return round(share_earned(wrong_answer_in(test)) * test.metadata.nbgrader.points, 2)


class PartMarks(preprocessors.NbGraderPreprocessor):
    """nbgrader gives part marks to a test whose result is a number."""

    def preprocess_cell(self, cell: NotebookNode, resources: Any, _: int) -> tuple[Any, Any]:
        if is_test(cell) and (points := part_marks(cell)):
            cell.outputs = [
                new_output("stream", text=wrong_answer_in(cell)),
                new_output("execute_result", {"text/plain": str(points)}),
            ]
        return cell, resources


class TestsLast(preprocessors.NbGraderPreprocessor):
    def preprocess(self, nb: NotebookNode, resources: Any) -> tuple[NotebookNode, Any]:
        about = resources["nbgrader"]
        folders = CourseDirectory(config=self.config)
        folder = Path(folders.format_path(folders.source_directory, ".", about["assignment"]))
        source = read_migrated(folder / f"{about['notebook']}.ipynb")
        by_hand = any(utils.is_grade(x) and utils.is_solution(x) for x in source.cells)
        if by_hand or not any("qswitch_edu" in cell.source for cell in source.cells):
            return nb, resources  # it is another kind of assignment
        run = (cell for cell in nb.cells if NOT_MARKED not in cell.metadata.get("tags", []))
        code = (homework_code(cell.source) for cell in run if cell.cell_type == "code")
        return with_tests_last(code, about["student"], source), resources


class HideTests(preprocessors.NbGraderPreprocessor):
    """A traceback would quote the hidden test, so only its last line stays."""

    def preprocess_cell(self, cell: NotebookNode, resources: Any, _: int) -> tuple[Any, Any]:
        if utils.is_grade(cell):
            cell.source = without_hidden_tests(cell)
            drop_tracebacks(cell)
        return cell, resources
