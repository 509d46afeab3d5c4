"""Results as tables, as flat records and as CSV."""

import csv
import json
import re
from io import StringIO

import pandas
import pytest

import qswitch_edu as qs
from qswitch_edu.display.phrases import plus_minus
from qswitch_edu.display.spreadsheets import as_csv
from qswitch_edu.plots.canvas import offscreen
from qswitch_edu.scenarios import five_users, seven_users, three_users
from qswitch_edu.scheduling import described
from qswitch_edu.simulation.parameters import varying

from .cases import oldest

THREE = three_users()
RESULTS = {
    1: lambda: qs.estimate(THREE, qs.smw, 0.1, seed=7),
    4: lambda: qs.sweep([THREE, five_users()], [qs.smw, qs.smw], 0.1, seed=7),
    6: lambda: qs.compare(THREE, precision=0.1, seed=7),
    12: lambda: qs.scoreboard(switches={"a": THREE, "b": five_users()}, precision=0.1, seed=7),
}


@pytest.mark.parametrize("count", RESULTS)
def test_records_are_plain_and_go_into_pandas_and_csv_as_they_are(count):
    result = RESULTS[count]()
    records = result.records()
    assert {type(x) for row in records for x in row.values()} <= {str, int, float, bool, type(None)}
    json.dumps(records, allow_nan=False)
    csv.DictWriter(StringIO(), records[0]).writerows(records)
    frame = pandas.DataFrame(records)
    assert len(frame) == count
    assert frame.loc[0, ["seed", "memory", "p_2", "q_3"]].tolist() == [7, 3, 0.9, 0.87]
    assert f"{records[0]['mean']:.2f} ±" in repr(result)
    assert "slots" in repr(result)


def test_a_record_is_enough_to_repeat_an_unseeded_estimate():
    (row,) = qs.estimate(THREE, qs.smw, 0.1).records()
    assert qs.estimate(THREE, qs.smw, 0.1, row["seed"]).mean == row["mean"]


@pytest.mark.parametrize("name", ["=1+1", "+a", "-2", "@x", "\t=A1", " =A1", "1-2", "007"])
def test_a_users_text_stays_text_in_a_spreadsheet(name):
    policy = described(name)(lambda *args: oldest(*args))
    result = qs.compare(THREE.replace(names=[name, 'b,"', "c"]), [policy], precision=0.1, seed=1)
    (row,) = csv.DictReader(StringIO(as_csv(result.records())))
    assert row["policy"] == f"'{name}"
    assert row["names"] == ("" if name[0].isdigit() else "'") + f'{name}; b,"; c'
    assert float(row["mean"]) == result.estimates[name].mean


@pytest.mark.parametrize(
    ("switches", "columns"),
    [
        ([five_users(5), five_users(6)], {"M": [5, 6]}),
        ([THREE.replace(q=q) for q in (0.5, 0.7)], {"q": [0.5, 0.7]}),
        ([THREE.replace(p=[0.9, p, 0.8]) for p in (0.5, 0.7)], {"p of user 2": [0.5, 0.7]}),
        ([THREE.replace(q={2: 0.9, 3: q}) for q in (0.5, 0.7)], {"q for size 3": [0.5, 0.7]}),
        ([seven_users(2), seven_users(3)], {"largest size": [2, 3], "requests": [21, 56]}),
        ([THREE.replace(requests=[r]) for r in [(1, 2), (1, 3)]], {"switch": [1, 2]}),
    ],
)
def test_a_sweep_names_what_varies(switches, columns):
    assert varying(switches) == columns


def test_a_sweep_over_q_is_tabled_and_plotted_against_q_and_refused_by_the_papers_plots():
    result = qs.sweep([THREE.replace(q=q) for q in (0.5, 0.75)], [qs.smw], 0.1, seed=1)
    assert [row[0] for row in [result.table().header, *result.table().rows]] == ["q", "0.5", "0.75"]
    ax = qs.plots.sweep(result, qs.plots.axes(figure=offscreen()), bound=True)
    assert (ax.get_xlabel(), list(ax.lines[0].get_xdata())) == ("q", [0.5, 0.75])
    for plot in qs.plots.memory_sweep, qs.plots.request_sweep:
        with pytest.raises(ValueError, match="varies q. Use qs.plots.sweep"):
            plot(result, ax)


@pytest.mark.parametrize(
    ("name", "values", "printed"),
    [
        ("q", [0.9912999044, 0.123456789], ["0.9913", "0.1235"]),
        ("q", [0.99991234, 0.99992345], ["0.99991", "0.99992"]),
        ("memory", [3, 123456], ["3", "123456"]),
    ],
)
def test_a_sweep_prints_only_the_figures_that_tell_its_switches_apart(name, values, printed):
    result = qs.sweep([THREE.replace(**{name: x}) for x in values], [qs.ssr], 0.2, seed=1)
    assert [row[0] for row in result.table().rows] == printed


def test_no_table_prints_a_long_figure():
    switch = qs.Switch([0.9912999044, 0.87654321], 0.912345678, 2, importance=[1.23456789])
    theory = qs.theory.optimal_ssr, qs.theory.optimal_mma, qs.theory.best_prices
    theory += qs.theory.best_partition, qs.theory.optimum, qs.theory.held_request
    tables = [switch, qs.compare(switch, precision=0.2, seed=1), *(f(switch) for f in theory)]
    tables.append(qs.estimate(switch, qs.ssr, 0.2, seed=1, deadline=3))
    assert not re.findall(r"\.\d{7,}", "\n".join(map(repr, tables)))


def test_a_half_width_never_prints_as_zero():
    assert plus_minus(1.23456, 0.0004) == "1.2346 ± 0.0004"
    assert "± 0.00 " not in repr(qs.compare(qs.Switch([1, 1], 1, 2), seed=1))
