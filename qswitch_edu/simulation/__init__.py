"""Running a policy on a switch: `record` one run, `estimate` an average age, `sweep` many.

From `estimate` down to `step`:

    estimates.py    `estimate` makes a job, and turns what the job found into an `Estimate`
    planning.py     `Job.run` goes from plan to plan, and `Job.add_runs` makes a plan's runs
    changes.py      finds how long a policy goes on learning
    stages.py       chooses each plan: pilots first, and then the runs that are reported
    loop.py         `run` asks the policy and takes a `step`, with random numbers from luck.py
    totals.py       adds up the slots
    diagnosis.py    says whether the totals can be trusted, with the statistics in intervals.py
"""

from ..display.convergence import ConvergenceWarning
from ..model import next_age
from .by_hand import Simulation
from .estimates import Estimate, estimate
from .recording import record
from .sweeps import Sweep, sweep
from .traces import Trace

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
