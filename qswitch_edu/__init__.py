"""A course on scheduling a quantum switch.

It follows "Age-Based Scheduling for a Memory-Constrained Quantum Switch" by Mitrolaris, Banerjee
and Ulukus (arXiv:2601.11698). `plots`, `widgets` and `course` load on first use.

The examples in the docstrings assume `import numpy as np` and `import qswitch_edu as qs`.
"""

from importlib import import_module
from types import ModuleType

from . import physics, policies, scenarios, theory
from .comparison import compare, scoreboard
from .model import Slot, State, Switch
from .policies import max_weight, mma, oldest_first, priced, smw, ssr, whittle
from .scheduling.protocol import vectorised
from .scheduling.reasons import Reason
from .simulation import (
    ConvergenceWarning,
    Estimate,
    Simulation,
    Sweep,
    Trace,
    estimate,
    record,
    sweep,
)

__all__ = [
    "ConvergenceWarning",
    "Estimate",
    "Reason",
    "Simulation",
    "Slot",
    "State",
    "Sweep",
    "Switch",
    "Trace",
    "compare",
    "estimate",
    "max_weight",
    "mma",
    "oldest_first",
    "physics",
    "policies",
    "priced",
    "record",
    "scenarios",
    "scoreboard",
    "smw",
    "ssr",
    "sweep",
    "theory",
    "vectorised",
    "whittle",
]


def __getattr__(name: str) -> ModuleType:
    if name in ("plots", "widgets", "course"):
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
