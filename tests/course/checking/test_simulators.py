"""A simulator that leaves out any one rule of its lesson fails, with advice that names the rule.

Each is written as a learner might write it, and a slip is an edit to its text.
"""

import pytest

from qswitch_edu.course import the_course

EXERCISES = the_course().exercises

PLAIN = """
def answer(switch, policy, luck):
    n = len(switch.requests)
    age, history = [1] * n, []
    for rolls in luck:
        history.append(list(age))
        schedule = policy(switch, age, None)
        for r, request in enumerate(switch.requests):
            lles = [u for u in request if rolls[r][u] < switch.p[u - 1]]
            swapped = rolls[r]["swap"] < switch.q[len(request)]
            if r in schedule and len(lles) == len(request) and swapped:
                age[r] = 1
            else:
                age[r] += 1
    return history
"""
WAITING = """
def answer(switch, policy, luck):
    n = len(switch.requests)
    age, history, made = [1] * n, [], [{} for _ in range(n)]
    for t, rolls in enumerate(luck):
        history.append(list(age))
        schedule = policy(switch, age, None)
        for r, request in enumerate(switch.requests):
            age[r] += 1
            if r not in schedule:
                made[r] = {}  # unscheduled
                continue
            made[r] = {u: when for u, when in made[r].items() if t < when + switch.lifetime}
            for u in request:
                if u not in made[r] and rolls[r][u] < switch.p[u - 1]:
                    made[r][u] = t
            if len(made[r]) == len(request):
                made[r] = {}  # used
                if rolls[r]["swap"] < switch.q[len(request)]:
                    age[r] = 1
    return history
"""
QUEUES = """
def answer(switch, policy, luck):
    n = len(switch.requests)
    age, jobs, history = [1] * n, [0] * n, []
    for rolls in luck:
        history.append(list(jobs))
        schedule = policy(switch, age, None)
        for r, request in enumerate(switch.requests):
            new = rolls[r]["job"]
            age[r] += 1
            lles = [u for u in request if rolls[r][u] < switch.p[u - 1]]
            swapped = rolls[r]["swap"] < switch.q[len(request)]
            if jobs[r] > 0 and r in schedule and len(lles) == len(request) and swapped:
                age[r] = 1
                jobs[r] -= 1
            jobs[r] += new
    return history
"""
TEXTS = {"simulate": PLAIN, "simulate_waiting": WAITING, "simulate_queues": QUEUES}

# The words that the advice must have, then each piece of text with what takes its place.
SLIPS = {
    "simulate": [
        ("Only a request in the schedule", {"r in schedule and ": ""}),
        ("without their LLEs", {"len(lles) == len(request) and ": ""}),
        ("One LLE is not enough", {"len(lles) == len(request)": "lles"}),
        ("a list with a tuple", {"len(lles) == len(request)": "lles == request"}),
        ("never share", {"rolls[r][u]": "min(rolls[k].get(u, 1) for k in [r, *schedule])"}),
        ("The swap must work", {" and swapped": ""}),
        ("scheduled is not enough", {" and len(lles) == len(request) and swapped": ""}),
        ("goes to 1, and not to 0", {"age[r] = 1": "age[r] = 0"}),
        ("goes back to 1", {"age[r] = 1": "age[r] += 1"}),
        ("Only your scheduled requests grow", {"else:": "elif r in schedule:"}),
        ("scheduled but not served grows", {"else:": "elif r not in schedule:"}),
        ("No age ever grows", {"age[r] += 1": "pass"}),
        ("starts at 1", {"[1] * n": "[0] * n"}),
        ("in every slot", {"policy(switch, age": "policy(switch, history[0]"}),
        ("first slot's numbers", {"rolls in luck": "rolls in luck[:1] * len(luck)"}),
        ("after each slot", {"return history": "return [*history, age][1:]"}),
        ("one list too many", {"return history": "return [*history, age]"}),
        ("the same list", {"list(age)": "age"}),
        (
            "is discarded",
            {
                "    for rolls": "    kept = [set() for _ in age]\n    for rolls",
                "swapped =": "lles = kept[r] | set(lles if r in schedule else []); "
                "kept[r] = set() if len(lles) == len(request) else lles; swapped =",
            },
        ),
    ],
    "simulate_waiting": [
        ("Rule 1: a request that is not scheduled loses", {"made[r] = {}  # unscheduled": "pass"}),
        (
            "Rule 1: a request that is not scheduled loses",
            {"{}  # unscheduled": "{u: when + 1 for u, when in made[r].items()}"},
        ),
        ("Rule 2: a request tries only the LLEs that it lacks", {"u not in made[r] and ": ""}),
        ("Rule 3: a swap uses up the LLEs", {"made[r] = {}  # used": "pass"}),
        (
            "kept after a failed swap",
            {"made[r] = {}  # used": "pass", "age[r] = 1": "age[r], made[r] = 1, {}"},
        ),
        ("The swap must work", {'rolls[r]["swap"]': "0"}),
        ("LLEs wait", {"switch.lifetime": "1"}),
        ("Rule 4: an LLE expires", {" if t < when + switch.lifetime": ""}),
        ("Rule 4: your LLEs last one slot too long", {"t < when": "t <= when"}),
        ("Rule 4: your LLEs expire one slot too soon", {"t < when": "t + 1 < when"}),
        ("Rule 4: each LLE has its own", {"t < when": "t < min(made[r].values())"}),
        ("Only your scheduled requests grow", {"age[r] += 1": "age[r] += r in schedule"}),
    ],
    "simulate_queues": [
        ("Rule 1: jobs arrive", {"jobs[r] += new": "pass"}),
        ("Rule 1: a job can arrive for any", {"+= new": "+= new and r in schedule"}),
        ("served in the slot of its arrival", {"jobs[r] > 0": "jobs[r] + new > 0"}),
        ("Rule 2: each service removes one job", {"jobs[r] -= 1": "pass"}),
        ("Rule 2: each service removes one job", {"jobs[r] -= 1": "jobs[r] = 0"}),
        ("Rule 3: a request with an empty queue", {"jobs[r] > 0 and ": ""}),
        ("Rule 3: a request with an empty", {"jobs[r] > 0 and ": "", "-= 1": "-= jobs[r] > 0"}),
        ("still sees the ages", {"policy(switch, age": "policy(switch, jobs"}),
        ("returns the backlogs", {"list(jobs)": "list(age)"}),
        ("goes back to 1", {"age[r] = 1": "pass"}),
        ("The ages must still grow", {"age[r] += 1": "pass"}),
        ("a list with a tuple", {"len(lles) == len(request)": "lles == request"}),
    ],
}


def verdict(name, edits):
    text = TEXTS[name]
    for old, new in edits.items():
        assert text.count(old) == 1
        text = text.replace(old, new)
    exec(text, names := {})
    return EXERCISES[name].check(names["answer"])


@pytest.mark.parametrize("name", TEXTS)
def test_with_every_rule_it_passes(name):
    assert verdict(name, {}).passed


@pytest.mark.parametrize(
    "name, words, edits", [(name, *slip) for name, slips in SLIPS.items() for slip in slips]
)
def test_leaving_out_one_rule_fails_and_the_rule_is_named(name, words, edits):
    result = verdict(name, edits)
    assert result.status == "failed"
    assert words in result.message
    assert len(result.message) < 1500


def test_a_failure_shows_the_first_slot_and_request_that_differ():
    """{1,2} is served in slot 1 while {1,3} waits, so {1,3} has age 2 as slot 2 begins."""
    message = verdict("simulate", {"else:": "elif r in schedule:"}).message
    assert (
        "The first difference is as slot 2 begins, in the age of {1,3}, at position 1.\n"
        "Expected:  2\n"
        "Got:       1\n"
        "In slot 1, {1,3} has age 1 and is not scheduled."
    ) in message
    assert "[[" not in message


def test_a_failure_shows_all_that_is_needed_to_follow_it_by_hand():
    message = verdict("simulate_waiting", {" if t < when + switch.lifetime": ""}).message
    assert "lifetime=2" in message
    assert all(f"In slot {slot}, {{1,2}}" in message for slot in (1, 2, 3))
    message = verdict("simulate_queues", {"jobs[r] -= 1": "pass"}).message
    assert "in the backlog of {1,2}" in message and "'job': True" in message


def test_a_slip_that_is_not_known_gets_no_advice():
    message = verdict("simulate", {"age[r] += 1": "age[r] += 2"}).message
    assert message.splitlines()[-2].startswith("In slot 1, {1,3} has age 1")
