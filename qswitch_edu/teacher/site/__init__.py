"""The course as static pages, made from the lessons and their stored outputs."""

from collections.abc import Callable

import nbformat

from ...course import Lesson
from ...course.lessons import LECTURE
from ..answer_removal import refuse_copied_solutions
from ..editions import read
from ..stored_outputs import drop_frames
from ..used_files import used_files
from .options import FONT, FONT_LICENCE, Site, download_of, page_of, static
from .pages import front_page, lesson_page
from .prose import refuse_bad_markdown
from .slides import slides_in, slides_page

__all__ = ["Site", "refuse_unfit", "site_files"]


def refuse_unfit(notebook: nbformat.NotebookNode, name: str) -> None:
    """Name what would stop the build, if that can be seen before the notebook is run."""
    refuse_bad_markdown(notebook, name)
    if name == LECTURE:
        slides_in(notebook, name)


def site_files(site: Site, say: Callable[[str], None]) -> dict[str, bytes]:
    """Every file of the site, by name. `say` hears of each lesson as it is done."""
    for lesson in site.lessons:  # now with their outputs
        refuse_bad_markdown(read(lesson), lesson.path.name)
    beside = used_files(site.lessons, site.solutions)
    if not site.solutions:
        lecture = [Lesson(site.course.folder / LECTURE)] if site.has_lecture else []
        refuse_copied_solutions([*site.lessons, *lecture], beside)
    files = {f"downloads/{name}": data for name, data in beside.items()}
    files |= {name: data for name, data in beside.items() if not name.endswith(".py")}
    files["index.html"] = front_page(site).encode()
    files |= {name: static(name) for name in (FONT, FONT_LICENCE)}
    if site.has_lecture:
        talk = site.course.folder / LECTURE
        files["lecture.html"] = slides_page(talk, site.credits, home=site.title).encode()
    for done, lesson in enumerate(site.lessons, 1):
        files[page_of(lesson)] = page = lesson_page(site, lesson).encode()
        files[download_of(lesson)] = nbformat.writes(drop_frames(read(lesson))).encode()
        say(f"  {done:2} of {len(site.lessons)}: {page_of(lesson)}, {len(page) / 1e6:.1f} MB")
    return files
