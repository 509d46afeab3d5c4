"""Reading a class list, as a spreadsheet or a learning system saves it."""

import csv
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from io import StringIO
from pathlib import Path

from bs4 import UnicodeDammit

from ..course.homework import EXAMPLE, plain_id
from ..display.phrases import as_typed, in_words
from ..files import decoded, read_with

MAX_BYTES = 2_000_000
HEADING = re.compile(
    r"((\w+[ -]){0,2}|student|user|orgdefined|\w+_)id([ _-]?number)?", re.IGNORECASE
)
# Brightspace's headings for its ids, and for its last column.
ORG_ID = re.compile(r"org.?defined.?id", re.IGNORECASE)
END_OF_LINE = re.compile(r"end.?of.?line.?indicator", re.IGNORECASE)
TEST_STUDENT = {"Student, Test", "Test Student"}  # Canvas adds one to every course
NOT_AN_ID = {
    r"#[a-z].*|n/a|[a-z/0]+[!?]": (
        "which is a spreadsheet's error. Give the id, or delete the row"
    ),
    r"\d+[.,]\d+E[+-]?\d+|\d+E[+-]\d+|\d+[.,]0+|\d{1,3}([.,\s]\d{3})+": (
        "which looks like a number that a spreadsheet has reformatted. Format the column as text, "
        "and save it again"
    ),
    r".*:.*|\d+ [a-z]{3,}": "which looks like a total or a note. Delete the row",
    r"\W+": "which has no letter or digit. Delete the row",
    EXAMPLE: "which is reserved. Delete the row",
}
# A row is a total if it has no other words, so a student may be called Sum Wong or sum.wong.
TOTAL = re.compile(
    r"((grand |sub)?totals?|count|sum|average|mean|points possible)( students)?", re.IGNORECASE
)
Rows = list[list[str]]


@dataclass(frozen=True)
class ClassList:
    rows: Rows  # every cell, as it was saved
    top: int  # the number of the row of headings. Rows count from 1, as in a spreadsheet
    id_column: int  # its position
    ids: dict[int, str]  # by row number
    delimiter: str
    line_ending: str
    encoding: str

    @property
    def headings(self) -> list[str]:
        return [cell.strip() for cell in self.rows[self.top - 1]]

    @property
    def in_file_names(self) -> dict[str, str]:
        """What a download's paths call each student: Canvas's own number, or else their name."""
        headings = [x.casefold().replace("surname", "last name") for x in self.headings]
        is_canvas = any(x.startswith("sis ") for x in headings)
        wanted = ["id"] if is_canvas else ["first name", "last name"]
        names = {}
        for number, student in self.ids.items():
            row = dict(zip(headings, self.rows[number - 1], strict=False))
            if all(row.get(x, "").strip() for x in wanted):
                names[student] = " ".join(row[x] for x in wanted)
        return names


def read_class_list(
    path: Path, column: str | None = None, say: Callable[[str], None] = print
) -> ClassList:
    """`say` hears which column was taken, and of each row that was skipped."""

    def parse(data: bytes) -> ClassList:
        if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):  # .xlsx or .ods, and .xls
            raise ValueError("The file is not text. Save the sheet as CSV.")
        try:
            return _class_list(data, column, say)
        except csv.Error as error:
            raise ValueError(str(error)) from None

    return read_with(parse, path, MAX_BYTES)


def is_from_brightspace(headings: list[str]) -> bool:
    return any(ORG_ID.fullmatch(x) or END_OF_LINE.fullmatch(x) for x in headings)


def _class_list(data: bytes, wanted: str | None, say: Callable[[str], None]) -> ClassList:
    """The delimiter is the one that makes a cell of the ids' heading."""
    text = decoded(data)
    for delimiter in ",;\t|":
        rows = _rows(text, delimiter)
        if found := _heading(_stripped(rows), wanted):
            break
    else:
        name = as_typed(wanted) if wanted else "id"
        raise ValueError(f"No column is headed {name}. Name the ids' heading with --id-column.")
    top, column = found
    ids = _ids(rows, top, column, delimiter, say)
    _check_ids(ids)
    while not rows[-1]:
        rows.pop()
    line_ending = "\r\n" if b"\r" in data else "\n"
    encoding = UnicodeDammit(data, [json.detect_encoding(data), "cp1252"]).original_encoding
    return ClassList(rows, top, column, ids, delimiter, line_ending, encoding or "utf-8")


def _rows(text: str, delimiter: str) -> Rows:
    """A cell keeps its leading spaces, unless the file has them before an opening quote."""
    exact, lenient = (
        list(csv.reader(StringIO(text + "\n\n"), delimiter=delimiter, skipinitialspace=skip))
        for skip in (False, True)
    )
    return exact if _stripped(exact) == _stripped(lenient) else lenient


def _stripped(rows: Rows) -> Rows:
    return [[cell.strip() for cell in row] for row in rows]


def _ids(
    raw: Rows, top: int, column: int, delimiter: str, say: Callable[[str], None]
) -> dict[int, str]:
    rows = _stripped(raw)
    headings = rows[top - 1]
    ids = {}
    say(f"The ids are in the column headed {as_typed(headings[column])}, in row {top}.")
    for number, row in enumerate(rows[top:], top + 1):
        _check_cells(raw[number - 1], number, len(headings), delimiter)
        # To keep an id as text, a spreadsheet writes '007 or ="007", and Brightspace writes #007.
        student = re.sub(r"""^'?="(.*)"$|^'""", r"\1", row[column]) if column < len(row) else ""
        if is_from_brightspace(headings):
            student = student.removeprefix("#")
        if row == headings:
            say(f"Skipped row {number}: it repeats the headings.")
        elif TEST_STUDENT & set(row):
            say(f"Skipped row {number}: it is the test student.")
        elif student and _is_a_total(row):
            raise ValueError(
                f"Row {number}, {as_typed(' '.join(row).strip())}, looks like a total. Delete the "
                "row. If it is a student, add their full name."
            )
        elif student:
            ids[number] = student
        elif any(row):
            say(f"Skipped row {number}, {as_typed(next(filter(None, row)))}: it has no id.")
    return ids


def _is_a_total(row: list[str]) -> bool:
    words = [word for word in re.split(r"[\s:]+", " ".join(row)) if re.search(r"[^\W\d]", word)]
    return bool(TOTAL.fullmatch(" ".join(words)))


def _heading(rows: Rows, wanted: str | None) -> tuple[int, int] | None:
    """The number of its row, and the position of its column."""
    places: dict[tuple[str, int], int] = {}
    for number, row in enumerate(rows, 1):
        for column, cell in enumerate(row):
            if cell.casefold() == wanted.strip().casefold() if wanted else HEADING.fullmatch(cell):
                places.setdefault((cell, column), number)
    if len(places) > 1:
        named = in_words([f"{as_typed(cell)} in row {n}" for (cell, _), n in places.items()], 9)
        advice = "Rename all but one." if wanted else "Which one? Name it with --id-column."
        raise ValueError(f"Several columns could hold the ids: {named}. {advice}")
    return next(((number, column) for (_, column), number in places.items()), None)


def _check_cells(row: list[str], number: int, width: int, delimiter: str) -> None:
    """A quote that is left open swallows the rows below it, up to the next quote or the end."""
    swallowed = (line for cell in row for line in cell.split("\n")[1:])
    runs_to_the_end = "".join(row[-1:]).endswith("\n\n")
    if runs_to_the_end or any(line.count(delimiter) >= width - 1 for line in swallowed):
        raise ValueError(
            f'Row {number} has a " that is not closed in that row. Close or remove it.'
        )
    if any(cell.strip() for cell in row[width:]):
        raise ValueError(f"Row {number} has more cells than the headings. Look for a stray comma.")


def _check_ids(ids: dict[int, str]) -> None:
    first_seen: dict[str, int] = {}
    for row, student in ids.items():
        for pattern, fault in NOT_AN_ID.items():
            if re.fullmatch(pattern, student, re.IGNORECASE | re.DOTALL):
                raise ValueError(f"Row {row} has the id {as_typed(student)}, {fault}.")
        if (first := first_seen.setdefault(plain_id(student), row)) != row:
            raise ValueError(
                f"Rows {first} and {row} both have the id {as_typed(student)}. Keep one."
            )
    if not ids:
        raise ValueError("There are no ids under the heading. Give one to a row.")
