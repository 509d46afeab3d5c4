"""Finding each student's notebook in a folder or a zip. Nothing is unpacked or changed.

A notebook belongs to the id typed in it. If it gives no listed id, the one in its path counts.
"""

import re
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import partial
from io import BytesIO
from pathlib import Path, PurePosixPath
from typing import IO, Any
from zipfile import BadZipFile, ZipFile

from ...course.homework import plain_id
from ...course.lessons import Unreadable, notebook_in
from ...display.phrases import in_words
from ..migrations import homework_code
from ..progress import is_notebook

MOST_MEGABYTES = 1000  # of a zip, once unpacked
MOST_FILES = 50_000
OWN_ZIP_MEGABYTES = 100  # of a zip that a student handed in
_UNREADABLE = OSError, BadZipFile, EOFError, RuntimeError, NotImplementedError, zlib.error
_TYPED_ID = re.compile(r"""^[ \t]*student\s*=\s*(?:["']([^"'\n]*)["']|(\d+))""", re.MULTILINE)
Opener = Callable[[], IO[bytes]]


@dataclass(frozen=True)
class Submission:
    name: str  # its path in the download
    code: tuple[str, ...] = ()  # its cells
    fault: str = ""  # why it cannot be marked

    @property
    def typed_ids(self) -> list[str]:
        return [plain_id("".join(x)) for cell in self.code for x in _TYPED_ID.findall(cell)]

    @property
    def without_id(self) -> list[str]:
        return [_TYPED_ID.sub("", cell) for cell in self.code]


@dataclass
class Claims:
    """What may be one student's work."""

    typed: list[Submission] = field(default_factory=list)  # notebooks that give this id
    by_path: list[Submission] = field(default_factory=list)  # those that give no listed id
    doubts: list[str] = field(default_factory=list)  # why these may be someone else's
    notes: list[str] = field(default_factory=list)  # on the other files that point to this student

    @property
    def notebooks(self) -> list[Submission]:
        return self.typed + self.by_path


def read_submissions(source: Path) -> Iterator[Submission]:
    if source.is_dir():
        paths = sorted(path for path in source.rglob("*") if path.is_file())
        files: dict[str, Any] = {
            x.relative_to(source).as_posix(): partial(x.open, "rb") for x in paths
        }
        return _submissions_in(files, nested=False)
    try:
        return _submissions_in(_in_zip(source, ""), nested=False)
    except _UNREADABLE as error:
        cause = getattr(error, "strerror", None) or "it is neither a folder nor a whole zip file"
        raise ValueError(f"Cannot read {source}: {cause}.") from None


def sort_out(
    submissions: Sequence[Submission],
    students: Sequence[str],
    handout: Set[str],
    aliases: Mapping[str, str],
) -> tuple[dict[str, Claims], dict[str, str]]:
    """The claims on each id, and why each other file cannot be marked.

    `handout` has the handout's lines, and `aliases` what else a path may call a student.
    """
    claims = {student: Claims() for student in students}
    listed = {plain_id(student): student for student in students}
    named_in = _path_reader(students, aliases)
    unusable = {}
    for one in submissions:
        typed = list(dict.fromkeys(listed[x] for x in one.typed_ids if x in listed))
        named = named_in(one.name)
        if fault := one.fault or ("is blank" if _is_blank(one, handout) else ""):
            unusable[one.name] = f"It {fault}."
            for student in typed or ([named] if named else []):
                claims[student].notes.append(f"{one.name!r} {fault}.")
        elif len(typed) > 1:
            fault = f"has the ids {in_words([repr(x) for x in typed])} typed in it"
            unusable[one.name] = f"It {fault}."
            for student in typed:
                claims[student].doubts.append(f"{one.name!r} {fault}.")
        elif typed:
            claims[typed[0]].typed.append(one)
        elif named:
            claims[named].by_path.append(one)
        else:
            unusable[one.name] = "It has no listed id, and its path names no single student."
    _flag_mistyped_ids(claims, named_in)
    return claims, unusable


def _flag_mistyped_ids(claims: dict[str, Claims], named_in: Callable[[str], str | None]) -> None:
    """A notebook may have a classmate's id, if its path names a student who has no notebook."""
    for student, own in claims.items():
        doubts = []
        for one in own.typed:
            if (named := named_in(one.name)) and not claims[named].notebooks:
                doubt = f"{one.name!r} has the id {student!r} in it, but {named!r} in its path."
                claims[named].notes.append(doubt)
                doubts.append(doubt)
        if len(doubts) == len(own.notebooks):  # otherwise the marks show whether it matters
            own.doubts += doubts


def _is_blank(one: Submission, handout: Set[str]) -> bool:
    lines = (line.strip() for cell in one.code for line in cell.splitlines())
    return all(not line or line in handout or _TYPED_ID.fullmatch(line) for line in lines)


def _path_reader(
    students: Sequence[str], aliases: Mapping[str, str]
) -> Callable[[str], str | None]:
    """It finds the student whose id or alias is a whole word of a path, if there is just one."""

    def words(text: str) -> str:
        found = re.findall(r"[^\W_]+", plain_id(text))
        return f" {' '.join(map(plain_id, found))} "

    spelled = {x: {words(x), words(aliases.get(x, x))} for x in students}

    def named_in(path: str) -> str | None:
        text = words(path)
        named = [student for student in students if any(x in text for x in spelled[student])]
        return named[0] if len(named) == 1 else None

    return named_in


def _in_zip(file: Path | IO[bytes], within: str) -> dict[str, Opener]:
    archive = ZipFile(file)
    entries = [entry for entry in archive.infolist() if not entry.is_dir()]
    if sum(x.file_size for x in entries) > MOST_MEGABYTES * 10**6 or len(entries) > MOST_FILES:
        raise ValueError(
            f"The zip is over the limit of {MOST_MEGABYTES:,} MB or {MOST_FILES:,} files, once "
            "unpacked. Unpack the part that you need, and give that folder."
        )
    return {within + x.filename.replace("\\", "/"): partial(archive.open, x) for x in entries}


def _submissions_in(files: dict[str, Opener], nested: bool) -> Iterator[Submission]:
    """A student's own zip is opened, but not one inside that."""
    for name, opener in files.items():
        if any(re.match(r"\.\w|__MACOSX", part) for part in PurePosixPath(name).parts):
            continue
        is_zip = name.lower().endswith(".zip") and not nested
        if not (is_zip or is_notebook(Path(name))):
            yield Submission(name, fault="is not a notebook")
            continue
        try:
            with opener() as file:
                if is_zip:
                    data = BytesIO(file.read(OWN_ZIP_MEGABYTES * 10**6))
                    yield from _submissions_in(_in_zip(data, f"{name}/"), nested=True)
                else:
                    cells = notebook_in(file, Path(name))["cells"]
                    code = (x["source"] for x in cells if x["cell_type"] == "code")
                    yield Submission(name, tuple(map(homework_code, code)))
        except Unreadable as error:
            yield Submission(name, fault=f"cannot be used, since {error.cause}")
        except (*_UNREADABLE, ValueError):
            yield Submission(name, fault="is damaged, or too large to unpack")
