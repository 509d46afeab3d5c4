"""The model. Read `switch.py` for what is fixed, and then `slot.py` for what happens in a slot."""

from .arrays import Ages, Floats, Ints, Mask, read_only
from .fates import Fate
from .slot import Luck, Slot, State, SwapRule, first_state, next_age, own_links, step
from .switch import Switch, check_switch
from .validation import Request

__all__ = [
    "Ages",
    "Fate",
    "Floats",
    "Ints",
    "Luck",
    "Mask",
    "Request",
    "Slot",
    "State",
    "SwapRule",
    "Switch",
    "check_switch",
    "first_state",
    "next_age",
    "own_links",
    "read_only",
    "step",
]
