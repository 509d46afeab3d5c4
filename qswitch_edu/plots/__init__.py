"""Matplotlib figures. Each function takes `(result, ax=None)` and returns the axes."""

from .canvas import axes, describe
from .results import ages_by_request, comparison, memory_sweep, request_sweep, scoreboard, sweep
from .runs import registers, running_mean, star, trajectories

__all__ = [
    "ages_by_request",
    "axes",
    "comparison",
    "describe",
    "memory_sweep",
    "registers",
    "request_sweep",
    "running_mean",
    "scoreboard",
    "star",
    "sweep",
    "trajectories",
]
