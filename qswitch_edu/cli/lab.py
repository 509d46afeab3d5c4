"""`qswitch-edu lab`: open the course in JupyterLab."""

from argparse import ArgumentParser
from pathlib import Path
from urllib.parse import quote

from ..course import the_course
from ..display.phrases import in_words
from ..teacher import editions
from ..teacher.delivery import PENDING, deliver, superseded
from ..teacher.handouts import lessons_in, made_with
from ..teacher.progress import read_progress
from .common import report, say
from .lessons import how_to_upgrade

COURSE = Path("qswitch-course")
DEFAULT = f"default: {COURSE}, or this folder if you are in it"


def course_folder(above: Path = Path()) -> Path:
    """The folder `above` if it has lessons, or else the usual one inside it."""
    here = _unzipped(above)
    usual = _unzipped(above / COURSE)
    return here if lessons_in(here) and not read_progress(usual).worked else usual


def _unzipped(folder: Path) -> Path:
    """Windows unzips a folder into another of the same name."""
    inner = folder / folder.resolve().name
    return inner if lessons_in(inner) and not lessons_in(folder) else folder


def add_arguments(command: ArgumentParser) -> None:
    command.epilog = "Other flags go to JupyterLab."
    command.add_argument("dir", metavar="DIR", nargs="?", help=f"your working folder ({DEFAULT})")


def launch(arguments: list[str]) -> None:
    from jupyter_server import serverapp
    from jupyterlab.labapp import LabApp
    from traitlets.config.loader import KVArgParseConfigLoader

    from ..teacher.lab_server import run_lab

    # Only JupyterLab's own parser knows which flags take a value. DIR is what it leaves over.
    aliases = serverapp.aliases | LabApp.aliases
    parser = KVArgParseConfigLoader(arguments, aliases=aliases, flags=LabApp.flags)
    given = parser.load_config()
    flags = list(arguments)
    for word in parser.extra_args:
        flags.remove(word)
    flags += [f"--ServerApp.file_to_run={Path(x).resolve()}" for x in parser.extra_args[1:]]
    above = given.ServerApp.get("root_dir")  # from --notebook-dir
    if parser.extra_args:
        folder = _unzipped(Path(parser.extra_args[0]).expanduser())
    else:
        folder = course_folder(Path(above or "").expanduser())
    root = Path(above or folder).expanduser().resolve()
    if not folder.resolve().is_relative_to(root):
        raise ValueError(
            f"JupyterLab cannot show {folder}, which is outside its root folder {above}. "
            "Leave out the flag that sets the root."
        )
    _prepare(folder)
    if "default_url" not in given.LabApp:
        start = _place(folder.resolve()).relative_to(root).as_posix()
        flags.insert(0, f"--LabApp.default_url=/lab/tree/{quote(start, errors='replace')}")
    run_lab(root, flags)


def _prepare(folder: Path) -> None:
    """Copy the lessons into a folder that has none, or finish a copy that was stopped."""
    ours = {lesson.path.name: editions.student(lesson) for lesson in the_course()}
    is_ours = not made_with(folder)
    if not lessons_in(folder) or (is_ours and (folder / PENDING).exists()):
        report(folder, deliver(folder, ours), "lesson", how_to_upgrade(folder))
        return
    say(f"{folder.resolve()} has its lessons, and is opened as it is.")
    if is_ours and (newer := superseded(folder, ours)):
        say(f"These have a newer version: {in_words(newer, most=99)}.")
        say(how_to_upgrade(folder))


def _place(folder: Path) -> Path:
    """The lesson that the learner saved last, or else the first."""
    progress = read_progress(folder)
    for path, cause in progress.skipped.items():
        print(f"  {path.relative_to(folder)} will not be reopened: {cause}.", flush=True)
    saved = [one.path for one in progress.worked if one.path.suffix == ".ipynb"]
    return saved[-1] if saved else lessons_in(folder)[0]
