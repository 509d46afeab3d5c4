"""A module for each lesson, with two tables.

`ANSWERS` has, for each exercise, a right answer written another way, a constant, and the usual
mistakes. A mistake is keyed by words that the check's message must contain.

`HARMLESS` has, for an exercise, the mutations of its solution that are still right answers.
"""

from importlib import import_module
from pathlib import Path

NUMBERS = sorted(int(path.stem[-2:]) for path in Path(__file__).parent.glob("lesson*.py"))
_LESSONS = [import_module(f".lesson{number:02}", __name__) for number in NUMBERS]
ANSWERS = {name: row for lesson in _LESSONS for name, row in lesson.ANSWERS.items()}
HARMLESS = {name: row for lesson in _LESSONS for name, row in lesson.HARMLESS.items()}
