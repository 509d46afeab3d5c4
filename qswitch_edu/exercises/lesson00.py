"""Lesson 00: a first prediction. It has no exercises."""

from ..widgets import Question

a_failed_link = Question(
    "A request of age 7 is scheduled. Two of its three users get their LLE, and the third does "
    "not. What is its age in the next slot?",
    {
        "1, because it had its turn": "A turn is not enough. Only being served resets the age, and "
        "that takes every LLE. The age goes to 8.",
        "Something in between": "There is no partial credit. The two good LLEs are thrown away, "
        "and the age goes to 8.",
        "8": "A request needs all its LLEs in the same slot. The two good ones are thrown away, "
        "and it grows older like any other.",
    },
    right="8",
)
