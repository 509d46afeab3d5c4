"""Building the site, the browser edition and the slides, and writing each to its place."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from ..course.lessons import LECTURE, Lesson
from ..files import write_new
from . import lite
from .build_copy import Say, copy_of, for_learners, name_dead_links, working_copy
from .safe_writing import Delivery, deliver, handed_out, refuse_unwritable, withdraw
from .selections import Selection
from .site import Site, refuse_unfit, site_files
from .site.options import Credits
from .site.prose import refuse_bad_markdown
from .site.slides import slides_in, slides_page
from .used_files import addresses_in, is_publishable, used_files

NO_SOLUTIONS = ".qswitch-edu.no-solutions"  # this file marks a site that was built without them
LITE_SETTINGS = "jupyter-lite.json"  # and this one marks the browser edition
SITE_FILES = "[0-9][0-9]_*.html", "lecture.html", "downloads/**/*", NO_SOLUTIONS


@dataclass(frozen=True)
class Published:
    delivery: Delivery
    used: Collection[str]  # the files that went with the lessons
    held_back: Collection[str] = ()  # those that did not, since they hold solutions


def publish_site(folder: Path, chosen: Selection, site: Site, say: Say) -> Published:
    if (folder / LITE_SETTINGS).exists():
        raise ValueError(
            f"{folder} holds the browser edition, whose front page would be replaced. "
            "Choose another folder."
        )
    refuse_unwritable(folder / "downloads")
    lecture = chosen.only is None and (chosen.course.folder / LECTURE).is_file()
    with working_copy(chosen, say, lecture, site.solutions, refuse_unfit, frames=True) as course:
        files = site_files(replace(site, course=course), say)
        there = {*files, *(x.path.name for x in course)}  # a link to a lesson leads to its page
        for one in map(Lesson, sorted(course.folder.glob("*.ipynb"))):
            name_dead_links(one.cells, one.path, there, say)
        used = used_files(course, site.solutions).keys()
        held_back = used_files(course).keys() - used
    if not site.solutions:
        files[NO_SOLUTIONS] = b""
    return Published(_replace_build(folder, files, SITE_FILES), used, held_back)


def refuse_what_may_hold_solutions(folder: Path, delivery: Delivery) -> None:
    """What was left as it is, if it is ours, a lesson or code. Also any copy of the lessons."""
    ours = handed_out(folder)
    names = {*delivery.differing} - {"index.html"} | {*delivery.left}
    risky = {name for name in names if name in ours or name.endswith((".html", ".ipynb", ".py"))}
    lessons = (path.relative_to(folder) for path in folder.rglob("[0-9][0-9]_*.ipynb"))
    risky |= {path.parts[0] for path in lessons} - {"downloads"}  # such as the browser edition
    if risky:
        raise ValueError(
            f"These were left as they are, and may hold solutions: {', '.join(sorted(risky))}. "
            f"Move them out of {folder}, and run this again."
        )


def publish_lite(
    folder: Path, chosen: Selection, credits: Credits, pyodide: Path | None, say: Say
) -> Published:
    if (folder / "index.html").exists() and not (folder / LITE_SETTINGS).exists():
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
    lite.refuse_missing_parts(pyodide)
    with working_copy(chosen, say) as course:
        files = lite.lite_files(course, credits, pyodide)
        used = used_files(course).keys()
        for one in course:
            name_dead_links(one.cells, one.path, {*used, *(x.path.name for x in course)}, say)
    files = {LITE_SETTINGS: files[LITE_SETTINGS]} | files  # first, in case the run is stopped
    return Published(_replace_build(folder, files, ["files/**/*"]), used)


def publish_slides(
    file: Path, source: Path, credits: Credits, overwrite: bool, say: Say
) -> tuple[int, set[str]]:
    """Returns the number of slides, and the pictures that went into the page."""
    if file.suffix.lower() not in (".html", ".htm"):
        raise ValueError(f"{file} must end in .html. The notebook, if any, comes after it.")
    if file.is_dir():
        raise ValueError(f"{file} is a folder. Give the name of a file to write.")
    refuse_unwritable(file.parent)
    notebook = for_learners(source, say)
    refuse_bad_markdown(notebook, source.name)
    slides = slides_in(notebook, source.name)
    cells = [cell for slide in slides for cell in [*slide.cells.values(), *slide.notes]]
    name_dead_links(cells, source, (), say)  # the page is a single file
    with copy_of({source: notebook}, say, {source: "slide"}) as folder:
        page = slides_page(folder / source.name, credits).encode()
    if file.is_file() and file.read_bytes() != page and not overwrite:
        raise ValueError(f"{file} already exists. Choose another name, or add --overwrite.")
    file.parent.mkdir(parents=True, exist_ok=True)
    write_new(file, page, overwrite)
    pictures = {name for cell in cells for name in addresses_in(cell, ["src"])}
    return len(slides), {name for name in pictures if is_publishable(name, source.parent)}


def _replace_build(folder: Path, files: dict[str, bytes], patterns: Iterable[str]) -> Delivery:
    """Deliver the files, and withdraw the others that we wrote, or that match a pattern.

    In a folder that also holds notebooks or marks, we wrote those too. There only patterns count.
    """
    delivery = deliver(folder, files, refresh=True)
    paths = (path for pattern in patterns for path in folder.glob(pattern) if path.is_file())
    names = {x.relative_to(folder).as_posix() for x in paths if x.name != ".DS_Store"}
    if not any(folder.glob("*.ipynb")) and not (folder / ".marks.json").exists():
        names.update(handed_out(folder))
    withdraw(folder, names.difference(files), delivery)
    return delivery
