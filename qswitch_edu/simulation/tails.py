"""What an average age hides: how old requests get, how often, and whose they are."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..display.phrases import plus_minus
from ..display.tables import Table, Tabular
from ..model import Floats, Mask, Switch, read_only
from .diagnosis import tails_settled
from .totals import Totals

MOST_ROWS = 12


@dataclass(frozen=True, repr=False, eq=False)
class Tails(Tabular):
    """Each measure has a 95% half-width, which is NaN after one run, and infinite if not settled.

    peak_age      (R,): the mean age at which a request is served, or NaN if it never was
    by_user       (N,): the average age of each user's requests, or NaN if it has none
    late          (R,): the share of slots in which a request's age is above `deadline`
    late_overall  the average of `late` over the requests. Without a deadline, both are None
    """

    switch: Switch
    peak_age: Floats
    peak_age_halfwidth: Floats
    by_user: Floats
    by_user_halfwidth: Floats
    deadline: int | None = None
    late: Any = None
    late_halfwidth: Any = None
    late_overall: Any = None
    late_overall_halfwidth: Any = None

    @property
    def late_interval(self) -> str:
        return _percent(self.late_overall, self.late_overall_halfwidth)

    def table(self) -> Table:
        """The requests with the highest peak ages, and then the users."""
        order = np.argsort(-np.nan_to_num(self.peak_age, nan=np.inf), kind="stable")[:MOST_ROWS]
        header = ["request", "peak age (95%)"]
        rows = []
        for r in order:
            peak = _figure(self.peak_age[r], self.peak_age_halfwidth[r])
            rows.append([self.switch.label(r), "never served" if "nan" in peak else peak])
            if self.deadline:
                rows[-1].append(_percent(self.late[r], self.late_halfwidth[r]))
        users = zip(self.switch.names, self.by_user, self.by_user_halfwidth, strict=True)
        ages = (f"{name}: {_figure(age, x)}" for name, age, x in users if np.isfinite(age))
        notes = [f"Average age by user. {'; '.join(ages)}."]
        if self.deadline:
            header.append(f"slots older than {self.deadline}")
            notes.insert(0, f"Older than {self.deadline}, over all requests: {self.late_interval}.")
        some = len(order) < len(self.peak_age)
        title = f"The {len(order)} highest peak ages" if some else "Peak ages, highest first"
        return Table(title, header, rows, notes)


def tails_of(totals: Totals, trusted: bool) -> Tails:
    """A figure gets an interval only if the runs are `trusted`, and its requests have settled."""
    switch = totals.switch
    plan = totals.plan
    settled = tails_settled(totals) & trusted
    peak = totals.ratios["peak age"]
    by_user = totals.ratios["by user"]
    tails = Tails(
        switch,
        peak_age=read_only(peak.value),
        peak_age_halfwidth=_infinite_if(~settled, peak.halfwidth),
        by_user=read_only(by_user.value),
        by_user_halfwidth=_infinite_if(~settled @ switch.members, by_user.halfwidth),
    )
    if totals.deadline is None:
        return tails
    late = totals.ratios["late"]
    overall = totals.ratios["late overall"]
    # A late spell never seen has a probability below 3 / slots, and lasts about an age.
    least = np.minimum(3 * totals.per_request("age") / (plan.runs * plan.slots), 1)
    # Ages start from 1, so no request can be late in a run's first slots.
    blind = max(0, totals.deadline - plan.warmup)
    missed = blind / max(1, plan.slots - blind)
    error = np.maximum(late.halfwidth, least) + missed * late.value
    overall_error = np.maximum(overall.halfwidth, switch.average(least)) + missed * overall.value
    return replace(
        tails,
        deadline=totals.deadline,
        late=read_only(late.value),
        late_halfwidth=_infinite_if(~settled, error),
        late_overall=float(overall.value),
        late_overall_halfwidth=float(overall_error) if settled.all() else np.inf,
    )


def _infinite_if(unsettled: Mask, halfwidth: Floats) -> Floats:
    return read_only(np.where(unsettled, np.inf, halfwidth))


def _percent(share: float, halfwidth: float) -> str:
    return _figure(100 * share, 100 * halfwidth, " %")


def _figure(value: float, halfwidth: float, unit: str = "") -> str:
    text = plus_minus(value, halfwidth, decimals=1) + unit
    return f"{text} so far, not settled" if np.isinf(halfwidth) else text
