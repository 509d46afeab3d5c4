"""The course as static pages, made from the lessons and their stored outputs."""

from collections.abc import Callable, Mapping

import nbformat

from ...course import Lesson
from ...course.lessons import LECTURE
from ...display.progress_bar import progress
from ..answer_removal import refuse_copied_solutions
from ..lesson_files import used_files
from .contents import FONT, FONT_LICENCE, Site, download_of, page_of, static
from .frames import figures_in, render
from .pages import front_page, lesson_page
from .prose import refuse_bad_formulas
from .slides import slides_in, slides_page

__all__ = ["Site", "refuse_unfit", "site_files"]


def refuse_unfit(notebook: nbformat.NotebookNode, name: str) -> None:
    """Name what would stop the build, if that can be seen before the notebook is run."""
    refuse_bad_formulas(notebook, name)
    if name == LECTURE:
        slides_in(notebook, name)


def site_files(site: Site, say: Callable[[str], None]) -> Mapping[str, bytes]:
    """Every file of the site, by name. `say` hears of each lesson as it is done."""
    for lesson in site.lessons:  # now with their outputs
        refuse_bad_formulas(site.notebook(lesson), lesson.path.name)
    beside = used_files(site.lessons, site.solutions)
    if not site.solutions:
        lecture = [Lesson(site.course.folder / LECTURE)] if site.has_lecture else []
        refuse_copied_solutions([*site.lessons, *lecture], beside)
    figures = {
        lesson: figures_in(site.notebook(lesson), site.course.folder) for lesson in site.lessons
    }
    total = sum(figure.count for found in figures.values() for figure in found.values())
    files = {f"downloads/{name}": data for name, data in beside.items()}
    files |= {name: data for name, data in beside.items() if not name.endswith(".py")}
    files["index.html"] = front_page(site).encode()
    files |= {name: static(name) for name in (FONT, FONT_LICENCE)}
    if site.has_lecture:
        files["lecture.html"] = slides_page(site.course.folder / LECTURE).encode()
    if total:
        say(f"Drawing {total:,} pictures for the sliders.")
    with progress("Drawing", total, "picture") as bar:
        for done, (lesson, found) in enumerate(figures.items(), 1):
            frames = {cell: render(figure, bar.update) for cell, figure in found.items()}
            files[page_of(lesson)] = page = lesson_page(site, lesson, frames).encode()
            files[download_of(lesson)] = nbformat.writes(site.notebook(lesson)).encode()
            bar.clear()
            say(f"  {done:2} of {len(figures)}: {page_of(lesson)}, {len(page) / 1e6:.1f} MB")
    return files
