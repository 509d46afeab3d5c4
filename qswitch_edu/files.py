"""Reading text as people save it, and writing files without losing anyone's work."""

import json
import os
import re
import shutil
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from secrets import token_hex
from typing import TypeVar

from .model.values import flag

T = TypeVar("T")
DRAFTS = ".qswitch-*.part"  # what a program that was killed may leave behind


def read_with(parse: Callable[[bytes], T], path: str | PathLike[str], max_bytes: int) -> T:
    """What `parse` makes of a file. Any fault is a `ValueError` that starts with its path."""
    try:
        with open(path, "rb") as file:
            data = file.read(max_bytes + 1)
        if len(data) > max_bytes:
            raise ValueError(f"The file is over the limit of {max_bytes:,} bytes.")
        return parse(data)
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror}.") from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def decoded(data: bytes) -> str:
    """A file's text, with plain line endings. It is Unicode, or else Windows-1252."""
    from bs4 import UnicodeDammit

    text = UnicodeDammit(data, [json.detect_encoding(data), "cp1252"]).unicode_markup
    return re.sub(r"\r+\n?", "\n", (text or "").strip("\ufeff\0\x1a"))


def write_new(path: str | PathLike[str], data: bytes, overwrite: bool = False) -> Path:
    """Write all of `data` or none. A different file of that name stays, unless `overwrite`."""
    path = Path(path)
    overwrite = flag("overwrite", overwrite)
    try:
        if path.exists() and not path.is_file():
            raise ValueError(f"{path} already exists, and is not a file. Choose another name.")
        if overwrite or not path.exists():
            _write_whole(path.resolve(), data, overwrite)
        elif path.read_bytes() != data:
            raise FileExistsError
    except FileExistsError:
        raise ValueError(
            f"{path} already exists, and was left as it is. "
            "Choose another name, or pass overwrite=True to replace it."
        ) from None
    except OSError as error:
        raise ValueError(f"Cannot write {path}: {error.strerror}.") from None
    return path


def _write_whole(path: Path, data: bytes, overwrite: bool) -> None:
    """The data goes to a draft beside `path`, which takes that name only once it is complete."""
    draft = path.with_name(DRAFTS.replace("*", token_hex(8)))
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            if not overwrite:  # it has appeared in the meantime
                raise FileExistsError
            path.open("ab").close()  # this changes no byte, but it fails if the file is read-only
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
