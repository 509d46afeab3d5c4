"""The choice of a layout, of its parts, and between recorded runs."""

import pytest

import qswitch_edu as qs
from qswitch_edu.scenarios import five_users, three_users
from qswitch_edu.widgets.assets import unpack

from ..cases import always

NEVER = 1e-30
SIX = qs.Switch([0.9] * 4, 0.9, 4, [(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4)])
TRACE = qs.record(three_users(), qs.smw, 5, seed=1)


def data_of(*traces, **look):
    return unpack(qs.widgets.stepper(*traces, **look).view.data)


@pytest.mark.parametrize(
    ("switch", "runs", "layout"),
    [
        (SIX, 1, "rows"),
        (SIX, 3, "rows"),
        (SIX, 4, "overview"),
        (SIX.replace(requests=[*SIX.requests, (1, 2, 3)]), 1, "overview"),
    ],
)
def test_up_to_six_requests_and_three_runs_get_rows(switch, runs, layout):
    assert data_of([qs.record(switch, qs.ssr, 2, seed=1)] * runs)["layout"] == layout
    assert unpack(qs.widgets.explorer(switch, [qs.ssr] * runs, 2).view.data)["layout"] == layout


@pytest.mark.parametrize(
    ("runs", "options", "message"),
    [
        (TRACE, {"layout": "row"}, 'Give "rows" or "overview"'),
        (TRACE, {"parts": "ages"}, "must be a list"),
        (TRACE, {"parts": ["age"]}, 'no part \'age\'. The parts are "switch", "memory", "ages"'),
        (TRACE, {"parts": ["sentence"]}, "have no picture"),
        (TRACE, {"parts": ["bars"]}, 'give layout="overview"'),
        (TRACE, {"choice": "a"}, "needs runs to choose from"),
        ([TRACE] * 5, {"layout": "rows"}, "limited to 12 requests and 4 runs"),
        (qs.record(five_users(), qs.smw, 5), {"layout": "rows"}, "this has 26 and 1"),
        ({}, {}, "There are 0 choices"),
        (dict.fromkeys(range(9), TRACE), {}, "Give from 1 to 8"),
        ({"a": TRACE, "b": qs.smw}, {}, "Make each with qs.record"),
        ({"a": TRACE, "b": qs.record(three_users(), qs.smw, 6)}, {}, "differ in length"),
        ({"a": TRACE, "b": TRACE}, {"choice": "c"}, "Choose from 'a' and 'b'"),
    ],
)
def test_a_bad_argument_is_named(runs, options, message):
    with pytest.raises(ValueError, match=message):
        qs.widgets.stepper(runs, **options)


def test_a_choice_picks_the_runs_on_show():
    other = qs.record(three_users(5), qs.mma, 5, seed=1)
    view = qs.widgets.stepper({"3 registers": TRACE, "5 registers": [other]}, choice="5 registers")
    assert view.traces == [other]
    view.show([TRACE])
    assert (view.traces, view.view.choice) == ([TRACE], 0)


@pytest.mark.parametrize(
    ("switch", "outcomes"),
    [
        (qs.Switch([1, 1], 1, 2), ["served"] * 3),
        (qs.Switch([1, NEVER], 1, 2), ["failed"] * 3),
        (qs.Switch([1, 1], NEVER, 2), ["swap-failed"] * 3),
        (qs.Switch([1, NEVER], 1, 2, lifetime=3), ["kept", "kept", "expired"]),
        (qs.Switch([1, 1], 1, 2, arrivals=1), ["no-job", "served", "served"]),
    ],
)
def test_a_row_marks_what_became_of_its_request(switch, outcomes):
    frames = data_of(qs.record(switch, always(0), 3, seed=1))["lanes"][0]["frames"]
    assert [frame["outcomes"] for frame in frames] == [{"0": x} for x in outcomes]


def test_a_request_that_is_served_on_spare_lles_gets_its_mark():
    trace = qs.record(qs.Switch([1, 1, NEVER], 1, 4), always(1, 2), 1, seed=1, reuse=True)
    (frame,) = data_of(trace)["lanes"][0]["frames"]
    assert frame["outcomes"] == {"0": "borrowed", "1": "failed", "2": "failed"}


@pytest.mark.parametrize(
    ("p", "q", "picks", "brief", "lles"),
    [
        ([1, 1, 1], 1, [0], "It is served.", "Both links worked."),
        ([1, 1, 1], NEVER, [3], "The links work, but the swap fails.", "All 3 links worked."),
        ([1, NEVER, 1], 1, [0], "User 2’s link fails.", "1 of the 2 links worked."),
        ([NEVER] * 3, 1, [0], "Both links fail.", "Both links failed."),
        ([1, 1, NEVER], 1, [0, 1], "Only {1,2} is served.", "3 of the 4 links worked."),
        ([NEVER] * 3, 1, [0, 1], "Neither is served.", "All 4 links failed."),
    ],
)
def test_a_slot_in_brief_and_in_full(p, q, picks, brief, lles):
    trace = qs.record(qs.Switch(p, q, 4), always(*picks), 1, seed=1)
    (short,), (full,) = (data_of(trace, parts=x)["lanes"][0]["frames"] for x in (["ages"], None))
    assert (short["words"][2][1], full["words"][1][0]) == (brief, lles)


def test_one_failed_lle_is_told_in_english():
    trace = qs.record(qs.Switch([1, NEVER], 1, 2, lifetime=3), always(0), 2, seed=1)
    words = data_of(trace)["lanes"][0]["frames"][1]["words"]
    assert words[1][0] == "The one link that was tried failed."


@pytest.mark.parametrize(
    ("policies", "best"),
    [
        ([qs.ssr, qs.whittle], [False, True]),
        ([qs.ssr, qs.ssr], [False, False]),
        ([qs.ssr, qs.whittle, always(0)], [False] * 3),
    ],
)
def test_the_best_is_marked_only_if_it_is_known(policies, best):
    lanes = data_of([qs.record(three_users(), policy, 2, seed=1) for policy in policies])["lanes"]
    assert [lane["best"] for lane in lanes] == best


def test_a_page_cannot_replay_a_game_in_which_a_move_changes_later_outcomes():
    assert qs.widgets.game(three_users().replace(lifetime=2), rivals=[]).for_a_page() == ""
