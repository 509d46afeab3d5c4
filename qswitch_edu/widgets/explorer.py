"""The explorer: a stepper whose switch, policy and luck can be changed. Changes need the kernel."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import ipywidgets
import numpy as np

from ..display.phrases import distinct
from ..model import Switch, check_switch
from ..model.values import as_list, flag, whole_number
from ..policies import built_in_for, smw
from ..scheduling.protocol import Policy, fresh_copy, name_of
from ..simulation import Trace, record
from .live import slider
from .stepper import Stepper, check_size


class Chances:
    """A menu and one slider that together edit several probabilities, singly or all at once."""

    def __init__(
        self,
        symbol: str,
        values: Mapping[int, float],
        labels: Iterable[str],
        changed: Callable[[Any], None],
    ) -> None:
        self.values = dict(values)
        self._changed = changed
        options = [*zip(labels, values, strict=True), ("all", 0)]
        self.which = _menu(f"{symbol} of", options, width="9.5em")
        first = next(iter(values.values()))
        self.slider = _slider(symbol, first, min(0.05, *values.values()), 1.0, 0.01, "13.5em")
        self.controls = ipywidgets.HBox([self.which, self.slider])
        self._showing = False
        self.which.observe(self._show, "value")
        self.slider.observe(self._edit, "value")

    def _show(self, _: Any) -> None:
        self._showing = True
        self.slider.value = self.values.get(self.which.value, np.mean([*self.values.values()]))
        self._showing = False

    def _edit(self, change: Any) -> None:
        if not self._showing:  # a slider that only follows the menu changes nothing
            keys = [self.which.value] if self.which.value else list(self.values)
            self.values.update(dict.fromkeys(keys, self.slider.value))
            self._changed(change)


class Explorer(Stepper):
    def __init__(
        self,
        switch: Switch,
        policies: list[Policy],
        slots: int,
        seed: int,
        reuse: bool,
        layout: str | None,
        parts: Iterable[str] | None,
    ) -> None:
        self.base = switch
        self._slots = slots
        built_in = built_in_for(switch)
        # By id, since a policy that is a dataclass cannot be hashed.
        offered = list({id(policy): policy for policy in (*policies, *built_in)}.values())
        self._as_given = {id(policy): fresh_copy(policy, same_draws=True) for policy in offered}
        options = list(zip(distinct(map(name_of, offered)), offered, strict=True))
        width = "13em" if len(offered) == len(built_in) else "17em"
        self.policies = [
            _menu("against" if i else "policy", options, width=width, value=policy)
            for i, policy in enumerate(policies)
        ]
        reach = switch.sizes[-1], max(32, switch.memory)
        self.memory = _slider("memory", switch.memory, *reach, 1, "17em")
        users = (f"user {n}" if n == str(i) else n for i, n in enumerate(switch.names, 1))
        self.p = Chances("p", dict(enumerate(switch.p.tolist(), 1)), users, self._refresh)
        self.q = Chances("q", switch.q, (f"size {k}" for k in switch.sizes), self._refresh)
        self.seed = ipywidgets.BoundedIntText(
            seed, max=max(seed, 2**32), description="seed", layout={"width": "8em"}
        )
        self.seed.style.description_width = "initial"
        self.reuse = ipywidgets.Checkbox(
            reuse, description="reuse", indent=False, layout={"width": "5.5em"}
        )
        self.relaxations = _relaxation_sliders(switch)
        runs = [*self.policies, self.memory, self.seed]
        if switch.lifetime == 1:
            runs.append(self.reuse)
        controls = [*runs, self.p.controls, self.q.controls, *self.relaxations.values()]
        super().__init__(self._record(), *controls, layout=layout, parts=parts)
        inner = self.reuse, *self.p.controls.children, *self.q.controls.children
        for control in dict.fromkeys([*controls, *inner]):
            self.own(control)
        for control in (*runs, *self.relaxations.values()):
            self.watch(control, self._refresh)

    @property
    def switch(self) -> Switch:
        """The switch as the controls now have it."""
        p = list(self.p.values.values())
        base = self.base
        wider = {name: x.value for name, x in self.relaxations.items()}
        if base.arrivals is not None:
            wider["arrivals"] *= base.arrivals / base.arrivals.max()
        if "importance" in wider:
            low = base.importance.min()
            above = base.importance - base.importance.min()
            wider["importance"] = low + above / above.max() * (wider["importance"] - 1) * low
        return base.replace(p=p, q=self.q.values, memory=self.memory.value, **wider)

    def _record(self) -> list[Trace]:
        switch = self.switch
        seed = self.seed.value
        reuse = self.reuse.value
        chosen = (self._as_given[id(menu.value)] for menu in self.policies)
        copies = (fresh_copy(policy, same_draws=True) for policy in chosen)
        return [record(switch, policy, self._slots, seed, reuse) for policy in copies]

    def _refresh(self, _: Any) -> None:
        with self.showing_errors():
            self.show(self._record())


def explorer(
    switch: Switch,
    policy: Policy | Iterable[Policy] = smw,
    slots: int = 100,
    seed: int = 1,
    reuse: bool = False,
    layout: str | None = None,
    parts: Iterable[str] | None = None,
    slot: int = 1,
) -> Explorer:
    """A stepper with controls for policy, memory, p, q and seed.

    A switch that goes beyond the paper also gets a slider for each way in which it does.
    Each run gets its own copy of a policy that is an object, so the same controls give the
    same run.

    Parameters
    ----------
    switch : the switch that the controls start from.
    policy : one policy, or a list to run side by side. By default, SMW.
    slots : the length of each run.
    seed : the luck that it starts with.
    reuse : whether it starts with spare LLEs offered to other requests.
    layout : "rows" or "overview". By default, rows for up to six requests and three runs.
    parts : what to show, as for `stepper`. By default, what suits the layout.
    slot : the slot that it opens on, counted from 1.

    >>> view = qs.widgets.explorer(qs.scenarios.three_users(), [qs.ssr, qs.smw])
    """
    several = isinstance(policy, Iterable) and not isinstance(policy, str) and not callable(policy)
    policies: list[Any] = as_list("policy", policy, "[qs.smw]", sets=True) if several else [policy]
    if not policies:
        raise ValueError("policy is an empty list. Give at least one, such as qs.smw.")
    check_size(whole_number("slots", slots), len(check_switch(switch).requests), len(policies))
    seed = whole_number("seed", seed, least=0)
    reuse = flag("reuse", reuse)
    panel = Explorer(switch, policies, int(slots), seed, reuse, layout, parts)
    panel.slot = slot
    return panel


def _relaxation_sliders(switch: Switch) -> dict[str, Any]:
    """`arrivals` is the highest rate, and `importance` the highest over the lowest."""
    ranges: dict[str, tuple[float, float, float, float]] = {}  # value, low, high, step
    if (ratio := switch.importance.max() / switch.importance.min()) > 1:
        ranges["importance"] = ratio, 1, 30, 0.5
    if switch.lifetime > 1:
        ranges["lifetime"] = switch.lifetime, 1, 12, 1
    if switch.coherence < np.inf:
        ranges["coherence"] = switch.coherence, 1, 100, 1.0
    if switch.arrivals is not None:
        rate = switch.arrivals.max()
        step = 0.01 if rate >= 0.05 else 0.001
        ranges["arrivals"] = rate, step, min(1, 4 * rate), step
    sliders = {
        name: _slider(name, value, min(low, value), max(high, value), step, "17em")
        for name, (value, low, high, step) in ranges.items()
    }
    for name in sliders.keys() - {"lifetime"}:
        sliders[name].readout_format = ".3f" if name == "arrivals" else ".1f"
    return sliders


def _slider(label: str, value: float, low: float, high: float, step: float, width: str) -> Any:
    """It reports when it is let go, since each change runs the policies again."""
    control = slider(label, value, low, high, step, width)
    control.continuous_update = False
    return control


def _menu(label: str, options: list[Any], width: str, **value: Any) -> ipywidgets.Dropdown:
    style = {"description_width": "initial"}
    return ipywidgets.Dropdown(
        options=options, description=label, style=style, layout={"width": width}, **value
    )
