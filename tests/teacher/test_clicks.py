"""A lecturer's own `clicks`, on the lecture's stored views."""

from copy import deepcopy

import nbformat
import pytest

from qswitch_edu.cli import main
from qswitch_edu.course import the_course
from qswitch_edu.teacher.editions import read
from qswitch_edu.teacher.site.clicks import clicks_of

LECTURE = read(the_course().folder / "lecture.ipynb")
CELLS = {cell.id: cell for cell in LECTURE.cells}
REGISTERS = {"label": "registers", "texts": ["5", "8"], "numbers": [5, 8], "start": 0}


@pytest.mark.parametrize(
    "name, clicks, cause",
    [
        ("swap-picture", [{"slots": 20}], 'has "slots", but its keys can be: "slot"'),
        ("swap-picture", {"slot": 20}, "must be a list"),
        ("swap-picture", [{"slot": "20"}], "Give a whole number"),
        ("swap", [{"slot": 2}], "nothing that can move"),
        ("game-picture", [{"moves": [0, 1]}], "lists of requests that fit"),
        ("game-picture", [{"moves": [[9]]}], "lists of requests that fit"),
        ("game-picture", [{"moves": [[0, 1]]}], "lists of requests that fit"),
        ("game-picture", [{"moves": [[0]] * 13}], "up to 12"),
        ("drill-picture", [{"presses": 12}], "from 0 to 11"),
        ("fig-2-picture", [{"register": 8}], 'can be: "registers"'),
        ("fig-2-picture", [{"registers": 7}], "one of 5, 8"),
    ],
)
def test_a_click_that_could_not_work_is_refused_with_its_cause(name, clicks, cause):
    cell = deepcopy(CELLS[name])
    cell.metadata["clicks"] = clicks
    if name.startswith("fig"):
        frames = {"controls": [REGISTERS], "pictures": [], "size": [1, 1]}
        cell.outputs[-1].metadata.qswitch.frames = frames
    with pytest.raises(ValueError, match=cause):
        clicks_of(cell)


def test_slides_names_the_cell_and_writes_nothing(tmp_path, capsys):
    cell = deepcopy(CELLS["swap"])
    cell.metadata["clicks"] = [{"slot": 2}]
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "own.ipynb")
    assert main(["slides", str(tmp_path / "own.html"), str(tmp_path / "own.ipynb")]) == 1
    assert "own.ipynb failed in cell 1, which starts `## A swap" in capsys.readouterr().err
    assert not (tmp_path / "own.html").exists()
