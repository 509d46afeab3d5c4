"""`qswitch-edu site`: write the course as static pages."""

import shlex
from argparse import ArgumentParser, Namespace
from pathlib import Path
from urllib.parse import unquote, urlsplit

from ..teacher.publishing import publish_site, refuse_what_may_hold_solutions
from ..teacher.site.options import Credits, Site, web_address
from .arguments import add_credits, add_folder_and_lessons, as_flags, folder_and_lessons
from .printing import list_files, list_withdrawn, report, say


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
    add_credits(command)


def run(options: Namespace) -> None:
    folder, chosen = folder_and_lessons(options)
    solutions = not options.no_solutions
    lite = web_address("--lite", options.lite, relative=True)
    repository = web_address("--repository", options.repository)
    site = Site(chosen.course, Credits(options.title, options.author), solutions, lite, repository)
    done = publish_site(folder, chosen, site, say)
    report(folder, done.delivery, "file")
    list_files("Published with the lessons", done.used)
    list_files("Held back with the solutions", done.held_back)
    list_withdrawn(done.delivery)
    if not solutions:
        refuse_what_may_hold_solutions(folder, done.delivery)
    if lite is not None:
        named = {"--title": options.title, "--author": options.author}
        credits = "".join(f" {flag} {shlex.quote(x)}" for flag, x in named.items() if x)
        _warn_about_lite(folder, lite, solutions, as_flags(chosen) + credits)
    print(f"Open {folder / 'index.html'} in a browser.")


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
