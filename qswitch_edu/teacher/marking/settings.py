"""What makes nbgrader forgiving. `qswitch-edu mark` uses it, and so can `nbgrader_config.py`."""

import ast
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from nbformat import NotebookNode, from_dict
from nbformat.v4 import new_code_cell, new_notebook
from nbgrader import preprocessors, utils
from nbgrader.converters import Autograde, GenerateFeedback
from nbgrader.coursedir import CourseDirectory

from ...course.code import statements_in
from ..editions import NOT_MARKED, read
from ..homework import without_hidden_tests

GO_BACK = "__import__('os').chdir(get_ipython().starting_dir)"


def forgiving(config: Any) -> None:
    """Call this on the `c` of an `nbgrader_config.py`."""
    usual = Autograde.class_traits()["sanitize_preprocessors"].default()
    config.Autograde.sanitize_preprocessors = [TestsLast, *usual]
    usual = GenerateFeedback.class_traits()["preprocessors"].default()
    config.GenerateFeedback.preprocessors = [*usual, HideTests]


def with_tests_last(code: Iterable[str], source: NotebookNode) -> NotebookNode:
    """A student's code, then the teacher's imports and tests. No cell's metadata is trusted."""
    tests = [from_dict(x) for x in source.cells if utils.is_grade(x) and x.cell_type == "code"]
    visible = {without_hidden_tests(test.source).strip() for test in tests}
    own = [new_code_cell(cell) for cell in code if cell.strip() not in visible]
    imports = [
        ast.unparse(statement)
        for cell in source.cells
        if utils.is_locked(cell) and cell.cell_type == "code"
        for statement in statements_in(cell.source)
        if isinstance(statement, ast.Import | ast.ImportFrom)
    ]
    for test in tests:
        test.update(outputs=[], execution_count=None)
    prelude = new_code_cell("\n".join([GO_BACK, *imports]))
    return new_notebook(cells=[*own, prelude, *tests], metadata=source.metadata)


class TestsLast(preprocessors.NbGraderPreprocessor):
    def preprocess(self, nb: NotebookNode, resources: Any) -> tuple[NotebookNode, Any]:
        about, folders = resources["nbgrader"], CourseDirectory(config=self.config)
        folder = Path(folders.format_path(folders.source_directory, ".", about["assignment"]))
        source = read(folder / f"{about['notebook']}.ipynb")
        by_hand = any(utils.is_grade(x) and utils.is_solution(x) for x in source.cells)
        if by_hand or not any("qswitch_edu" in cell.source for cell in source.cells):
            return nb, resources  # it is another kind of assignment
        run = (cell for cell in nb.cells if NOT_MARKED not in cell.metadata.get("tags", []))
        code = (cell.source for cell in run if cell.cell_type == "code")
        return with_tests_last(code, source), resources


class HideTests(preprocessors.NbGraderPreprocessor):
    """A traceback would quote the hidden test, so only its last line stays."""

    def preprocess_cell(self, cell: NotebookNode, resources: Any, _: int) -> tuple[Any, Any]:
        if utils.is_grade(cell):
            cell.source = without_hidden_tests(cell.source)
            for error in (x for x in cell.get("outputs", []) if x.output_type == "error"):
                error.traceback = [f"{error.ename}: {error.evalue}"]
        return cell, resources
