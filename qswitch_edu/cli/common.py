"""What the commands share."""

import argparse
from collections.abc import Collection, Iterable
from os.path import lexists
from pathlib import Path
from tempfile import TemporaryDirectory

from ..course import Course, the_course
from ..display.phrases import counted
from ..teacher.delivery import Delivery, handed_out, withdraw

NO_SOLUTIONS = ".qswitch-edu.no-solutions"  # this file marks a site that was built without them
RENAME = "To get the course's version, rename yours and run this again."


def report(folder: Path, delivery: Delivery, noun: str, advice: str = RENAME) -> None:
    kept = len(delivery.kept + delivery.outdated + delivery.foreign)
    print(f"{folder}: wrote {counted(len(delivery.written), noun)}, kept {kept} already there.")
    for name in delivery.outdated:
        print(f"  {name}: a newer version, or another edition, is available.")
    for name in delivery.foreign:
        print(f"  {name}: differs from the course's, which may be newer.")
    if delivery.outdated or delivery.foreign:
        say(advice)


def say(words: str) -> None:
    print(words.rstrip(), flush=True)


def add_source(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--from", dest="source", metavar="DIR", type=Path, help="use the course in this folder"
    )


def source_of(options: argparse.Namespace) -> Course:
    return Course(options.source) if options.source else the_course()


def add_folder_and_lessons(command: argparse.ArgumentParser) -> None:
    command.usage = "%(prog)s DIR [options]"
    command.add_argument("dir", metavar="DIR", type=Path, nargs="?")
    command.add_argument(
        "--only", metavar="NN", nargs="+", action="extend", help="only these lessons, as in 03,05"
    )
    command.add_argument(
        "--core", action="store_true", help="only the tour and the core, with no optional part"
    )
    add_source(command)


def folder_and_lessons(options: argparse.Namespace) -> tuple[Path, str | None]:
    """--only takes several words, so in `--only 03 05 DIR` it has taken the folder too."""
    folder = options.dir
    words = options.only or []
    if folder is None and len(words) > 1 and not words[-1].replace(",", "").isdigit():
        folder, words = Path(words[-1]), words[:-1]
    if folder is None:
        raise ValueError("Say which folder to write, by naming it after the command.")
    refuse_unwritable(folder)
    return folder, " ".join(words) if words else None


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


def as_flags(source: Path | None, only: str | None, core: bool) -> str:
    """The flags that chose the lessons, for a command that we suggest."""
    flags = f' --from "{source}"' if source else ""
    flags += f" --only {only}" if only else ""
    return flags + (" --core" if core else "")


def list_files(heading: str, names: Iterable[str]) -> None:
    if lines := [f"  {name}" for name in sorted(names)]:
        print(f"{heading}:", *lines, sep="\n")


def clear_away(folder: Path, names: Iterable[str]) -> list[str]:
    """Remove these files, unless they were edited or are not ours. Returns those that stay."""
    removed, left = withdraw(folder, sorted(names))
    list_files("Removed, since no lesson needs them now", removed)
    list_files("No lesson needs these, but they may be someone's work, so they were kept", left)
    return left


def left_over(folder: Path, files: Collection[str], *patterns: str) -> set[str]:
    """What an earlier build may have left: the files that we wrote, or that match a pattern.

    In a folder that also holds notebooks or marks, we wrote those too. There only patterns count.
    """
    paths = (path for pattern in patterns for path in folder.glob(pattern) if path.is_file())
    names = {x.relative_to(folder).as_posix() for x in paths if x.name != ".DS_Store"}
    if not any(folder.glob("*.ipynb")) and not (folder / ".marks.json").exists():
        names.update(handed_out(folder))
    return names.difference(files)


def add_class_list(command: argparse.ArgumentParser) -> None:
    command.add_argument("students", metavar="CLASS.csv", type=Path, help="the class list")
    command.add_argument("--id-column", metavar="NAME", help="the heading of the students' ids")
