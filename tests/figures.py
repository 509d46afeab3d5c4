"""The slider figures of lessons 01 to 10, made with the course's solutions."""

from importlib import import_module

import numpy as np

import qswitch_edu as qs
from qswitch_edu.course import the_course
from qswitch_edu.course.l04_you_schedule import exercises as lesson04


def sliders(lesson):
    return import_module(the_course()[lesson].module.replace(".exercises", ".sliders"))


def solution(lesson, name):
    return the_course()[lesson].exercises[name]


def luck():
    switch = qs.scenarios.five_users(8)
    tables = [lesson04.game_scores(switch, policy) for policy in (qs.smw, qs.mma)]
    return sliders(4).luck(*tables, solution(4, "lead"))


THREE = qs.Switch([0.9, 0.9, 0.4], {2: 0.9, 3: 0.8}, 4)
PAIRS = qs.Switch([1, 0.9, 0.6, 0.3, 0.04], 0.9, 4, [(1, user) for user in range(2, 6)])
UNEVEN = qs.Switch([1, 0.9, 0.9, 0.9, 0.05], 1, 2, PAIRS.requests)
FIGURES = {
    "swap_steps": sliders(1).swap_steps,
    "noise": lambda: sliders(1).noise(solution(1, "pair_fidelity")),
    "success": lambda: sliders(2).success(solution(2, "success_chance")),
    "growth": lambda: sliders(2).growth(solution(2, "count_configurations")),
    "gaps": lambda: sliders(3).gaps(solution(3, "average_age")),
    "luck": luck,
    "ssr_mixer": lambda: sliders(5).ssr_mixer(THREE, solution(5, "ssr_ages")),
    "water_filling": lambda: sliders(5).water_filling([1, 0.25, 0.04], 2),
    "best_split": lambda: sliders(5).split([1, 0.25]),
    "comb": lambda: sliders(5).comb(qs.scenarios.three_labs()),
    "power": lambda: sliders(6).power(UNEVEN, target=11.5, seed=4),
    "choices": lambda: sliders(6).choices(qs.scenarios.three_labs(4), solution(6, "drift")),
    "two_baths": lambda: sliders(6).two_baths(PAIRS, seed=3),
    "mma_mixer": lambda: sliders(7).mma_mixer(qs.scenarios.five_users(5), solution(7, "class_age")),
    "your_switch": sliders(8).your_switch,
    "price": lambda: sliders(9).price(solution(9, "threshold_cost")),
    "bound": sliders(9).bound,
    "split": lambda: sliders(10).split(solution(10, "split_age")),
}


def unseen_values(slider, count):
    """The values that a drag from where the slider stands passes through, nearest first."""
    values = np.arange(slider.min, slider.max + slider.step / 2, slider.step).round(6).tolist()
    return sorted(values, key=lambda value: abs(value - slider.value))[1 : count + 1]
