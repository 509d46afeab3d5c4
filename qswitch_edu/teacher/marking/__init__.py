"""From the teacher's notebook to the handout, and from a learning system's download to the marks.

All but `submissions` needs nbgrader.
"""

from importlib.util import find_spec


def require_nbgrader() -> None:
    if not find_spec("nbgrader"):
        raise ValueError("Setting and marking homework needs nbgrader. Run: pip install nbgrader")


def migrated(code: str) -> str:
    """A cell of a homework in format 1, as format 2 has it. Only an import differs."""
    old = "from qswitch_edu.exercises import"
    new = "from qswitch_edu.course import"
    return code.replace(f"{old} homework", f"{new} homework")
