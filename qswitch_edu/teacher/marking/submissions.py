"""Finding each student's notebook in a folder or a zip. Nothing is unpacked or changed.

A notebook belongs to the id typed in it. Its path counts only if it gives no listed id.
"""

import json
import re
import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import partial
from io import BytesIO
from os.path import commonprefix
from pathlib import Path, PurePosixPath
from posixpath import dirname
from typing import IO, Any
from zipfile import BadZipFile, ZipFile

from ...course.homework import plain_id
from ..migrations import homework_code
from ..progress import is_notebook

MOST_MEGABYTES = 1000  # of a zip, once unpacked
MOST_FILES = 50_000
NOTEBOOK_MEGABYTES = 100
BLANK = "is blank"
OTHER_KIND = "is not a notebook"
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
    def folder(self) -> str:
        return dirname(self.name)


@dataclass
class Claims:
    """What may be one student's work."""

    typed: list[Submission] = field(default_factory=list)  # notebooks that give this id
    by_path: list[Submission] = field(default_factory=list)  # those that give no listed id
    notes: list[str] = field(default_factory=list)  # if it has neither: files with it in their path

    @property
    def notebooks(self) -> list[Submission]:
        return self.typed or self.by_path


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
    submissions: Sequence[Submission], students: Sequence[str], handout: Set[str]
) -> tuple[dict[str, Claims], list[str]]:
    """The claims on each id, and words on each file that is nobody's. `handout` has its lines."""
    claims = {student: Claims() for student in students}
    listed = {plain_id(student): student for student in students}
    named_in = _path_reader(students)
    unclaimed = []
    for one in submissions:
        typed = [listed[x] for x in one.typed_ids if x in listed]
        if one.fault:
            unclaimed.append(one)
        elif _is_blank(one, handout):
            unclaimed.append(replace(one, fault=BLANK))
        elif typed:
            claims[typed[-1]].typed.append(one)
        elif student := named_in(one.name):
            claims[student].by_path.append(one)
        else:
            fault = "has no listed id typed in it, and its path names no single student"
            unclaimed.append(replace(one, fault=fault))

    # A blank notebook or another kind of file matters only if it may be all that someone gave.
    own_folders = _own_folders(claims, submissions)
    anyone_missing = not all(own.notebooks for own in claims.values())
    unclaimed = [
        one
        for one in unclaimed
        if one.fault not in (BLANK, OTHER_KIND)
        or (anyone_missing and one.folder not in own_folders)
    ]
    for student, own in claims.items():
        own.typed = list({(x.code, _place(x, own_folders)): x for x in own.typed}.values())
        for one in own.typed:
            if (named := named_in(one.name)) and not claims[named].notebooks:
                claims[named].notes.append(f"{one.name!r} has the id {student!r} typed in it.")
    for one in unclaimed:
        if (named := named_in(one.name)) and not claims[named].notebooks:
            claims[named].notes.append(f"{one.name!r} {one.fault}.")
    return claims, [f"{one.name!r} {one.fault}." for one in unclaimed]


def _is_blank(one: Submission, handout: Set[str]) -> bool:
    lines = (line.strip() for cell in one.code for line in cell.splitlines())
    return all(not line or line in handout or _TYPED_ID.fullmatch(line) for line in lines)


def _own_folders(claims: dict[str, Claims], submissions: Sequence[Submission]) -> set[str]:
    """The folders within the download that hold just one student's notebooks."""
    owners = Counter(x for own in claims.values() for x in {one.folder for one in own.notebooks})
    top = commonprefix([f"{one.folder}/" for one in submissions]).rpartition("/")[0]
    return {folder for folder, count in owners.items() if count == 1} - {top}


def _place(one: Submission, own_folders: set[str]) -> str:
    """An exact copy is a second claim, unless it is in the same student's own folder."""
    return one.folder if one.folder in own_folders else one.name


def _path_reader(students: Sequence[str]) -> Callable[[str], str | None]:
    """It finds the student whose id is a whole word of a path, if there is just one."""

    def words(text: str) -> str:
        found = re.findall(r"[^\W_]+", plain_id(text))
        return f" {' '.join(map(plain_id, found))} "

    spelled = {student: words(student) for student in students}

    def named_in(path: str) -> str | None:
        text = words(path)
        named = [student for student in students if spelled[student] in text]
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
            yield Submission(name, fault=OTHER_KIND)
            continue
        try:
            with opener() as file:
                data = file.read(NOTEBOOK_MEGABYTES * 10**6 + 1)
            if len(data) > NOTEBOOK_MEGABYTES * 10**6:
                yield Submission(name, fault=f"is over {NOTEBOOK_MEGABYTES} MB")
            elif is_zip:
                yield from _submissions_in(_in_zip(BytesIO(data), f"{name}/"), nested=True)
            else:
                cells = (x for x in json.loads(data)["cells"] if x["cell_type"] == "code")
                yield Submission(name, tuple(homework_code("".join(x["source"])) for x in cells))
        except (*_UNREADABLE, ValueError, LookupError, TypeError):
            yield Submission(name, fault="is damaged, or too large to unpack")
