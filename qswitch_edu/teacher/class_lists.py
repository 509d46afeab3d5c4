"""Reading the ids in a class list, as a spreadsheet saves it."""

import csv
import re
from io import StringIO
from pathlib import Path

from ..course.homework import EXAMPLE, plain_id
from ..display.phrases import as_typed
from ..files import decoded

MAX_BYTES = 2_000_000
HEADING = re.compile(r"(student[ _-]?)?id", re.IGNORECASE)
FORMATTED_NUMBER = re.compile(r"\d+[.,]\d+E[+-]?\d+|\d+[.,]0+|\d{1,3}([.,\s]\d{3})+", re.IGNORECASE)


def read_ids(path: Path) -> list[str]:
    """The column headed `id`. Any fault is a `ValueError` that names the file and the cause."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise ValueError(f"The file is over the limit of {MAX_BYTES:,} bytes.")
        if data[:2] == b"PK":
            raise ValueError("The file is not text. Save the sheet as CSV.")
        return _checked(_column(decoded(data)))
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror}.") from None
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{path}: {error}") from None


def _column(text: str) -> dict[int, str]:
    """The ids by row number. The delimiter is the one that makes a cell of the heading."""
    for delimiter in ",;\t|":
        table = csv.reader(StringIO(text), delimiter=delimiter, skipinitialspace=True)
        rows = [[cell.strip() for cell in row] for row in table]
        for top, headings in enumerate(rows, 1):
            columns = [i for i, heading in enumerate(headings) if HEADING.fullmatch(heading)]
            if len(columns) > 1:
                raise ValueError(f"Row {top} has two id columns. Keep the one that nbgrader uses.")
            if columns:
                return {
                    number: _cell(row, number, columns[0], len(headings))
                    for number, row in enumerate(rows[top:], top + 1)
                    if any(row) and row != headings
                }
    raise ValueError("No column is headed id. Put that heading above the students' ids.")


def _cell(row: list[str], number: int, column: int, width: int) -> str:
    if any(row[width:]):
        raise ValueError(f"Row {number} has more cells than the headings. Look for a stray comma.")
    # A spreadsheet keeps a number as text by writing '007 or ="007".
    return re.sub(r"""^'|^="(.*)"$""", r"\1", row[column]) if column < len(row) else ""


def _checked(ids: dict[int, str]) -> list[str]:
    first_seen: dict[str, int] = {}
    for row, student in ids.items():
        if not (key := plain_id(student)):
            raise ValueError(f"Row {row} has no id. Fill it in, or delete the row.")
        if key == EXAMPLE:
            raise ValueError(f"Row {row} has the id {EXAMPLE}, which is reserved. Delete the row.")
        if FORMATTED_NUMBER.fullmatch(student):
            raise ValueError(
                f"Row {row} has {as_typed(student)}, which looks like a number that a spreadsheet "
                "has reformatted. Format the column as text, and save it again."
            )
        if first_seen.setdefault(key, row) != row:
            raise ValueError(
                f"Rows {first_seen[key]} and {row} both have the id {as_typed(student)}. Keep one."
            )
    if not ids:
        raise ValueError("There are no ids under the heading. Give one to a row.")
    return list(ids.values())
