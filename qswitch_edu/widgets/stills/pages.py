"""Whole pictures and animations, in whichever layout the data asks for."""

from io import BytesIO
from textwrap import wrap
from typing import Any

import numpy as np

from ...display.progress_bar import progress
from ...plots.canvas import Described
from ...simulation import Trace
from ..assets import pack, unpack
from ..frames import Data, choices_in, first_followed, run_data
from ..layouts import Look
from .columns import rows_page
from .overview import overview_page
from .sheet import AGE, ALLOCATE, SWAP, Moment

NOT_IN_A_GAME = "bars", "name"  # its cards have the ages, and its scores the names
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
    runs = [*lanes, *(lane["unchanged"] for lane in lanes if "unchanged" in lane)]
    peaks = np.max([np.max(run["ages"], axis=1) for run in runs], axis=0).tolist()
    notes += moments[0].phrase("stars")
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
    """One slot: its question, or the reply if the learner has answered it."""
    lane = data["lanes"][0]
    frame = lane["frames"][slot - 1]
    if answered := slot <= len(data["answers"]):
        answer = data["answers"][slot - 1]
        verdict = "" if answer["verdict"] == "shown" else data["verdicts"][answer["verdict"]]
        frame = frame | {"words": [[verdict, answer["words"]]] * 4}
        data = data | {"picks": answer["picks"]}
    else:
        nothing: Data = {"registers": [], "served": [], "outcomes": {}}
        working = data["questions"][slot - 1]["working"]
        frame = frame | nothing | {"working": working, "words": [["", data["opening"]]]}
        data = data | {"picks": [], "label": "What does it schedule?"}
    frames = [*lane["frames"][: slot - 1], frame]
    shown = data | {"lanes": [lane | {"frames": frames}], "parts": [*data["parts"], "sentence"]}
    return stepper_figure(shown, slot, SWAP if answered else ALLOCATE, slide=slide)


def game_figure(data: Data) -> Described:
    """The slot that was last run, or the empty switch before the first."""
    lane = data["lane"]
    played = len(data["lane"]["frames"])
    if not played:
        empty: Data = {"registers": [], "served": [], "borders": [], "lotteries": []}
        frames = [empty | {"outcomes": {}, "words": [data["opening"]]}]
        lane = lane | {"frames": frames, "average": [f"{data['players'][0]['scores'][0]:.2f}"]}
    shown = data | {"lanes": [lane], "parts": [x for x in data["parts"] if x not in NOT_IN_A_GAME]}
    if data["layout"] == "overview" or len(data["players"]) > 1:
        shown["scores"] = [(x["name"], x["scores"][played], x["colour"]) for x in data["players"]]
        shown["parts"] = [part for part in shown["parts"] if part != "so far"]
    return stepper_figure(shown, max(1, played), AGE if played else ALLOCATE)
