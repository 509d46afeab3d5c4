"""The two tables of each lesson's `answers.py`, joined.

`ANSWERS` has, for each exercise, a right answer written another way, a constant, and the usual
mistakes. A mistake is keyed by words that the check's message must contain.

`HARMLESS` has, for an exercise, the mutations of its solution that are still right answers.
"""

from importlib import import_module
from pathlib import Path

_FOLDERS = sorted(path.parent.name for path in Path(__file__).parent.glob("*/answers.py"))
BY_FOLDER = {name: import_module(f".{name}.answers", __package__) for name in _FOLDERS}
ANSWERS = {name: row for lesson in BY_FOLDER.values() for name, row in lesson.ANSWERS.items()}
HARMLESS = {name: row for lesson in BY_FOLDER.values() for name, row in lesson.HARMLESS.items()}
