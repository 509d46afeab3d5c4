"""What several commands print."""

from collections.abc import Iterable
from pathlib import Path

from ..display.phrases import counted
from ..teacher.safe_writing import Delivery

RENAME = "To get the course's version, rename yours and run this again."


def say(words: str) -> None:
    print(words.rstrip(), flush=True)


def report(folder: Path, delivery: Delivery, noun: str, advice: str = RENAME) -> None:
    kept = len(delivery.kept + delivery.differing)
    print(f"{folder}: wrote {counted(len(delivery.written), noun)}, kept {kept} already there.")
    list_outdated(delivery, advice)


def list_outdated(delivery: Delivery, advice: str = RENAME) -> None:
    for name in delivery.differing:
        print(f"  {name}: differs from the course's, which may be newer.")
    if delivery.differing:
        say(advice)


def how_to_upgrade(folder: Path, flags: str = "") -> str:
    command = f'qswitch-edu lessons "{folder}" --upgrade{flags}'
    return f"To get the course's version with your work in it, run:\n  {command}"


def list_files(heading: str, names: Iterable[str]) -> None:
    if lines := [f"  {name}" for name in sorted(names)]:
        print(f"{heading}:", *lines, sep="\n")


def list_withdrawn(delivery: Delivery) -> None:
    list_files("Removed, since no lesson needs them now", delivery.removed)
    kept = "No lesson needs these, but they may be someone's work, so they were kept"
    list_files(kept, delivery.left)
