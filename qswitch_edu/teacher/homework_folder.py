"""Setting the homework: its notebook, and a switch for each student.

nbgrader hands every other file in the folder to the students, so the secret is written nowhere.
"""

import json
from collections.abc import Callable, Sequence
from pathlib import Path

from ..course.homework import SWITCHES, entry_of, plain_id, read_switches
from ..display.phrases import as_typed, in_words
from ..files import write_new
from ..model import Switch
from ..scenarios import personal
from .safe_writing import Delivery, deliver

NOTEBOOK = Path(__file__).with_name("homework.ipynb")
NOBODY = "check: the secret"  # no class list has this id. Its switch shows up a mistyped secret


def is_own_work(path: Path) -> bool:
    """Whether the notebook differs from ours, which is known to earn full marks."""
    return path.exists() and path.read_bytes() != NOTEBOOK.read_bytes()


def set_homework(
    folder: Path, students: Sequence[str], secret: str, say: Callable[[str], None]
) -> tuple[Delivery, list[str]]:
    """What became of the notebook, and who has a new switch. Switches already there are kept."""
    made = {entry_of(x): personal(plain_id(x), secret) for x in [*students, NOBODY]}
    there = read_switches(folder) if (folder / SWITCHES).exists() else {}
    same = {entry: there[entry] == made[entry] for entry in there.keys() & made.keys()}
    most_agree = not same or sum(same.values()) > len(same) / 2
    if not same.get(entry_of(NOBODY), most_agree):
        raise ValueError(
            f"{folder / SWITCHES} was made with another secret, and was left as it is. "
            "Look for a typing mistake in --secret, or choose another folder."
        )
    if there and entry_of(NOBODY) not in there and sum(same.values()) <= len(there) / 2:
        say("The secret could not be checked. To check it, run this with the whole class list.")
        del made[entry_of(NOBODY)]
    if odd := [as_typed(x) for x in students if not same.get(entry_of(x), True)]:
        say(f"Another secret made the switch of {in_words(odd)}. It was kept, and is still valid.")
    delivery = deliver(folder, {NOTEBOOK.name: NOTEBOOK.read_bytes()})
    if new := made.keys() - there.keys():
        lines = [f'"{entry}": {_as_json(one)}' for entry, one in sorted((made | there).items())]
        text = "{\n" + ",\n".join(lines) + "\n}\n"
        write_new(folder / SWITCHES, text.encode(), overwrite=bool(there))
    return delivery, [student for student in students if entry_of(student) in new]


def _as_json(switch: Switch) -> str:
    chances = {"p": switch.p.tolist(), "q": dict(switch.q)}
    return json.dumps(chances | {"memory": switch.memory, "requests": switch.requests})
