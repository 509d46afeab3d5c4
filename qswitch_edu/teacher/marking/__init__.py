"""From the teacher's notebook to the handout, and from a learning system's download to the marks.

All but `submissions` needs nbgrader.
"""

from importlib.util import find_spec


def require_nbgrader() -> None:
    if not find_spec("nbgrader"):
        raise ValueError("Setting and marking homework needs nbgrader. Run: pip install nbgrader")
