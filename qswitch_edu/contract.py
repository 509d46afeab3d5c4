"""The released home of `described`, which now lives in `scheduling.protocol`."""

from .scheduling.protocol import Policy, described, vectorised
from .scheduling.reasons import Border, Reason

__all__ = ["Border", "Policy", "Reason", "described", "vectorised"]
