"""How long the lessons are. As a script, it prints their lengths:

python -m tests.course.lengths
"""

import re
from statistics import median

from qswitch_edu.course import the_course

LESSONS = [lesson for lesson in the_course() if not lesson.is_tour]
LONG_EXERCISES = {"keep_the_promise": 25}  # minutes


def required(lesson):
    """The core without its problems on paper, whose words and time are extra."""
    return [cell for cell in lesson.core if "on-paper" not in cell["metadata"].get("tags", [])]


def words(*cells):
    """Whatever stands between spaces in the prose, outside the folds."""
    prose = " ".join(cell["source"] for cell in cells if cell["cell_type"] == "markdown")
    hidden = r'<details>.*?</details>|<span data-core="[^"]*">'
    return len(re.sub(hidden, "", prose, flags=re.DOTALL).split())


def stretches(lesson):
    """The words before each picture, counted from the one before."""
    counts = [0]
    for cell in lesson.cells:
        counts[-1] += words(cell)
        if any("image/png" in output.get("data", {}) for output in cell.get("outputs", [])):
            counts.append(0)
    return counts[:-1]


def minutes(lesson, cells):
    """The teaching guide's rule, to the nearest five minutes."""
    names = [cell["metadata"]["exercise"] for cell in cells if "exercise" in cell["metadata"]]
    work = sum(LONG_EXERCISES.get(x, 10 if x in lesson.core_names else 15) for x in names)
    return 5 * round((words(*cells) / 50 + work) / 5)


if __name__ == "__main__":
    for x in LESSONS:
        parts = required(x), x.cells
        core, whole = (f"{words(*c)} words, {minutes(x, c)} minutes" for c in parts)
        print(f"{x.title}: core {core}; whole {whole}; stretches {stretches(x)}")
    print("core:", sum(words(*required(x)) for x in LESSONS))
    print("whole:", sum(words(*x.cells) for x in LESSONS))
    print("median stretch:", median(n for x in LESSONS for n in stretches(x)))
