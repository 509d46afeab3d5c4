"""The pictures that matplotlib draws of the stepper and the game, and the files made of them."""

import matplotlib.style
import numpy as np
import pytest
from PIL import Image, ImageSequence

import qswitch_edu as qs
from qswitch_edu.scenarios import five_users, seven_users, three_users
from qswitch_edu.widgets.assets import unpack
from qswitch_edu.widgets.stills import game_figure, stepper_figure

from ..cases import AWKWARD

TRACE = qs.record(three_users(), qs.smw, 12, seed=1)


def figure_of(*traces, slot, phase):
    return stepper_figure(unpack(qs.widgets.stepper(*traces).view.data), slot, phase)


def words(figure):
    return [text.get_text() for text in figure.axes[0].texts]


def test_the_stills_have_the_memory_the_lles_and_the_ages():
    game = qs.widgets.game(three_users())
    game.play([0])
    for figure in figure_of(TRACE, slot=5, phase=2), game_figure(unpack(game.view.data)):
        assert {"LLEs and memory", "Switch", "Memory by slot", "Age (AoEE)"} < set(words(figure))


@pytest.mark.parametrize("phase", range(4))
def test_a_still_shows_the_ages_of_its_phase(phase):
    mean = TRACE.age[7 + (phase == 3)].mean()
    assert f"mean {mean:.1f}" in words(figure_of(TRACE, slot=8, phase=phase))


@pytest.mark.parametrize("lanes", [1, 3])
@pytest.mark.parametrize(
    "switch",
    [five_users(8), seven_users(7, 32), three_users().replace(names=[AWKWARD, "$x" * 40, "c"])],
    ids=["26 requests", "120 requests", "awkward names"],
)
def test_no_text_leaves_a_still(switch, lanes):
    traces = [qs.record(switch, policy, 40, 1) for policy in (qs.smw, qs.ssr, qs.mma)[:lanes]]
    figure = figure_of(traces, slot=40, phase=2)
    figure.png()
    for text in figure.axes[0].texts:
        assert figure.bbox.padded(1).count_contains(text.get_window_extent().corners()) == 4, text


@pytest.mark.parametrize(
    ("suffix", "start"),
    [(".png", b"\x89PNG"), (".SVG", b"<?xml"), (".pdf", b"%PDF"), (".html", b"<!doctype html>")],
)
def test_the_suffix_chooses_the_kind_of_file(tmp_path, suffix, start):
    path = qs.widgets.stepper(TRACE, slot=7).save(tmp_path / f"run{suffix}")
    assert path.read_bytes().startswith(start)
    assert suffix != ".SVG" or b"slot 7 of 12" in path.read_bytes()


@pytest.mark.parametrize(("phases", "count"), [(True, 8), (False, 2)])
def test_an_animation_has_a_different_frame_for_each_step(tmp_path, phases, count):
    path = qs.widgets.stepper(TRACE, slot=12).save(tmp_path / "run.gif", slots=2, phases=phases)
    with Image.open(path) as image:
        assert len({x.convert("RGB").tobytes() for x in ImageSequence.Iterator(image)}) == count


@pytest.mark.parametrize("name", ["run.mp4", "run"])
def test_an_unknown_suffix_is_refused(tmp_path, name):
    with pytest.raises(ValueError, match=r"\.html, \.gif, \.png, \.svg and \.pdf"):
        qs.widgets.stepper(TRACE).save(tmp_path / name)
    assert list(tmp_path.iterdir()) == []


def test_too_long_an_animation_is_refused(tmp_path):
    with pytest.raises(ValueError, match="limit of 50"):
        qs.widgets.stepper(qs.record(three_users(), qs.smw, 60)).save(tmp_path / "a.gif", slots=51)


@pytest.mark.parametrize("name", ["run.html", "run.png"])
def test_saving_never_overwrites(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(ValueError, match="already exists"):
        qs.widgets.stepper(TRACE).save(tmp_path / name)
    assert (tmp_path / name).read_text() == "mine"


def test_a_still_follows_a_dark_style():
    with matplotlib.style.context("dark_background"):
        pixels = np.array(figure_of(TRACE, slot=5, phase=2).palette_image().convert("L"))
    assert np.median(pixels) < 20 and pixels.max() > 235
