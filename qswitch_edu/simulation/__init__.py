"""Running a policy on a switch: `record` one run, `estimate` an average age, `sweep` many."""

from ..display.convergence import ConvergenceWarning
from ..model import next_age
from .estimates import Estimate, estimate
from .sweeps import Sweep, sweep
from .traces import Simulation, Trace, record

__all__ = [
    "ConvergenceWarning",
    "Estimate",
    "Simulation",
    "Sweep",
    "Trace",
    "estimate",
    "next_age",
    "record",
    "sweep",
]
