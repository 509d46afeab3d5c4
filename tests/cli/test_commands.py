import csv
import json
import sys
from importlib.resources import files

import pytest

import qswitch_edu as qs
from qswitch_edu.cli import main
from qswitch_edu.course import the_course
from qswitch_edu.teacher.safe_writing import deliver

CAMPUS = str(files("qswitch_edu.scenarios") / "examples" / "campus.toml")
QUICK = ["compare", CAMPUS, "--precision", "0.05"]


def test_lessons_are_copied_and_edits_are_kept(tmp_path, capsys):
    assert main(["lessons", str(tmp_path)]) == 0
    assert len(list(tmp_path.glob("*.ipynb"))) == len(the_course())
    (tmp_path / the_course().first.path.name).write_text("my work")
    assert main(["lessons", str(tmp_path)]) == 0
    assert (tmp_path / the_course().first.path.name).read_text() == "my work"
    assert "newer" not in capsys.readouterr().out


def test_after_an_upgrade_the_command_names_the_lessons_with_newer_versions(tmp_path, capsys):
    deliver(tmp_path, {"03_age.ipynb": b"an older release"})
    (tmp_path / "03_age.ipynb").write_text("my work")
    (tmp_path / "05_ssr.ipynb").write_text("copied by hand")
    main(["lessons", str(tmp_path)])
    report = capsys.readouterr().out
    assert "03_age.ipynb: differs" in report
    assert "05_ssr.ipynb: differs" in report
    assert f'qswitch-edu lessons "{tmp_path}" --upgrade' in report
    assert (tmp_path / "03_age.ipynb").read_text() == "my work"


def test_a_refresh_replaces_only_what_nobody_edited(tmp_path):
    deliver(tmp_path, {"a": b"old", "b": b"old"})
    (tmp_path / "b").write_text("edited")
    deliver(tmp_path, {"a": b"new", "b": b"new"}, refresh=True)
    assert [(tmp_path / name).read_text() for name in "ab"] == ["new", "edited"]


@pytest.mark.parametrize(
    "words", [["work", "--port", "9", "--no-browser"], ["--port", "9", "--no-browser", "work"]]
)
def test_lab_copies_the_lessons_and_passes_other_flags_on(tmp_path, monkeypatch, words):
    launched = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("jupyterlab.labapp.LabApp.launch_instance", launched.extend)
    assert main(["lab", *words]) == 0
    assert (tmp_path / "work" / the_course().first.path.name).exists()
    assert launched[1:] == ["--port", "9", "--no-browser"]


def test_inside_the_course_lab_and_progress_see_where_they_are(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("jupyterlab.labapp.LabApp.launch_instance", lambda flags: None)
    monkeypatch.chdir(tmp_path)
    assert main(["lab"]) == 0
    monkeypatch.chdir("qswitch-course")
    assert main(["lab"]) == main(["progress"]) == 0
    assert not list(tmp_path.glob("qswitch-course/qswitch-course"))
    assert f"{len(the_course().exercises)} untried" in capsys.readouterr().out


def test_lite_names_the_extra_that_it_needs(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "jupyterlite_core", None)
    assert main(["lite", str(tmp_path / "site")]) == 1
    assert 'pip install ".[lite]"' in capsys.readouterr().err
    assert not (tmp_path / "site").exists()


def test_compare_prints_ages_and_ratios_and_saves_a_plot(tmp_path, capsys):
    assert main([*QUICK, "--plot", str(tmp_path / "ages.svg")]) == 0
    table = capsys.readouterr().out
    assert all(policy.label in table for policy in qs.policies.BUILT_IN)
    assert "ratio to bound" in table
    assert "<svg" in (tmp_path / "ages.svg").read_text(encoding="utf-8")


def test_compare_gives_json_keyed_by_policy(capsys):
    assert main([*QUICK, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert list(result) == ["ssr", "smw", "mma", "oldest_first", "whittle", "priced"]
    exact = qs.theory.optimal_ssr(qs.scenarios.load(CAMPUS)).age
    assert result["ssr"]["mean"] == pytest.approx(exact, abs=2 * result["ssr"]["halfwidth"])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["compare", "missing.toml"], "missing.toml: No such file"),
        (["compare", "mine.png"], "mine.png: This is not valid TOML"),
        ([*QUICK, "--plot", "mine.png"], "already exists"),
        ([*QUICK, "--plot", "ages.doc"], "must end in"),
        ([*QUICK, "--policies", "best"], "no policy 'best'. Choose from ssr"),
        ([*QUICK, "--budget", "0.5"], "budget=0.5"),
        (["lessons", "mine.png"], "Cannot use mine.png as a folder"),
        (["lite", "site", "--pyodide", "."], "has no pyodide-lock.json"),
        (["lab", "work", "--notebook-dir", "elsewhere"], "outside its root folder elsewhere"),
    ],
)
def test_a_fault_is_one_line_and_a_failing_exit(tmp_path, monkeypatch, capsys, words, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.png").write_text("my picture")
    assert main(words) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert (tmp_path / "mine.png").read_text() == "my picture"


def test_compare_gives_csv_for_the_chosen_policies_within_a_budget(capsys):
    assert (
        main([*QUICK, "--csv", "--budget", "1e4", "--policies", "Whittle,oldest-first", "ssr"]) == 0
    )
    rows = list(csv.DictReader(capsys.readouterr().out.splitlines()))
    assert [row["policy"] for row in rows] == ["Whittle", "Oldest first", "SSR"]
    assert all(int(row["slots_seen"]) <= 10_000 and row["seed"] == "1" for row in rows)
