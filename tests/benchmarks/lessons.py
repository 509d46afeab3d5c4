"""Each solved lesson from top to bottom: seconds, kernel start included, and its peak memory."""

import time

import nbformat
from nbformat.v4 import new_code_cell

from qswitch_edu.course import the_course
from qswitch_edu.teacher import editions

from ..running import execute

PEAK = (
    "print([x.split()[1] for x in open('/proc/self/status') if x.startswith('VmHWM')][0])"  # Linux
)

if __name__ == "__main__":
    for lesson in the_course():
        notebook = nbformat.reads(editions.solved(lesson).decode(), as_version=4)
        notebook.cells.append(new_code_cell(PEAK))
        start = time.perf_counter()
        kilobytes = int(execute(notebook).cells[-1].outputs[0].text)
        print(f"{lesson.path.stem}: {time.perf_counter() - start:.0f} s, {kilobytes / 1024:.0f} MB")
