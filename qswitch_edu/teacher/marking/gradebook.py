"""`gradebook.csv`: the teacher's own class list, with the scores in one column."""

import csv
import re
from collections.abc import Mapping
from io import StringIO
from unicodedata import normalize

from ...display.phrases import as_typed, in_words
from ...display.spreadsheets import is_formula
from ..class_lists import END_OF_LINE, ClassList, is_from_brightspace

# How a learning system heads the column of an assignment that it exports.
EXPORTED_HEADINGS = {
    "Brightspace": r"{name}( Points Grade)?( <.*>)?",
    "Canvas": r"{name} \(\d+\)",
    "Moodle": r"(Assignment: )?{name} \(Real\)",
}


class Gradebook:
    def __init__(self, class_list: ClassList, name: str) -> None:
        """`name` is a column's heading, or the name of the assignment that it is for."""
        self.class_list = class_list
        name = name.strip()
        headings = class_list.headings
        found = _column_named(name, headings)
        if not name or found == class_list.id_column:
            raise ValueError(f"--column {as_typed(name)} cannot hold the scores. Choose another.")
        self.is_added = found is None
        if found is None:
            self.position, self.heading = _new_column(name, headings)
        else:
            self.position, self.heading = found, headings[found]
        try:
            self.heading.encode(class_list.encoding)
        except UnicodeEncodeError:
            raise ValueError(
                f"--column {as_typed(name)} has a letter that the class list's encoding lacks. "
                "Save the list as CSV UTF-8."
            ) from None

    def filled(self, scores: Mapping[str, float]) -> bytes:
        """A student who has no score keeps what their row had."""
        listed = self.class_list
        file = StringIO()
        writer = csv.writer(file, delimiter=listed.delimiter, lineterminator=listed.line_ending)
        for number, saved in enumerate(listed.rows, 1):
            row = list(saved)
            if number >= listed.top and row:
                row += [""] * (len(listed.headings) - len(row))
                if self.is_added:
                    is_headings = saved == listed.rows[listed.top - 1]
                    row.insert(self.position, self.heading if is_headings else "")
            if (student := listed.ids.get(number, "")) in scores:
                row[self.position] = f"{scores[student]:g}"
            writer.writerow(f"'{cell}" if is_formula(cell) else cell for cell in row)
        return file.getvalue().encode(listed.encoding, errors="replace")


def _column_named(name: str, headings: list[str]) -> int | None:
    name, *plain = (normalize("NFKC", x).casefold() for x in [name, *headings])
    exported = "|".join(EXPORTED_HEADINGS.values()).format(name=re.escape(name))
    found = [i for i, x in enumerate(plain) if x == name] or [
        i for i, x in enumerate(plain) if re.fullmatch(exported, x, re.IGNORECASE)
    ]
    if len(found) > 1:
        named = in_words([as_typed(headings[i]) for i in found])
        raise ValueError(
            f"Several columns could hold the scores: {named}. "
            "Give --column a whole heading that only one of them has."
        )
    return found[0] if found else None


def _new_column(name: str, headings: list[str]) -> tuple[int, str]:
    """Its position and its heading. Brightspace imports it only if both follow its rules."""
    if is_from_brightspace(headings) and "points grade" not in name.casefold():
        name = f"{name} Points Grade"
    if END_OF_LINE.fullmatch(headings[-1]):
        return len(headings) - 1, name
    return len(headings), name
