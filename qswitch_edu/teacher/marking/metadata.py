"""Completing the teacher's notebook: nbgrader's metadata, and the count of its questions."""

import re
from typing import Any

from nbformat import NotebookNode, from_dict
from nbgrader import utils

from ...display.phrases import first_line
from .answers import marked_by, set_by
from .cells import Section, is_test, name_of, points_of, sections_of

FROM_HEADING = "points_from_heading"  # in a test's metadata: the points that we gave it
_ANSWER = {"solution": True, "grade": False, "locked": False, "schema_version": 3}
_TEST = {"solution": False, "grade": True, "locked": True, "schema_version": 3}
_COUNT = re.compile(r"There (?:are|is) \w+ questions?, worth [\d.]+ points? in all")
_NUMBERS = "no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"


def add_metadata(notebook: NotebookNode) -> None:
    """Give each new answer and test its metadata. What the teacher has put there wins."""
    _forget_copied_metadata(notebook)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    marked = {name for cell in code for names in marked_by(cell) for name in names}
    answers = marked & set_by(cell for cell in code if "BEGIN SOLUTION" in cell.source)
    for cell in code:
        if "BEGIN SOLUTION" in cell.source:
            _fill_in(cell, _ANSWER, sorted(answers & set_by([cell])), notebook)
        elif "BEGIN HIDDEN TESTS" in cell.source:
            names = [f"{x}-test" for names in marked_by(cell) for x in sorted(names & answers)]
            _fill_in(cell, _TEST, names, notebook)
    for section in sections_of(notebook):
        _share_points(section)


def count_questions(notebook: NotebookNode) -> None:
    """Bring the opening's "There are five questions, worth 10 points in all" up to date."""
    questions = [section for section in sections_of(notebook) if section.graded]
    points = sum(points_of(cell) for question in questions for cell in question.graded)
    number = _NUMBERS[len(questions)] if len(questions) < len(_NUMBERS) else len(questions)
    count = "is one question" if len(questions) == 1 else f"are {number} questions"
    worth = "1 point" if points == 1 else f"{points:g} points"
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and _COUNT.search(cell.source):
            cell.source = _COUNT.sub(f"There {count}, worth {worth} in all", cell.source, count=1)
            return


def overruled_headings(notebook: NotebookNode) -> list[str]:
    """Words on each heading whose points are not the ones that count."""
    return [
        f"The heading of `{section.title}` says {section.points:g}, but it is worth {points:g}, "
        "since the points in its test's metadata win. Change the heading, or that metadata."
        for section in sections_of(notebook)
        if section.graded and section.points is not None
        if (points := round(sum(map(points_of, section.graded)), 6)) != section.points
    ]


def _forget_copied_metadata(notebook: NotebookNode) -> None:
    """A copy of a cell is a new cell, though JupyterLab gives it the original's grade_id."""
    seen = set[str]()
    for cell in notebook.cells:
        has_markers = "BEGIN SOLUTION" in cell.source or "BEGIN HIDDEN TESTS" in cell.source
        is_given = not (utils.is_solution(cell) or utils.is_grade(cell) or utils.is_task(cell))
        if name_of(cell) in seen and (is_given or (has_markers and cell.cell_type == "code")):
            del cell.metadata["nbgrader"]
        elif name_of(cell):
            seen.add(name_of(cell))


def _fill_in(
    cell: NotebookNode, flags: dict[str, Any], names: list[str], notebook: NotebookNode
) -> None:
    """Its grade_id is the first of these names that is free, and that nbgrader accepts."""
    taken = set(map(name_of, notebook.cells))
    name = next((x for x in names if x.isascii() and x not in taken), cell.id)
    has_role = utils.is_solution(cell) or utils.is_grade(cell) or utils.is_locked(cell)
    own = cell.metadata.nbgrader if has_role else {}
    cell.metadata.nbgrader = from_dict({"grade_id": name} | flags | own)


def _share_points(section: Section) -> None:
    """Its tests share the heading's points. Those that we gave earlier follow a new heading."""
    ours = [
        test
        for test in filter(is_test, section.cells)
        if test.metadata.nbgrader.get("points") in (None, test.metadata.get(FROM_HEADING))
    ]
    if not ours:
        return
    left = (section.points or 0) - sum(points_of(x) for x in section.graded if x not in ours)
    if left <= 0 and section.points != 0:
        raise ValueError(
            f"The test that starts `{first_line(ours[0].source, 40)}` gets no points from the "
            f"heading `{section.title}`. Put a heading such as "
            "`## Question 6: its title (2 points)` above its answer."
        )
    for test in ours:
        test.metadata.nbgrader.points = test.metadata[FROM_HEADING] = max(left, 0) / len(ours)
