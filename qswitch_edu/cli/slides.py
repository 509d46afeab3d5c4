"""`qswitch-edu slides`: write a notebook's slides as one page."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..course import the_course
from ..course.lessons import LECTURE
from ..display.phrases import counted
from ..files import write_new
from .common import list_files, refuse_unwritable, say


def add_arguments(command: ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE.html", type=Path)
    command.add_argument(
        "notebook", metavar="NOTEBOOK", type=Path, nargs="?", help="(default: the course's lecture)"
    )
    command.add_argument("--overwrite", action="store_true", help="replace FILE.html if it differs")
    command.set_defaults(run=_slides)


def _slides(options: Namespace) -> None:
    from ..teacher.lesson_files import addresses_in, is_publishable
    from ..teacher.working_copies import copy_of, for_learners
    from ..teacher.site.prose import refuse_bad_formulas
    from ..teacher.site.slides import slides_in, slides_page

    file = options.file
    source = options.notebook or the_course().folder / LECTURE
    if file.suffix.lower() not in (".html", ".htm"):
        raise ValueError(f"{file} must end in .html. The notebook, if any, comes after it.")
    if file.is_dir():
        raise ValueError(f"{file} is a folder. Give the name of a file to write.")
    refuse_unwritable(file.parent)
    notebook = for_learners(source, say)
    refuse_bad_formulas(notebook, source.name)
    slides = slides_in(notebook, source.name)
    with copy_of({source: notebook}, say) as folder:
        page = slides_page(folder / source.name).encode()
    if file.is_file() and file.read_bytes() != page and not options.overwrite:
        raise ValueError(f"{file} already exists. Choose another name, or add --overwrite.")
    file.parent.mkdir(parents=True, exist_ok=True)
    write_new(file, page, options.overwrite)
    cells = (cell for slide in slides for cell in slide.cells.values())
    pictures = {name for cell in cells for name in addresses_in(cell, ["src"])}
    list_files("Pictures on the slides", (x for x in pictures if is_publishable(x, source.parent)))
    count = counted(len(slides), "slide")
    print(f"Open {file} in a browser. Page Down goes through its {count}, and N shows notes.")
