"""What goes into a site: which lessons, with or without their answers, and where it links to."""

import re
from copy import copy
from importlib.resources import files
from unicodedata import category
from urllib.parse import quote, urlsplit

from nbformat import NotebookNode

from ...course import Course, Lesson, the_course
from ...course.lessons import LECTURE, has_optional_parts
from ..editions import read
from ..handout_records import made_with
from ..links import relink

NAME = "Scheduling a quantum switch"
FONT = "STIXTwoMath-Regular.woff2"
FONT_LICENCE = "STIXTwoMath-LICENSE.txt"


def static(name: str) -> bytes:
    return (files("qswitch_edu.teacher") / "static" / name).read_bytes()


def page_of(lesson: Lesson) -> str:
    return f"{lesson.path.stem}.html"


def download_of(lesson: Lesson) -> str:
    return f"downloads/{lesson.path.name}"


class Credits:
    """The options --title and --author, checked."""

    def __init__(self, title: str | None = None, author: str | None = None) -> None:
        self.title = None if title is None else _words("--title", title)
        self.author = None if author is None else _words("--author", author)

    def __str__(self) -> str:
        return " · ".join(filter(None, [self.title, self.author]))


class Site:
    """The options of `qswitch-edu site`, checked."""

    def __init__(
        self,
        only: str | None = None,
        solutions: bool = True,
        lite: str | None = None,
        repository: str | None = None,
        title: str | None = None,
        author: str | None = None,
    ) -> None:
        self.course = the_course()
        self.lessons = self.course.only(only)
        self.solutions = solutions
        self.lite = None if lite is None else _address("--lite", lite, relative=True)
        self.repository = None if repository is None else _address("--repository", repository)
        self.credits = Credits(title, author)
        self.title = self.credits.title or NAME
        self.author = self.credits.author
        self.flags = frozenset[str]()  # those that set its course apart from our whole one

    def of(self, course: Course) -> "Site":
        """A site with these options, for another course."""
        site = copy(self)
        site.course = course
        site.lessons = course.lessons
        site.flags = made_with(course.folder)
        return site

    @property
    def is_a_teachers(self) -> bool:
        """Whether someone has made it for a class. It then says nothing to other teachers."""
        return bool(self.flags or self.author or self.title != NAME or not self.solutions)

    @property
    def marks_core(self) -> bool:
        return has_optional_parts(self.lessons)

    @property
    def has_lecture(self) -> bool:
        return (self.course.folder / LECTURE).exists() and self.lessons == self.course.lessons

    def notebook(self, lesson: Lesson) -> NotebookNode:
        """The lesson, less the links that this site leaves out."""
        return relink(read(lesson), lesson, self.lessons)


def _words(flag: str, text: str) -> str:
    if not text.strip():
        raise ValueError(f"{flag} is empty. Give its words in quotes, or leave it out.")
    if any(category(sign) == "Cs" for sign in text):  # Python's stand-in for a byte it cannot read
        raise ValueError(f"{flag} is not in the terminal's encoding. Type it there afresh.")
    return " ".join(text.split())


def _address(flag: str, text: str, relative: bool = False) -> str:
    """A web address with no final slash. Characters that an address cannot hold are encoded."""
    address = text.strip()
    try:
        parts = urlsplit(address)
        absolute = parts.scheme in ("http", "https") and parts.hostname
        usable = absolute or (relative and parts.path and not parts.scheme)
    except ValueError:
        usable = False
    if usable and "@" in parts.netloc:
        raise ValueError(
            f"{flag} has a login before its @, which every visitor would see. Drop it."
        )
    if not usable or set(address) & set("?#\\"):
        kinds = "an address that starts with https://"
        kinds += ", or a path from the site's folder, such as lite" if relative else ""
        raise ValueError(
            f"{flag} cannot link to {text!r}. Give {kinds}. It must have no ?, # or backslash."
        )
    folder = re.sub(r"(/lab)?/index\.html$", "", address).rstrip("/")
    return quote(folder, safe="/:%@[]+")
