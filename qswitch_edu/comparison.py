"""Policies side by side, measured against the lower bound."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field

from .display.phrases import as_typed, in_words, plus_minus
from .display.spreadsheets import Record
from .display.tables import Table, Tabular
from .model import Switch
from .model.values import as_list
from .policies import built_in_for
from .scenarios import trials
from .scheduling.protocol import Policy
from .simulation import Estimate, Sweep
from .simulation.differences import Difference, paired_difference
from .simulation.estimates import lists_options, slots_note, switch_notes
from .simulation.links import Links
from .simulation.parameters import as_rows
from .simulation.planning import Job, Options
from .simulation.rules import Swap
from .simulation.sweeps import run_sweep
from .theory import best_prices, lower_bound
from .tuning import TooLargeToPack


@dataclass(frozen=True, repr=False, eq=False)
class Comparison(Tabular):
    """Estimates on one switch, by policy name. Where `bound` is None, `no_bound` says why."""

    switch: Switch
    estimates: Mapping[str, Estimate]
    bound: float | None
    no_bound: str = ""
    jobs: Mapping[str, Job] = field(default_factory=dict)

    def difference(self, a: str, b: str, precision: float | None = None) -> Difference:
        """The mean and 95% half-width of a's score less b's, from new runs on the same luck.

        That is often much tighter than the two estimates' own intervals suggest.

        Parameters
        ----------
        a : the name of a policy.
        b : the name of the policy to subtract.
        precision : the half-width to reach, divided by the difference. By default the runs are as
            long as the estimates' were.
        """
        for name in a, b:
            if name not in self.estimates:
                known = in_words([*map(repr, self.estimates)], most=12)
                raise ValueError(f"There is no policy {as_typed(name)}. Choose from {known}.")
        jobs = [self.jobs[a], self.jobs[b]]
        return paired_difference(jobs, [self.estimates[a], self.estimates[b]], precision)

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
        title = f"Lower bound: {self.bound:.2f}" if self.bound else self.no_bound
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
        return notes + switch_notes(self.estimates.values())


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
        notes.append(slots_note([one for part in parts for one in part.estimates.values()]))
        return _table("Scoreboard", rows, notes)


@lists_options
def compare(
    switch: Switch,
    policies: Iterable[Policy] | Mapping[str, Policy] | None = None,
    *,
    precision: float | None = None,
    seed: int | None = None,
    executor: Executor | None = None,
    slots: int | None = None,
    runs: int | None = None,
    warmup: int | None = None,
    budget: int | None = None,
    reuse: bool = False,
    tails: bool = False,
    deadline: int | None = None,
    links: Links | None = None,
    swap: Swap | None = None,
) -> Comparison:
    """Estimate several policies on one switch, and measure them against the lower bound.

    Parameters
    ----------
    switch : the `Switch` to run.
    policies : a list of policies, or {"name": policy}. By default, every built-in one.
    precision : each half-width divided by its mean. The default is that of `estimate`.
    seed : a whole number that fixes the luck. Without one, each call differs.
    executor : any `concurrent.futures` executor, to share out the work. The numbers are the same.
    {options}

    >>> result = qs.compare(qs.scenarios.three_users(), [qs.ssr, qs.smw], seed=1)
    >>> result.estimates["SMW"].mean < result.estimates["SSR"].mean
    True
    """
    options = Options.among(locals())
    policies = built_in_for(switch) if policies is None else policies
    if not isinstance(policies, Mapping):
        policies = as_list("policies", policies, "[qs.smw]", sets=True)
    return next(_comparisons(run_sweep([switch], policies, options, executor)))


@lists_options
def scoreboard(
    *policies: Policy,
    switches: Mapping[str, Switch] | None = None,
    precision: float = 0.02,
    seed: int | None = 1,
    executor: Executor | None = None,
    slots: int | None = None,
    runs: int | None = None,
    warmup: int | None = None,
    budget: int | None = None,
    reuse: bool = False,
    tails: bool = False,
    deadline: int | None = None,
    links: Links | None = None,
    swap: Swap | None = None,
) -> Scoreboard:
    """Your policies and the built-in ones, on the paper's switch and on awkward ones.

    Parameters
    ----------
    *policies : your policies.
    switches : {"name": switch}. By default, the four of `qs.scenarios.trials()`.
    precision : each half-width divided by its mean.
    seed : a whole number that fixes the luck, or None for new luck.
    executor : any `concurrent.futures` executor, to share out the work. The numbers are the same.
    {options}

    >>> board = qs.scoreboard(switches={"small": qs.scenarios.three_users()})
    >>> board.records()[0]["policy"]
    'SSR'
    """
    options = Options.among(locals())
    switches = trials() if switches is None else switches
    if not isinstance(switches, Mapping) or not switches:
        raise ValueError(f'switches is {as_typed(switches)}. Name each one: {{"mine": switch}}.')
    entrants = [*policies, *(x for x in built_in_for(*switches.values()) if x not in policies)]
    result = run_sweep(switches.values(), entrants, options, executor)
    return Scoreboard(dict(zip(switches, _comparisons(result), strict=True)))


def _table(title: str, rows: Sequence[Mapping[str, str]], notes: Sequence[str]) -> Table:
    header = list(dict.fromkeys(heading for row in rows for heading in row))
    return Table(title, header, [[row.get(x, "") for x in header] for row in rows], notes)


def bound_for(result: Estimate) -> tuple[float | None, str]:
    """The lower bound that applies to this result, or else why there is none."""
    switch = result.switch
    beyond_the_paper = {
        "lasting qubits": switch.lifetime > 1,
        "queues": switch.arrivals is not None,
        result.rules: bool(result.rules),
    }
    if reasons := [reason for reason, applies in beyond_the_paper.items() if applies]:
        return None, f"With {in_words(reasons)}: no bound applies"
    try:
        return lower_bound(switch), ""
    except TooLargeToPack:
        return None, "No lower bound: this switch is over the bound's limit"


def _comparisons(result: Sweep) -> Iterator[Comparison]:
    for switch, row, jobs in zip(result.switches, result.estimates, result.jobs, strict=True):
        estimates = dict(zip(result.names, row, strict=True))
        named_jobs = dict(zip(result.names, jobs, strict=True))
        yield Comparison(switch, estimates, *bound_for(row[0]), named_jobs)
