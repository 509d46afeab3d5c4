import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu import plots
from qswitch_edu.plots.canvas import offscreen
from qswitch_edu.plots.gaps import parts_of
from qswitch_edu.scenarios import five_users, three_labs

from ..cases import always

LABS = three_labs(memory=4)
PERFECT = qs.Switch([1, 1, 1], 1, 2, requests=[(1, 2), (1, 3), (2, 3)])


@pytest.fixture
def ax():
    return plots.axes(figure=offscreen())


def measured(switch, policy, precision=0.01):
    return qs.estimate(switch, policy, precision, seed=1, tails=True)


@pytest.mark.parametrize("switch", [LABS, LABS.replace(importance={(1, 2): 5})])
def test_ssrs_parts_are_those_of_geometric_gaps(switch):
    mean_gap = qs.theory.optimal_ssr(switch).policy.ages(switch)
    exact = switch.average((mean_gap + 1) / 2), switch.average((mean_gap - 1) / 2)
    assert parts_of(measured(switch, qs.ssr)) == pytest.approx(exact, rel=0.025)


def test_taking_turns_with_no_failures_has_no_uneven_part():
    assert parts_of(measured(PERFECT, qs.oldest_first)) == pytest.approx((2, 0), abs=0.01)


def test_a_bar_has_its_two_parts_end_to_end_and_its_numbers_add_up(ax):
    results = [measured(five_users(20), policy, 0.03) for policy in (qs.ssr, qs.mma)]
    plots.age_parts(results, ax)
    for (long, uneven), result in zip(ax.containers, results, strict=True):
        assert (long.get_x(), uneven.get_x()) == (0, long.get_width())
        assert long.get_width() + uneven.get_width() == pytest.approx(result.mean)
    first, second, total, thin = (text.get_text() for text in ax.texts)
    assert float(first) + float(second) == pytest.approx(float(total))
    left, right = thin.split("=")
    assert sum(map(float, left.split("+"))) == pytest.approx(float(right))
    assert float(right) == round(results[1].mean, 2)


def test_bars_take_the_names_of_a_dict_as_typed(ax):
    plots.age_parts({"$4 $x": measured(LABS, qs.smw, 0.1), 5: measured(LABS, qs.smw, 0.1)}, ax)
    ax.figure.png()
    assert [label.get_text() for label in ax.get_yticklabels()] == ["$4 $x", "5"]


@pytest.mark.filterwarnings("ignore::qswitch_edu.ConvergenceWarning")
def test_a_policy_that_starves_a_request_gets_no_bar(ax):
    plots.age_parts(qs.estimate(LABS, always(0), slots=200, runs=2, tails=True), ax)
    assert not ax.patches
    assert "not converged" in ax.texts[0].get_text()


def test_an_estimate_without_its_gaps_is_told_how_to_measure_them(ax):
    with pytest.raises(ValueError, match="tails=True"):
        plots.age_parts([qs.estimate(LABS, qs.smw, 0.1, seed=1)], ax)
    with pytest.raises(ValueError, match="one or more"):
        plots.age_parts([], ax)


@pytest.mark.parametrize("of, counts", [("gaps", [1, 1, 4]), ("ages", [8, 6, 4])])
def test_the_histogram_of_six_slots_of_taking_turns(ax, of, counts):
    """The ages go 111, 122, 213, 321, 132, 213, and the oldest is served."""
    plots.histogram(qs.record(PERFECT, qs.oldest_first, 6), ax, of=of)
    shares, edges, _ = ax.patches[0].get_data()
    assert edges.tolist() == [0.5, 1.5, 2.5, 3.5]
    assert shares == pytest.approx(np.divide(counts, sum(counts)))


def test_a_histogram_names_starved_requests_and_widens_its_bars(ax):
    starving = qs.record(LABS, always(0), 500, seed=1)
    plots.histogram([starving, qs.record(LABS, lambda *_: [], 500)], ax, of="ages")
    assert "3 requests never served" in ax.get_label()
    assert "a bar spans 9" in ax.get_xlabel()
    assert [x.get_data().values.sum() for x in ax.patches] == pytest.approx([1] * 4)
    assert (
        "4 requests never served" in plots.histogram(qs.record(LABS, lambda *_: []), ax).get_label()
    )


def test_a_histogram_of_something_else_is_refused(ax):
    with pytest.raises(ValueError, match='Give "gaps" or "ages"'):
        plots.histogram(qs.record(LABS, qs.smw), ax, of="age")
