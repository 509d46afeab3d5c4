"""Policies side by side, measured against the lower bound."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .display.phrases import as_typed, in_words, plus_minus
from .display.spreadsheets import Record
from .display.tables import Table, Tabular
from .model import Switch
from .model.assumptions import broken_assumption
from .model.values import as_list
from .policies import built_in_for
from .scenarios import trials
from .scheduling.protocol import Policy
from .simulation import Estimate, Sweep, sweep
from .simulation.estimates import slots_note
from .simulation.parameters import as_rows
from .theory import best_prices, lower_bound


@dataclass(frozen=True, repr=False, eq=False)
class Comparison(Tabular):
    """Estimates on one switch, by policy name. `bound` is None where it does not apply."""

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
        if self.bound:
            title = f"Lower bound: {self.bound:.2f}"
        else:
            reasons = ["lasting qubits"] if self.switch.lifetime > 1 else []
            reasons += ["queues"] if self.switch.arrivals is not None else []
            title = f"With {in_words(reasons) or 'reuse'}: no bound applies"
        return _table(title, self.cells(), [*self.notes(), slots_note(self.estimates.values())])

    def cells(self) -> list[dict[str, str]]:
        """A row of a table for each policy, by heading."""
        rows = []
        for name, result in self.estimates.items():
            (heading, score), *rest = result.cells().items()
            row = {"policy": name, heading.removeprefix("average "): score}
            if ratio := self.ratio(name):
                text = plus_minus(*ratio, decimals=3) if result.converged else "none"
                row["ratio to bound"] = text
            rows.append(row | dict(rest))
        return rows

    def notes(self) -> list[str]:
        notes = [f"* {name}: {one.problem}" for name, one in self.estimates.items() if one.problem]
        if self.bound and (problem := best_prices(self.switch).problem):
            notes.append(problem)
        return notes


@dataclass(frozen=True, repr=False, eq=False)
class Scoreboard(Tabular):
    """A comparison for each of several named switches."""

    comparisons: Mapping[str, Comparison]

    def records(self) -> list[Record]:
        """A flat dict for each policy and switch, for `pandas.DataFrame` or `csv.DictWriter`."""
        parts = self.comparisons.items()
        return as_rows([{"switch": str(name), **x} for name, part in parts for x in part.records()])

    def table(self) -> Table:
        rows: list[dict[str, str]] = []
        notes: list[str] = []
        for name, comparison in self.comparisons.items():
            rows += [{"switch": "" if i else name} | x for i, x in enumerate(comparison.cells())]
            notes += [f"{note} ({name})" for note in comparison.notes()]
        parts = self.comparisons.values()
        notes.append(slots_note(one for part in parts for one in part.estimates.values()))
        return _table("Scoreboard", rows, notes)


def compare(switch: Switch, policies: Iterable[Policy] | None = None, **options: Any) -> Comparison:
    """Estimate each policy, or every built-in one, on `switch`. The options are those of `sweep`.

    >>> result = qs.compare(qs.scenarios.three_users(), [qs.ssr, qs.smw], seed=1)
    >>> result.estimates["SMW"].mean < result.estimates["SSR"].mean
    True
    """
    policies = built_in_for(switch) if policies is None else policies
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
    entrants = [*policies, *(x for x in built_in_for(*switches.values()) if x not in policies)]
    result = sweep(switches.values(), entrants, precision, seed, **options)
    return Scoreboard(dict(zip(switches, _comparisons(result), strict=True)))


def _table(title: str, rows: Sequence[Mapping[str, str]], notes: Sequence[str]) -> Table:
    header = list(dict.fromkeys(heading for row in rows for heading in row))
    return Table(title, header, [[row.get(x, "") for x in header] for row in rows], notes)


def _comparisons(result: Sweep) -> Iterator[Comparison]:
    for switch, row in zip(result.switches, result.estimates, strict=True):
        bound = None if row[0].reuse or broken_assumption(switch) else lower_bound(switch)
        yield Comparison(switch, dict(zip(result.names, row, strict=True)), bound)
