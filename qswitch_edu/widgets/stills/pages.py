"""Whole pictures and animations, in whichever layout the data asks for."""

from io import BytesIO
from textwrap import wrap
from typing import Any

import numpy as np

from ...display.progress import progress
from ...plots.canvas import Described
from ...simulation import Trace
from ..assets import pack, unpack
from ..frames import Data, choices_in, first_followed, run_data
from ..layouts import Look
from .columns import rows_page
from .overview import overview_page
from .sheet import AGE, ALLOCATE, SWAP, Moment

SLIDE = 1280  # pixels across an animation


def stepper_figure(
    data: Data,
    slot: int,
    phase: int,
    follow: int = -1,
    choice: int = 0,
    weighted: bool = False,
    slide: bool = False,
) -> Described:
    """One phase of one slot. A `slide` has the shape 16:9."""
    run = choices_in(data)[choice]
    if weighted and run["layout"] == "rows":
        run = run | {"parts": [*run["parts"], "why"]}
    if not 0 <= follow < len(run["requests"]):
        follow = first_followed(run["lanes"], slot)
    moments = [Moment(run, lane, slot, phase, follow, weighted) for lane in run["lanes"]]
    named = [f"{i} = {name}" for i, name in enumerate(run["names"], 1) if name != str(i)]
    notes = wrap(" · ".join(named), 100, max_lines=3)
    if run["layout"] == "overview":
        return overview_page(moments, notes, slide).figure
    lanes = [lane for one in choices_in(data) for lane in one["lanes"]]
    peaks = np.max([np.max(lane["ages"], axis=1) for lane in lanes], axis=0).tolist()
    notes += [lane["star_key"] for lane in run["lanes"] if "stars" in lane][:1]
    return rows_page(moments, peaks, notes, slide).figure


def stepper_animation(data: Data, slots: range, by_phase: bool, **view: Any) -> bytes:
    """A GIF that loops through these slots. `view` is as for `stepper_figure`."""
    steps = [(slot, phase) for slot in slots for phase in (range(4) if by_phase else [SWAP])]
    if view["follow"] < 0:
        view["follow"] = first_followed(choices_in(data)[view["choice"]]["lanes"], slots[0])
    images = []
    file = BytesIO()
    with progress("Animation", len(steps), "frame") as bar:
        for slot, phase in steps:
            figure = stepper_figure(data, slot, phase, slide=True, **view)
            figure.set_dpi((SLIDE + 0.01) / figure.get_figwidth())
            images.append(figure.palette_image())
            figure.clear()
            bar.update()
    images[0].save(file, "gif", save_all=True, append_images=images[1:], duration=900, loop=0)
    return file.getvalue()


def memory_moment(trace: Trace, slot: int, phase: int) -> Moment:
    """For a lesson's diagram. Given this, `draw_scene` draws the registers alone."""
    data = unpack(pack(run_data([trace], Look("overview", ("memory", "name", "phases")))))
    return Moment(data, data["lanes"][0], slot, phase, follow=0)


def drill_figure(data: Data, slot: int, slide: bool) -> Described:
    """The question of one slot, with nothing picked yet."""
    lane = data["lanes"][0]
    asking = {
        "registers": [],
        "served": [],
        "outcomes": {},
        "working": data["questions"][slot - 1]["working"],
        "words": [[f"What does {lane['name']} schedule in slot {slot}?", ""]],
    }
    frames = [*lane["frames"][: slot - 1], lane["frames"][slot - 1] | asking]
    shown = data | {"lanes": [lane | {"frames": frames}], "parts": [*data["parts"], "sentence"]}
    return stepper_figure(shown, slot, ALLOCATE, slide=slide)


def game_figure(data: Data) -> Described:
    """The slot that was last run, or the empty switch before the first."""
    lane = data["lane"]
    played = len(data["lane"]["frames"])
    if not played:
        words = [f"Which requests should get the {lane['memory']} registers?", ""]
        empty: Data = {"registers": [], "served": [], "borders": [], "lotteries": []}
        lane = lane | {"frames": [empty | {"outcomes": {}, "words": [words]}]}
    scores = [(x["name"], x["scores"][played], x["colour"]) for x in data["players"]]
    shown = data | {"lanes": [lane], "scores": scores}
    return stepper_figure(shown, max(1, played), AGE if played else ALLOCATE)
