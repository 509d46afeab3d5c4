"""The kinds of cell in the teacher's notebook, and the headings that they stand under."""

import re
from dataclasses import dataclass, field

from nbformat import NotebookNode
from nbgrader import preprocessors, utils

ID_CELL = "student"  # the grade_id of the one answer that earns nothing
# A smaller heading, such as that of a hint, is part of its question.
_HEADING = re.compile(
    r"^(?:##? +|#+ +(?=Question))(?P<title>.+?)(?: \((?P<points>\d*\.?\d+) points?\))?\s*$",
    re.MULTILINE,
)


@dataclass
class Section:
    title: str
    points: float | None = None  # as its heading says
    cells: list[NotebookNode] = field(default_factory=list)

    @property
    def graded(self) -> list[NotebookNode]:
        """Its tests, and the cells that are marked by hand."""
        return [cell for cell in self.cells if utils.is_grade(cell) or utils.is_task(cell)]


def sections_of(notebook: NotebookNode) -> list[Section]:
    sections = [Section("The start")]
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and (heading := _HEADING.search(cell.source)):
            points = float(heading["points"]) if heading["points"] else None
            sections.append(Section(heading["title"], points))
        sections[-1].cells.append(cell)
    return sections


def name_of(cell: NotebookNode) -> str:
    return cell.metadata.get("nbgrader", {}).get("grade_id", "")


def points_of(cell: NotebookNode) -> float:
    return cell.metadata.get("nbgrader", {}).get("points", 0)


def is_test(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and utils.is_grade(cell) and not utils.is_solution(cell)


def is_answer(cell: NotebookNode) -> bool:
    return utils.is_solution(cell) and name_of(cell) != ID_CELL


def given_cells(notebook: NotebookNode) -> list[NotebookNode]:
    """The code that is neither an answer nor a test. It includes the cell for the id."""
    code = (cell for cell in notebook.cells if cell.cell_type == "code")
    return [cell for cell in code if not is_test(cell) and not is_answer(cell)]


def code_for(student: str, cell: NotebookNode) -> str:
    return f"student = {student!r}" if name_of(cell) == ID_CELL else cell.source


def without_hidden_tests(test: NotebookNode) -> str:
    step = preprocessors.ClearHiddenTests()
    return step.preprocess_cell(NotebookNode(test), {}, 0)[0].source
