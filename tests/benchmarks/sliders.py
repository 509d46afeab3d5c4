"""The slider figures' time to redraw in the kernel, against making a new figure for each value."""

import time

import numpy as np

from qswitch_edu.plots.easel import Easel

from ..figures import FIGURES, unseen_values


def redraws(make):
    """Median milliseconds: for a new figure, for a new value, and for a value seen before."""

    def timed(panel):
        slider, times = panel.controls()[0], []
        for value in values:
            start = time.perf_counter()
            slider.value = value
            times.append(1000 * (time.perf_counter() - start))
        assert not panel.error, panel.error
        return np.median(times)

    panel, plain = make(), make()
    plain.easel = Easel(len(panel.easel.figure.axes), panel.easel.figure.get_figheight(), False)
    values = unseen_values(panel.controls()[0], 9)
    new, again = timed(panel), timed(panel)
    return timed(plain), new, again


if __name__ == "__main__":
    rows = {name: redraws(make) for name, make in FIGURES.items()}
    for name, (plain, new, again) in [*rows.items(), ("median", np.median([*rows.values()], 0))]:
        print(f"{name:14} {plain:4.0f} ms -> {new:3.0f} ms, 1/{plain / new:.1f} | {again:.2f} ms")
