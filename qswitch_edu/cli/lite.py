"""`qswitch-edu lite`: build the edition that runs in the browser."""

import argparse
from pathlib import Path

from ..teacher.delivery import deliver
from .common import (
    NO_SOLUTIONS,
    add_folder_and_lessons,
    clear_away,
    folder_and_lessons,
    left_over,
    list_files,
    report,
    say,
    source_of,
)


def add_arguments(command: argparse.ArgumentParser) -> None:
    add_folder_and_lessons(command)
    command.add_argument(
        "--pyodide",
        metavar="FOLDER",
        type=Path,
        help="put this Pyodide release in the site (default: browsers fetch it from its makers)",
    )
    command.set_defaults(run=_lite)


def _lite(options: argparse.Namespace) -> None:
    from ..teacher.lesson_files import used_files
    from ..teacher.working_copies import working_copy
    from ..teacher.lite import lite_files, refuse_missing_parts

    folder, only = folder_and_lessons(options)
    if (folder / "index.html").exists() and not (folder / "jupyter-lite.json").exists():
        raise ValueError(
            f"{folder} holds another site, whose front page would be replaced. "
            f"Give the browser edition a folder of its own, such as {folder / 'lite'}."
        )
    for site in folder.resolve().parents:
        if (site / NO_SOLUTIONS).exists():
            raise ValueError(
                f"{site} is a site without solutions, and the browser edition holds them. "
                "Choose a folder outside it."
            )
    refuse_missing_parts(options.pyodide)
    with working_copy(source_of(options), only, say, core=options.core) as course:
        files = lite_files(course, options.pyodide)
        published = used_files(course)
    report(folder, deliver(folder, files, refresh=True), "file")
    list_files("Published with the lessons", published)
    clear_away(folder, left_over(folder, files, "files/**/*"))
    print("Put the folder on a web host.")
    print(f'To try it here, run: python -m http.server -b 127.0.0.1 -d "{folder}"')
