"""A slider figure on a page shows what it shows in the notebook."""

import json
import re
from pathlib import Path

from nbformat.v4 import new_code_cell

import qswitch_edu as qs
from qswitch_edu.cli import main
from qswitch_edu.widgets.slider_frames import MAX_FRAMES, grid

from .test_own_course import in_an_empty_folder, write  # noqa: F401
from .test_publishing import SITE, put

START = """import ipywidgets, numpy as np, qswitch_edu as qs
def two(words):
    return qs.widgets.live(lambda ax, k: f"{words()} at {k}", k=qs.widgets.slider("k", 1, 1, 2))
p = np.array([0.9, 0.8, 0.7]); np.copyto(p, 0.1)
n = 3"""
CELLS = [
    "two(lambda: f'mean {p.mean():.2f}')",
    "if False: n = 4\ndisplay(two(lambda: f'n is {n}'), two(lambda: 'another'))",
    "n = 5",
    """qs.widgets.live(
    lambda ax, on, size, name: f"{on} {size} {name}",
    on=ipywidgets.Checkbox(True, description="on"),
    size=ipywidgets.Dropdown(options=[("pair", 2), ("triple", 3)], value=3),
    name=ipywidgets.Text("Ada"),
)""",
]


def test_the_frames_come_from_the_run_of_the_notebook():
    write("mine/01_x.ipynb", *map(new_code_cell, [START, *CELLS]))
    assert main(SITE) == 0
    page = Path("out/01_x.html").read_text("utf-8")
    figures = json.loads(re.search(r'id="pictures">(.*?)</script>', page)[1])
    assert [[caption for caption, _ in pictures] for pictures in figures] == [
        ["mean 0.10 at 1", "mean 0.10 at 2"],
        ["n is 3 at 1", "n is 3 at 2"],
        ["another at 1", "another at 2"],
        ["False 2 Ada", "False 3 Ada", "True 2 Ada", "True 3 Ada"],
    ]
    assert re.findall(r" selected>(\w+)<", page) == ["yes", "triple", "Ada"]
    assert "image/webp" not in Path("out/downloads/01_x.ipynb").read_text("utf-8")


def test_a_file_that_no_cell_names_whole_gets_advice(capsys):
    write("mine/01_x.ipynb", new_code_cell("import numpy as np\nx = 'p'\nnp.loadtxt(f'{x}.csv')"))
    put({"p.csv": "0.9"})
    assert main(SITE) == 1
    assert re.search(r"p\.csv.*\n.*has its whole name in a string", capsys.readouterr().err)


def test_a_grid_keeps_the_starting_values_and_thins_out_when_too_fine():
    slider = qs.widgets.slider
    figure = qs.widgets.live(
        lambda ax, x, n: "", x=slider("x", 0.33, 0, 1, 0.01), n=slider("n", 7, 0, 99)
    )
    x, n = map(dict, grid(figure, {"x": 0.25, "n": [1, 50]}).values())
    assert [*x.values()] == [0, 0.08, 0.33, 0.58, 0.83, 1]
    assert n == {"1": 1, "7": 7, "50": 50}
    x, n = map(dict, grid(figure, {}).values())
    assert MAX_FRAMES / 2 < len(x) * len(n) <= MAX_FRAMES
    assert {"0.00", "0.33", "1.00"} <= {*x} and {"0", "7", "99"} <= {*n}
    fine = qs.widgets.live(lambda ax, x: "", x=slider("x", 0.001, 0.001, 0.003, 0.001))
    assert [*dict(grid(fine, {})["x"])] == ["0.001", "0.002", "0.003"]
