"""Running notebooks, for tests and benchmarks. As a script, it refreshes the lessons' outputs:

python -m tests.running notebooks/05_ssr.ipynb
"""

import os
import sys
from pathlib import Path

import ipywidgets
import nbformat
from nbclient import NotebookClient

from qswitch_edu.course import Course, Lesson
from qswitch_edu.teacher import editions
from qswitch_edu.teacher.links import relink
from qswitch_edu.teacher.stored_outputs import run

ACTIVATED = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}


def execute(notebook, **options):
    client = NotebookClient(
        notebook,
        timeout=300,
        store_widget_state=False,
        record_timing=False,
        coalesce_streams=True,
        **options,
    )
    return client.execute()


def walk(panel):
    """Move every control to both ends and back. Fails on any error; returns the number of moves."""
    moves = 0
    for control in panel.controls():
        if isinstance(control, ipywidgets.Dropdown):
            name, ends = "index", [0, len(control.options) - 1]
        else:
            name, ends = "value", [getattr(control, "min", False), getattr(control, "max", True)]
        for value in [*ends, getattr(control, name)]:
            setattr(control, name, value)
            assert not panel.error, f"{control.description} = {value}: {panel.error}"
            moves += 1
    return moves


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:]):
        notebook, lessons = editions.read(path), Course(path.parent).lessons
        if Lesson(path) in lessons:
            relink(notebook, Lesson(path), lessons)
        run(notebook, path.parent, path.name)
        nbformat.write(notebook, path)
