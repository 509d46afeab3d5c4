"""How often a classmate's homework would do, and then every lesson through real nbgrader."""

import tempfile
from datetime import datetime
from pathlib import Path

import nbformat

from qswitch_edu.course import the_course

from ..teacher.test_grading import marks
from ..teacher.test_homework import QUESTIONS, accepted, answers_of_a_class


def cell_seconds(course):
    """How long each cell of the marked notebooks took, from the times that the kernel recorded."""
    for path in course.glob("autograded/*/ps/*.ipynb"):
        for cell in nbformat.read(path, as_version=4).cells:
            if times := cell.metadata.get("execution"):
                start, end = (
                    datetime.fromisoformat(times[f"iopub.status.{x}"]) for x in ("busy", "idle")
                )
                name = f"{path.parts[-3]} {path.stem}: {cell.source.splitlines()[-1][:70]}"
                yield (end - start).total_seconds(), name


if __name__ == "__main__":
    table = accepted(answers_of_a_class())
    for question, column in zip(QUESTIONS, table.T):
        print(f"{question}: accepted for {column.sum()} of {len(column):,} pairs of students")
    print(f"The most questions accepted for one pair: {table.sum(axis=1).max()}", flush=True)
    with tempfile.TemporaryDirectory() as course:
        keep_times = "--ClearMetadataPreprocessor.enabled=False"
        print("(score, out of):", marks(Path(course), [x.number for x in the_course()], keep_times))
        for seconds, name in sorted(cell_seconds(Path(course)), reverse=True)[:20]:
            print(f"{seconds:5.1f} s  {name}")
