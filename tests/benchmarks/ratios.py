"""The README's table: each policy's age divided by the lower bound. Then the gain from reuse."""

import qswitch_edu as qs
from qswitch_edu.scenarios import example, five_users, seven_users

SWITCHES = {
    "5 users, M = 5": five_users(5),
    "5 users, M = 8": five_users(8),
    "5 users, M = 32": five_users(32),
    "7 users, M = 20": seven_users(7),
    "sparse example": example("sparse"),
}


def table(cell):
    names = [policy.label for policy in qs.policies.BUILT_IN]
    print(f"\n| switch | {' | '.join(names)} |\n|{'---|' * (len(names) + 1)}")
    for title, switch in SWITCHES.items():
        print(f"| {title} | {' | '.join(cell(title, switch, name) for name in names)} |")


def main():
    plain = {
        title: qs.compare(switch, precision=0.003, seed=1) for title, switch in SWITCHES.items()
    }
    table(lambda title, _, name: f"{plain[title].ratio(name)[0]:.2f}")
    reused = {title: qs.compare(switch, seed=1, reuse=True) for title, switch in SWITCHES.items()}
    table(
        lambda title, _, name: (
            f"{1 - reused[title].estimates[name].mean / plain[title].estimates[name].mean:.0%}"
        )
    )
    switches = [*map(five_users, range(5, 33)), *map(seven_users, range(2, 8))]
    whittle = qs.sweep(switches, [qs.whittle], precision=0.003, seed=1).mean[:, 0]
    ratio, memory = max(
        (age / qs.theory.lower_bound(s), s.memory) for age, s in zip(whittle, switches)
    )
    print(f"\nWhittle's worst ratio over both of the paper's sweeps: {ratio:.3f}, at M = {memory}")


if __name__ == "__main__":
    main()
