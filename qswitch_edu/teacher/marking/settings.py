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
from ...course.homework import SHARE, WrongAnswer
from ..answer_removal import clear_outputs, drop_tracebacks
from ..editions import NOT_MARKED
from ..migrations import homework_code
from .cells import ID_CELL, code_for, given_cells, is_test, name_of, points_of, without_hidden_tests
from .questions import read_migrated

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


def students_cells(code: Iterable[str], student: str, source: NotebookNode) -> list[NotebookNode]:
    """The teacher's locked cells, then a student's code. None of their metadata is trusted."""
    visible = {without_hidden_tests(cell).strip() for cell in source.cells if is_test(cell)}
    return [
        *(new_code_cell(x, metadata=OURS) for x in [STAY_ALIVE, *_locked_code(student, source)]),
        *(new_code_cell(cell) for cell in code if cell.strip() not in visible),
    ]


def copies_of_tests(source: NotebookNode) -> list[NotebookNode]:
    tests = [from_dict(cell) for cell in source.cells if is_test(cell)]
    clear_outputs(tests)
    return tests


def with_tests_last(code: Iterable[str], student: str, source: NotebookNode) -> NotebookNode:
    """For nbgrader's one Python: a student's cells, then the teacher's imports and tests."""
    imports = [
        ast.unparse(statement)
        for cell in _locked_code(student, source)
        for statement in statements_in(cell)
        if isinstance(statement, ast.Import | ast.ImportFrom)
    ]
    cells = [
        *students_cells(code, student, source),
        new_code_cell("\n".join([GO_BACK, *imports]), metadata=OURS),
        *copies_of_tests(source),
    ]
    return new_notebook(cells=cells, metadata=source.metadata)


def _locked_code(student: str, source: NotebookNode) -> list[str]:
    cells = (x for x in given_cells(source) if utils.is_locked(x) or name_of(x) == ID_CELL)
    return [code_for(student, cell) for cell in cells]


def wrong_answer_in(test: NotebookNode) -> str:
    """What `hw.mark` said against the answer, if anything."""
    errors = (x for x in test.outputs if x.output_type == "error")
    return next((x.evalue for x in errors if x.ename == WrongAnswer.__name__), "")


def points_earned(test: NotebookNode) -> float:
    """What nbgrader would give, but with part marks, and with nothing lost for a warning."""
    quiet = NotebookNode(test, outputs=_without_warnings(test))
    return _part_marks(test) or utils.determine_grade(quiet)[0]


def _part_marks(test: NotebookNode) -> float:
    """For a list that is partly right. An error ends a test, so a longer one cannot earn them."""
    if test.source.count("hw.mark(") != 1:
        return 0
    shares = (output.get("metadata", {}).get(SHARE, 0) for output in test.outputs)
    return round(max(shares, default=0) * points_of(test), 2)


def _without_warnings(test: NotebookNode) -> list[NotebookNode]:
    return [output for output in test.outputs if output.get("name") != "stderr"]


class PartMarks(preprocessors.NbGraderPreprocessor):
    """nbgrader gives part marks to a test whose result is a number, and none to one that warns."""

    def preprocess_cell(self, cell: NotebookNode, resources: Any, _: int) -> tuple[Any, Any]:
        if is_test(cell) and "hw.mark(" in cell.source:
            cell.outputs = _without_warnings(cell)
            if points := _part_marks(cell):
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
