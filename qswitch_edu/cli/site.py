"""`qswitch-edu site`: write the course as static pages."""

from argparse import Namespace
from functools import partial
from pathlib import Path
from urllib.parse import unquote, urlsplit

from ..display.phrases import counted
from ..teacher.folders import deliver, withdraw
from .common import Commands, report


def add_to(commands: Commands) -> None:
    site = commands.add_parser(
        "site", help="write the course as static pages", usage="%(prog)s DIR [options]"
    )
    site.add_argument("dir", metavar="DIR", type=Path, nargs="?")
    site.add_argument(
        "--only", metavar="NN", nargs="+", action="extend", help="only these lessons, as in 03,05"
    )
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
    from ..teacher.site import LESSON_FILES, Site, site_files

    folder, only = _folder_and_lessons(options.dir, options.only or [])
    site = Site(only, not options.no_solutions, options.lite, options.repository)
    deliver(folder, {})  # a folder that cannot be used is reported before the long part
    files = site_files(site, partial(print, flush=True))
    delivery = deliver(folder, files, refresh=True)
    report(folder, delivery, "file")

    there = (path for pattern in LESSON_FILES for path in sorted(folder.glob(pattern)))
    names = [path.relative_to(folder).as_posix() for path in there]
    left = _clear_away(folder, [name for name in names if name not in files])
    risky = [name for name in names if name in (*delivery.outdated, *delivery.foreign, *left)]
    if risky and not site.solutions:
        raise ValueError(
            f"These files were left as they are, and may hold solutions: {', '.join(risky)}. "
            f"Move them out of {folder}, and run this again."
        )
    if site.lite is not None:
        _warn_about_lite(folder, site.lite, site.solutions)
    print(f"Open {folder / 'index.html'} in a browser.")


def _clear_away(folder: Path, names: list[str]) -> list[str]:
    """Remove the files of lessons that are no longer wanted. Returns those that had to stay."""
    removed, left = withdraw(folder, names)
    if removed:
        print(f"Removed {counted(len(removed), 'file')} of lessons that are no longer in the site.")
    for name in left:
        print(f"  {name}: is not part of this site, but may be someone's work, so it was kept.")
    return left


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


def _folder_and_lessons(folder: Path | None, words: list[str]) -> tuple[Path, str | None]:
    """--only takes several words, so in `--only 03 05 DIR` it has taken the folder too."""
    if folder is None and len(words) > 1 and not words[-1].replace(",", "").isdigit():
        folder, words = Path(words[-1]), words[:-1]
    if folder is None:
        raise ValueError("Say which folder to write, as in: qswitch-edu site public")
    return folder, " ".join(words) if words else None
