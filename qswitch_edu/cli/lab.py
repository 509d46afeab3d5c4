"""`qswitch-edu lab`: open the course in JupyterLab."""

from argparse import ArgumentParser
from pathlib import Path
from urllib.parse import quote

from ..display.phrases import in_words
from ..teacher.lab import (
    COURSE,
    copy_lessons,
    course_folder,
    lesson_to_open,
    newer_lessons,
    unzipped,
)
from ..teacher.progress import read_progress
from .printing import how_to_upgrade, report, say

DEFAULT = f"default: {COURSE}, or this folder if you are in it"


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
        folder = unzipped(Path(parser.extra_args[0]).expanduser())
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
    if delivery := copy_lessons(folder):
        report(folder, delivery, "lesson", how_to_upgrade(folder))
        return
    say(f"{folder.resolve()} has its lessons, and is opened as it is.")
    if newer := newer_lessons(folder):
        say(f"These have a newer version: {in_words(newer, most=len(newer))}.")
        say(how_to_upgrade(folder))


def _place(folder: Path) -> Path:
    progress = read_progress(folder)
    for path, cause in progress.skipped.items():
        say(f"  {path.relative_to(folder)} will not be reopened: {cause}.")
    return lesson_to_open(progress)
