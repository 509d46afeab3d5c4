"""The class list comes back as it was, but for the scores. Each export here is invented."""

import pytest

from qswitch_edu.display.spreadsheets import as_csv
from qswitch_edu.teacher.class_lists import read_class_list
from qswitch_edu.teacher.marking.gradebook import Gradebook

# Each has <> where a score goes.
CANVAS = """\ufeffStudent,ID,SIS User ID,SIS Login ID,Section,Homework (101),Current Score\r
    Points Possible,,,,,10.00,(read only)\r
"One, Zoë",48213,007,s1,NET 401,<>,-1.50\r
"Two, Bo",48214,00123457,s2,NET 401,EX,8.00\r
"Student, Test",48999,,a1b2c3d4e5,NET 401,,\r
"""
MOODLE = """First name,ID number,Assignment: Homework (Real),Assignment: Homework 2 (Real)
Zoë,007,<>,-
Bo,20260101,-,-
"""
BRIGHTSPACE = """OrgDefinedId,Username,Homework Points Grade <Numeric MaxPoints:10>,\
End-of-Line Indicator\r
#007,#rquill,<>,#\r
#00710002,#bo,4,#\r
"""


@pytest.fixture
def filled(tmp_path):
    def fill(data, column="Homework", id_column=None):
        (path := tmp_path / "class.csv").write_bytes(data)
        return Gradebook(read_class_list(path, id_column), column).filled({"007": 7.83})

    return fill


@pytest.mark.parametrize(
    "export, id_column, encoding",
    [
        (CANVAS, "SIS User ID", "utf-8"),
        (MOODLE, None, "utf-8"),
        (MOODLE.replace("(Real)", "（Real）"), None, "utf-8"),
        (BRIGHTSPACE, None, "utf-8"),
        ("Class list\r\n\r\nid;homework;name\r\n007;<>;Roy, Zoë\r\n;;\r\n", None, "cp1252"),
        ("id;Homework;name\n007;<>;Первый\n", None, "cp1251"),
        ("id,Homework,name\n007,<>,学生\n", None, "shift_jis"),
        ('id\tHomework\tnote\r\n007\t<>\t"two\tZoës"\r\n', None, "utf-16"),
    ],
)
def test_only_the_marked_cells_change(filled, export, id_column, encoding):
    before, after = (export.replace("<>", x).encode(encoding) for x in ("1", "7.83"))
    assert filled(before, id_column=id_column) == after


@pytest.mark.parametrize(
    "before, after",
    [
        ("id,name\n007\nbo,Bo,,", "id,name,Lab 1\n007,,7.83\nbo,Bo,,,\n"),
        (
            "OrgDefinedId,End-of-Line Indicator\n#007,#\n#8,#\n",
            "OrgDefinedId,Lab 1 Points Grade,End-of-Line Indicator\n#007,7.83,#\n#8,,#\n",
        ),
        ("id,a,b\n007,=A1,-2+3\nbo,@x,+4", "id,a,b,Lab 1\n007,'=A1,'-2+3,7.83\nbo,'@x,+4,\n"),
    ],
)
def test_a_missing_column_is_added_once_and_a_formula_stays_text(filled, before, after):
    assert filled(before.encode(), "Lab 1") == filled(after.encode(), "Lab 1") == after.encode()


@pytest.mark.parametrize(
    "column, words",
    [("ID", "cannot hold"), (" ", "cannot hold"), ("Lab", "Several columns"), ("Ж", "UTF-8")],
)
def test_a_column_that_cannot_take_the_scores_is_refused(filled, column, words):
    with pytest.raises(ValueError, match=words):
        filled("id,name,Lab (1),Lab (2)\n007,Zoë,,".encode("cp1252"), column)


def test_an_id_gets_an_apostrophe_only_if_a_spreadsheet_would_change_or_run_it():
    kept = ["20260101", "0", "s007", "19BCE1234", "2021-12345", "19-123-456", "7@uni.example"]
    changed = ["007", "123456789012", "12E3", "1.50", "1-2", "2026-01-01", "3-May", "Mar1", "=A1"]
    written = as_csv([{"id": student} for student in kept + changed]).splitlines()[1:]
    assert written == kept + [f"'{student}" for student in changed]
