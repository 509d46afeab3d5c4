"""The released home of `knapsack`, which now lives in `scheduling.selection`."""

from .scheduling.selection import knapsack

__all__ = ["knapsack"]
