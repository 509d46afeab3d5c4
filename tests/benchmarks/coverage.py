"""How often the 95% interval covers the closed form, over 200 seeds. It should be 90% or more."""

import sys
import warnings

import numpy as np

import qswitch_edu as qs
from qswitch_edu.scenarios import five_users, seven_users

SEEDS = 200
CASES = {  # the hard ones ask for less precision, or the study would take hours
    "five users, M = 5": (five_users(5), {"precision": 0.01}),
    "five users, M = 20": (five_users(20), {"precision": 0.01}),
    "seven users, all requests": (seven_users(7), {"precision": 0.01}),
    "one link at 0.05": (
        five_users(8).replace(p=[0.05, 0.9, 0.93, 0.87, 0.95]),
        {"precision": 0.03},
    ),
    "every link at 0.3": (five_users(8).replace(p=[0.3] * 5), {"precision": 0.05, "runs": 32}),
    "all probabilities 1, M = 8": (five_users(8).replace(p=[1] * 5, q=1), {"precision": 0.01}),
    "all probabilities 1, M = 14": (five_users(14).replace(p=[1] * 5, q=1), {"precision": 0.01}),
}


def main():
    warnings.simplefilter("ignore", qs.ConvergenceWarning)
    worst = 1
    for name, (switch, options) in CASES.items():
        for policy in (qs.ssr, qs.mma):
            exact = policy.closed_form(switch)
            results = [qs.estimate(switch, policy, seed=seed, **options) for seed in range(SEEDS)]
            covered = np.mean([abs(r.mean - exact) <= r.halfwidth < np.inf for r in results])
            converged = np.mean([r.converged for r in results])
            print(
                f"{name}, {policy.label}: {covered:.1%} cover, {converged:.0%} converge", flush=True
            )
            worst = min(worst, covered)
    sys.exit(int(worst < 0.9))


if __name__ == "__main__":
    main()
