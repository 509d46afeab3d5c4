"""Running a policy on a switch: `record` one run, `estimate` an average age, `sweep` many."""

from .estimates import ConvergenceWarning, Estimate, estimate
from .loop import next_age
from .sweeps import Sweep, sweep
from .traces import Trace, record

__all__ = [
    "ConvergenceWarning",
    "Estimate",
    "Sweep",
    "Trace",
    "estimate",
    "next_age",
    "record",
    "sweep",
]
