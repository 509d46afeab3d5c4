"""`qswitch-edu lite`: build the edition that runs in the browser."""

import argparse
from pathlib import Path

from ..teacher.folders import deliver
from ..teacher.lite import lite_files
from .common import Commands, report


def add_to(commands: Commands) -> None:
    lite = commands.add_parser("lite", help="build a site in which the lessons run in the browser")
    lite.add_argument("dir", metavar="DIR", type=Path)
    lite.add_argument(
        "--pyodide",
        metavar="FOLDER",
        type=Path,
        help="put this Pyodide release in the site (default: browsers fetch it from its makers)",
    )
    lite.set_defaults(run=_lite)


def _lite(options: argparse.Namespace) -> None:
    folder = options.dir
    report(folder, deliver(folder, lite_files(options.pyodide), refresh=True), "file")
    print("Put the folder on a web host.")
    print(f'To try it here, run: python -m http.server -b 127.0.0.1 -d "{folder}"')
