"""What Python sends is what static/data.d.ts declares, and the modules can be joined into one."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

import qswitch_edu as qs
from qswitch_edu.policies import Module, modular
from qswitch_edu.widgets.assets import bundle, unpack

ROOT = Path(__file__).parents[2]
TSC = ROOT / "node_modules" / "typescript" / "bin" / "tsc"
LABS = qs.scenarios.three_labs(5)
WIDER = LABS.replace(arrivals=0.5, lifetime=3, coherence=9, importance={(1, 2): 5})

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not TSC.exists(), reason="TypeScript is not installed: run `npm ci`."),
]


def node(*arguments):
    return subprocess.run([shutil.which("node"), *arguments], capture_output=True, text=True)


def samples():
    def steady(switch, rng):
        while True:
            yield switch.p

    split = modular([Module(2, qs.ssr, sizes=[2]), Module(3, qs.mma, sizes=[3])])
    run = qs.record(LABS, qs.smw, 6, seed=1, reuse=True, links=steady)
    changed = run.what_if(3, request=(1, 2), age=4).what_if(4, schedule=[0])
    yield unpack(qs.widgets.stepper({"a": run, "b": changed}).view.data)
    yield unpack(qs.widgets.stepper(run, qs.record(LABS, split, 6), layout="overview").view.data)
    for switch in LABS, WIDER:
        panel = qs.widgets.explorer(switch, slots=6)
        yield unpack(panel.view.data)
        panel.act("age", at=(2, 1, 4), slot=2, users=[1, 2], value=7)
        yield json.loads(panel.view.draft)


def type_errors(folder, data):
    shutil.copy(ROOT / "qswitch_edu" / "widgets" / "static" / "data.d.ts", folder)
    code = f'import type {{ StepperData }} from "./data";\nconst all: StepperData[] = {data};'
    (folder / "sent.ts").write_text(code, encoding="utf-8")
    return node(TSC, "--noEmit", "--strict", "--lib", "es2022", folder / "sent.ts").stdout


def test_every_field_that_python_sends_is_declared(tmp_path):
    sent = json.dumps([*samples()], indent=1)
    assert type_errors(tmp_path, sent) == ""
    assert "undeclared" in type_errors(
        tmp_path, sent.replace('"lends"', '"undeclared": 1, "lends"')
    )


@pytest.mark.parametrize("entry", ["widget.js", "page.js"])
def test_no_two_modules_have_a_name_in_common(entry, tmp_path):
    (tmp_path / "all.mjs").write_text(bundle(entry), encoding="utf-8")
    assert node("--check", tmp_path / "all.mjs").stderr == ""
