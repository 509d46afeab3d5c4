"""Exercises, and the judging of a learner's answers. `exercise` and `matching` make a new one."""

from .exercises import Exercise, exercise
from .judges import matching
from .verdicts import Verdict

__all__ = ["Exercise", "Verdict", "exercise", "matching"]
