"""The numbers in a lesson's prose. As a script, it records them, once you have checked them:

python -m tests.course.prose 05
"""

import re
import sys
from pathlib import Path

from qswitch_edu.course import the_course


def record_of(lesson):
    return Path(__file__).with_name(f"l{lesson.path.stem}") / "numbers.txt"


def numbers_in(lesson):
    """A line for each cell that has any. The map is left out, since it is made from the course."""
    prose = (x for x in lesson.cells if x["cell_type"] == "markdown" and x["id"] != "map")
    found = {cell["id"]: re.findall(r"\d+(?:\.\d+)?", cell["source"]) for cell in prose}
    return [f"{cell}: {' '.join(numbers)}" for cell, numbers in found.items() if numbers]


if __name__ == "__main__":
    for lesson in the_course().only(" ".join(sys.argv[1:])):
        record_of(lesson).write_text("\n".join(numbers_in(lesson)) + "\n", encoding="utf-8")
