"""The levels of lesson 10's capstone, and the judge that finds which one a policy reaches."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...scenarios import trials
from ...scheduling.protocol import Policy
from ..checking.exercises import Answer
from ..checking.failure_messages import compared
from ..checking.targets import Runs, valid_policy
from ..checking.verdicts import FallsShort

# Long-run average ages, to about 0.1%. They are stored so that no target moves with the luck.
PAPERS_BEST = {"paper, M = 5": 14.49, "paper, M = 20": 6.2, "uneven links": 24.59, "sparse": 10.1}
WHITTLE = {"paper, M = 5": 13.25, "paper, M = 20": 3.554, "uneven links": 17.71, "sparse": 7.41}

PASS_LEVEL = 2


@dataclass(frozen=True)
class Level:
    """`targets` has the highest average age allowed on each switch."""

    title: str
    needs: str
    idea: str
    targets: Mapping[str, float]


def _above_whittle(papers: float, others: float) -> dict[str, float]:
    return {
        name: age * (1 + (papers if name.startswith("paper") else others))
        for name, age in WHITTLE.items()
    }


LEVELS = (
    Level(
        "beats the paper",
        "a lower average age than the best of SSR, SMW and MMA, on all four switches",
        "To get there, rank the requests by age, and fill the memory with any mix of sizes.",
        PAPERS_BEST,
    ),
    Level(
        "close to Whittle",
        "an average age within 2% of Whittle's on the paper's two switches, and within 5% on the "
        "other two",
        "To get there, try weighing each request's Whittle index against the registers it takes.",
        _above_whittle(0.02, 0.05),
    ),
    Level(
        "matches Whittle",
        "an average age within 1.5% of Whittle's on all four switches",
        "To get there, look for the set of requests with the largest total index that fits.",
        _above_whittle(0.015, 0.015),
    ),
)


class Trials(Runs):
    """A policy's run on each of the four switches."""

    def __init__(self, policy: Policy, seed: int = 1) -> None:
        super().__init__(policy, trials(), seed)

    def reached(self) -> tuple[int, str]:
        """The level, and the name of a switch on which the next is missed."""
        for number, level in enumerate(LEVELS):
            if name := self.missed(level.targets):
                return number, name
        return len(LEVELS), ""


def level_reached(answer: Answer) -> str:
    """Words on the level that a policy reaches. It raises FallsShort below PASS_LEVEL."""
    runs = Trials(valid_policy(answer))
    number, name = runs.reached()
    reached = f"You have reached level {number} of {len(LEVELS)}"
    reached += f": {LEVELS[number - 1].title}." if number else ": your schedules are valid."
    if not name:
        return reached
    level = LEVELS[number]
    needs = f"Level {number + 1} needs {level.needs}."
    target = f'at most {level.targets[name]:.2f} on "{name}"'
    got = runs.score(name)
    if number >= PASS_LEVEL:
        return f"{reached}\n{needs}\nThat means {target}, where you have {got}.\n{level.idea}"
    shortfall = compared({"switch": runs.switches[name]}, f"an average age of {target}", got)
    facts = [f"{reached} Level {PASS_LEVEL} passes.", needs, shortfall, *runs.faults(name)]
    raise FallsShort("\n".join(facts), f"{level.idea}\nYour policy still goes on the scoreboard.")
