"""Slider figures."""

import base64
import json
from io import BytesIO

import ipywidgets
import matplotlib.style
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from qswitch_edu import widgets

from ..figures import FIGURES


def pixels(panel):
    png = base64.b64decode(json.loads(panel.view.data)["png"])
    return np.array(Image.open(BytesIO(png)).convert("L"), dtype=int)


def drawn_afresh(panel):
    """The panel's values on new axes, in the same places, by matplotlib's plain draw."""
    easel = type(panel.easel)(
        len(panel.easel.figure.axes), panel.easel.figure.get_figheight(), True
    )
    panel.draw(easel.blank_axes(), **{name: x.value for name, x in panel.inputs.items()})
    for ax, old in zip(easel.figure.axes, panel.easel.figure.axes):
        ax.set_position(old.get_position())
    canvas = FigureCanvasAgg(easel.figure)
    canvas.draw()
    return easel.figure, np.array(Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("L"))


@pytest.mark.parametrize("name", FIGURES)
def test_a_quick_redraw_is_the_picture_that_a_new_figure_gives(name):
    panel = FIGURES[name]()
    for slider in panel.controls():
        for end in "max", "min":
            if getattr(slider, end, slider.value) == slider.value:
                continue
            slider.value = getattr(slider, end)
            figure, plain = drawn_afresh(panel)
            assert panel.error == ""
            # Only the order of drawing differs, where the data touch an axis or a legend.
            assert (abs(pixels(panel) - plain) > 60).mean() < 0.004
            assert (
                figure.bbox_inches.padded(0.02).count_contains(figure.get_tightbbox().corners())
                == 4
            )


def counting_figure(slider):
    calls = []

    def draw(ax, x):
        calls.append(x)
        ax.plot([0, 1 / x])
        return f"x is {x}."

    return widgets.live(draw, x=slider), calls


def test_a_value_seen_before_is_not_drawn_again():
    slider = widgets.slider("x", 1, 0, 9)
    panel, calls = counting_figure(slider)
    first = panel.view.data
    for slider.value in 2, 1, 2, 1:
        assert panel.caption == f"x is {slider.value}."
    assert (calls, panel.view.data) == ([1, 2], first)


def test_a_drawing_that_crashes_says_where_and_recovers():
    slider = widgets.slider("x", 1, 0, 9)
    panel, _ = counting_figure(slider)
    slider.value = 0
    assert "ax.plot([0, 1 / x])" in panel.error
    slider.value = 1
    assert panel.error == ""


def test_closing_a_figure_leaves_the_users_controls_open_and_free():
    slider = ipywidgets.IntSlider(1)
    panel, calls = counting_figure(slider)
    panel.close()
    slider.value = 2
    assert slider.comm and slider.layout.comm and slider.style.comm
    assert calls == [1]


def test_a_figure_follows_a_dark_style():
    with matplotlib.style.context("dark_background"):
        panel = FIGURES["gaps"]()
    assert np.median(pixels(panel)) < 20 and pixels(panel).max() > 235
    assert json.loads(panel.view.data)["dark"]
