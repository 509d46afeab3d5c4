"""The course: which lessons there are, how answers are checked, and a folder for each lesson.

A lesson's folder has its `exercises`, with their solutions, its `diagrams` and its `sliders`.
"""

from .checking import Exercise, Verdict
from .checking.resuming import explain_name_errors
from .lessons import Course, Lesson, the_course

__all__ = ["Course", "Exercise", "Lesson", "Verdict", "the_course"]

explain_name_errors()
