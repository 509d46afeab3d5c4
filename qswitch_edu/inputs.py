"""Checks on single values. Each error says what was given and what to give instead."""

import reprlib
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")


def shown(value: object) -> str:
    """A value as it would be typed, cut short to fit a one-line message."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list):
        value = [item.item() if isinstance(item, np.generic) else item for item in value[:20]]
    short = reprlib.Repr()
    short.maxlist = short.maxtuple = short.maxdict = 12
    short.maxstring = short.maxother = 60
    return " ".join(short.repr(value).splitlines())


def number(name: str, value: Any) -> float:
    """A finite real number. True and False do not count."""
    real = isinstance(value, Real) and not isinstance(value, bool)
    if not (real and abs(value) < 1e300):
        raise ValueError(f"{name} is {shown(value)}, but must be a finite number.")
    return float(value)


def whole(name: str, value: Any, least: int = 1) -> int:
    """A whole number of at least `least`; 1e4 counts, 2.5 does not."""
    exact = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not exact or value < least:
        raise ValueError(
            f"{name}={shown(value)} cannot work. Give a whole number, {least} or more."
        )
    return int(value)


def probability(name: str, value: Any) -> float:
    """A chance of success: above 0, or the request would wait for ever, and at most 1."""
    real = isinstance(value, Real) and not isinstance(value, bool)
    if real and 0 < value <= 1:
        return float(value)
    advice = f" For {value}%, write {value / 100:g}." if real and 1 < value <= 100 else ""
    raise ValueError(
        f"{name} is {shown(value)}, but must be a probability above 0 and at most 1.{advice}"
    )


def listed(name: str, value: Any, example: str) -> list[Any]:
    """The items of a list, tuple, set or array. Text and mappings do not count."""
    if not isinstance(value, str | bytes | Mapping):
        try:
            return list(value)
        except TypeError:
            pass
    raise ValueError(f"{name} is {shown(value)}, but must be a list, such as {example}.")


def instance(value: Any, kind: type[T], maker: str) -> T:
    """One of the library's own objects, such as a switch or a sweep."""
    if not isinstance(value, kind):
        raise ValueError(
            f"Expected {kind.__name__} but got {type(value).__name__}. Make one with {maker}."
        )
    return value


def shares(name: str, values: Any, total: float = 1) -> list[float]:
    """Chances from 0 to 1 that add up to `total`."""
    chances = [number(f"An entry of {name}", x) for x in listed(name, values, "[0.5, 0.5]")]
    if not all(-1e-9 <= chance <= 1 + 1e-9 for chance in chances):
        raise ValueError(f"{name} is {shown(chances)}. Keep every entry between 0 and 1.")
    if abs(sum(chances) - total) > 1e-6 * total:
        raise ValueError(f"{name} adds up to {sum(chances):.7g}. Rescale it to add up to {total}.")
    return [min(max(chance, 0.0), 1.0) for chance in chances]
