"""Ready-made switches, and switch files."""

from .presets import (
    example,
    five_users,
    personal,
    seven_users,
    three_labs,
    three_users,
    trials,
    variant,
)
from .switch_files import load, save

__all__ = [
    "example",
    "five_users",
    "load",
    "personal",
    "save",
    "seven_users",
    "three_labs",
    "three_users",
    "trials",
    "variant",
]
