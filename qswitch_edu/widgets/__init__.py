"""Interactive views for notebooks. Each also leaves a still picture, for when no kernel runs."""

from . import labs
from .explorer import Explorer, explorer
from .game import Game, game
from .live import Live, live, slider
from .quiz import Question
from .stepper import Stepper, stepper

__all__ = [
    "Explorer",
    "Game",
    "Live",
    "Question",
    "Stepper",
    "explorer",
    "game",
    "labs",
    "live",
    "slider",
    "stepper",
]
