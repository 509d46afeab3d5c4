"""A lecturer's folder, taken by the real commands all the way to a student's JupyterLab."""

import shutil
import subprocess
import sys

import nbformat
from nbformat.v4 import new_code_cell
from playwright.sync_api import expect

from qswitch_edu.course import Course

from ..teacher.test_own_course import blocks, contents
from .jupyter import Tab, serve


def test_a_lecturers_course_reaches_a_student_as_it_was_made(browser, tmp_path):
    def command(line):
        words = [sys.executable, "-m", "qswitch_edu", *line.split()]
        return subprocess.check_output(words, cwd=tmp_path, text=True)

    # The lecturer keeps three lessons, cuts one short, and adds an exercise to another.
    command("lessons mine --lecture")
    mine = Course(tmp_path / "mine")
    for lesson in set(mine) - set(mine.only("00,02,03")):
        lesson.path.unlink()
    slot, age = (nbformat.read(mine[number].path, 4) for number in (2, 3))
    del slot.cells[len(mine[2].core) :]
    age.cells[0].source += "\n\nBring this to Tuesday's class."
    age.cells[2:] = [new_code_cell(blocks("py")[0].strip().replace("...", "return 1 / s"))]
    nbformat.write(slot, mine[2].path)
    nbformat.write(age, mine[3].path)
    (mine.folder / "extra.py").write_text(blocks("python")[0])
    said = command("lessons student --from mine")
    assert "Running 03_age" in said and said.count("Running") == 1

    # The student gets it as a zip, without its hidden files.
    folder = tmp_path / "course"
    shutil.copytree(tmp_path / "student", folder, ignore=shutil.ignore_patterns(".*"))
    given = contents(folder)
    with serve(tmp_path) as server:
        assert contents(folder) == given
        assert "--upgrade" not in (tmp_path / "server.log").read_text()
        page = browser.new_page()
        page.goto(f"{server.url}/?token={server.token}")
        expect(page.locator(".jp-Notebook:visible h1")).to_contain_text("00")
        listed = ["00_start_here.ipynb", "02_one_slot.ipynb", "03_age.ipynb", "extra.py"]
        expect(page.locator(".jp-DirListing-itemText")).to_have_text(listed)
        expect(page.locator(".jp-Notebook:visible td a")).to_have_text(["02 One slot", "03 Age"])
        page.close()

        tab = Tab(browser, server, "03_age.ipynb").run_all()
        expect(tab.page.get_by_text("Bring this to Tuesday's class.").last).to_be_visible()
        expect(tab.page.locator(".qs-panel .qs-view")).to_have_count(1)
        exercise = tab.page.locator(".jp-CodeCell", has_text="extra.tries.check")
        expect(exercise).to_contain_text("tries: not tried yet")
        for answer, verdict in ("s", "That is the probability"), ("s**-1", "tries: passed"):
            exercise.locator(".cm-content").fill(blocks("py")[0].replace("...", f"return {answer}"))
            tab.run_cell(2)
            expect(exercise).to_contain_text(verdict)
        tab.command("docmanager:save")
        assert tab.errors == []
        tab.page.close()

    changed = [path.name for path, data in given.items() if path.read_bytes() != data]
    assert changed == ["03_age.ipynb"]
    assert "course: 1 passed, 0 failed, 4 untried." in command("progress course")
