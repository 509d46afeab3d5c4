"""Naming `from numpy import *`, which replaces Python's own `max`, `sum`, `all` and others.

NumPy's functions take other arguments, so a lesson's own cells then fail, far from the import.
"""

import builtins
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...display.phrases import in_words

_SHARED_NAMES = sorted(set(vars(builtins)) & set(np.__all__))


def replaced_builtins(names: Mapping[str, Any]) -> str:
    """Advice, if any of these names is NumPy's where Python's own is meant. Otherwise ""."""
    replaced = [name for name in _SHARED_NAMES if names.get(name) is getattr(np, name)]
    if not replaced:
        return ""
    listed = in_words([f"`{name}`" for name in replaced], most=len(replaced))
    return (
        f"An import such as `from numpy import *` has replaced Python's own {listed}. NumPy's "
        "versions work differently, which can break the lesson's cells and yours. Write "
        "`import numpy as np` in its place, and then choose Kernel ▸ Restart Kernel."
    )
