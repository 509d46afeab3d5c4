"""What a policy is.

A policy is a function `(switch, age, rng)` that returns the requests to schedule: their positions
from 0, or a mask of bools. If it has a fourth parameter named `state`, with no default, it is also
given the `State`. It may carry these attributes:

    vectorised    true if it takes ages of shape (runs, R) and returns masks of that shape
    label         its name in tables and plots
    explain       a function with a policy's parameters, for one run, that returns a `Reason`
    closed_form   (switch) -> its exact average age
"""

import copy
import gc
import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import wraps
from io import IOBase
from random import Random
from threading import Lock, RLock
from types import FunctionType, ModuleType
from typing import Any, TypeVar

import numpy as np
from numpy.random import Generator, RandomState

from ..display.phrases import as_typed
from ..model import Mask, Slot, State, Switch, read_only

Policy = Callable[..., Any]
F = TypeVar("F", bound=Callable[..., Any])

BUILT_IN_MODULES = {
    "qswitch_edu.policies",
    "qswitch_edu.scheduling.families",
    "qswitch_edu.theory.exact",
}


@dataclass(frozen=True)
class AdaptedPolicy:
    """A policy whose parameters have been read, so that every kind can be asked in one way."""

    function: Policy
    name: str
    vectorised: bool
    takes_state: bool

    def ask(self, switch: Switch, state: State, rng: Generator) -> Any:
        if self.takes_state:
            return self.function(switch, read_only(state.age), rng, state=locked(state))
        return self.function(switch, read_only(state.age), rng)

    def for_new_runs(self) -> "AdaptedPolicy":
        return replace(self, function=fresh_copy(self.function))


def adapt(policy: Policy) -> AdaptedPolicy:
    """This refuses what is no policy."""
    name = name_of(policy)
    signature = _signature(policy)
    takes_state = wants_state(policy)
    try:
        signature.bind("switch", "age", "rng", **({"state": None} if takes_state else {}))
    except TypeError:
        raise ValueError(
            f"Policy {name} takes {signature}. Make it take (switch, age, rng), even if it does "
            "not use them all, or (switch, age, rng, state)."
        ) from None
    return AdaptedPolicy(policy, name, is_vectorised(policy), takes_state)


def vectorised(rule: Policy) -> Policy:
    """Mark a policy or a swap rule that decides for many runs at once. It still accepts one run.

    Parameters
    ----------
    rule : a function whose arrays have a first axis for the runs. It returns masks (runs, R).

    >>> first = qs.vectorised(lambda switch, age, rng: (age > 0) & (switch.size == 3))
    >>> qs.record(qs.scenarios.three_users(), first, slots=1).scheduled.tolist()
    [[False, False, False, True]]
    """
    adapt(rule)

    @wraps(rule)
    def for_one_run_or_many(switch: Switch, *arguments: Any, **named: Any) -> Mask:
        seen = arguments[0] if arguments else named["age"]  # a swap rule sees a state instead
        if np.ndim(seen.age if isinstance(seen, State) else seen) == 2:
            return rule(switch, *arguments, **named)
        named = {name: _as_batch(value) for name, value in named.items()}
        return rule(switch, *map(_as_batch, arguments), **named)[0]

    vars(for_one_run_or_many)["vectorised"] = True
    return for_one_run_or_many


def _as_batch(argument: Any) -> Any:
    """A state or an array of one run, as a batch that has only that run."""
    if isinstance(argument, State):
        return indexed(argument, np.newaxis)
    return np.asarray(argument)[np.newaxis] if np.ndim(argument) else argument


def described(label: str, **hooks: Any) -> Callable[[F], F]:
    """Give a policy its label and any of the other attributes above.

    Parameters
    ----------
    label : the policy's name in tables and plots.
    **hooks : `explain`, `closed_form`, or both.

    >>> from qswitch_edu.scheduling import described
    >>> idle = described("Idle")(lambda switch, age, rng: [])
    >>> qs.record(qs.scenarios.three_users(), idle).name
    'Idle'
    """

    def attach(policy: F) -> F:
        vars(policy).update(label=label, **hooks)
        return policy

    return attach


def hook(policy: Policy, name: str) -> Any:
    """The policy's `explain` or `closed_form`, or None.

    `functools.wraps` copies them to a wrapper, but they are about the policy inside it.
    """
    found = getattr(policy, name, None)
    inner = getattr(policy, "__wrapped__", None)
    if inner is None or found != getattr(inner, name, None):
        return found
    return hook(inner, name) if _made_by_vectorised(policy) else None


def _made_by_vectorised(policy: Policy) -> bool:
    return getattr(policy, "__globals__", None) is globals()


def is_built_in(policy: Any) -> bool:
    """Whether all its code is the library's, so that it is known never to learn or change."""
    if _made_by_vectorised(policy):
        return is_built_in(policy.__wrapped__)
    # `functools.wraps` gives a wrapper the `__module__` of what it wraps, but not its globals.
    function = inspect.isfunction(policy)
    home = policy.__globals__.get("__name__") if function else type(policy).__module__
    if home == "qswitch_edu.scheduling.modular":
        return all(is_built_in(module.policy) for module in policy.modules)
    return home in BUILT_IN_MODULES


def is_vectorised(policy: Policy) -> bool:
    return bool(getattr(policy, "vectorised", False))


def name_of(policy: Policy) -> str:
    """Its label, or else the name of its function.

    Parameters
    ----------
    policy : a function, or an object that can be called.

    >>> name_of(qs.smw)
    'SMW'
    """
    if not callable(policy):
        raise ValueError(
            f"The policy is {as_typed(policy)}, not a function. Pass one that takes "
            "(switch, age, rng), such as qs.smw, without calling it."
        )
    inner = getattr(policy, "func", policy)  # functools.partial has no name of its own
    return str(getattr(policy, "label", getattr(inner, "__name__", type(inner).__name__)))


def wants_state(policy: Policy) -> bool:
    fourth = list(_signature(policy).parameters.values())[3:4]
    return any(x.name == "state" and x.default is x.empty for x in fourth)


def indexed(state: State, index: Any) -> State:
    """The state with `array[index]` for each of its arrays: some runs, or some requests."""

    def pick(*arrays: Any) -> list[Any]:
        return [None if array is None else array[index] for array in arrays]

    last = state.last and Slot(state.last.number, *pick(*state.last[1:]))
    return State(state.slot, state.age[index], last, *pick(state.held, state.backlog))


def locked(state: State) -> State:
    """The state, once nothing can write to the arrays that the next slot is worked out from."""
    for array in state.age, state.held, state.backlog:
        if array is not None:
            array.setflags(write=False)
    return state


def fresh_copy(policy: Policy, same_draws: bool = False) -> Policy:
    """A copy of a policy object, so that what it learns in one run does not reach the next.

    A function cannot be copied. A random generator in an object is shared, so that the runs of an
    estimate differ. With `same_draws` it is copied too, so that a view can show the same run again.
    """
    if inspect.isfunction(policy):
        inner = getattr(policy, "__wrapped__", None)  # `vectorised` may have wrapped an object
        if not _made_by_vectorised(policy) or inner is None or inspect.isfunction(inner):
            return policy
        marked = vectorised(fresh_copy(inner, same_draws))
        for name, value in vars(policy).items():  # a label or a hook that was put on the wrapper
            if name != "__wrapped__" and value is not getattr(inner, name, None):
                vars(marked)[name] = value
        return marked
    shared: dict[Any, Any] = {"same_draws": same_draws}  # `Modular` reads it
    try:
        whole = copy.deepcopy(policy, memo := dict(shared))
    except (TypeError, copy.Error):
        shared |= {id(tool): tool for tool in _tools_in(policy)}
        try:
            whole = copy.deepcopy(policy, memo := dict(shared))
        except (TypeError, copy.Error) as error:
            raise ValueError(
                f"{name_of(policy)} cannot be copied ({error}), and each run needs its own copy. "
                "Make that part in the first call and not in __init__, or give the class a "
                "__deepcopy__ method."
            ) from None
    parts = memo.get(id(memo), [])  # deepcopy keeps all that it has copied here, however deep
    generators = {id(x): x for x in parts if isinstance(x, Generator | RandomState | Random)}
    return copy.deepcopy(policy, shared | generators) if generators and not same_draws else whole


def _tools_in(policy: Policy) -> list[Any]:
    """The modules, locks and log files that an object holds, however deep.

    They cannot be copied, and need not be: a policy does not keep what it learns in them.
    """
    tools = []
    seen = set()
    waiting: list[Any] = [policy]
    while waiting:
        part = waiting.pop()
        if id(part) in seen or isinstance(part, type | FunctionType):
            continue
        seen.add(id(part))
        is_log = isinstance(part, IOBase) and (part.closed or part.writable())
        if is_log or isinstance(part, (ModuleType, type(Lock()), type(RLock()))):
            tools.append(part)
        else:
            waiting += gc.get_referents(part)
    return tools


def _signature(policy: Policy) -> inspect.Signature:
    try:
        own = inspect.signature(policy, follow_wrapped=False)
    except ValueError:  # a built-in may not tell
        return inspect.signature(lambda switch, age, rng: None)
    kinds = {x.kind for x in own.parameters.values()}
    if {inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD} <= kinds:
        wrapped = inspect.signature(policy)  # a decorator that hands on whatever it is given
        return wrapped if list(wrapped.parameters)[3:4] == ["state"] else own
    return own
