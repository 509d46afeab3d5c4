"""`qswitch-edu slides`: write a notebook's slides as one page."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..course import the_course
from ..course.lessons import LECTURE
from ..display.phrases import counted
from ..teacher.publishing import publish_slides
from ..teacher.site.options import Credits
from .arguments import add_credits
from .printing import list_files, say


def add_arguments(command: ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE.html", type=Path)
    command.add_argument(
        "notebook", metavar="NOTEBOOK", type=Path, nargs="?", help="(default: the course's lecture)"
    )
    command.add_argument("--overwrite", action="store_true", help="replace FILE.html if it differs")
    add_credits(command)


def run(options: Namespace) -> None:
    file = options.file
    source = options.notebook or the_course().folder / LECTURE
    credits = Credits(options.title, options.author)
    slides, pictures = publish_slides(file, source, credits, options.overwrite, say)
    list_files("Pictures on the slides", pictures)
    count = counted(slides, "slide")
    print(f"Open {file} in a browser. Page Down goes through its {count}, and N shows notes.")
