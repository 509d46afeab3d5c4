"""`qswitch-edu site`: write the course as static pages."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from urllib.parse import unquote, urlsplit

from ..course.lessons import LECTURE
from ..teacher.delivery import deliver, handed_out
from .common import (
    NO_SOLUTIONS,
    add_folder_and_lessons,
    as_flags,
    clear_away,
    folder_and_lessons,
    left_over,
    list_files,
    refuse_unwritable,
    report,
    say,
    source_of,
)

LESSON_FILES = "[0-9][0-9]_*.html", "lecture.html", "downloads/**/*"


def add_arguments(command: ArgumentParser) -> None:
    add_folder_and_lessons(command)
    command.add_argument(
        "--no-solutions", action="store_true", help="leave out solutions and worked answers"
    )
    command.add_argument(
        "--lite", metavar="ADDRESS", help="link to the browser edition: a path from DIR, or a URL"
    )
    command.add_argument(
        "--repository", metavar="URL", help="the git repository that visitors can install from"
    )
    command.add_argument("--title", metavar="TEXT", help="the course's name, on every page")
    command.add_argument("--author", metavar="TEXT", help="who teaches it")
    command.set_defaults(run=_site)


def _site(options: Namespace) -> None:
    from ..teacher.lesson_files import used_files
    from ..teacher.working_copies import working_copy
    from ..teacher.site import Site, refuse_unfit, site_files

    folder, only = folder_and_lessons(options)
    if (folder / "jupyter-lite.json").exists():
        raise ValueError(
            f"{folder} holds the browser edition, whose front page would be replaced. "
            "Choose another folder."
        )
    refuse_unwritable(folder / "downloads")
    solutions = not options.no_solutions
    site = Site(None, solutions, options.lite, options.repository, options.title, options.author)
    source = source_of(options)
    lecture = only is None and (source.folder / LECTURE).is_file()
    with working_copy(source, only, say, lecture, solutions, options.core, refuse_unfit) as course:
        files = dict(site_files(site.of(course), say))
        published = used_files(course, site.solutions).keys()
        held_back = used_files(course).keys() - published
    if not site.solutions:
        files[NO_SOLUTIONS] = b""
    delivery = deliver(folder, files, refresh=True)
    report(folder, delivery, "file")
    list_files("Published with the lessons", published)
    list_files("Held back with the solutions", held_back)
    left = clear_away(folder, left_over(folder, files, *LESSON_FILES, NO_SOLUTIONS))
    if not site.solutions:
        edited = {*delivery.outdated, *delivery.foreign} - {"index.html"}
        _refuse_what_may_hold_solutions(folder, {*edited, *left})
    if site.lite is not None:
        _warn_about_lite(folder, site.lite, solutions, as_flags(options.source, only, options.core))
    print(f"Open {folder / 'index.html'} in a browser.")


def _refuse_what_may_hold_solutions(folder: Path, names: set[str]) -> None:
    """Those of these that we wrote or that are lessons or code, and any copy of the lessons."""
    ours = handed_out(folder)
    risky = {name for name in names if name in ours or name.endswith((".html", ".ipynb", ".py"))}
    lessons = (path.relative_to(folder) for path in folder.rglob("[0-9][0-9]_*.ipynb"))
    risky |= {path.parts[0] for path in lessons} - {"downloads"}  # such as the browser edition
    if risky:
        raise ValueError(
            f"These were left as they are, and may hold solutions: {', '.join(sorted(risky))}. "
            f"Move them out of {folder}, and run this again."
        )


def _warn_about_lite(folder: Path, address: str, solutions: bool, flags: str) -> None:
    from_folder = not (urlsplit(address).netloc or address.startswith("/"))
    edition = folder / unquote(address)
    if not solutions and from_folder and edition.resolve().is_relative_to(folder.resolve()):
        print(
            f"The pages link to {edition}, but the browser edition holds solutions, so it cannot "
            "go in this site. Publish it elsewhere, and give --lite that address."
        )
    elif from_folder and not (edition / "lab" / "index.html").is_file():
        print(
            f"The pages link to a browser edition in {edition}, and none is there yet. "
            f'To build it: qswitch-edu lite "{edition}"{flags}'
        )
    elif not solutions:
        print("The browser edition that the site links to still has its solutions.")
