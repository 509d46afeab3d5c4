"""The new arguments and keys, and what the rest of the library does with them."""

import csv
import json
import pickle
import re
from importlib.resources import files

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu import physics, theory
from qswitch_edu.cli import main
from qswitch_edu.policies import BUILT_IN
from qswitch_edu.scenarios import example, load, save, three_users

THREE = three_users(4)
RELAXED = {"lifetime=3": THREE.replace(lifetime=3), "arrivals": THREE.replace(arrivals=0.1)}
FILE = 'names = ["Zoë", "Al", "Bo"]\np = [0.9, 0.8, 0.7]\nq = 0.9\nmemory = 4\n'


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"lifetime": 0}, "lifetime=0 .* whole number, 1 or more"),
        ({"lifetime": 2.5}, "lifetime=2.5 .* whole number"),
        ({"lifetime": 10_001}, "over the limit of 10,000"),
        ({"coherence": 0}, "coherence=0 .* above 0"),
        ({"coherence": np.nan}, "coherence is nan"),
        (
            {"importance": [1, -2, 1, 1]},
            r"importance for request \{1,3\} is -2. Give a number above",
        ),
        ({"importance": [1, 2]}, "lists 2 numbers for 4 requests. Give one each"),
        ({"importance": {(1, 4): 2}}, "In importance: .* user 4, who does not exist"),
        ({"importance": {0: 2}}, r"In importance: .* such as \(1, 2\)"),
        ({"importance": {(1, 2): 2, (2, 1): 3}}, "twice"),
        ({"importance": {(1, 2): 2e9}}, "ratio over the limit"),
        ({"importance": {(2, 3): 2}, "requests": [(1, 2)]}, "lacks. Drop it from importance"),
        ({"arrivals": 5}, "at most 1. For 5%, write 0.05"),
        ({"arrivals": [0.1, -0.1, 0, 0]}, r"arrivals for request \{1,3\} is -0.1"),
        ({"arrivals": [0.1] * 5}, "lists 5 numbers for 4"),
        ({"arrivals": 0}, "no job would ever come"),
        ({"arrivals": 1e-12}, "under the limit"),
        ({"arrivals": True}, "arrivals is True"),
        ({"arrivals": "0.1"}, "must be a list"),
    ],
)
def test_a_bad_value_says_what_to_change(changes, message):
    with pytest.raises(ValueError, match=message):
        THREE.replace(**changes)


def test_other_bad_input_is_refused_at_once():
    lasting = RELAXED["lifetime=3"]
    for call, message in [
        (lambda: qs.record(lasting, qs.smw, reuse=True), "reuse=True cannot go with lifetime=3"),
        (lambda: qs.estimate(lasting, qs.smw, reuse=True), "reuse=True cannot go"),
        (lambda: qs.Simulation(lasting, reuse=True), "reuse=True cannot go"),
        (lambda: qs.record(lasting, qs.smw, slots=8_000_000), "over the limit"),
        (lambda: qs.sweep(RELAXED.values(), [qs.smw]), "Only some of these switches have arrivals"),
        (lambda: theory.held_request(THREE, 4), "no request at position 4"),
        (lambda: theory.held_request(THREE.replace(lifetime=51), 3), "over the limit"),
        (lambda: theory.held_request(THREE.replace(p=[1e-6] * 3)), "under the limit"),
        (lambda: theory.held_request(RELAXED["arrivals"]), "assumes .* arrivals"),
        (lambda: theory.max_load(lasting.replace(arrivals=0.1)), "assumes .* lifetime=3"),
        (lambda: physics.link_probability(-1), "km=-1 is negative"),
        (lambda: physics.link_probability(1, attempts=0), "attempts=0"),
        (lambda: physics.faded_fidelity([1, -1], 20), "0 or more slots"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()


@pytest.mark.parametrize("assumption", RELAXED)
def test_a_theory_that_does_not_apply_names_the_assumption_and_is_not_shown(assumption):
    switch = RELAXED[assumption]
    for solve in [
        *(theory.optimal_ssr, theory.optimal_mma, theory.lower_bound, theory.best_prices),
        *(theory.optimum, theory.best_partition, qs.ssr.closed_form, qs.mma.closed_form),
        *(solver(THREE).policy.closed_form for solver in (theory.optimum, theory.best_partition)),
        lambda switch: theory.ssr_age(switch, {2: 0.5, 3: 0.5}, [1, 0.5, 0.5, 1]),
        lambda switch: theory.mma_age(switch, [(2,), (3,)], [0.5, 0.5]),
    ]:
        with pytest.raises(ValueError, match=f"assumes that .* {assumption}"):
            solve(switch)
    assert qs.record(switch, qs.ssr).closed_form is None
    result = qs.compare(switch, [qs.smw], precision=0.1, seed=1)
    assert result.bound is result.ratio("SMW") is None and "no bound applies" in str(result)


@pytest.mark.parametrize("assumption", RELAXED)
@pytest.mark.parametrize("policy", [*BUILT_IN, theory.optimum(THREE).policy])
def test_a_built_in_policy_keeps_the_parameters_that_it_has_without_the_relaxation(
    policy, assumption
):
    age = np.random.default_rng(1).integers(1, 9, (50, 4))
    answers = (policy(x, age, np.random.default_rng(2)) for x in (THREE, RELAXED[assumption]))
    assert np.array_equal(*answers)
    assert all(reason.rule for reason in qs.record(RELAXED[assumption], policy, 5).reasons())


def test_a_reader_of_the_paper_meets_none_of_it():
    result = qs.compare(THREE, precision=0.1, seed=1)
    shown = [THREE, result, result.records(), *result.estimates.values(), qs.record(THREE, qs.smw)]
    words = "importance|weighted|lifetime|coherence|fidelity|arrivals|backlog|deadline"
    assert not re.search(words, str(shown))


def test_a_sweep_finds_what_varies_and_draws_the_bound_only_where_it_applies():
    switches = [THREE.replace(lifetime=slots, coherence=9) for slots in (1, 2, 3)]
    result = qs.sweep(switches, [qs.mma], 0.05, seed=1)
    assert [row["lifetime"] for row in result.records()] == result.varying["lifetime"] == [1, 2, 3]
    ax = qs.plots.sweep(result, bound=True)
    assert ax.get_xlabel() == "lifetime"
    assert np.isnan(ax.lines[-1].get_ydata()).tolist() == [False, True, True]
    result = qs.sweep([THREE.replace(arrivals=a) for a in (0.05, 0.1)], [qs.max_weight], 0.1, 1)
    ax = qs.plots.sweep(result, bound=True)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("arrivals", "backlog")
    assert ax.lines[0].get_ydata().tolist() == result.backlog[:, 0].tolist()
    assert "lower bound" not in [text.get_text() for text in ax.get_legend().get_texts()]


def test_values_follow_their_requests_through_replace_pickling_and_saving(tmp_path):
    switch = THREE.replace(importance=[1, 2, 3, 4], arrivals={(3, 1): 0.2}, lifetime=2, coherence=9)
    fewer = switch.replace(requests=[(1, 2, 3), (1, 3)])
    assert (fewer.importance.tolist(), fewer.arrivals.tolist()) == ([4, 2], [0, 0.2])
    assert len({THREE, switch, switch.baseline, switch.replace(coherence=8)}) == 4
    for i, one in enumerate([switch, fewer, *map(example, ("important", "lasting", "queues"))]):
        assert one.relaxations
        assert one == pickle.loads(pickle.dumps(one)) == load(save(one, tmp_path / f"{i}.toml"))


@pytest.mark.parametrize(
    "lines",
    [
        "lifetime = 3\ncoherence = inf\nimportance = [1, 5, 1, 1]\narrivals = [0, 0.1, 0, 0]",
        'Lifetime = "3"\nARRIVALS = {"1,3" = "0,1"}\n[Importance]\n"3, 1" = "5"',
        'lifetime = 3.0\n[arrivals]\n"{1,3}" = 0.1\n[importance]\n"zoe\u0308,  BO" = 5',
    ],
)
def test_a_file_takes_the_new_keys_as_people_write_them(lines, tmp_path):
    (path := tmp_path / "mine.toml").write_text(FILE + lines, encoding="utf-8-sig")
    wider = {"importance": (1, 5, 1, 1), "lifetime": 3, "arrivals": (0, 0.1, 0, 0)}
    assert load(path).relaxations == wider


@pytest.mark.parametrize(
    "lines, message",
    [
        ('[importance]\n"1,2" = 2\nlifetime = 3', r"lifetime comes after \[importance\]"),
        ('[arrivals]\n"1,2" = 0.1\n"1, 2" = 0.2', "one request twice"),
        ('[importance]\n"Al,Cy" = 2', "'Cy', who does not exist"),
        ("arrival = 0.1", "Did you mean arrivals"),
        ("lifetime = 2.5", "whole number"),
    ],
)
def test_a_faulty_file_is_named_with_the_cause(lines, message, tmp_path):
    (path := tmp_path / "mine.toml").write_text(FILE + lines, encoding="utf-8")
    with pytest.raises(ValueError, match=f"mine.toml: .*{message}"):
        load(path)


@pytest.mark.parametrize(
    "name, policy, key, value",
    [
        ("important", "whittle", "mean", 7.3),
        ("lasting", "mma", "fidelity", 0.93),
        ("queues", "max_weight", "backlog", 0.575),
    ],
)
def test_the_command_compares_each_example(name, policy, key, value, capsys, tmp_path):
    path = str(files("qswitch_edu.scenarios") / "examples" / f"{name}.toml")
    command = ["compare", path, "--precision", "0.04", "--policies", policy, "--deadline", "20"]
    assert main([*command, "--json", "--plot", str(tmp_path / "plot.svg")]) == 0
    result = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)[policy]
    assert result[key] == pytest.approx(value, rel=0.06) and 0 < result["late"] < 1
    assert (result["ratio"] is None) == (name != "important")
    assert main([*command, "--csv"]) == 0
    (row,) = csv.DictReader(capsys.readouterr().out.splitlines())
    assert float(row[key]) == result[key]
