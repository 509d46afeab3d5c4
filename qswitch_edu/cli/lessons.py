"""`qswitch-edu lessons`: copy the lessons, in one of their editions."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..display.phrases import counted, in_words
from ..teacher.handing_out import HandedOut, hand_out
from ..teacher.merging import Merge
from ..teacher.safe_writing import EARLIER
from .arguments import add_folder_and_lessons, as_flags, folder_and_lessons
from .printing import RENAME, how_to_upgrade, list_files, list_withdrawn, report, say


def add_arguments(command: ArgumentParser) -> None:
    add_folder_and_lessons(command)
    command.add_argument("--lecture", action="store_true", help="copy the lecture's notebook too")
    edition = command.add_mutually_exclusive_group()
    for flag, text in (
        ("--solutions", "with every exercise solved"),
        ("--nbgrader", "as source notebooks for nbgrader"),
    ):
        edition.add_argument(flag, dest="edition", action="store_const", const=flag, help=text)
    edition.add_argument(
        "--upgrade",
        action="store_true",
        help=f"update each outdated lesson, keeping your cells. The old file goes in {EARLIER}",
    )


def run(options: Namespace) -> None:
    folder, chosen = folder_and_lessons(options)
    done = hand_out(folder, chosen, options.edition, options.lecture, options.upgrade, say)
    if options.upgrade:
        _report_upgrades(folder, done)
    else:
        advice = RENAME if options.edition else how_to_upgrade(folder, as_flags(chosen))
        report(folder, done.delivery, "file" if done.used or options.lecture else "lesson", advice)
    list_files("The lessons use these files", done.used)
    list_withdrawn(done.delivery)


def _report_upgrades(folder: Path, done: HandedOut) -> None:
    list_files("New", done.delivery.written)
    for one in done.upgrades:
        what = "upgraded" if one.merge else "replaced by the course's"
        say(f"{one.name} is {what}. The old file is now {one.earlier.relative_to(folder)}.")
        if one.merge and one.merge.kept:
            _report_merge(one.merge)
    if any(one.merge and one.merge.kept for one in done.upgrades):
        say("A cell of yours may fail if it calls one of the course's helpers that has since gone.")
    if done.upgrades:
        say(
            "Run each lesson again to check your answers. If it is open in Jupyter, first choose "
            "File ▸ Reload Notebook from Disk."
        )
    if done.faults:
        raise ValueError("\n".join([*done.faults, "Mend or rename it, and run this again."]))
    say(f"{folder} is up to date.")


def _report_merge(merge: Merge) -> None:
    say(f"  Kept {counted(merge.kept, 'cell')} that you wrote or changed.")
    for start in merge.changed:
        say(f"  You had changed the cell that starts `{start}`. Any new version follows yours.")
    for words, names in (
        ("Your answers", merge.answers),
        ("The lesson has reworded these. Compare them with a fresh copy", merge.reworded),
        ("The lesson no longer asks for these, so their checks may fail", merge.no_longer_asked),
        (
            "The new lesson also sets these names of yours. Rename yours if they clash",
            merge.clashes,
        ),
        ("Your cells use these names, which are no longer set above them", merge.lost),
    ):
        if names:
            say(f"  {words}: {in_words(names, most=len(names))}.")
