"""A lesson's first cell imports its drawings. They load matplotlib only once one is called for."""

from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType


def on_demand(package: str) -> Callable[[str], ModuleType]:
    """A `__getattr__` for a lesson's package."""

    def stand_in(name: str) -> ModuleType:
        if name not in ("diagrams", "sliders") or not find_spec(path := f"{package}.{name}"):
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        module = ModuleType(path)
        vars(module).update(
            __getattr__=lambda attribute: getattr(import_module(path), attribute),
            __dir__=lambda: dir(import_module(path)),
        )
        return module

    return stand_in
