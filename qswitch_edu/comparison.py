"""Policies side by side, measured against the lower bound."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .display.phrases import as_typed, plus_minus
from .display.spreadsheets import Record, with_same_keys
from .display.tables import Table, Tabular
from .model import Switch
from .model.values import as_list
from .policies import BUILT_IN
from .scenarios import trials
from .scheduling.protocol import Policy
from .simulation import Estimate, Sweep, sweep
from .simulation.estimates import slots_note
from .theory import best_prices, lower_bound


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

    def records(self) -> list[Record]:
        """A flat dict for each policy, for `pandas.DataFrame` or `csv.DictWriter`."""
        records = []
        for name, result in self.estimates.items():
            ratio = self.ratio(name) if result.converged else None
            first: Record = dict.fromkeys(["policy", "mean", "halfwidth"])
            first |= {"bound": self.bound, "ratio": ratio[0] if ratio else None}
            records.append(first | result.records()[0] | {"policy": name})
        return records

    def table(self) -> Table:
        rows, notes = [], []
        for name, result in self.estimates.items():
            ratio = self.ratio(name)
            text = plus_minus(*ratio, decimals=3) if ratio and result.converged else "none"
            rows.append([name, result.interval, text, result.worst, f"{result.throughput:.2f}"])
            if result.problem:
                notes.append(f"* {name}: {result.problem}")
        if self.bound and (problem := best_prices(self.switch).problem):
            notes.append(problem)
        title = f"Lower bound: {self.bound:.2f}" if self.bound else "With reuse: no bound applies"
        header = ["policy", "age (95%)", "ratio to bound", "worst request", "served a slot"]
        return Table(title, header, rows, [*notes, slots_note(self.estimates.values())])


@dataclass(frozen=True, repr=False, eq=False)
class Scoreboard(Tabular):
    """A comparison for each of several named switches."""

    comparisons: Mapping[str, Comparison]

    def records(self) -> list[Record]:
        """A flat dict for each policy and switch, for `pandas.DataFrame` or `csv.DictWriter`."""
        parts = self.comparisons.items()
        return with_same_keys(
            [{"switch": str(name), **x} for name, part in parts for x in part.records()]
        )

    def table(self) -> Table:
        rows: list[Sequence[str]] = []
        notes: list[str] = []
        for name, comparison in self.comparisons.items():
            part = comparison.table()
            rows += [["" if i else name, *row] for i, row in enumerate(part.rows)]
            notes += [f"{note} ({name})" for note in part.notes[:-1]]
        parts = self.comparisons.values()
        notes.append(slots_note(one for part in parts for one in part.estimates.values()))
        return Table("Scoreboard", ["switch", *part.header], rows, notes)


def compare(switch: Switch, policies: Iterable[Policy] = BUILT_IN, **options: Any) -> Comparison:
    """Estimate each policy on `switch`. The options are those of `sweep`.

    >>> result = qs.compare(qs.scenarios.three_users(), [qs.ssr, qs.smw], seed=1)
    >>> result.estimates["SMW"].mean < result.estimates["SSR"].mean
    True
    """
    result = sweep([switch], as_list("policies", policies, "[qs.smw]", sets=True), **options)
    return next(_comparisons(result))


def scoreboard(
    *policies: Policy,
    switches: Mapping[str, Switch] | None = None,
    precision: float = 0.02,
    seed: int | None = 1,
    **options: Any,
) -> Scoreboard:
    """Your policies and the built-in ones, on the paper's switch and on awkward ones.

    >>> board = qs.scoreboard(switches={"small": qs.scenarios.three_users()})
    >>> board.records()[0]["policy"]
    'SSR'
    """
    switches = trials() if switches is None else switches
    if not isinstance(switches, Mapping) or not switches:
        raise ValueError(f'switches is {as_typed(switches)}. Name each one: {{"mine": switch}}.')
    entrants = [*policies, *(policy for policy in BUILT_IN if policy not in policies)]
    result = sweep(switches.values(), entrants, precision, seed, **options)
    return Scoreboard(dict(zip(switches, _comparisons(result), strict=True)))


def _comparisons(result: Sweep) -> Iterator[Comparison]:
    for switch, row in zip(result.switches, result.estimates, strict=True):
        bound = None if row[0].reuse else lower_bound(switch)
        yield Comparison(switch, dict(zip(result.names, row, strict=True)), bound)
