import os
import subprocess
import sys
from unittest import mock

import nbformat
from nbgrader.api import Gradebook

from qswitch_edu.cli import main
from qswitch_edu.exercises import of_lesson

from ..running import ACTIVATED


def nbgrader(course, *arguments):
    command = [sys.executable, "-m", "nbgrader", *arguments]
    done = subprocess.run(command, cwd=course, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_nbgrader_gives_a_solved_submission_full_marks_and_a_blank_one_none(tmp_path):
    """Every lesson is released; two are marked here, and all of them in benchmarks/grading.py."""
    assert marks(tmp_path, [2, 7]) == {"solved": (8, 8), "blank": (0, 8)}


@mock.patch.dict(os.environ, ACTIVATED)  # nbgrader looks for alembic on the path
def marks(course, lessons):
    (course / "nbgrader_config.py").write_text("c.CourseDirectory.course_id = 'switch'\n")
    assert main(["lessons", str(course / "source" / "ps"), "--nbgrader"]) == 0
    nbgrader(course, "generate_assignment", "ps")
    for path in (course / "release" / "ps").glob("*.ipynb"):
        if (number := int(path.name[:2])) not in lessons:
            continue
        notebook = nbformat.read(path, as_version=4)
        for student in "blank", "solved":
            for cell in notebook.cells:
                if student == "solved" and (name := cell.metadata.get("exercise")):
                    assert "raise NotImplementedError" in cell.source
                    imports = cell.source.split(f"def {name}(")[0]
                    cell.source = imports + of_lesson(number)[name].source
            (folder := course / "submitted" / student / "ps").mkdir(parents=True, exist_ok=True)
            nbformat.write(notebook, folder / path.name)
    nbgrader(course, "autograde", "ps")
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as book:
        return {
            student: tuple(
                sum(
                    getattr(one, field)
                    for one in book.find_submission("ps", student).notebooks
                    if int(one.name[:2]) in lessons
                )
                for field in ("score", "max_score")
            )
            for student in ("solved", "blank")
        }
