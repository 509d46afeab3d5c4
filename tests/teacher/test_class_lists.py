import pytest

from qswitch_edu.teacher.class_lists import read_class_list

CANVAS = """\ufeffStudent,ID,SIS User ID,SIS Login ID,Section,HW1 (101)\r
    Points Possible,,,,,10.00\r
"One, Learner",48213,00123456,s1,NET 401,9.00\r
"Two, Learner",48214,00123457,s2,NET 401,8.00\r
"Student, Test",48999,,a1b2c3d4e5,NET 401,\r
"""
TITLED = "Course,NET401,\nID,40213,\n,,\nName,Student ID,Section\nOne,s1,A\nTwo,s2,A\n"


@pytest.fixture
def read(tmp_path):
    def reader(data, column=None):
        (path := tmp_path / "class.csv").write_bytes(data.encode() if type(data) is str else data)
        return [*read_class_list(path, column).ids.values()]

    return reader


@pytest.mark.parametrize(
    "data",
    [
        '\ufeffName,ID\r\n"Roy, Zoë",s1\r\n,\r\nBo, 007 \r\n',
        "Class list;\r\n\r\nName;Student ID\r\nRoy, Zoë;s1\r\nBo;'007\r\n".encode("cp1252"),
        'student_id\tname\r\ns1\tZoë\r\n="007"\tBo\r\n'.encode("utf-16"),
        '"First name","ID number","Email address"\nA,s1,s1@example.org\nB,007,s2@example.org',
        "OrgDefinedId,Username,End-of-Line Indicator\r\n#s1,#rquill,#\r\n#007,#bo,#\r\n",
        'name, id\n"Roy, Zoë", "s1"\nBo, 007',
        "Org Defined ID\n#s1\n#007",
        "PK101 class list\nid\ns1\n007",
        'id,name,note\ns1,A,"two\nlines"\n007,B,',
        "id;name\r\ns1;Первый\r\n007;Второй\r\n".encode("cp1251"),
        "name,id\n学生,s1\n表,007".encode("shift_jis"),
    ],
)
def test_a_class_list_reads_alike_however_it_is_saved(read, data):
    assert read(data) == ["s1", "007"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_an_id_may_have_accents(read, encoding):
    assert read("id\nzoë".encode(encoding)) == ["zoë"]


def test_either_of_brightspaces_ids_loses_its_hash(read):
    listed = "OrgDefinedId,Username,End-of-Line Indicator\n#00710001,#rquill,#\n#,#demo,#\n"
    assert read(listed) == ["00710001"]
    assert read(listed, "Username") == ["rquill", "demo"]


def test_a_student_is_not_taken_for_a_total(read):
    ids = ["sum.wong@uni.example", "count-basie", "total1"]
    assert read("\n".join(["id", *ids])) == ids
    assert read("first,last,id\nSum,Wong,40117\nSum Li,,sum") == ["40117", "sum"]


def test_the_column_that_is_taken_and_the_rows_that_are_skipped_are_named(read, capsys):
    assert read(CANVAS, "SIS User ID") == ["00123456", "00123457"]
    assert capsys.readouterr().out.splitlines() == [
        "The ids are in the column headed 'SIS User ID', in row 1.",
        "Skipped row 2, 'Points Possible': it has no id.",
        "Skipped row 5: it is the test student.",
    ]
    assert read(CANVAS, "sis login id") == read(TITLED, "Student ID") == ["s1", "s2"]


@pytest.mark.parametrize(
    "data, words",
    [
        (CANVAS, "'ID' in row 1, 'SIS User ID' in row 1 and 'SIS Login ID' in row 1. Which"),
        (TITLED, "'ID' in row 2 and 'Student ID' in row 4. Which one"),
        ('id,name\ns1,"One\ns2,Two\ns3,Three\n', 'Row 2 has a " that is not closed'),
        ('id,name\ns1,"One\ns2,Two"\ns3,Three\n', 'Row 2 has a " that is not closed'),
        ("id,name\ns1,One\ns2,Two\nTotal: 2,\n", "Row 4, .* looks like a total"),
        ("name,id\nOne,s1\nTotal,60723006\n", "Row 3, 'Total 60723006', looks like a total"),
        ("id\ns1\nPoints Possible\n", "Row 3, 'Points Possible', looks like a total"),
        ("id,mark\ns1,4\nAverage,4.5\n", "Row 3, .* looks like a total"),
        *((f"id\ns1\n{x}", "Row 3 .* a spreadsheet's error") for x in ("#N/A", "#REF!", "#NV")),
        *((f"OrgDefinedId\n#s1\n{x}", "Row 3 .* spreadsheet's error") for x in ("#N/A", "#REF!")),
        ("", "No column is headed id"),
        ("id,name\n", "no ids"),
        ("id\nada\nbo\n Ada", "Rows 2 and 4 both"),
        ("id\n007\n7", "Rows 2 and 3 both"),
        *((f"id\n{x}", "Format the column as text") for x in ("1.23457E+11", "2E+11", "1024.0")),
        ("name,id\nRoy, Zoe,zoe", "stray comma"),
        ("id\nExample", "reserved"),
        *((f"id\ns1\n{x}", "Row 3 .* no letter or digit") for x in ("```", "---", "?")),
        ("PK\3\4\0\0id", "Save the sheet as CSV"),
    ],
)
def test_a_doubtful_list_is_refused_with_its_cause(read, data, words):
    with pytest.raises(ValueError, match=words):
        read(data)
