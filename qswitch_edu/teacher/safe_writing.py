"""Writing into a folder that may hold someone's work. A ledger records what we wrote there."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from os.path import lexists
from pathlib import Path
from tempfile import TemporaryDirectory

from ..files import DRAFTS, write_new

LEDGER = ".qswitch-edu.json"  # {file name: SHA-256 of the file as it was handed out}
PENDING = ".qswitch-edu.pending.json"  # the same, for files that a run was about to write
EARLIER = "earlier"  # the folder in which an upgrade keeps each file that it replaces


@dataclass
class Delivery:
    """File names, by what became of them."""

    written: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    differing: list[str] = field(default_factory=list)  # kept, though ours may be newer
    removed: list[str] = field(default_factory=list)  # by `withdraw`
    left: list[str] = field(default_factory=list)  # by `withdraw`, as they may be someone's work


def deliver(
    folder: Path,
    files: Mapping[str, bytes],
    refresh: bool = False,
    is_outdated: Mapping[str, bool] | None = None,
) -> Delivery:
    """Write the files that are missing. With `refresh`, also replace those that nobody edited.

    The ledger tells whether a file that stays is outdated, unless `is_outdated` has its name.
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ValueError(f"Cannot use {folder} as a folder: {error.strerror}.") from None
    ledger = read_ledger(folder)
    delivery = Delivery()
    before = _as_stored(folder / LEDGER)
    wanted = dict[str, bytes]()
    for name, data in files.items():
        path = folder / name
        there = digest(path.read_bytes()) if path.is_file() else None
        if there == digest(data):
            ledger[name] = digest(data)
            delivery.kept.append(name)
        elif not (path.exists() or path.is_symlink()) or (
            refresh and there and there == ledger.get(name)
        ):
            wanted[name] = data
        elif (is_outdated or {}).get(name, ledger.get(name) != digest(data)):
            delivery.differing.append(name)
        else:
            delivery.kept.append(name)
    if ledger != before:
        _store(folder / LEDGER, ledger)
    for place in {folder, *((folder / name).parent for name in wanted)}:
        for draft in place.glob(DRAFTS):
            draft.unlink(missing_ok=True)
    if pending := {name: digest(data) for name, data in wanted.items()}:
        _store(folder / PENDING, pending)  # so a run that stops half-way still knows its own files
        for name, data in wanted.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            write_new(folder / name, data, overwrite=(folder / name).is_file())
            delivery.written.append(name)
        _store(folder / LEDGER, ledger | pending)
    (folder / PENDING).unlink(missing_ok=True)
    return delivery


def record_as_handed_out(folder: Path, name: str, data: bytes) -> None:
    _store(folder / LEDGER, read_ledger(folder) | {name: digest(data)})


def handed_out(folder: Path) -> list[str]:
    """The files that we wrote here, and that are still here."""
    inside = (x for x in read_ledger(folder) if not Path(x).anchor and ".." not in Path(x).parts)
    return sorted(name for name in inside if (folder / name).is_file())


def refuse_unwritable(folder: Path) -> None:
    """Say now, and not after the long work, if no file can be written there. It leaves nothing."""
    nearest = next(path for path in [folder, *folder.absolute().parents] if lexists(path))
    if nearest.is_file():
        culprit = "it" if nearest == folder else nearest
        raise ValueError(f"Cannot use {folder} as a folder, since {culprit} is a file.")
    try:
        with TemporaryDirectory(dir=nearest, prefix=".") as trial:
            Path(trial, folder.name).mkdir(exist_ok=True)  # the system may refuse its name
    except OSError as error:
        raise ValueError(f"Cannot use {folder} as a folder: {error.strerror}.") from None


def withdraw(folder: Path, names: Iterable[str], delivery: Delivery) -> None:
    """Delete those of these files that are as we handed them out, and note it in `delivery`."""
    ledger = read_ledger(folder)
    for name in sorted(names):
        path = folder / name
        if path.is_file() and digest(path.read_bytes()) == ledger.get(name):
            path.unlink()
            del ledger[name]
            for above in Path(name).parents[:-1]:
                with suppress(OSError):  # unless it is empty, it stays
                    (folder / above).rmdir()
            delivery.removed.append(name)
        else:
            delivery.left.append(name)
    if delivery.removed:
        _store(folder / LEDGER, ledger)


def is_edited(path: Path) -> bool | None:
    """Whether the file has changed since it was handed out. None if there is no record of that."""
    if not (recorded := read_ledger(path.parent).get(path.name)):
        return None
    data = path.read_bytes()  # git may have changed its line endings
    return recorded not in (digest(data), digest(data.replace(b"\r\n", b"\n")))


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def read_ledger(folder: Path) -> dict[str, str]:
    written = {
        name: recorded
        for name, recorded in _as_stored(folder / PENDING).items()
        if (folder / name).is_file() and digest((folder / name).read_bytes()) == recorded
    }
    return _as_stored(folder / LEDGER) | written


def _store(path: Path, ledger: dict[str, str]) -> None:
    write_new(path, json.dumps(ledger, indent=1).encode(), overwrite=True)


def _as_stored(path: Path) -> dict[str, str]:
    """Without a readable ledger, every file that differs from ours counts as someone's work."""
    try:
        ledger = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return ledger if isinstance(ledger, dict) else {}
