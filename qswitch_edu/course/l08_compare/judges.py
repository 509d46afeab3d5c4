"""The judge of lesson 08's figure. Any style passes, if a reader would read it rightly."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..checking.exercises import Answer
from ..checking.failure_messages import Inputs, typed, wrong
from ..checking.guarded_calls import call
from ..checking.judges import close

_AGE = re.compile(r"\b(ages?|aoi|aoee?|delta)\b|Δ", re.IGNORECASE)
_MEMORY = re.compile(r"\b(memor\w*|registers?|m)\b", re.IGNORECASE)
# As in the lesson, the formulas give lists and the simulation gives an array.
_AGES: dict[str, Any] = {
    "SSR": [32.4, 21.9, 21.9, 16.9, 14.6],
    "SMW": np.array([19.3, 13.8, 13.7, 11.2, 9.9]),
    "MMA": [14.5, 13.0, 12.2, 11.7, 10.1],
}


def judge_plot(answer: Answer, solution: Answer) -> None:
    from matplotlib.figure import Figure

    expected = "the ax that you were given"
    for count in 3, 5:
        memories = range(count + 2, 2 * count + 2)
        ages = {name: values[-count:] for name, values in _AGES.items()}
        ax, inputs = Figure().subplots(), {"memories": memories, "ages": ages}
        if (got := call(answer, {"ax": ax, **inputs}, expected)) is not ax:
            raise wrong(inputs, expected, typed(got))
        lines = {name: _lines_for(ax, name, inputs) for name in ages}
        _check_axes(ax, inputs)
        _check_legend(ax, lines, inputs)


def _lines_for(ax: Any, name: str, inputs: Inputs) -> list[Any]:
    """The lines that show this policy's ages. There must be one."""
    points = [list(inputs["memories"]), list(inputs["ages"][name])]
    drawn = [np.transpose(line.get_xydata()) for line in ax.lines]
    if lines := [line for line, xy in zip(ax.lines, drawn, strict=True) if close(xy, points)]:
        return lines
    advice = ""
    if any(close(xy, points[::-1]) for xy in drawn):
        advice = "Your line has the ages across. Plot the memories across and the ages up."
    seen = f"lines through {typed(drawn)}" if drawn else "no line on ax"
    raise wrong(inputs, f"a line for {name} through {typed(points)}", seen, advice)


def _check_axes(ax: Any, inputs: Inputs) -> None:
    """A label may have any words, unless they name only what is on the other axis."""
    across, up = ax.get_xlabel(), ax.get_ylabel()
    for letter, label in ("x", across), ("y", up):
        if not label.strip():
            advice = f"Use ax.set_{letter}label(...)."
            raise wrong(inputs, "a label on each axis", f"a bare {letter} axis", advice)
    age_across = _AGE.search(across) and not _MEMORY.search(across)
    memory_up = _MEMORY.search(up) and not _AGE.search(up)
    if age_across or memory_up:
        expected = "the memory named on the x axis, and the age on the y axis"
        advice = "The two labels are swapped." if age_across and memory_up else ""
        raise wrong(inputs, expected, f"x: {across!r}, y: {up!r}", advice)


def _check_legend(ax: Any, lines: Mapping[str, Sequence[Any]], inputs: Inputs) -> None:
    if not (legend := ax.get_legend()):
        advice = "Call ax.legend() after the lines are drawn."
        raise wrong(inputs, "a legend that names each line", "no legend", advice)
    names = [text.get_text() for text in legend.get_texts()]
    entries = list(zip(names, legend.legend_handles, strict=True))
    for name, own in lines.items():
        keys = [key for text, key in entries if name in text.upper()]
        if not keys:
            if any(name in line.get_label().upper() for line in own):
                advice = "The line has its label. Call ax.legend() after all the lines are drawn."
            else:
                advice = "That line lacks its label. Draw it with label=name."
            raise wrong(inputs, f"a legend that names {name}", f"a legend of {names}", advice)
        styles = {_style(key) for key in keys if key in legend.get_lines()}  # a key may be a dot
        if styles and not styles & set(map(_style, own)):
            expected = f"the name {name} beside its own line, in the legend"
            raise wrong(inputs, expected, f"the name {name} beside another line")


def _style(line: Any) -> tuple[Any, ...]:
    from matplotlib.colors import to_rgb

    return to_rgb(line.get_color()), line.get_linestyle()
