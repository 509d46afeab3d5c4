"""Policies side by side, measured against the lower bound."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .contract import Policy
from .inputs import shown
from .model import Switch
from .policies import BUILT_IN
from .scenarios import trials
from .simulation import Estimate, sweep
from .tables import Table, Tabular
from .theory import lower_bound


@dataclass(frozen=True, repr=False, eq=False)
class Comparison(Tabular):
    """Estimates on one switch, by policy name. `bound` is None with reuse, which can beat it."""

    switch: Switch
    estimates: Mapping[str, Estimate]
    bound: float | None

    def ratio(self, name: str) -> tuple[float, float] | None:
        """A policy's age divided by the bound, and the half-width of that."""
        result = self.estimates[name]
        return (result.mean / self.bound, result.halfwidth / self.bound) if self.bound else None

    def table(self) -> Table:
        rows, notes = [], []
        for name, result in self.estimates.items():
            ratio = self.ratio(name)
            text = "{:.3f} ± {:.3f}".format(*ratio) if ratio and result.converged else "none"
            rows.append([name, result.interval, text, result.worst, f"{result.throughput:.2f}"])
            if result.problem:
                notes.append(f"* {name}: {result.problem}")
        title = f"Lower bound: {self.bound:.2f}" if self.bound else "With reuse: no bound applies"
        header = ["policy", "age (95%)", "ratio to bound", "worst request", "served a slot"]
        return Table(title, header, rows, notes)


@dataclass(frozen=True, repr=False, eq=False)
class Scoreboard(Tabular):
    """A comparison for each of several named switches."""

    comparisons: Mapping[str, Comparison]

    def table(self) -> Table:
        rows: list[Sequence[str]] = []
        notes: list[str] = []
        for name, comparison in self.comparisons.items():
            part = comparison.table()
            rows += [["" if i else name, *row] for i, row in enumerate(part.rows)]
            notes += [f"{note} ({name})" for note in part.notes]
        return Table("Scoreboard", ["switch", *part.header], rows, notes)


def compare(switch: Switch, policies: Iterable[Policy] = BUILT_IN, **options: Any) -> Comparison:
    """Estimate each policy on `switch`. The options are those of `sweep`."""
    result = sweep([switch], policies, **options)
    estimates = dict(zip(result.names, result.estimates[0], strict=True))
    return Comparison(switch, estimates, None if options.get("reuse") else lower_bound(switch))


def scoreboard(
    *policies: Policy,
    switches: Mapping[str, Switch] | None = None,
    precision: float = 0.02,
    seed: int | None = 1,
    **options: Any,
) -> Scoreboard:
    """Your policies and the built-in ones, on the paper's switch and on awkward ones."""
    switches = trials() if switches is None else switches
    if not isinstance(switches, Mapping) or not switches:
        raise ValueError(f'switches is {shown(switches)}. Name each one: {{"mine": switch}}.')
    entrants = [*policies, *(policy for policy in BUILT_IN if policy not in policies)]
    options |= {"precision": precision, "seed": seed}
    return Scoreboard({name: compare(s, entrants, **options) for name, s in switches.items()})
