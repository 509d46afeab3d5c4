"""The inputs that each check tries."""

import inspect
from contextlib import suppress
from functools import cache

from qswitch_edu.course import the_course
from qswitch_edu.course.checking.guarded_calls import copied

EXERCISES = the_course().exercises


class Enough(BaseException):
    pass


def parameters(name):
    return list(inspect.signature(EXERCISES[name].reference).parameters)


@cache
def inputs_of(name):
    """A dict for each call. A check with long runs is cut short, once it starts them."""
    exercise, seen = EXERCISES[name], []

    def noting(*args):
        if name in ("my_policy", "keep_the_promise") and len(seen) == 500:
            raise Enough
        seen.append(dict(zip(parameters(name), copied(args))))
        return exercise.reference(*args)

    with suppress(Enough):
        exercise.judge(noting, exercise.reference)
    return seen
