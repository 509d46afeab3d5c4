"""Setting the homework: its notebook in nbgrader's source form, and a switch for each student.

nbgrader hands every file in the folder to the students, so the secret is written nowhere.
"""

import json
from collections.abc import Sequence
from pathlib import Path

from ..course.homework import SWITCHES, entry_of, plain_id, read_switches
from ..files import write_new
from ..model import Switch
from ..scenarios import personal
from .folders import Delivery, deliver

NOTEBOOK = Path(__file__).with_name("homework.ipynb")


def set_homework(folder: Path, students: Sequence[str], secret: str) -> tuple[Delivery, int]:
    """What became of the notebook, and how many switches are new. Those already there are kept."""
    made = {entry_of(student): personal(plain_id(student), secret) for student in students}
    there = read_switches(folder) if (folder / SWITCHES).exists() else {}
    if any(there[entry] != made[entry] for entry in there.keys() & made.keys()):
        raise ValueError(
            f"{folder / SWITCHES} was made with another secret, and was left as it is. "
            "Give the same secret as before, or choose another folder."
        )
    delivery = deliver(folder, {NOTEBOOK.name: NOTEBOOK.read_bytes()})
    if new := made.keys() - there.keys():
        lines = [f'"{entry}": {_as_json(one)}' for entry, one in sorted((there | made).items())]
        text = "{\n" + ",\n".join(lines) + "\n}\n"
        write_new(folder / SWITCHES, text.encode(), overwrite=bool(there))
    return delivery, len(new)


def _as_json(switch: Switch) -> str:
    p, q = switch.p.tolist(), dict(switch.q)
    return json.dumps({"p": p, "q": q, "memory": switch.memory, "requests": switch.requests})
