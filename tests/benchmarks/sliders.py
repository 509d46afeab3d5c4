"""The slider figures' time to redraw in the kernel, against the first release's. It needs git."""

import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from io import BytesIO
from pathlib import Path

import numpy as np

RELEASE = "11b35a8"
ROOT = Path(__file__).parents[2]


def redraws():
    """For each figure, the median milliseconds to draw a new value, and one seen before."""
    from ..figures import FIGURES, unseen_values

    def timed(slider, value):
        start = time.perf_counter()
        slider.value = value
        return 1000 * (time.perf_counter() - start)

    times = {}
    for name, make in FIGURES.items():
        panel = make()
        slider = panel.controls()[0]
        values = unseen_values(slider, 9)
        times[name] = [np.median([timed(slider, value) for value in values]) for _ in range(2)]
        assert not panel.error, panel.error
    return times


def measure(library):
    """`redraws` in a new process, with the package that is in this folder."""
    code = f"import json, {__spec__.name} as this; print(json.dumps(this.redraws()))"
    path = os.pathsep.join(map(str, [library, ROOT]))
    output = subprocess.check_output(
        [sys.executable, "-P", "-c", code], env=os.environ | {"PYTHONPATH": path}
    )
    return json.loads(output.splitlines()[-1])


def main():
    archive = subprocess.check_output(["git", "archive", RELEASE, "qswitch_edu"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as old, tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(old, filter="data")
        rounds = [[measure(library) for library in (old, ROOT)] for _ in range(2)]
    names = list(rounds[0][0])
    times = np.mean([[[side[name] for name in names] for side in pair] for pair in rounds], axis=0)
    rows = np.c_[times[0, :, 0], times[1]]
    for name, (old, new, again) in [*zip(names, rows), ("median", np.median(rows, axis=0))]:
        print(f"{name:14} {old:4.0f} ms -> {new:3.0f} ms, 1/{old / new:.1f} | again {again:.2f} ms")


if __name__ == "__main__":
    main()
