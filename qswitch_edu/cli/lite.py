"""`qswitch-edu lite`: build the edition that runs in the browser."""

import argparse
from pathlib import Path

from ..teacher.publishing import publish_lite
from ..teacher.site.options import Credits
from .arguments import add_credits, add_folder_and_lessons, folder_and_lessons
from .printing import list_files, list_withdrawn, report, say


def add_arguments(command: argparse.ArgumentParser) -> None:
    add_folder_and_lessons(command)
    command.add_argument(
        "--pyodide",
        metavar="FOLDER",
        type=Path,
        help="put this Pyodide release in the site (default: browsers fetch it from its makers)",
    )
    add_credits(command)


def run(options: argparse.Namespace) -> None:
    folder, chosen = folder_and_lessons(options)
    credits = Credits(options.title, options.author)
    done = publish_lite(folder, chosen, credits, options.pyodide, say)
    report(folder, done.delivery, "file")
    list_files("Published with the lessons", done.used)
    list_withdrawn(done.delivery)
    print("Put the folder on a web host.")
    print(f'To try it here, run: python -m http.server -b 127.0.0.1 -d "{folder}"')
