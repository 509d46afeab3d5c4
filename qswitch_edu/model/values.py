"""Checks on single values. Each error says what was given and what to give instead."""

from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np

from ..display.phrases import as_typed

T = TypeVar("T")


def finite_number(name: str, value: Any) -> float:
    """A finite real number. True and False do not count."""
    real = isinstance(value, Real) and not isinstance(value, bool)
    if not (real and abs(value) < 1e300):
        raise ValueError(f"{name} is {as_typed(value)}, but must be a finite number.")
    return float(value)


def whole_number(name: str, value: Any, least: int = 1) -> int:
    """A whole number of at least `least`; 1e4 counts, 2.5 does not."""
    exact = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not exact or value < least:
        raise ValueError(
            f"{name}={as_typed(value)} cannot work. Give a whole number, {least} or more."
        )
    return int(value)


def probability(name: str, value: Any) -> float:
    """A probability of success: above 0, or the request would wait for ever, and at most 1."""
    real = isinstance(value, Real) and not isinstance(value, bool)
    if real and 0 < value <= 1:
        return float(value)
    advice = f" For {value}%, write {value / 100:g}." if real and 1 < value <= 100 else ""
    raise ValueError(
        f"{name} is {as_typed(value)}, but must be a probability above 0 and at most 1.{advice}"
    )


def flag(name: str, value: Any) -> bool:
    """True or False. Text does not count, since Python takes even "False" to be true."""
    if value is None or (isinstance(value, Integral | np.bool_) and value in (0, 1)):
        return bool(value)
    raise ValueError(f"{name}={as_typed(value)} cannot work. Give True or False, with no quotes.")


def as_list(name: str, value: Any, example: str, sets: bool = False) -> list[Any]:
    """The items of a list, tuple or array. `sets` allows a set too, for when order is no matter."""
    if isinstance(value, set | frozenset) and not sets:
        raise ValueError(
            f"{name} is the set {as_typed(value)}, and a set forgets order and repeats. "
            f"Give a list, such as {example}."
        )
    if not isinstance(value, str | bytes | Mapping):
        try:
            return list(value)
        except TypeError:
            pass
    raise ValueError(f"{name} is {as_typed(value)}, but must be a list, such as {example}.")


def check_type(value: Any, kind: type[T], maker: str) -> T:
    """One of the library's own objects, such as a switch or a sweep."""
    if not isinstance(value, kind):
        raise ValueError(
            f"Expected {kind.__name__} but got {type(value).__name__}. Make one with {maker}."
        )
    return value


def probabilities(name: str, values: Any, total: float = 1) -> list[float]:
    """Probabilities from 0 to 1 that add up to `total`."""
    chances = [finite_number(f"An entry of {name}", x) for x in as_list(name, values, "[0.5, 0.5]")]
    if not all(-1e-9 <= chance <= 1 + 1e-9 for chance in chances):
        raise ValueError(f"{name} is {as_typed(chances)}. Keep every entry between 0 and 1.")
    if abs(sum(chances) - total) > 1e-6 * total:
        raise ValueError(f"{name} adds up to {sum(chances):.7g}. Rescale it to add up to {total}.")
    return [min(max(chance, 0.0), 1.0) for chance in chances]
