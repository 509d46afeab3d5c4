"""What was written against commit 11b35a8, or stored by it, still works.

The data files beside this one were taken from that commit. They must never be refreshed.
"""

import inspect
import json
import shutil
from importlib import import_module
from pathlib import Path

import pytest
from nbformat.v4 import new_code_cell, new_notebook

import qswitch_edu as qs
from qswitch_edu.cli import main

from ..running import execute
from . import traces

HERE = Path(__file__).parent
NAMES, DOCS, LESSONS, TRACES = (
    json.loads((HERE / f"{name}.json").read_text(encoding="utf-8"))
    for name in ("names", "docs", "lessons", "traces")
)


def test_every_name_exists_and_keeps_its_parameters_in_order():
    for path, parameters in NAMES.items():
        module, name = path.split(":")
        thing = getattr(import_module(module), name)
        if parameters is not None:
            now = list(inspect.signature(thing).parameters.values())
            assert [x.name for x in now[: len(parameters)]] == parameters, path
            assert all(x.default is not x.empty for x in now[len(parameters) :]), path


@pytest.mark.parametrize("page", DOCS)
def test_the_docs_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for example in DOCS[page]["toml"]:
        Path("campus.toml").write_text(example, encoding="utf-8")
    exec("\n".join(DOCS[page]["python"]), {})


def test_a_seed_gives_the_same_trace():
    assert {name: traces.fingerprint(*run) for name, *run in traces.cases()} == TRACES


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_lessons_cells_run_and_its_solutions_pass(lesson):
    solved = [
        f"{code}\nex.{name}.grade({name})" for name, code in LESSONS[lesson]["solutions"].items()
    ]
    cells = [new_code_cell(code) for code in LESSONS[lesson]["cells"] + solved]
    outputs = [x for cell in execute(new_notebook(cells=cells)).cells for x in cell.outputs]
    assert [x.text for x in outputs if x.get("name") == "stderr"] == []


def test_a_saved_switch_opens_whole():
    assert qs.scenarios.load(HERE / "switch.toml") == qs.Switch(
        [0.95, 0.9, 0.6], {2: 0.92, 3: 0.87}, 4, [(2, 3), (1, 2, 3)], ["Library", "Physics", "Café"]
    )


def test_a_course_folder_keeps_its_work_and_knows_where_it_came_from(tmp_path, capsys):
    shutil.copy(HERE / "ledger.json", tmp_path / ".qswitch-edu.json")
    (tmp_path / "03_age.ipynb").write_text("my work")
    assert main(["lessons", str(tmp_path)]) == 0
    assert "03_age.ipynb: a newer version" in capsys.readouterr().out
    assert (tmp_path / "03_age.ipynb").read_text() == "my work"
