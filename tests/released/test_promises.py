"""The commands and examples that were documented still work, and a seed keeps its trace."""

import json
import shlex
from pathlib import Path

import pytest

import qswitch_edu as qs
from qswitch_edu.cli import _parser, main

from . import traces
from .frozen import HERE, RELEASES, each_release, read


@each_release()
def test_every_command_and_flag_is_accepted(release):
    for line in read(release, "commands.json")["lines"]:
        words = shlex.split(line)
        _, unknown = _parser(words).parse_known_args(words)
        assert unknown == [], line


@pytest.mark.parametrize("release", RELEASES[:2])
def test_compare_prints_the_same_json_keys(release, capsys, monkeypatch):
    monkeypatch.chdir(HERE / release)
    for line, keys in read(release, "commands.json")["json_keys"].items():
        assert main(shlex.split(line)) == 0
        results = json.loads(capsys.readouterr().out)
        for policy in keys["policies"]:
            assert set(keys["each"]) <= set(results[policy]), line


@pytest.mark.parametrize("page", DOCS := read(RELEASES[-1], "docs.json"))
@pytest.mark.slow
def test_the_latest_releases_examples_run(page, tmp_path, monkeypatch):
    examples = DOCS[page]
    monkeypatch.chdir(tmp_path)
    for example in examples["toml"]:
        Path("campus.toml").write_text(example, encoding="utf-8")
        assert qs.scenarios.load("campus.toml").requests
    exec("\n".join(examples["python"]), {})


@each_release(having="traces.json")
def test_a_seed_gives_the_same_trace(release):
    runs = {name: run for name, *run in [*traces.cases(), *traces.wider_cases()]}
    released = read(release, "traces.json")
    assert {name: traces.fingerprint(*runs[name]) for name in released} == released
