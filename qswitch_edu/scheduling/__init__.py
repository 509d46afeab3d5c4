"""What a policy is, and what helps in writing one."""

from ..tuning import knapsack
from .protocol import Policy, described, name_of, vectorised
from .reasons import Border, Lottery, Reason

__all__ = [
    "Border",
    "Lottery",
    "Policy",
    "Reason",
    "described",
    "knapsack",
    "name_of",
    "vectorised",
]
