"""What a check tells the learner."""

from dataclasses import dataclass
from typing import Literal

from ...display.phrases import printable, shortened
from ...display.tables import as_html

_COLOURS = {"passed": "#16a05a", "failed": "#e8431f", "untried": "#888888", "note": "#3d7edb"}


class Wrong(Exception):
    """What a judge raises, for the learner to read.

    `facts` is what happened. `advice` is about the likely cause, so it gives way to a surer one.
    """

    def __init__(self, facts: str, advice: str = "") -> None:
        super().__init__(f"{facts}\n{advice}".strip())
        self.facts, self.advice = facts, advice


class FallsShort(Wrong):
    """The answer is valid, so later cells can use it, but it misses its target."""


class ChangedInput(Wrong):
    """The answer changed what it was given."""


@dataclass(frozen=True, repr=False)
class Verdict:
    status: Literal["passed", "failed", "untried", "note"]
    message: str
    exercise: str | None = None  # its name, if this is the verdict of its check
    own: bool = True  # False if the answer passed by running the course's code

    @property
    def passed(self) -> bool:
        return self.status == "passed"

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return printable(self.message)

    def _repr_html_(self) -> tuple[str, dict[str, str | bool]]:
        style = f"border-left:5px solid {_COLOURS[self.status]};padding:4px 10px;"
        style += "white-space:pre-wrap;word-break:normal;overflow-wrap:break-word"
        # A screen reader announces a new element only if it is an alert.
        role = ' role="alert"' if self.status in ("passed", "failed") else ""
        metadata: dict[str, str | bool] = {"verdict": self.status}
        if self.exercise:
            metadata |= {"exercise": self.exercise, "own": self.own}
        return f'<pre{role} style="{style}">{as_html(self.message)}</pre>', metadata


def cut_short(text: str, width: int = 900, most: int = 40) -> str:
    """A message that fits on a screen, however large the values in it."""
    lines = [shortened(line, width) for line in text.splitlines()]
    return "\n".join(lines if len(lines) <= most else [*lines[: most - 6], "…", *lines[-5:]])
