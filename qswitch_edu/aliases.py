"""Import paths of earlier releases. Learners' notebooks still use them, and the project does not.

An old module is made on demand, from the names of the modules that took its place.
"""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_LESSONS = {  # each one's folder, and the old name of its diagrams
    "l00_start_here": "",
    "l01_swapping": "swapping",
    "l02_one_slot": "one_slot",
    "l03_age": "age",
    "l04_you_schedule": "choosing",
    "l05_ssr": "ssr",
    "l06_smw": "smw",
    "l07_mma": "round_robin",
    "l08_compare": "findings",
    "l09_how_good": "bounds",
    "l10_your_policy": "modules",
    "l11_qubits_that_last": "lasting",
    "l12_queues": "queues",
}
MOVED: dict[str, list[str]] = {
    "contract": ["scheduling"],
    "selection": ["scheduling"],
    "scheduling.selection": ["tuning"],
    "display.palette": ["plots.palette"],
    "exercises": ["course"],
    "exercises.exercise": ["course.checking.exercises"],
    "exercises.homework": ["course.homework"],
    "exercises.judges": ["course.checking.judges"],
    "exercises.verdicts": ["course.checking.verdicts"],
    **{f"exercises.lesson{new[1:3]}": [f"course.{new}.exercises"] for new in _LESSONS},
    "diagrams": [],
    "diagrams.tails": ["course.l10_your_policy.diagrams"],
    **{f"diagrams.{old}": [f"course.{new}.diagrams"] for new, old in _LESSONS.items() if old},
    "widgets.labs": [f"course.{new}.sliders" for new, old in _LESSONS.items() if old],
    "widgets.labs.quantum": ["course.l01_swapping.sliders"],
}


def _homes(module: str) -> list[str] | None:
    """The modules that took this one's place, or None if it is no old module."""
    package, _, path = module.partition(".")
    if package != __package__ or path not in MOVED:
        return None
    return [f"{package}.{home}" for home in MOVED[path]]


class _Importer:
    """Python asks it about each module that is imported."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        loader: Any = self
        return None if _homes(name) is None else ModuleSpec(name, loader, is_package=True)

    def create_module(self, spec: ModuleSpec) -> None:
        """The usual, empty module will do."""

    def exec_module(self, module: ModuleType) -> None:
        names = vars(module)
        for home in map(import_module, _homes(module.__name__) or []):
            for name, value in vars(home).items():
                # Among several homes, what one defines must not give way to what another imports.
                own = getattr(value, "__module__", None) == home.__name__
                if not name.startswith("_") and (own or name not in names):
                    names[name] = value
        names["__getattr__"] = old_modules_of(module.__name__)


def old_modules_of(package: str) -> Callable[[str], ModuleType]:
    """A `__getattr__` for a package, so that `qs.widgets.labs` needs no import of its own."""

    def attribute(name: str) -> ModuleType:
        if _homes(f"{package}.{name}") is None:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return import_module(f"{package}.{name}")

    return attribute


def install() -> None:
    sys.meta_path.insert(0, _Importer())
