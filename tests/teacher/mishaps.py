"""What students do to a right notebook. Each function changes a list of cells in place."""

from copy import deepcopy

from nbformat.v4 import new_code_cell

from .test_homework import QUESTIONS, SOURCE


def worked(student):
    return {name: SOURCE[name] for name in QUESTIONS} | {"student": f"student = {student!r}"}


def place(cells, name):
    return [cell.metadata.get("nbgrader", {}).get("grade_id") for cell in cells].index(name)


def duplicated(cells):
    i = place(cells, "lottery_age")
    cells.insert(i, deepcopy(cells[i]))
    cells[i].id = "the-copy"


def shadowed(cells):
    code = "sum = min = len = hw = qs = 3\nimport os\nos.chdir('..')"
    cells.insert(place(cells, "timetable_age") + 1, new_code_cell(code))


def rearranged(cells):
    """A test is deleted, and an answer is in a new cell below its test."""
    del cells[place(cells, "lottery_age-test")]
    cells[i := place(cells, "promise_age")].source = "raise NotImplementedError()"
    cells.insert(i + 2, new_code_cell(SOURCE["promise_age"]))


def stripped(cells):
    for cell in cells:
        cell.metadata = {}


MISHAPS = {one.__name__: one for one in (duplicated, shadowed, rearranged, stripped)}
