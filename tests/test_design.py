import ast
import doctest
import inspect
import re
import subprocess
import sys
import tomllib
from importlib import import_module
from importlib.metadata import packages_distributions
from pathlib import Path

import numpy as np
import pytest
from matplotlib import pyplot

import qswitch_edu as qs

ROOT = Path(__file__).parents[1]
PUBLIC = "policies scenarios theory simulation model physics plots widgets scheduling"


def test_imports_point_one_way():
    """The layers are in pyproject.toml."""
    code = "from importlinter.cli import lint_imports_command as lint; lint(['--no-cache'])"
    lint = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert lint.returncode == 0, lint.stdout


def test_help_loads_none_of_the_commands():
    code = """import sys, atexit, qswitch_edu.cli
atexit.register(lambda: print({"IPython", "nbformat", "ipywidgets"} & set(sys.modules)))
qswitch_edu.cli.main(["--help"])"""
    said = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert "mark the homework" in said and said.endswith("set()\n")


def test_importing_the_package_and_recording_a_run_load_no_large_library():
    code = """import sys, qswitch_edu as qs
qs.record(qs.scenarios.five_users(), qs.mma)
print({"scipy", "matplotlib", "ipywidgets", "anywidget", "IPython"} & set(sys.modules))"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_every_package_that_the_library_imports_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lines = sum(
        map(project["optional-dependencies"].get, ["lite", "mark"]), project["dependencies"]
    )
    declared = {re.match(r"[\w-]+", line)[0] for line in lines}
    imported, providers = set(), packages_distributions()
    for path in (ROOT / "qswitch_edu").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    for module in imported - sys.stdlib_module_names - {"qswitch_edu"}:
        assert providers[module][0].lower().replace("_", "-") in declared


def public_functions():
    found = {"Switch": qs.Switch, "Simulation": qs.Simulation}
    for module in qs, *(import_module(f"qswitch_edu.{name}") for name in PUBLIC.split()):
        own = [
            x for x, y in vars(module).items() if getattr(y, "__module__", "") == module.__name__
        ]
        for name in getattr(module, "__all__", own):
            if inspect.isfunction(thing := getattr(module, name)) and name[0] != "_":
                found[f"{thing.__module__}.{name}"] = thing
    for helper in ["arrays.read_only", "slot.first_state", "slot.own_links", "switch.check_switch"]:
        del found[f"qswitch_edu.model.{helper}"]
    return found


@pytest.mark.parametrize("name", FUNCTIONS := public_functions())
def test_a_public_function_has_an_example_that_is_right(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    function = FUNCTIONS[name]
    names = vars(sys.modules[function.__module__]) | {"np": np, "qs": qs}
    example = doctest.DocTestParser().get_doctest(function.__doc__, names, name, None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    pyplot.close("all")
    assert attempted and not failed


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_lists_its_parameters_one_by_one(name):
    function = FUNCTIONS[name]
    section = inspect.getdoc(function).partition("Parameters\n----------\n")[2]
    listed = re.findall(r"(?m)^\**(\w+) : \S", section)
    assert listed == list(inspect.signature(function).parameters)
