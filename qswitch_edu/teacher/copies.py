"""A working copy of a course, from which every edition is made. The teacher's files are only read.

The copy has the lessons that are wanted, with links and outputs that are up to date, and their
*companions*: the Python files that they import, and the other files that they name.
"""

import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from os.path import isfile
from pathlib import Path
from shutil import copyfile, copytree
from tempfile import TemporaryDirectory
from urllib.parse import unquote

import nbformat

from ..course import Course, Lesson, the_course
from ..course.code import imports_in
from ..course.lessons import LECTURE
from ..files import decoded
from .editions import read
from .links import relink
from .running import run, take_our_outputs

Say = Callable[[str], None]
_FILE_NAME = re.compile(r"""["']([^"'\n]+\.\w+)["']|\]\(([^()\s]+)""")  # in quotes, or in a link


@contextmanager
def working_copy(
    course: Course, only: str | None, say: Say, lecture: bool = False
) -> Iterator[Course]:
    """With `lecture`, the copy also has the course's lecture, or else ours."""
    lessons = course.only(only)
    for path in sorted(course.folder.glob("[!.]*.ipynb")):
        if Lesson(path) not in course.lessons and path.name != LECTURE:
            say(f"Left out {path.name}. Start a lesson's name with two digits, as in 13_x.ipynb.")
    notebooks = {x.path: relink(read(x.path), x, lessons) for x in lessons}
    if lecture:
        own = course.folder / LECTURE
        talk = own if own.is_file() else the_course().folder / LECTURE
        notebooks[talk] = read(talk)
    with copy_of(notebooks, say) as folder:
        yield Course(folder)


@contextmanager
def copy_of(notebooks: dict[Path, nbformat.NotebookNode], say: Say) -> Iterator[Path]:
    """A temporary folder with these notebooks. While it lasts, its Python files can be imported."""
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for path in notebooks:
            for name in companions(Lesson(path)):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                copyfile(path.parent / name, folder / name)
        for path, notebook in notebooks.items():
            if not take_our_outputs(notebook):
                say(f"Running {path.name}, since its code is new.")
                with TemporaryDirectory() as elsewhere:  # a notebook may write files as it runs
                    run(notebook, Path(copytree(folder, elsewhere, dirs_exist_ok=True)), path.name)
            (folder / path.name).write_bytes(f"{nbformat.writes(notebook)}\n".encode())
        sys.path.insert(0, scratch)
        try:
            yield folder
        finally:
            sys.path.remove(scratch)
            for name, module in list(sys.modules.items()):
                if Path(scratch).name in str(getattr(module, "__dict__", {}).get("__spec__")):
                    del sys.modules[name]


def companions(lesson: Lesson) -> list[str]:
    """Their paths from the lesson's folder. Nothing else there is published."""
    folder, found = lesson.path.parent, dict[str, None]()
    texts = [cell["source"] for cell in lesson.cells]
    for text in texts:  # it grows, as one Python file imports another
        for path in _named_in(text, folder):
            if (name := path.relative_to(folder).as_posix()) not in found:
                found[name] = None
                texts += [decoded(path.read_bytes())] if path.suffix == ".py" else []
    return list(found)


def companion_files(lessons: Iterable[Lesson]) -> dict[str, bytes]:
    return {name: (x.path.parent / name).read_bytes() for x in lessons for name in companions(x)}


def _named_in(text: str, folder: Path) -> Iterator[Path]:
    for package in {name.partition(".")[0] for name in imports_in(text).values()} - {"qswitch_edu"}:
        yield from sorted([*folder.glob(f"{package}.py"), *folder.glob(f"{package}/**/*.py")])
    for name in (Path(quoted or unquote(linked)) for quoted, linked in _FILE_NAME.findall(text)):
        inside = not name.is_absolute() and not any(part[0] == "." for part in name.parts)
        if inside and name.suffix != ".ipynb" and isfile(folder / name):
            yield folder / name
