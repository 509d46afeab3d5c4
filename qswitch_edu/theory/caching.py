"""Remembering a switch's solutions, since a policy asks for them in every slot."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


def cached_by_switch(most: int) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """`lru_cache`, but input that cannot be a key goes on to the function, which explains why."""

    def decorate(solve: Callable[P, T]) -> Callable[P, T]:
        cached: Any = lru_cache(most)(solve)

        @wraps(solve)
        def lookup(*args: P.args, **options: P.kwargs) -> T:
            try:
                hash((args, *options.values()))
            except TypeError:
                return solve(*args, **options)
            return cached(*args, **options)

        return lookup

    return decorate
