"""The pictures that matplotlib draws of the stepper and the game, and the files made of them."""

import re

import matplotlib.style
import numpy as np
import pytest
from PIL import Image, ImageSequence

import qswitch_edu as qs
from qswitch_edu.scenarios import five_users, seven_users, three_users
from qswitch_edu.widgets.assets import unpack
from qswitch_edu.widgets.stills import game_figure, stepper_figure
from qswitch_edu.widgets.stills.sheet import Sheet

from ..cases import AWKWARD

TRACE = qs.record(three_users(), qs.smw, 12, seed=1)
WIDER = three_users(4).replace(arrivals=0.1, lifetime=3, coherence=9, importance={(1, 2): 5})


def figure_of(*traces, slot, phase, **look):
    return stepper_figure(unpack(qs.widgets.stepper(*traces, **look).view.data), slot, phase)


def words(figure):
    return [text.get_text() for text in figure.axes[0].texts]


def test_the_stills_show_the_slots_own_registers_lles_and_ages():
    switch = qs.Switch([1, 1, 1e-30], 1, memory=5, requests=[(1, 2), (1, 3), (2, 3)])
    game = qs.widgets.game(switch, rivals=[])
    for _ in range(3):
        game.play([0, 1])
    overview = figure_of(game.trace, slot=3, phase=3, layout="overview")
    for figure in overview, game_figure(unpack(game.view.data)):
        texts = [(x.get_position()[1], x.get_text(), x.get_size()) for x in figure.axes[0].texts]
        (in_registers,) = {(y, size) for y, text, size in texts if text == "3" and size > 11}
        assert [text for y, text, size in texts if (y, size) == in_registers] == [*"1213"]
        shown = words(figure)
        bold = [x.get_text() for x in figure.axes[0].texts if x.get_weight() == "bold"]
        assert [x for x in bold if x in ("✓ served", "link failed")] == ["✓ served", "link failed"]
        assert [x for x in shown if "/" in x and x[0].isdigit()] == ["6/6", "3/3", "0/3"]
        assert {"mean 3.0", "{1,2}: 1"} < set(shown)  # the ages are 1, 4 and 4


@pytest.mark.parametrize("phase", range(4))
def test_a_still_shows_the_ages_of_its_phase(phase):
    ages = TRACE.age[7 + (phase == 3)]
    overview = figure_of(TRACE, slot=8, phase=phase, layout="overview")
    assert f"mean {ages.mean():.1f}" in words(overview)
    rows = figure_of(TRACE, slot=8, phase=phase, parts=["ages"])
    assert [int(word) for word in words(rows) if word.isdigit()] == ages.tolist()


@pytest.mark.parametrize("lanes", [1, 2, 3])
@pytest.mark.parametrize(
    "switch",
    [
        five_users(8),
        seven_users(7, 32),
        three_users().replace(names=[AWKWARD, "$x" * 40, "c"]),
        WIDER,
    ],
    ids=["26 requests", "120 requests", "awkward names", "every relaxation"],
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


@pytest.mark.parametrize("switch", [three_users(5), five_users(27)], ids=["rows", "overview"])
@pytest.mark.parametrize("lanes", [1, 2, 3])
def test_an_animation_and_a_picture_fit_a_slide(tmp_path, switch, lanes):
    view = qs.widgets.stepper(
        [qs.record(switch, p, 5, 1) for p in (qs.ssr, qs.smw, qs.mma)[:lanes]]
    )
    with Image.open(view.save(tmp_path / "run.gif", slots=1, phases=False)) as image:
        assert image.size == (1280, 720)
    with Image.open(view.save(tmp_path / "run.png")) as image:
        assert image.width / image.height == pytest.approx(16 / 9, abs=0.005)


@pytest.mark.parametrize("suffix", [".svg", ".gif"])
@pytest.mark.parametrize("setting", [{"follow": 25}, {"weighted": True}, {"choice": 1}])
def test_a_saved_picture_has_the_view_on_screen(tmp_path, monkeypatch, suffix, setting):
    view = qs.widgets.stepper({m: qs.record(five_users(m), qs.smw, 9, 1) for m in (8, 9)}, slot=5)
    written, write = [], Sheet.text
    monkeypatch.setattr(Sheet, "text", lambda *a, **k: written.append(str(a[3])) or write(*a, **k))
    sign = {"follow": "{1,2,3,4,5}: ", "weighted": "Weights", "choice": "9 · slot 5"}[[*setting][0]]
    for name, state in ("before", {}), ("after", setting):
        written.clear()
        view.view.set_state(state)  # as the page does
        view.save(tmp_path / f"{name}{suffix}", slots=1, phases=False)
        assert any(text.startswith(sign) for text in written) == bool(state)


def test_a_picture_of_two_policies_names_every_served_request():
    traces = [qs.record(seven_users(4, 14), policy, 6, 1) for policy in (qs.smw, qs.whittle)]
    for t in range(6):
        texts = figure_of(traces, slot=t + 1, phase=2).axes[0].texts
        under_the_bars = " ".join(x.get_text() for x in texts if x.get_position()[0] > 100)
        for trace in traces:
            assert all(
                trace.switch.label(r) in under_the_bars for r in trace.served[t].nonzero()[0]
            )


def test_a_failed_swap_never_has_the_sign_of_a_failed_lle():
    trace = qs.record(five_users(32).replace(p=[1] * 5, q=1e-9), qs.oldest_first, 1, seed=1)
    captions = words(figure_of(trace, slot=1, phase=2))
    assert "○" in captions and "✕" not in captions
    assert "✓ served · ✕ link failed · ○ swap failed" in captions


@pytest.mark.parametrize("layout", ["rows", "overview"])
@pytest.mark.parametrize(
    ("part", "sign"),
    [
        ("switch", "witch"),
        ("ages", "its age|AoEE"),
        ("sentence", "picks"),
        ("name", "SSR"),
        ("die", "size"),
        ("so far", "so far"),
        ("long run", "long run"),
        ("phases", "allocate phase"),
    ],
)
def test_a_still_has_a_part_only_if_it_is_asked_for(layout, part, sign):
    trace = qs.record(three_users(4), qs.ssr, 9, seed=1)
    for parts in ["memory"], ["memory", part]:
        figure = figure_of(trace, slot=5, phase=0, layout=layout, parts=parts)
        assert any(re.search(sign, word) for word in words(figure)) == (part in parts)
