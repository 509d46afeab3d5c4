"""What a release stored opens whole, and a student keeps the switch that it gave them."""

import csv
import hashlib
import shutil
from pathlib import Path

import numpy as np

import qswitch_edu as qs
from qswitch_edu.cli import main
from qswitch_edu.course import Course
from qswitch_edu.course.homework import switch_of

from .frozen import HERE, copy_worked_lessons, each_release, read


def assert_has(switch, attributes, label):
    for name, value in attributes.items():
        found = getattr(switch, name)
        if name == "q":
            found = {str(size): q for size, q in found.items()}
        elif name == "requests":
            found = [",".join(map(str, request)) for request in found]
        else:
            found = np.asarray(found).tolist()
        assert found == value, f"{label}: {name}"


@each_release()
def test_a_saved_switch_opens_whole(release):
    for file, attributes in read(release, "scenarios.json")["files"].items():
        assert_has(qs.scenarios.load(HERE / release / file), attributes, file)


@each_release()
def test_a_student_gets_the_same_switch(release):
    for call, attributes in read(release, "scenarios.json")["calls"].items():
        assert_has(eval(call, {"scenarios": qs.scenarios}), attributes, call)


@each_release()
def test_a_course_folder_keeps_its_work_and_knows_where_it_came_from(release, tmp_path, capsys):
    ledger, fresh, folder = read(release, "ledger.json"), tmp_path / "fresh", tmp_path / "course"
    folder.mkdir()
    shutil.copy(HERE / release / "ledger.json", folder / ".qswitch-edu.json")
    for name in ledger:
        (folder / name).write_text("my work")
    assert main(["lessons", str(fresh)]) == main(["lessons", str(folder)]) == 0
    said = capsys.readouterr().out
    for name, handed_out in ledger.items():
        assert (folder / name).read_text() == "my work"
        changed = hashlib.sha256((fresh / name).read_bytes()).hexdigest() != handed_out
        assert f"{name}: differs" in said if changed else name not in said


@each_release()
def test_progress_reads_a_learners_saved_verdicts(release, tmp_path, capsys):
    copy_worked_lessons(release, tmp_path)
    expected = read(release, "progress.json")
    for _ in range(2):  # before an upgrade, and after it
        capsys.readouterr()
        assert main(["progress", str(tmp_path), "--csv"]) == 0
        (row,) = csv.DictReader(capsys.readouterr().out.splitlines())
        assert {column: row[column] for column in expected} == expected
        assert main(["lessons", str(tmp_path), "--upgrade"]) == 0


@each_release()
def test_an_upgrade_carries_a_learners_answers_and_they_run(release, tmp_path):
    copy_worked_lessons(release, tmp_path)
    shutil.copy(HERE / release / "ledger.json", tmp_path / ".qswitch-edu.json")
    assert main(["lessons", str(tmp_path), "--upgrade"]) == 0
    names = {}
    for lesson in Course(tmp_path).only("03,05"):
        kept = tmp_path / "earlier" / lesson.path.name
        assert kept.read_bytes() == (HERE / release / f"{lesson.path.name}.json").read_bytes()
        for position, exercise in lesson.checks.items():
            exec(lesson.cells[position]["source"], names)
            name = exercise.rpartition(".")[2]
            names[f"{name} passed"] = lesson.exercises[name].check(names[name]).passed
    assert names["next_age passed"] and names["ssr_ages passed"]
    assert not names["the_oldest passed"] and not names["average_age passed"]


@each_release(having="homework")
def test_homework_adds_a_late_joiner_to_the_stored_switches(release, tmp_path, monkeypatch):
    homework = read(release, "homework/homework.json")
    students, secret = homework["students"], homework["secret"]
    shutil.copy(HERE / release / "homework/switches.json", tmp_path)
    monkeypatch.chdir(tmp_path)

    def add(ids, secret):
        Path("class.csv").write_text("\n".join(["id", *ids]), encoding="utf-8")
        return main(["homework", ".", "class.csv", "--secret", secret])

    assert add(students, "another secret") == 1
    # The others are left off this list, so their switches can come only from the stored file.
    assert add(["late"], secret) == 0
    assert switch_of("late") == qs.scenarios.personal("late", secret)
    for student, attributes in students.items():
        assert_has(switch_of(student), attributes, student)
    assert add([*students, "late"], secret) == 0
