"""Whether a function can keep anything from one call to the next.

A plain policy is promised one run's slots in order. If it can keep nothing, it cannot tell the
order, and its runs may go side by side. A wrong "no" only costs time, so any doubt means "no".
"""

import dis
import sys
from collections.abc import Iterator
from functools import partial
from types import CodeType, FunctionType, ModuleType, NoneType
from typing import Any

import numpy as np

from ..model import Switch

CONSTANTS = NoneType, int, float, str, range, np.number, np.bool_, Switch
LIBRARIES = {"qswitch_edu", "numpy", "math", "itertools"}
PLAIN_BUILT_INS = {
    *("abs", "all", "any", "bool", "dict", "divmod", "enumerate", "filter", "float", "frozenset"),
    *("int", "isinstance", "iter", "len", "list", "map", "max", "min", "next", "pow", "range"),
    *("reversed", "round", "set", "sorted", "str", "sum", "tuple", "zip", "ValueError"),
}
OUTSIDE_EFFECTS = {"STORE_GLOBAL", "DELETE_GLOBAL", "STORE_ATTR", "DELETE_ATTR", "IMPORT_NAME"}


def is_stateless(thing: Any, callers: tuple[FunctionType, ...] = ()) -> bool:
    """Whether it is a constant, a part of a known library, or a function that uses only those."""
    if isinstance(thing, CONSTANTS) or _is_from_a_library(thing):
        return True
    if isinstance(thing, np.ndarray):
        return not thing.flags.writeable
    if type(thing) in (tuple, frozenset):
        parts = list(thing)
    elif type(thing) is partial:
        parts = [thing.func, *thing.args, *thing.keywords.values()]
    elif isinstance(thing, FunctionType):
        if thing in callers:
            return True
        callers = (*callers, thing)
        try:
            parts = list(_used_by(thing))
        except ValueError:
            return False
    else:
        return False
    return all(is_stateless(part, callers) for part in parts)


def _is_from_a_library(thing: Any) -> bool:
    """A function counts only if its module has it by name. A wrapper may hold anything."""
    if isinstance(thing, ModuleType):
        return thing.__name__.partition(".")[0] in LIBRARIES
    home = sys.modules.get(getattr(thing, "__module__", ""))
    if home is None or not _is_from_a_library(home):
        return False
    return getattr(home, getattr(thing, "__name__", ""), None) is thing


def _used_by(function: FunctionType) -> Iterator[Any]:
    """All that it can reach besides its arguments. A ValueError says that this cannot be known."""
    yield from function.__defaults__ or ()
    yield from (function.__kwdefaults__ or {}).values()
    yield from vars(function).values()
    yield from (cell.cell_contents for cell in function.__closure__ or ())
    for instruction in _instructions(function.__code__):
        action = instruction.opname
        name = instruction.argval
        if action in OUTSIDE_EFFECTS:
            raise ValueError("It writes to a global or an attribute, or it imports.")
        if action in ("STORE_DEREF", "DELETE_DEREF") and name in function.__code__.co_freevars:
            raise ValueError("It writes to its closure.")
        if action in ("LOAD_ATTR", "LOAD_METHOD") and name.startswith("__"):
            raise ValueError("It looks inside an object.")
        if action in ("LOAD_GLOBAL", "LOAD_NAME"):
            if name in function.__globals__:
                yield function.__globals__[name]
            elif name not in PLAIN_BUILT_INS:
                raise ValueError("It uses a name such as print, open or setattr.")


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    """With those of any comprehension or function inside it."""
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)
