"""Matplotlib figures. Each function takes `(result, ax=None)` and returns the axes."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .canvas import axes, describe
    from .gaps import age_parts, histogram
    from .results import ages_by_request, comparison, memory_sweep, request_sweep, scoreboard, sweep
    from .runs import registers, running_mean, star, trajectories

__all__ = [
    "age_parts",
    "ages_by_request",
    "axes",
    "comparison",
    "describe",
    "histogram",
    "memory_sweep",
    "registers",
    "request_sweep",
    "running_mean",
    "scoreboard",
    "star",
    "sweep",
    "trajectories",
]


def __dir__() -> list[str]:
    """What Tab offers, before any of it has been loaded."""
    return __all__


def __getattr__(name: str) -> Any:
    """matplotlib loads on first use, since the widgets read `palette` without it."""
    if name in __all__:
        for home in ".canvas", ".gaps", ".results", ".runs":
            if found := getattr(import_module(home, __name__), name, None):
                return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
