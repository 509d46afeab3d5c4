"""Flat records as CSV."""

import csv
import re
from collections.abc import Mapping, Sequence
from io import StringIO

Record = dict[str, str | float | bool | None]
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_FORMULA = re.compile(r"\s*[=+@-]")
_SIGNED_NUMBER = re.compile(r"\s*[+-][\d.,]*%?\s*")  # or the lone dash that means "no grade"
_KEPT_NUMBER = re.compile(r"0|[1-9]\d{0,10}")  # a longer one is shown and saved as 1.23E+11
_CONVERTED = re.compile(
    rf"""true | false
    | [$€£(]? [.,]?\d[\d.,]* (e[+-]?\d+)? \s?[%)$€£]?  # a number
    | \d\d?\d?\d? [-/.] \d\d? ([-/.] \d+)? | \d\d? [-/] \d\d\d\d  # a date in figures
    | {_MONTH} [\d\s.,/-]* \d | \d\d? [\s./-]* {_MONTH} [\d\s.,/-]*  # a date in words
    | [\d\s/-]+ : [\d:.]+ (\s?[ap]m)? | \d\d? \s [ap]m?  # a time""",
    re.IGNORECASE | re.VERBOSE,
)


def with_same_keys(records: Sequence[Record]) -> list[Record]:
    """The records, each with every key that any of them has. A missing value is None."""
    blank: Record = {key: None for record in records for key in record}
    return [blank | record for record in records]


def as_csv(records: Sequence[Mapping[str, object]], columns: Sequence[str] = ()) -> str:
    """By default, the columns are the first record's keys."""
    columns = columns or list(records[0])
    rows = [columns, *([record.get(column) for column in columns] for record in records)]
    file = StringIO()
    csv.writer(file, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return file.getvalue()


def is_formula(text: str) -> bool:
    """Whether a spreadsheet would run it."""
    return bool(_FORMULA.match(text)) and not _SIGNED_NUMBER.fullmatch(text)


def _cell(value: object) -> object:
    """An apostrophe stops a spreadsheet from running =A1, or from changing 007 or May-2."""
    if not isinstance(value, str):
        return value
    text = value.replace("\r", " ")
    would_change = _CONVERTED.fullmatch(text.strip()) and not _KEPT_NUMBER.fullmatch(text)
    return f"'{text}" if would_change or _FORMULA.match(text) else text
