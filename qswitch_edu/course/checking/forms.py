"""Lists, tuples and arrays. A check takes any of them, so code on either side may need another."""

from collections.abc import Collection, Mapping
from typing import Any, get_args, get_origin

import numpy as np

from ...model import Floats, Ints, Mask


def form_of(annotation: Any) -> type | None:
    """`list`, `tuple` or `np.ndarray`, if the annotation asks for one of them."""
    if annotation in (Floats, Ints, Mask):
        return np.ndarray
    return origin if (origin := get_origin(annotation)) in (list, tuple) else None


def as_positions(value: Any, count: int) -> list[int] | None:
    """The value as a list of positions among `count` things, or None if that is not what it is."""
    items = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(items, Collection) or isinstance(items, str | Mapping):
        return None
    whole = all(type(item) is int or isinstance(item, np.integer) for item in items)
    return [*map(int, items)] if whole and all(0 <= item < count for item in items) else None


def as_declared(value: Any, annotation: Any) -> Any:
    """The value in the form that a solution's annotation asks for, at every depth."""
    form = form_of(annotation)
    if form is None:
        return value
    if form is np.ndarray:
        return np.asarray(list(value) if isinstance(value, set | frozenset) else value)
    items = value.tolist() if isinstance(value, np.ndarray) else value
    entry, *others = get_args(annotation)
    if form is tuple and others != [...]:  # each entry has a type of its own
        return tuple(items)
    return form(as_declared(item, entry) for item in items)
