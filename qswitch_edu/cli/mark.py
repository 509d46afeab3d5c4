"""`qswitch-edu mark`: from the homework's submissions to its marks and feedback."""

from argparse import ArgumentParser, Namespace
from collections import Counter
from pathlib import Path

from tqdm import tqdm

from ..display.phrases import as_typed, counted
from ..teacher.class_lists import read_class_list
from ..teacher.marking.gradebook import Gradebook
from ..teacher.marking.submissions import read_submissions
from .arguments import add_class_list
from .printing import list_files, say


def add_arguments(command: ArgumentParser) -> None:
    command.epilog = "It runs the students' code, so use an account that has nothing to lose."
    command.add_argument(
        "homework", metavar="HOMEWORK_DIR", type=Path, help="as `homework` wrote it"
    )
    add_class_list(command)
    command.add_argument("submissions", metavar="SUBMISSIONS", type=Path, help="a folder or a zip")
    command.add_argument("--out", metavar="DIR", type=Path, required=True, help="for the results")
    command.add_argument(
        "--column",
        metavar="NAME",
        default="Homework",
        help="the heading of the scores in gradebook.csv (default: Homework)",
    )
    command.add_argument(
        "--seconds", type=int, default=30, help="the limit for a cell (default: 30)"
    )


def run(options: Namespace) -> None:
    from ..teacher.marking.grades import Marking
    from ..teacher.marking.reports import write_reports
    from ..teacher.marking.results import ABSENT, MARKED, NEEDS_A_LOOK, locked

    if options.seconds < 1:
        raise ValueError(f"--seconds {options.seconds} must be at least 1.")
    for folder in options.submissions, options.homework:
        if options.out.resolve().is_relative_to(folder.resolve()):
            raise ValueError(f"--out {options.out} is inside {folder}. Choose another folder.")
    class_list = read_class_list(options.students, options.id_column, say)
    gradebook = Gradebook(class_list, options.column)
    submissions = list(read_submissions(options.submissions))
    download = str(options.submissions.resolve())
    marking = Marking(options.homework, options.out, options.seconds)
    say(marking.homework.summary)
    with locked(options.out):
        marks = marking.mark_all(
            class_list,
            submissions,
            download,
            progress=lambda students: tqdm(students, unit="student", leave=False, disable=None),
        )
        reports = write_reports(options.out, marks, marking.homework, gradebook)

    counts = Counter(result.status for result in marks.results)
    print(*(f"{x.capitalize()}: {counts[x]}." for x in (MARKED, ABSENT, NEEDS_A_LOOK)))
    for result in marks.results:
        if result.status == NEEDS_A_LOOK:
            print(f"  {as_typed(result.student)}: {result.note}")
    if unchecked := [x for x in marks.results if x.points and not x.switch]:
        print(
            f"Kept {counted(len(unchecked), 'mark')} from an older qswitch-edu, which did not "
            "record the switches. If this is another homework, choose another --out folder."
        )
    list_files("These were edited, so they were kept as they are", reports.edited)
    if files := len(marks.not_marked[download]):
        print(f"{counted(files, 'file')} gave no mark. See {reports.not_marked}.")
    print(f"Wrote {reports.grades}, and the feedback in {options.out / 'feedback'}.")
    column = "its new column" if gradebook.is_added else "its column"
    print(f"Wrote {reports.gradebook}, with the scores in {column} {gradebook.heading!r}.")
