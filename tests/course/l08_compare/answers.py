import numpy as np

from qswitch_edu.course.l08_compare import exercises as lesson08
from qswitch_edu.theory import optimal_mma, optimal_ssr

from ..mistakes import fill


def ssr_at(switch, memory):
    return optimal_ssr(switch.replace(memory=memory)).age


def searching(most=float("inf"), patient=True):
    def cheapest(switch, target):
        memory, before = max(switch.sizes), np.inf
        while memory < most:
            age = min(ssr_at(switch, memory), optimal_mma(switch.replace(memory=memory)).age)
            if age <= target:
                break
            if age >= before and not patient:
                return memory - 1
            memory, before = memory + 1, age
        return memory

    return cheapest


def by_trying_prices(ages):
    memories, age = np.array([list(ages), list(ages.values())])
    prices = np.geomspace(2e-6, 3e7, 15_000)[:, None]
    return set(memories[(age + prices * memories).argmin(axis=1)])


def plotting(labelled=True, legend=True, flipped=False, labels=("M", "age"), order=1):
    def plot(ax, memories, ages):
        for name, curve in ages.items():
            ax.step(*(memories, curve)[:: -1 if flipped else 1], "x--", label=name)
        if labelled:
            ax.set(xlabel=labels[0], ylabel=labels[1])
        if legend:
            ax.legend(list(ages)[::order])
        return ax

    return plot


ANSWERS = {
    "keep_the_promise": (
        lambda s, age, rng: fill(s, s.success * age**2 / s.size),
        [0],
        {
            "starved": lambda s, age, rng: fill(s, s.success),
            "breaks the promise of 22.5": lambda s, age, rng: fill(s, age),
            "would have fitted": lambda s, age, rng: fill(s, age * np.sqrt(s.v), stop=True),
            "Schedule fewer": lambda s, age, rng: np.argsort(-age)[:3],
        },
    ),
    "plot_ages": (
        plotting(),
        True,
        {
            "set_xlabel": plotting(labelled=False),
            "ax.legend()": plotting(legend=False),
            "labels are swapped": plotting(labels=("Average age", "Memory, $M$")),
            "beside another line": plotting(order=-1),
            "memories across": plotting(flipped=True),
        },
    ),
    "better": (
        lambda a, b: (
            "first" if sum(a) < b[0] - b[1] else "second" if sum(b) < a[0] - a[1] else "too close"
        ),
        "first",
        {
            "too close": lambda a, b: (
                "too close" if abs(a[0] - b[0]) <= 2 * a[1] else "first" if a < b else "second"
            ),
            "overlap": lambda a, b: "first" if a[0] < b[0] else "second",
        },
    ),
    "useful": (
        lambda s, memories: {m for m in memories if ssr_at(s, m) < ssr_at(s, m - 1)},
        [6, 8, 9, 10],
        {"still left out": lambda s, memories: [m for m in memories if 0 in m % s.size]},
    ),
    "cheapest": (
        searching(),
        9,
        {
            "largest request size": lambda s, target: max(s.memory, lesson08.cheapest(s, target)),
            "SSR's answer": lambda s, target: next(
                m for m in range(max(s.sizes), 300) if ssr_at(s, m) <= target
            ),
            "Expected:  272": searching(most=200),
            "gains nothing": searching(patient=False),
        },
    ),
    "worth_buying": (
        by_trying_prices,
        [4, 6, 8],
        {
            "not enough": lambda ages: [m for m in ages if ages[m] != ages.get(m - 1)],
            "least memory": lambda ages: by_trying_prices(ages) - {min(ages)},
        },
    ),
}
HARMLESS = {
    "plot_ages": ["ax.plot(memories, curve, marker='o', markersize=5, label=name)"],
    # Equal means have already been called too close.
    "better": ["return 'first' if first[0] <= second[0] else 'second'"],
    # With every request in memory at once, one more register changes nothing.
    "cheapest": ["for m in range(max(switch.sizes), switch.size.sum() + 2):"],
    # `even` has no entry for m itself.
    "worth_buying": [
        "ceiling = min([np.inf] + [even[k] for k in even if k <= m])",
        "floor = max([0.0] + [even[k] for k in even if k >= m])",
    ],
}
