"""A folder stays the course that it was made as, under `lab`, `progress` and `--upgrade`."""

import json
import re
import shutil
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from qswitch_edu.cli import main
from qswitch_edu.course import the_course
from qswitch_edu.course.lessons import CELL_HASHES, cell_hashes
from qswitch_edu.teacher import build_copy, editions, safe_writing

from ..released.frozen import copy_handed_out, copy_worked_lessons, each_release, read
from .test_own_course import contents, in_an_empty_folder, write  # noqa: F401
from .test_publishing import BLANK, EXTRA, as_released, put

KINDS = {
    "from": ("--from mine", "03_age.ipynb"),
    "only": ("--only 05,06", "05_ssr.ipynb"),
    "core": ("--core --only 00,03", "00_start_here.ipynb"),
    "solutions": ("--solutions", "00_start_here.ipynb"),
    "new names": ("--from mine --only 13", "13_tries.ipynb"),
}
OURS = [lesson.path.name for lesson in the_course()]


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """A folder of each kind, and the teacher's own."""
    home = tmp_path_factory.mktemp("made")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(home)
        patch.setattr(build_copy, "run", lambda *_: None)  # no test here needs stored outputs
        write("mine/13_tries.ipynb", new_markdown_cell("# 13 · Tries"), new_code_cell(BLANK))
        put({"extra.py": EXTRA})
        age = editions.read(the_course()[3])
        age.cells[0].source += "\n\nMy own words."
        age.metadata.language_info.version = "3.12"  # as the teacher's Jupyter saved it
        nbformat.write(age, "mine/03_age.ipynb")
        for kind, (flags, _) in KINDS.items():
            assert main(["lessons", kind, *flags.split()]) == 0
    return home


@pytest.fixture
def run(monkeypatch, capsys):
    """What a command prints. For `lab`, that ends with the address that it would open."""
    monkeypatch.setattr("jupyterlab.labapp.LabApp.launch_instance", lambda flags: print(flags[0]))

    def run(*words):
        capsys.readouterr()
        assert main(words) == 0
        return capsys.readouterr().out

    return run


def unzipped(source, folder="student"):
    shutil.copytree(source, folder, ignore=shutil.ignore_patterns(".*"))


@pytest.mark.parametrize("copy", [shutil.copytree, unzipped])
@pytest.mark.parametrize("kind", KINDS)
def test_lab_opens_a_folder_as_it_is_from_outside_and_inside(made, run, monkeypatch, kind, copy):
    copy(made / kind, student := Path("student").resolve())
    before = contents(student)
    said = run("lab", "student")
    monkeypatch.chdir(student)
    for words in said, run("lab"):
        assert words.splitlines()[1:] == [f"--LabApp.default_url=/lab/tree/{KINDS[kind][1]}"]
    assert contents(student) == before


def test_lab_finds_a_folder_that_was_unzipped_into_another_of_its_name(made, run):
    unzipped(made / "only", "student/student")
    before = contents(".")
    assert run("lab", "student").endswith("/tree/05_ssr.ipynb\n")
    assert contents(".") == before


def test_lab_reopens_a_teachers_own_lesson(made, run):
    shutil.copytree(made / "from", "student")
    with open("student/13_tries.ipynb", "a") as lesson:
        lesson.write("\n")
    assert run("lab", "student").endswith("/tree/13_tries.ipynb\n")


def test_lab_copies_beside_unrelated_notebooks_and_never_brings_back_a_deleted_lesson(run):
    write("01_another_course.ipynb")
    run("lab")
    assert sorted(path.name for path in Path("qswitch-course").glob("*.ipynb")) == OURS
    Path("qswitch-course", OURS[1]).unlink()
    before = contents(".")
    assert "newer" not in run("lab")
    assert contents(".") == before


def test_lab_finishes_a_copy_that_was_stopped(run, monkeypatch):
    write_new = safe_writing.write_new

    def stop(path, *rest, **options):
        if path.name == OURS[2]:
            raise KeyboardInterrupt
        return write_new(path, *rest, **options)

    with monkeypatch.context() as patch:
        patch.setattr(safe_writing, "write_new", stop)
        assert main(["lab"]) == 130
    assert f"wrote {len(OURS) - 2} lessons" in run("lab")


@each_release()
def test_lab_tells_of_newer_lessons_in_a_releases_whole_course(release, run):
    copy_handed_out(release, Path("student"))
    before = contents(".")
    said = run("lab", "student")
    assert "newer version: " in said and "03_age.ipynb" in said and '"student" --upgrade' in said
    assert contents(".") == before


@pytest.mark.parametrize("names", [OURS[3:6], [*OURS, "13_x.ipynb"], [*OURS, "extra.py"]])
def test_lab_leaves_a_releases_folder_that_was_cut_or_added_to(names, run):
    as_released("student", dict.fromkeys(names, "a teacher's lesson"))
    before = contents(".")
    assert "--upgrade" not in run("lab", "student")
    assert contents(".") == before


def test_a_teachers_edit_of_our_lesson_in_a_releases_folder_needs_from(capsys):
    copy_handed_out("73ebe0a", Path("student"))
    ledger = read("73ebe0a", "ledger.json") | {"03_age.ipynb": "0" * 64}  # the teacher's version
    Path("student", safe_writing.LEDGER).write_text(json.dumps(ledger))
    before = contents(".")
    assert main(["lessons", "student", "--upgrade"]) == 1
    assert "Add --from" in capsys.readouterr().err and contents(".") == before


def test_an_upgrade_keeps_the_solutions_edition(made, run):
    unzipped(made / "solutions")
    Path("student/03_age.ipynb").unlink()
    run("lessons", "student", "--upgrade")
    assert (
        Path("student/03_age.ipynb").read_bytes() == (made / "solutions/03_age.ipynb").read_bytes()
    )


@pytest.mark.parametrize("more", [[], ["--upgrade"]])
def test_our_lessons_never_go_into_a_teachers_course(made, more, capsys):
    unzipped(made / "from")
    before = contents(".")
    assert main(["lessons", "student", *more]) == 1
    assert "holds a teacher's own course" in capsys.readouterr().err
    assert contents(".") == before


@pytest.mark.parametrize("kind", ["only", "core"])
def test_an_upgrade_keeps_to_the_part_that_the_folder_has(made, run, kind):
    unzipped(made / kind)
    lesson = max(Path("student").iterdir())
    answered = lesson.read_text("utf-8").replace('"    ...', '"    return 0', 1)
    notebook = nbformat.reads(answered, 4)
    notebook.cells[0].source += " An older wording."
    notebook.metadata[CELL_HASHES][0][1] = cell_hashes(notebook.cells)[notebook.cells[0].id]
    nbformat.write(notebook, lesson)
    assert "Your answers" in run("lessons", "student", "--upgrade")
    fresh = {x.name: editions.read(x).cells for x in (made / kind).glob("*.ipynb")}
    for path in Path("student").glob("*.ipynb"):
        cells = [x.source.replace("    return 0", "    ...") for x in editions.read(path).cells]
        assert cells == [cell.source for cell in fresh.pop(path.name)]
    assert not fresh


def test_progress_counts_what_was_handed_out_however_it_was_renamed_or_broken(made, run):
    unzipped(made / "from")
    tries = Path("student/13_tries.ipynb")
    Path("student/mine.ipynb").write_text(tries.read_text().replace("def tries(s):", "def (:"))
    tries.unlink()
    shutil.copy("student/03_age.ipynb", "student/03_age-Copy1.ipynb")
    rows = [line.split() for line in run("progress", "student").splitlines()]
    assert [row[:4] for row in rows if row and row[0].isdigit()] == [
        ["03", "Age", "0/3", "0/4"],
        ["13", "Tries", "-", "0/1"],
    ]
    assert "missing" not in sum(rows, [])


def test_progress_still_counts_a_released_lesson_beside_a_teachers(made, run):
    unzipped(made / "new names")
    copy_worked_lessons("73ebe0a", Path("student"))
    said = run("progress", "student")
    assert re.findall(r"(?m)^\d\d", said) == ["03", "05", "13"] and "2 passed" in said


def test_progress_from_a_teachers_folder_counts_only_what_was_handed_out(made, run):
    said = run("progress", str(made / "new names"), "--from", str(made / "mine"))
    assert "0 passed, 0 failed, 1 untried." in said and "03 Age" not in said


def test_a_teacher_is_told_of_words_about_a_lesson_that_is_not_there(run):
    words = "Lesson 13 builds on lessons 03, 05 and 07, and lasts 20 minutes."
    write("mine/13_tries.ipynb", new_markdown_cell(words))
    write("mine/05_ssr.ipynb", new_markdown_cell("# Mine"))
    said = run("lessons", "student", "--from", "mine")
    assert "13_tries.ipynb mentions lessons that are not there: 03 and 07." in said
    assert said.count("mentions") == 1
