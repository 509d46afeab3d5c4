"""`qswitch-edu mark`: from the homework's submissions to its marks and feedback."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..display.phrases import counted
from ..teacher.class_lists import read_ids
from ..teacher.marking import require_nbgrader
from ..teacher.marking.submissions import read_submissions, sort_out
from .arguments import add_class_list
from .printing import say


def add_arguments(command: ArgumentParser) -> None:
    command.epilog = "It runs the students' code, so use an account that has nothing to lose."
    command.add_argument(
        "homework", metavar="HOMEWORK_DIR", type=Path, help="as `homework` wrote it"
    )
    add_class_list(command)
    command.add_argument("submissions", metavar="SUBMISSIONS", type=Path, help="a folder or a zip")
    command.add_argument("--out", metavar="DIR", type=Path, required=True, help="for the results")
    command.add_argument(
        "--seconds", type=int, default=30, help="the limit for a cell (default: 30)"
    )
    command.set_defaults(run=_mark)


def _mark(options: Namespace) -> None:
    require_nbgrader()
    from ..teacher.marking.grades import Marking

    if options.seconds < 1:
        raise ValueError(f"--seconds {options.seconds} must be at least 1.")
    for folder in options.submissions, options.homework:
        if options.out.resolve().is_relative_to(folder.resolve()):
            raise ValueError(f"--out {options.out} is inside {folder}. Choose another folder.")
    students = read_ids(options.students, options.id_column, say)
    submissions = list(read_submissions(options.submissions))
    marking = Marking(options.homework, options.out, options.seconds)
    claims, unclaimed = sort_out(submissions, students, marking.homework.lines)
    say(marking.homework.summary)
    rows = marking.mark_all(claims, say)
    grades = marking.write_grades(rows)
    for words in unclaimed:
        print(f"Not marked: {words}")
    if grades.name != "grades.csv":
        print("grades.csv was edited, so it was kept as it is.")
    problems = counted(sum(bool(row["problem"]) for row in rows), "row")
    print(f"Wrote {grades}, and the feedback in {options.out / 'feedback'}.")
    print(f"Look at the column `problem`, which is filled in {problems}.")
