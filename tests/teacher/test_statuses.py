"""Which rows get a score, and what `mark` writes. A notebook here just says what it earns."""

import csv
import json
import re
import shutil
from pathlib import Path

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from qswitch_edu.teacher.marking import grades
from qswitch_edu.teacher.marking.marker import Mark

from .test_marking import BLANK, HOMEWORK, feedback, mark, moodle, rows, set_homework, zipped

CLASS = ["ada", "bo", "Cy", "20260101", "007", "=1+1", "../up"]
LOOK = "", "needs a look"
ABSENT = "", "absent"


def pretend_to_mark(code, *_):
    if code[-1] == "hang":
        return Mark({}, "Not marked yet.", "Python hung.", interrupted=True)
    score, _, problem = code[-1].partition(" ")
    points = {name: float(score) / 5 for name in HOMEWORK.questions}
    return Mark(points, f"Feedback on {score}.", problem)


def work(earns, *ids):
    code = [*(f"student = {student!r}" for student in ids), str(earns)]
    return json.dumps(new_notebook(cells=[*map(new_code_cell, code)]))


def hand_in(files, *options, name="download.zip"):
    Path(name).write_bytes(zipped(files))
    status, said = mark(name, *options)
    assert status == 0
    return said


def outcome(student):
    return rows()[student]["score"], rows()[student]["status"]


def not_marked():
    table = csv.reader(Path("marks/not-marked.csv").read_text("utf-8").splitlines()[1:])
    return {file: reason for _, file, reason in table}


@pytest.fixture(scope="module")
def term(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("term"))
        set_homework(CLASS)
        return Path.cwd()


@pytest.fixture(autouse=True)
def in_a_term(term, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(term, tmp_path / "term"))
    monkeypatch.setattr(grades, "mark", pretend_to_mark)


def test_only_a_marked_row_has_a_score_and_the_terminal_names_only_what_needs_a_look():
    files = {
        "a.ipynb": b"\xef\xbb\xbf" + work("8 A cell failed.", "ada").encode(),
        "bo/homework.ipynb": work(0, "mistyped"),
        "bo/.ipynb_checkpoints/homework-checkpoint.ipynb": "{",
        "c.ipynb": work("hang", "cy"),
    }
    said = hand_in(files)
    assert list(rows()) == ["ada", "bo", "Cy", "20260101", "'007", "'=1+1", "../up"]
    assert [*map(outcome, rows())] == [("8", "marked"), ("0", "marked"), LOOK, *[ABSENT] * 4]
    assert rows()["ada"]["problem"] == "A cell failed."
    assert "taken from its path" in rows()["bo"]["problem"]
    assert "Marked: 2. Absent: 4. Needs a look: 1.\n  'Cy': 'c.ipynb': Python hung.\n" in said
    assert "'ada'" not in said and "'bo'" not in said
    assert list(not_marked()) == ["c.ipynb"]
    assert feedback("ada") == "ada: 8 of 10\n\nFeedback on 8.\n"
    assert "not certain which notebook" in feedback("bo")
    assert feedback("Cy").startswith("Cy: not marked")
    assert len(list(Path("marks/feedback").iterdir())) == len(CLASS)
    gradebook = Path("marks/gradebook.csv").read_text().splitlines()
    assert gradebook[:6] == ["id,Homework", "ada,8", "bo,0", "Cy,", "20260101,", "007,"]


def test_a_classmates_id_leaves_both_rows_blank_until_it_is_corrected():
    hand_in({"ada.ipynb": work(10, "ada"), "bo.ipynb": work(5, "ada")})
    assert outcome("ada") == outcome("bo") == LOOK
    assert "'ada.ipynb' gets 10, 'bo.ipynb' gets 5" in rows()["ada"]["problem"]
    assert "'bo.ipynb' has the id 'ada'" in rows()["bo"]["problem"]
    assert not re.search(r"\d|ipynb", feedback("ada") + feedback("bo"))
    hand_in({"ada.ipynb": work(10, "ada"), "bo.ipynb": work(5, "bo")})
    assert [outcome("ada"), outcome("bo")] == [("10", "marked"), ("5", "marked")]
    assert not not_marked()


def test_canvas_names_a_file_by_its_own_number_whichever_id_the_students_know():
    rows_ = ["Student,ID,SIS User ID", '"L, Ada",501,ada', '"B, Bo",502,bo', '"C, Cy",503,Cy']
    Path("class.csv").write_text("\n".join(rows_))
    files = {"bbo_502_9001_homework.ipynb": work(5, "ada"), "ccy_503_9002_homework.pdf": "%PDF"}
    hand_in(files, "--id-column", "SIS User ID")
    assert outcome("ada") == outcome("bo") == outcome("Cy") == LOOK
    assert "has the id 'ada' in it, but 'bo' in its path" in rows()["bo"]["problem"]
    assert "is not a notebook" in rows()["Cy"]["problem"]


@pytest.mark.parametrize("last", ["Last name", "Surname"])
def test_moodle_names_a_folder_after_its_student(last):
    rows_ = [f"First name,{last},ID number", "Ada,Ames,ada", "Bob,Ray,bo", "Cho,Ng,Cy", "Ng,,007"]
    Path("class.csv").write_text("\n".join(rows_))
    hand_in({moodle("Bob Ray_1"): work(5, "ada"), moodle("Cho Ng_2", "work.pdf"): "%PDF"})
    assert [*map(outcome, ["ada", "bo", "Cy", "'007"])] == [LOOK, LOOK, LOOK, ABSENT]


def test_a_file_stays_listed_as_not_marked_when_someone_else_hands_in_one_of_its_name():
    hand_in({"homework.ipynb": work(5, "nobody"), "b.pdf": "%PDF"})
    said = hand_in({"homework.ipynb": work(5, "ada"), "a.pdf": "%PDF"}, name="again.zip")
    table = csv.reader(Path("marks/not-marked.csv").read_text("utf-8").splitlines()[1:])
    assert [row[:2] for row in table] == [
        ["download.zip", "b.pdf"],
        ["download.zip", "homework.ipynb"],
        ["again.zip", "a.pdf"],
    ]
    assert "1 file gave no mark" in said


def test_setting_the_homework_again_names_only_those_with_a_new_switch(capsys):
    set_homework([*CLASS, "late"])
    assert "8 students, 1 with a new switch: 'late'.\n" in capsys.readouterr().out


@pytest.mark.parametrize(
    "files, ada, bo",
    [
        ({"x.ipynb": work(10, "ada", "bo")}, LOOK, LOOK),
        ({"x.ipynb": work(10, "ada", "ADA", "example")}, ("10", "marked"), ABSENT),
        ({"bo.ipynb": work(10, "ada")}, LOOK, LOOK),
        ({"bo.ipynb": work(9, "ada"), "x.ipynb": work(9, "ada")}, ("9", "marked"), LOOK),
        ({"bo.ipynb": work(9, "ada"), "x.ipynb": work(4, "bo")}, ("9", "marked"), ("4", "marked")),
        ({"x.ipynb": work(5, "ada"), "ada.ipynb": work(10)}, LOOK, ABSENT),
        ({"x.ipynb": work(0, "ada"), "y.ipynb": work("hang", "ada")}, LOOK, ABSENT),
    ],
)
def test_a_score_is_blank_if_it_depends_on_whose_a_notebook_is(files, ada, bo):
    hand_in(files)
    assert (outcome("ada"), outcome("bo")) == (ada, bo)


def test_each_file_that_was_not_marked_is_listed_even_after_another_download():
    reasons = {
        "ada.pdf": ("%PDF", "It is not a notebook."),
        "bo/homework.ipynb": (BLANK[:500], "cut short"),
        "cy.ipynb": (BLANK, "It is blank."),
        moodle("Di Dd_908", "homework.py"): ("student = '007'", "It is not a notebook."),
        "stranger.ipynb": (work(10, "nobody"), "It has no listed id"),
    }
    hand_in({name: content for name, (content, _) in reasons.items()})
    hand_in({}, name="late.zip")
    assert not_marked().keys() == reasons.keys()
    assert all(reason in not_marked()[name] for name, (_, reason) in reasons.items())
    assert [*map(outcome, ["ada", "bo", "Cy", "'007"])] == [LOOK, LOOK, LOOK, ABSENT]


@pytest.mark.parametrize(
    "late, expected, words",
    [
        ({"new.ipynb": work(6, "ada")}, ("6", "marked"), "earlier mark was 8 for 'a.ipynb'"),
        ({"ada.pdf": "%PDF"}, ("8", "marked"), "not a notebook. The earlier mark stands"),
        ({"new.ipynb": work("hang", "ada")}, LOOK, "earlier mark was 8"),
        ({"ada.ipynb": work(0)}, LOOK, "earlier mark was 8"),
        ({"a.ipynb": work(8, "ada"), "b.ipynb": work(9, "ada")}, LOOK, "earlier mark was 8"),
    ],
)
def test_no_mark_changes_silently(late, expected, words):
    hand_in({"a.ipynb": work(8, "ada")})
    hand_in(late)
    assert outcome("ada") == expected and words in rows()["ada"]["problem"]
    hand_in({})
    assert outcome("ada") == expected


@pytest.mark.parametrize("earns", [5, "hang"])
def test_marking_the_first_download_again_never_undoes_a_resubmission(earns):
    first = {"a.ipynb": work(earns, "ada"), "b.ipynb": work(7, "mistyped")}
    late = {"new.ipynb": work(9, "ada")}
    hand_in(first)
    hand_in(late, name="late.zip")
    for _ in range(2):
        said = hand_in(first | {"b.ipynb": work(7, "bo")})
        assert [outcome("ada"), outcome("bo")] == [LOOK, ("7", "marked")]
        assert re.search("replaced this notebook.*9 for 'new.ipynb'", said)
    hand_in(late, name="late.zip")
    assert outcome("ada") == ("9", "marked") and "9 for" not in rows()["ada"]["problem"]


@pytest.mark.parametrize("kept", ["a.ipynb", "b.ipynb"])
def test_either_of_two_notebooks_counts_once_the_other_is_removed(kept):
    both = {"a.ipynb": work(10, "ada"), "b.ipynb": work(5, "ada")}
    hand_in(both)
    hand_in({kept: both[kept]})
    assert outcome("ada") == ("10" if kept == "a.ipynb" else "5", "marked")


@pytest.mark.parametrize("path", ["x.ipynb", "bo.ipynb"])
def test_correcting_an_id_takes_the_notebook_from_the_classmate(path):
    hand_in({path: work(10, "ada")})
    hand_in({path: work(10, "bo")})
    assert [outcome("ada"), outcome("bo")] == [ABSENT, ("10", "marked")]


def test_a_classmates_own_mark_comes_back_once_a_mistyped_id_is_corrected():
    own = {"a.ipynb": work(5, "ada")}
    hand_in(own)
    for student in "ada", "bo":
        hand_in({"x.ipynb": work(3, student)}, name="late.zip")
    assert outcome("ada") == LOOK and "5 for 'a.ipynb'" in rows()["ada"]["problem"]
    hand_in(own)
    assert [outcome("ada"), outcome("bo")] == [("5", "marked"), ("3", "marked")]


@pytest.mark.parametrize("other", [5, "hang"])
def test_a_later_file_that_cannot_be_used_leaves_a_doubtful_row_its_paths_and_marks(other):
    hand_in({"a.ipynb": work(10, "ada"), "b.ipynb": work(other, "ada")})
    hand_in({"ada.pdf": "%PDF"}, name="late.zip")
    assert outcome("ada") == LOOK
    assert re.search("'a.ipynb' gets 10.*'ada.pdf' is not a notebook", rows()["ada"]["problem"])


def test_a_shorter_class_list_loses_no_row_and_an_edited_table_is_kept(monkeypatch):
    hand_in({"a.ipynb": work(8, "ada"), "b.ipynb": work(7, "007")})
    before = rows()
    set_homework(["late"])
    hand_in({"late.ipynb": work(9, "late")})
    assert outcome("late") == ("9", "marked") and rows() == before | {"late": rows()["late"]}
    Path("marks/grades.csv").write_text("mine")
    monkeypatch.setattr(grades, "mark", None)  # nothing is marked twice
    assert "kept as they are:\n  grades.csv" in hand_in({"late.ipynb": work(9, "late")})
    assert Path("marks/grades.csv").read_text() == "mine"
    assert rows("marks/grades-2.csv")["ada"]["score"] == "8"


def test_a_second_run_at_once_is_refused(monkeypatch, capsys):
    def mark_during_another_run(*args):
        assert mark("download.zip")[0] == 1
        return pretend_to_mark(*args)

    monkeypatch.setattr(grades, "mark", mark_during_another_run)
    hand_in({"a.ipynb": work(10, "ada")})
    assert "Another run is marking into marks" in capsys.readouterr().err
    assert outcome("ada") == ("10", "marked")


def test_a_change_to_the_homeworks_code_blanks_a_mark_and_one_to_its_words_does_not():
    hand_in({"a.ipynb": work(8, "ada")})
    path = Path("hw/homework.ipynb")
    original = path.read_bytes()
    path.write_bytes(original.replace(b"### END HIDDEN", b"pass  ### END HIDDEN"))
    hand_in({})
    assert outcome("ada") == LOOK and "earlier mark was 8" in rows()["ada"]["problem"]
    path.write_bytes(original.replace(b"a better fibre", b"a new fibre"))
    hand_in({})
    assert outcome("ada") == ("8", "marked")


@pytest.mark.parametrize("other", ["switches", "questions"])
def test_another_homeworks_folder_is_refused(capsys, other):
    hand_in({"a.ipynb": work(8, "ada")})
    before = rows()
    if other == "switches":
        shutil.rmtree("hw")
        set_homework(CLASS, "a resit")
    else:
        path = Path("hw/homework.ipynb")
        path.write_bytes(path.read_bytes().replace(b"lottery_", b"new_"))
    assert mark("download.zip")[0] == 1
    assert f"with other {other}. Choose another --out" in capsys.readouterr().err
    assert rows() == before
