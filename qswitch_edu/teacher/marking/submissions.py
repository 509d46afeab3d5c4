"""Finding each student's notebook in a folder or a zip. Nothing is unpacked or changed."""

import json
import re
import unicodedata
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from io import BytesIO
from pathlib import Path, PurePosixPath
from typing import IO, Any
from zipfile import BadZipFile, ZipFile

from ...course.homework import EXAMPLE, plain_id
from ...display.phrases import as_typed, in_words
from ..progress import is_notebook

MOST_MEGABYTES = 1000  # of a zip, once unpacked
MOST_FILES = 50_000
NOTEBOOK_MEGABYTES = 100
_UNREADABLE = OSError, BadZipFile, EOFError, RuntimeError, NotImplementedError, zlib.error
_TYPED_ID = re.compile(r"""^student\s*=\s*(?:["']([^"'\n]*)["']|(\d+))""", re.MULTILINE)
Opener = Callable[[], IO[bytes]]


@dataclass(frozen=True)
class Submission:
    name: str  # its path in the download
    code: tuple[str, ...] = ()  # its cells
    fault: str = ""  # why it has none

    @property
    def typed_id(self) -> str:
        typed = ("".join(found) for cell in self.code for found in _TYPED_ID.findall(cell))
        return next((x for x in reversed(list(typed)) if plain_id(x) not in ("", EXAMPLE)), "")


@dataclass
class Claims:
    """What may be one student's work, and what the teacher should know about it."""

    by_path: list[Submission] = field(default_factory=list)
    by_notebook: list[Submission] = field(default_factory=list)


def read_submissions(source: Path) -> Iterator[Submission]:
    if source.is_dir():
        paths = sorted(path for path in source.rglob("*") if path.is_file())
        files: dict[str, Any] = {
            x.relative_to(source).as_posix(): partial(x.open, "rb") for x in paths
        }
        return _among(files, nested=False)
    try:
        return _among(_in_zip(source, ""), nested=False)
    except _UNREADABLE as error:
        cause = getattr(error, "strerror", None) or "it is neither a folder nor a whole zip file"
        raise ValueError(f"Cannot read {source}: {cause}.") from None


def sort_out(
    submissions: Iterator[Submission], students: Sequence[str]
) -> tuple[dict[str, Claims], list[str]]:
    """The claims on each student's id, and words on each notebook that is nobody's."""
    claims, listed = {x: Claims() for x in students}, {plain_id(x): x for x in students}
    unclaimed = []
    for one in submissions:
        named, typed = _ids_in(one.name, listed), listed.get(plain_id(one.typed_id))
        if len(named) == 1 or typed in named:
            claims[typed if typed in named else named[0]].by_path.append(one)
        elif typed and not named:
            claims[typed].by_notebook.append(one)
        elif named:
            unclaimed.append(f"{as_typed(one.name)} has several ids: {in_words(named)}.")
        elif one.code or one.name.lower().endswith(".zip") or is_notebook(Path(one.name)):
            why = one.fault or "has no listed id, in its path or in the notebook"
            unclaimed.append(f"{as_typed(one.name)} {why}.")
    return claims, unclaimed


def _ids_in(path: str, listed: dict[str, str]) -> list[str]:
    """Those that are whole words of the path, and are not part of a longer id there."""
    text = unicodedata.normalize("NFC", path).casefold()
    text = re.sub(r"\(\d+\)|(?<=homework)-\d(?=\.)", "", text)  # what is added to a second copy
    spans = [
        (found.start(), found.end(), student)
        for key, student in listed.items()
        if key in text
        for found in re.finditer(
            rf"(?<![^\W_]){'0*' if key.isdecimal() else ''}{re.escape(key)}(?![^\W_])", text
        )
    ]
    whole = [x for a, b, x in spans if not any(c <= a and b <= d and x != y for c, d, y in spans)]
    return list(dict.fromkeys(whole))


def _in_zip(file: Path | IO[bytes], within: str) -> dict[str, Opener]:
    archive = ZipFile(file)
    entries = [entry for entry in archive.infolist() if not entry.is_dir()]
    if sum(x.file_size for x in entries) > MOST_MEGABYTES * 10**6 or len(entries) > MOST_FILES:
        raise ValueError(
            f"The zip is over the limit of {MOST_MEGABYTES:,} MB or {MOST_FILES:,} files, once "
            "unpacked. Unpack the part that you need, and give that folder."
        )
    return {within + x.filename.replace("\\", "/"): partial(archive.open, x) for x in entries}


def _among(files: dict[str, Opener], nested: bool) -> Iterator[Submission]:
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
                data = file.read(NOTEBOOK_MEGABYTES * 10**6 + 1)
            if len(data) > NOTEBOOK_MEGABYTES * 10**6:
                yield Submission(name, fault=f"is over {NOTEBOOK_MEGABYTES} MB")
            elif is_zip:
                yield from _among(_in_zip(BytesIO(data), f"{name}/"), nested=True)
            else:
                cells = (x for x in json.loads(data)["cells"] if x["cell_type"] == "code")
                yield Submission(name, tuple("".join(cell["source"]) for cell in cells))
        except (*_UNREADABLE, ValueError, LookupError, TypeError):
            yield Submission(name, fault="is damaged, or too large to unpack")
