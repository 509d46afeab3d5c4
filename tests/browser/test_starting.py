"""`qswitch-edu lab` on a machine whose Jupyter was set up for something else."""

import json
import sys

import nbformat
import pytest
from playwright.sync_api import expect

from qswitch_edu.cli import main
from qswitch_edu.course import the_course

from .jupyter import Tab, serve

OLD_SETTINGS = {
    "jupyter_notebook_config.py": ["NotebookApp.notebook_dir"],
    "jupyter_server_config.py": ["ServerApp.preferred_dir", "FileContentsManager.root_dir"],
    "jupyter_lab_config.py": ["ServerApp.root_dir", "ContentsManager.root_dir"],
}


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_PREFER_ENV_PATH", "0")
    stale = {"argv": [str(tmp_path / "gone" / "python")], "language": "python", "display_name": "x"}
    for name in "python3", "old":
        write(tmp_path / "DATA" / "kernels" / name / "kernel.json", json.dumps(stale))
    write(tmp_path / "old" / "thesis.txt", "")
    for file, settings in OLD_SETTINGS.items():
        lines = [f"c.{setting} = {str(tmp_path / 'old')!r}" for setting in settings]
        lines += [
            "c.MappingKernelManager.default_kernel_name = 'old'",
            "c.ServerApp.contents_manager_class = 'gone.Manager'",
            "c.ServerApp.default_url = '/tree'",
            "c.LabApp.default_url = '/lab/tree/thesis.txt'",
            "c.ContentsManager.hide_globs = ['01_*']",
        ]
        write(tmp_path / "CONFIG" / file, "\n".join(lines))
    return tmp_path


def test_it_shows_the_lessons_on_its_own_python_and_keeps_other_settings(browser, home):
    assert main(["lessons", str(home / "course")]) == 0
    lesson = nbformat.read(path := home / "course" / "05_ssr.ipynb", as_version=4)
    lesson.metadata.kernelspec.name = "old"  # as the other Jupyter would have saved it
    nbformat.write(lesson, path)
    with serve(home) as server:
        names = {entry["name"] for entry in server.api("contents")["content"]}
        assert the_course().first.path.name in names and not names & {
            "thesis.txt",
            "01_swapping.ipynb",
        }
        for name in the_course().first.path.name, path.name:
            tab = Tab(browser, server, name)
            assert tab.python("import sys; print(sys.executable)") == sys.executable
            tab.page.close()
        page = browser.new_page()
        page.goto(f"{server.url}/?token={server.token}")
        expect(page.locator(".jp-Notebook:visible h1")).to_contain_text("05")  # it was saved last
        page.close()
