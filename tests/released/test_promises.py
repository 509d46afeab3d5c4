"""What was written against a release still works."""

import inspect
import json
import shlex
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_notebook

import qswitch_edu as qs
from qswitch_edu.cli import _parser, main

from ..running import execute
from . import traces
from .frozen import HERE, RELEASES, each_release, read


def distinct_cases(file):
    """The released code, without what an earlier release had too."""
    cases = []
    for release in RELEASES:
        for name, code in read(release, file).items():
            if code not in [case.values[0] for case in cases]:
                cases.append(pytest.param(code, id=f"{release}-{name}"))
    return cases


@each_release()
def test_every_name_exists_and_keeps_its_parameters_in_order(release):
    for path, parameters in read(release, "names.json").items():
        module, name = path.split(":")
        thing = getattr(import_module(module), name)
        if parameters is not None:
            now = dict(inspect.signature(thing).parameters)
            # A new parameter has to go before **options, so that one's place is not fixed.
            rest = [x for x in now if now[x].kind is now[x].VAR_KEYWORD]
            named = [x for x in parameters if x not in rest]
            assert list(now)[: len(named)] == named, path
            added = [now[x] for x in now if x not in named + rest]
            assert all(x.default is not x.empty for x in added), path


@each_release()
def test_every_command_and_flag_is_accepted(release):
    for line in read(release, "commands.json")["lines"]:
        _, unknown = _parser().parse_known_args(shlex.split(line))
        assert unknown == [], line


@each_release()
def test_compare_prints_the_same_json_keys(release, capsys, monkeypatch):
    monkeypatch.chdir(HERE / release)
    for line, keys in read(release, "commands.json")["json_keys"].items():
        assert main(shlex.split(line)) == 0
        results = json.loads(capsys.readouterr().out)
        for policy in keys["policies"]:
            assert set(keys["each"]) <= set(results[policy]), line


@pytest.mark.parametrize("examples", distinct_cases("docs.json"))
def test_the_docs_examples_run(examples, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for example in examples["toml"]:
        Path("campus.toml").write_text(example, encoding="utf-8")
        assert qs.scenarios.load("campus.toml").requests
    exec("\n".join(examples["python"]), {})


@each_release()
def test_a_seed_gives_the_same_trace(release):
    runs = {name: run for name, *run in [*traces.cases(), *traces.wider_cases()]}
    released = read(release, "traces.json")
    assert {name: traces.fingerprint(*runs[name]) for name in released} == released


@pytest.mark.slow
@pytest.mark.parametrize("lesson", distinct_cases("lessons.json"))
def test_a_lessons_cells_run_and_its_solutions_pass(lesson, tmp_path):
    solved = [f"{code}\nex.{name}.grade({name})" for name, code in lesson["solutions"].items()]
    notebook = new_notebook(cells=[new_code_cell(code) for code in lesson["cells"] + solved])
    execute(notebook, resources={"metadata": {"path": str(tmp_path)}})
    outputs = [x for cell in notebook.cells for x in cell.outputs]
    assert [x.text for x in outputs if x.get("name") == "stderr"] == []


@each_release(since="3a27048")
def test_the_homework_runs_and_its_answers_still_earn_the_marks(release, tmp_path, monkeypatch):
    """nbgrader runs a submission in STUDENT/ASSIGNMENT, beside the teacher's switches."""
    homework = read(release, "homework/homework.json")
    (folder := tmp_path / "s1024" / "homework").mkdir(parents=True)
    (folder / "switches.json").write_bytes((HERE / release / "homework/switches.json").read_bytes())
    monkeypatch.chdir(folder)
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    names = {}
    for cell in homework["cells"]:
        exec(cell.replace('student = "example"', 'student = "s1024"'), names)
    for question, answer in homework["answers_of_s1024"].items():
        np.testing.assert_allclose(names[question], answer, rtol=1e-4, err_msg=question)


def test_an_old_path_leads_to_the_same_object_and_a_wrong_one_is_still_an_error():
    from qswitch_edu.course.l03_age import diagrams, exercises, sliders

    assert qs.exercises.lesson03.next_age is exercises.next_age
    assert import_module("qswitch_edu.diagrams.age").interval is diagrams.interval
    assert qs.widgets.labs.gaps is sliders.gaps is not qs.diagrams.lasting.gaps
    assert not hasattr(qs.widgets.labs, "nothing")
    for name in "exercises.lesson99", "diagrams.age.nothing":
        with pytest.raises(ModuleNotFoundError):
            import_module(f"qswitch_edu.{name}")


def test_the_guard_against_calling_the_library_fires_through_an_old_path():
    with pytest.raises(AssertionError, match="runs the library's smw"):
        import_module("qswitch_edu.exercises.lesson06").my_smw.grade(qs.smw)
