"""The engine under Pyodide, where NumPy's default integer has 32 bits. It needs Node.js and npm.

It fails unless every released trace comes out the same there.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[2]
PYODIDE = "pyodide@314.0.8"
NEEDED = "beautifulsoup4", "numpy", "tomli-w", "tqdm"
WHEELS = "--platform pyemscripten_2026_0_wasm32 --python-version 3.14 --only-binary :all:"
CHECK = """
import json, sys
sys.dont_write_bytecode = True
sys.path += ["/site", "/project"]
import numpy as np
import qswitch_edu as qs
from tests.released import traces

assert np.arange(3).dtype == np.int32
released = json.load(open("/project/tests/released/11b35a8/traces.json"))
runs = [case for case in traces.cases() if "Priced" not in case[0]]  # that one needs SciPy
for name, *run in runs:
    assert traces.fingerprint(*run) == released[name], name
switch = qs.scenarios.five_users(8)
for policy in qs.ssr, qs.mma:
    done = qs.estimate(switch, policy, seed=1, runs=128, warmup=200, slots=1000)
    assert abs(done.mean / policy.closed_form(switch) - 1) < 0.02, policy.label
print(len(runs), "traces are the same, and batches of runs match the closed forms.")
"""
RUNNER = """
import { loadPyodide } from "pyodide";
process.on("uncaughtException", (error) => { console.error(error.message); process.exit(1); });
const pyodide = await loadPyodide();
pyodide.mountNodeFS("/site", "site");
pyodide.mountNodeFS("/project", process.argv[2]);
pyodide.runPython(process.argv[3]);
"""

if __name__ == "__main__":
    pip = [sys.executable, "-m", "pip", "install", "-q", "--ignore-requires-python"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "run.mjs").write_text(RUNNER)
        for command in (
            ["npm", "install", "--silent", "--prefix", ".", PYODIDE],
            [*pip, "--target", "site", *WHEELS.split(), *NEEDED],
            ["node", "run.mjs", str(ROOT), CHECK],
        ):
            subprocess.run(command, cwd=folder, check=True)
