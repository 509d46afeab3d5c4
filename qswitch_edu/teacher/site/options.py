"""What goes into a site: which lessons, with or without their answers, and where it links to."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from importlib.resources import files
from unicodedata import category
from urllib.parse import quote, urlsplit

from ...course import Course, Lesson
from ...course.lessons import LECTURE, has_optional_parts
from ..handout_records import made_with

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


@dataclass(frozen=True)
class Site:
    """A course's pages. `lite` and `repository` are addresses that they link to."""

    course: Course
    credits: Credits = field(default_factory=Credits)
    solutions: bool = True
    lite: str | None = None
    repository: str | None = None

    @property
    def lessons(self) -> list[Lesson]:
        return self.course.lessons

    @property
    def title(self) -> str:
        return self.credits.title or NAME

    @cached_property
    def flags(self) -> frozenset[str]:
        """Those that set its course apart from our whole one."""
        return made_with(self.course.folder)

    @property
    def is_a_teachers(self) -> bool:
        """Whether someone has made it for a class. It then says nothing to other teachers."""
        return bool(self.flags or str(self.credits) or not self.solutions)

    @property
    def marks_core(self) -> bool:
        return has_optional_parts(self.lessons)

    @property
    def has_lecture(self) -> bool:
        return (self.course.folder / LECTURE).exists()


def _words(flag: str, text: str) -> str:
    if not text.strip():
        raise ValueError(f"{flag} is empty. Give its words in quotes, or leave it out.")
    if any(category(sign) == "Cs" for sign in text):  # Python's stand-in for a byte it cannot read
        raise ValueError(f"{flag} is not in the terminal's encoding. Type it there afresh.")
    return " ".join(text.split())


def web_address(flag: str, text: str | None, relative: bool = False) -> str | None:
    """It has no final slash, and characters that an address cannot hold are encoded."""
    if text is None:
        return None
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
