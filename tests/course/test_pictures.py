"""What the lessons' pictures have in common."""

import ast
import re
from pathlib import Path

import pytest

import qswitch_edu

PACKAGE = Path(qswitch_edu.__file__).parent
NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
DRAWINGS = sorted(
    path
    for pattern in ("l*/diagrams.py", "l*/sliders.py", "lecture/*.py")
    for path in (PACKAGE / "course").glob(pattern)
)


def strings_in(path):
    """All but the docstrings."""
    nodes = [*ast.walk(ast.parse(path.read_text(encoding="utf-8")))]
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    constants = (x for x in nodes if isinstance(x, ast.Constant) and x not in docstrings)
    return " ".join(str(x.value) for x in constants)


def test_pictures_say_link_except_those_of_the_physics_which_say_lle():
    views = [
        x for name in ("plots", "widgets", "narration") for x in (PACKAGE / name).rglob("*.py")
    ]
    for path in DRAWINGS + views:
        other_word = r"\blinks?\b" if "l01_" in str(path) else r"\bLLEs?\b"
        assert not re.search(other_word, strings_in(path)), path


@pytest.mark.parametrize("path", DRAWINGS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_notebook_or_another_drawing_uses_every_drawing(path):
    users = [*NOTEBOOKS.glob("*.ipynb"), *(PACKAGE / "course").rglob("*.py")]
    text = "\n".join(user.read_text(encoding="utf-8") for user in users)
    for node in ast.parse(path.read_text(encoding="utf-8")).body:
        if isinstance(node, ast.FunctionDef):
            assert re.search(rf"(?<!def )\b{node.name}[(,)]", text), node.name
