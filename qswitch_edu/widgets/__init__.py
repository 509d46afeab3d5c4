"""Interactive views for notebooks. Each also leaves a still picture, for when no kernel runs.

The stepper, the explorer, the game and questions work without matplotlib.
"""

from .drill import Drill, drill
from .explorer import Explorer, explorer
from .game import Game, game
from .live import Live, live, slider
from .quiz import Question
from .stepper import Stepper, stepper

__all__ = [
    "Drill",
    "Explorer",
    "Game",
    "Live",
    "Question",
    "Stepper",
    "drill",
    "explorer",
    "game",
    "live",
    "slider",
    "stepper",
]
