"""`qswitch-edu site`: write the course as static pages."""

from argparse import Namespace
from pathlib import Path
from urllib.parse import unquote, urlsplit

from ..teacher.folders import deliver
from .common import (
    Commands,
    add_folder_and_lessons,
    clear_away,
    folder_and_lessons,
    report,
    say,
    source_of,
)


def add_to(commands: Commands) -> None:
    site = commands.add_parser("site", help="write the course as static pages")
    add_folder_and_lessons(site)
    site.add_argument(
        "--no-solutions", action="store_true", help="leave out solutions and worked answers"
    )
    site.add_argument(
        "--lite", metavar="ADDRESS", help="link to the browser edition: a path from DIR, or a URL"
    )
    site.add_argument(
        "--repository", metavar="URL", help="the git repository that visitors can install from"
    )
    site.set_defaults(run=_site)


def _site(options: Namespace) -> None:
    from ..teacher.copies import working_copy
    from ..teacher.site import LESSON_FILES, Site, site_files

    folder, only = folder_and_lessons(options)
    if (folder / "jupyter-lite.json").exists():
        raise ValueError(
            f"{folder} holds the browser edition, whose front page would be replaced. "
            "Choose another folder."
        )
    site = Site(None, not options.no_solutions, options.lite, options.repository)
    with working_copy(source_of(options), only, say, lecture=only is None) as course:
        files = site_files(site.of(course), say)
    delivery = deliver(folder, files, refresh=True)
    report(folder, delivery, "file")

    there = (path for pattern in LESSON_FILES for path in sorted(folder.glob(pattern)))
    names = [path.relative_to(folder).as_posix() for path in there]
    left = clear_away(folder, [name for name in names if name not in files])
    risky = [name for name in names if name in (*delivery.outdated, *delivery.foreign, *left)]
    if risky and not site.solutions:
        raise ValueError(
            f"These files were left as they are, and may hold solutions: {', '.join(risky)}. "
            f"Move them out of {folder}, and run this again."
        )
    if site.lite is not None:
        _warn_about_lite(folder, site.lite, site.solutions)
    print(f"Open {folder / 'index.html'} in a browser.")


def _warn_about_lite(folder: Path, address: str, solutions: bool) -> None:
    from_folder = not (urlsplit(address).netloc or address.startswith("/"))
    edition = folder / unquote(address)
    if from_folder and not (edition / "lab" / "index.html").is_file():
        print(
            f"The pages link to a browser edition in {edition}, and none is there yet. "
            f'To build it: qswitch-edu lite "{edition}"'
        )
    if not solutions:
        print("The browser edition that the site links to still has its solutions.")
