"""The lessons and the homework, through real nbgrader as far as its CSV."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from qswitch_edu.cli import main
from qswitch_edu.course import the_course
from qswitch_edu.course.homework import entry_of
from qswitch_edu.scenarios import personal
from qswitch_edu.teacher import editions
from qswitch_edu.teacher.marking.cells import name_of

from ..running import ACTIVATED
from .mishaps import MISHAPS, worked
from .test_homework import QUESTIONS, SECRET, SOURCE, adding, answers_for, hidden, solution

pytestmark = pytest.mark.slow
GUIDE = (Path(__file__).parents[2] / "docs" / "marking.md").read_text(encoding="utf-8")
SETTINGS = re.search(r"```py\n(from .*?)```", GUIDE, re.DOTALL)[1]
WARNS = "np.log(0)\nhw.mark(nothing, lambda x: np.exp(np.log(0)))"  # the test of a sixth question
BORROWED = [
    "{0} = ex.{0}",
    "{0} = ex.{0}.reference",
    "def {0}(*args):\n    return ex.{0}(*args)",
    "{0} = ex.{0}.working(None)",
]


def nbgrader(course, *arguments):
    command = [sys.executable, "-m", "nbgrader", *arguments]
    env = os.environ | ACTIVATED  # nbgrader looks for alembic on the path
    done = subprocess.run(command, cwd=course, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def exported(course):
    """Each student's (score, out of)."""
    nbgrader(course, "export")
    with (course / "grades.csv").open() as file:
        rows = csv.DictReader(file)
        return {row["student_id"]: (float(row["score"]), float(row["max_score"])) for row in rows}


def test_only_a_students_own_answers_earn_a_lessons_marks(tmp_path):
    """Every lesson is released; two are marked here, and all of them in benchmarks/grading.py."""
    solved, total = (
        len(the_course()[2].exercises | the_course()[7].exercises),
        len(the_course().exercises),
    )
    scores = {"solved": (solved, total), "blank": (0, total), "borrowed": (0, total)}
    assert marks(tmp_path, [2, 7]) == scores


def test_marking_a_lesson_skips_the_scoreboard_and_no_answer_or_test():
    for lesson in the_course():
        cells = nbformat.reads(editions.graded(lesson).decode(), as_version=4).cells
        code = [x for x in cells if x.cell_type == "code"]
        skipped = [x for x in code if "skip-execution" in x.metadata.get("tags", [])]
        assert not [x for x in skipped if "nbgrader" in x.metadata]
        assert not [x for x in code if "qs.scoreboard(" in x.source and x not in skipped]


def marks(course, lessons, *options):
    assert main(["lessons", str(course / "source" / "ps"), "--nbgrader"]) == 0
    (course / "nbgrader_config.py").write_text(SETTINGS)
    nbgrader(course, "generate_assignment", "ps")
    for path in (course / "release" / "ps").glob("*.ipynb"):
        if (number := int(path.name[:2])) not in lessons:
            continue
        for student in "blank", "solved", "borrowed":
            notebook = nbformat.read(path, as_version=4)
            for i, cell in enumerate(x for x in notebook.cells if "exercise" in x.metadata):
                assert "raise NotImplementedError" in cell.source
                name = cell.metadata.exercise
                imports, check = cell.source.split(f"def {name}(")[0], cell.source.splitlines()[-1]
                if student == "solved":
                    cell.source = f"{imports}{the_course()[number].exercises[name].source}\n{check}"
                elif student == "borrowed":
                    cell.source = f"{imports}{BORROWED[i % len(BORROWED)].format(name)}\n{check}"
            (folder := course / "submitted" / student / "ps").mkdir(parents=True, exist_ok=True)
            nbformat.write(notebook, folder / path.name)
    nbgrader(course, "autograde", "ps", *options)
    return exported(course)


def hand_in(course, student, cells):
    """Submit the released folder, with these cells' code replaced."""
    folder = shutil.copytree(course / "release" / "hw", course / "submitted" / student / "hw")
    notebook = nbformat.read(folder / "homework.ipynb", as_version=4)
    for cell in notebook.cells:
        cell.source = cells.get(name_of(cell), cell.source)
    nbformat.write(notebook, folder / "homework.ipynb")
    return folder


def typed_in(student):
    """Only the numbers, to four significant figures."""
    rounded = {}
    for name, x in answers_for(personal(student, SECRET)).items():
        rounded[name] = [float(f"{y:.4g}") for y in x] if isinstance(x, list) else f"{x:.4g}"
    return {name: f"{name} = {x}" for name, x in rounded.items()}


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    course = tmp_path_factory.mktemp("course")
    students = ["ada", "by_hand", "whole_copy", "numbers", "blank", "own_file", "no_tests"]
    students += ["partly", *MISHAPS]
    (course / "nbgrader_config.py").write_text(SETTINGS)
    command = ["homework", str(course / "source" / "hw"), str(course / "class.csv")]
    (course / "class.csv").write_text("\n".join(["id", *students]))
    assert main([*command, "--secret", SECRET]) == 0
    nbgrader(course, "generate_assignment", "hw")
    (course / "class.csv").write_text("\n".join(["id", *students, "late"]))
    source = nbformat.read(course / "source" / "hw" / "homework.ipynb", as_version=4)
    adding(solution("nothing = 0"), hidden(WARNS))(source.cells)
    nbformat.write(source, course / "source" / "hw" / "homework.ipynb")
    assert main([*command, "--secret", SECRET]) == 0
    nbgrader(course, "generate_assignment", "hw", "--force")

    hand_in(course, "ada", worked(" Ada") | {"nothing": "nothing = 0"})
    hand_in(course, "late", worked("late"))
    hand_in(course, "by_hand", typed_in("by_hand"))
    hand_in(course, "blank", {})
    one_slip = SOURCE["upgraded_ages"] + "\nupgraded_ages[0] += 1"
    hand_in(course, "partly", worked("partly") | {"upgraded_ages": one_slip})
    hand_in(course, "whole_copy", worked("ada"))
    hand_in(course, "unlisted", worked("example"))
    hand_in(course, "numbers", worked("numbers") | typed_in("ada"))
    hand_in(course, "no_tests", {f"{name}-test": "pass" for name in QUESTIONS})
    path = hand_in(course, "own_file", worked("ada")) / "switches.json"
    switches = json.loads(path.read_text())
    path.write_text(json.dumps(switches | {entry_of("own_file"): switches[entry_of("ada")]}))
    for student, mishap in MISHAPS.items():
        path = hand_in(course, student, worked(student)) / "homework.ipynb"
        mishap((notebook := nbformat.read(path, as_version=4)).cells)
        path.write_text(json.dumps(notebook))
    nbgrader(course, "autograde", "hw")
    nbgrader(course, "generate_feedback", "hw")
    return course


def test_only_work_on_a_students_own_switch_earns_the_homeworks_marks(course):
    right = dict.fromkeys(["late", "by_hand", *MISHAPS], (10, 12))
    right |= {"ada": (12, 12), "partly": (9.83, 12)}
    wrong = ["blank", "whole_copy", "unlisted", "numbers", "no_tests", "own_file"]
    assert exported(course) == right | dict.fromkeys(wrong, (0, 12))


def test_the_secret_is_in_no_file_of_the_course(course):
    files = [path for path in course.rglob("*") if path.is_file()]
    assert {"release", "feedback", "gradebook.db"} <= {
        x.relative_to(course).parts[0] for x in files
    }
    assert not [path for path in files if SECRET.encode() in path.read_bytes()]


def test_the_release_has_no_solution_hidden_test_or_id(course):
    text = "".join(path.read_text("utf-8") for path in (course / "release" / "hw").iterdir())
    assert "hw.check_form" in text and "six questions, worth 12 points" in text
    assert not [word for word in ("_solve", "hw.mark", "ages.append", "by_hand") if word in text]


def test_the_feedback_says_why_marks_were_lost(course):
    def feedback(student):
        return (course / "feedback" / student / "hw" / "homework.html").read_text("utf-8")

    assert "The answer is too " in feedback("whole_copy")
    assert "is not on the class list" in feedback("unlisted")
    assert "_solve" not in feedback("whole_copy") + feedback("ada")
