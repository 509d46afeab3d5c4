"""The explorer's edits, as the page asks for them."""

import json

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.scenarios import example, five_users, seven_users, three_labs
from qswitch_edu.scheduling import described
from qswitch_edu.widgets.assets import unpack

from ..cases import AWKWARD, always, oldest

LABS = three_labs(4)
BREAK = {"slot": 7, "users": [1, 3], "user": 3, "made": False}


def labs(policy=qs.smw, switch=LABS, **options):
    return qs.widgets.explorer(switch, policy, slots=14, seed=5, slot=7, **options)


def shown(panel):
    return json.loads(panel.view.draft) if panel.view.draft else unpack(panel.view.data)


def said(panel):
    return " ".join(shown(panel)["story"]).strip()


def listed(panel):
    return [(one["words"], one["note"]) for one in shown(panel)["sandbox"]["listed"]]


def test_a_broken_link_is_drawn_listed_and_told():
    panel = labs()
    panel.act("link", **BREAK)
    (lane,) = shown(panel)["lanes"]
    assert (lane["unchanged"]["overall"], lane["overall"]) == ("2.96", "3.23")
    assert (lane["unchanged"]["ages"][7], lane["ages"][7]) == ([1, 1, 6, 2], [1, 8, 6, 2])
    assert listed(panel) == [("slot 7: user 3’s link fails for {1,3}", "")]
    assert said(panel) == (
        "In slot 7 you made user 3’s link fail, so {1,3} is not served. "
        "The two runs have the same ages again from slot 10."
    )


def test_changing_it_back_leaves_no_change():
    panel = labs()
    panel.act("link", **BREAK)
    panel.act("link", **BREAK | {"made": True})
    assert listed(panel) == [] and "unchanged" not in shown(panel)["lanes"][0]


def test_p_q_memory_and_policy_keep_the_changes_and_the_dashed_line_follows_the_switch():
    panel = labs()
    panel.act("age", slot=3, users=[1, 2], value=9)
    panel.act("p", user=2, value=0.1)
    panel.act("q", size=3, value=0.5)
    panel.act("memory", by=1)
    panel.act("policy", lane=0, value=shown(panel)["sandbox"]["menu"].index("MMA"))
    run = qs.record(qs.Switch([0.9, 0.1, 0.5], {2: 0.9, 3: 0.5}, 5), qs.mma, 14, seed=5)
    (lane,) = shown(panel)["lanes"]
    assert lane["unchanged"]["ages"][:-1] == run.age.tolist()
    assert lane["ages"][:-1] == run.what_if(3, request=(1, 2), age=9).age.tolist()


def test_a_change_whose_request_lost_its_registers_says_so_and_comes_back():
    panel = labs()
    panel.act("link", **BREAK)
    panel.act("schedule", slot=7, users=[1, 3], lane=0)
    assert listed(panel)[0][1] == "no longer applies: {1,3} has no registers"
    panel.act("take_back", words=listed(panel)[1][0])
    assert listed(panel) == [("slot 7: user 3’s link fails for {1,3}", "")]


def test_a_schedule_that_no_longer_fits_gives_way_to_the_policy():
    panel = labs(switch=three_labs(5))
    panel.act("schedule", slot=7, users=[1, 2, 3], lane=0)
    assert listed(panel) == [("slot 7: you schedule {1,3} and {1,2,3}", "")]  # {1,2} is younger
    panel.act("memory", by=-1)
    assert listed(panel)[0][1] == "no longer applies: that does not fit in 4 registers"
    assert panel.traces[0].scheduled[6].tolist() == [True, True, False, False]


def test_an_overruled_slot_does_not_credit_the_policy():
    panel = labs(parts=["why", "sentence", "phases"])
    panel.act("schedule", slot=7, users=[1, 2, 3], lane=0)
    frame = shown(panel)["lanes"][0]["frames"][6]
    assert frame["words"][0] == ["", "You overruled SMW and scheduled {1,2,3}."]
    assert frame["working"]["steps"][1] == "2. You overrule it in this slot"


def test_luck_and_ages_change_for_every_policy_and_a_schedule_for_one():
    panel = labs([qs.ssr, qs.smw, qs.mma])
    panel.act("link", **BREAK)
    assert [trace.linked[6, 1, 2] for trace in panel.traces] == [False] * 3
    assert said(panel).endswith("The ages change under SSR, SMW and MMA.")
    panel.act("schedule", slot=2, users=[1, 2, 3], lane=2)
    assert [trace.is_overruled(1) for trace in panel.traces] == [False, False, True]
    panel.act("drop_policy", lane=0)
    assert [trace.is_overruled(1) for trace in panel.traces] == [False, True]
    assert listed(panel)[1][0] == "slot 2: you schedule {1,2,3} for MMA"


@pytest.mark.parametrize(
    ("action", "values"), [("new_luck", {}), ("drop_request", {"users": [2, 3]})]
)
def test_new_luck_clears_the_list_and_undo_brings_it_back(action, values):
    panel = labs()
    panel.act("link", **BREAK)
    before = shown(panel)["lanes"][0]["ages"]
    panel.act(action, **values)
    assert listed(panel) == [] and "Undo brings them back" in said(panel)
    panel.act("undo")
    assert len(listed(panel)) == 1 and shown(panel)["lanes"][0]["ages"] == before


def test_a_drag_is_one_step_of_undo_and_reset_can_be_undone():
    panel = labs()
    for value in 0.5, 0.3, 0.1:
        panel.act("p", gesture=1.5, user=2, value=value)
    assert "goes from 2.96 to" in said(panel)
    panel.act("reset")
    assert panel.switch == LABS
    for p in 0.1, 0.8:
        panel.act("undo")
        assert panel.switch.p[1] == p
    assert not shown(panel)["sandbox"]["can_undo"]


def test_a_register_that_does_not_help_says_so():
    panel = labs(switch=three_labs(6))
    panel.act("memory", by=1)
    assert said(panel) == "The switch now has 7 registers. The run is exactly as before."


def test_a_new_size_gets_the_nearest_q_and_the_registers_that_it_needs():
    panel = labs(switch=qs.Switch([0.9] * 4, {2: 0.9, 3: 0.7}, 3, [(1, 2), (1, 2, 3)]))
    panel.act("add_request", users=[4, 2, 1, 3])
    assert (dict(panel.switch.q), panel.switch.memory) == ({2: 0.9, 3: 0.7, 4: 0.7}, 4)
    assert "and the 4 registers that it needs" in said(panel)


@pytest.mark.parametrize(
    ("switch", "action", "values", "words"),
    [
        (three_labs(3), "memory", {"by": -1}, "{1,2,3} needs 3 registers"),
        (LABS, "add_request", {"users": [2, 1]}, "already has the request {1,2}"),
        (LABS, "add_request", {"users": [2]}, "at least two users"),
        (qs.Switch([1, 1], 1, 2), "drop_request", {"users": [1, 2]}, "needs a request"),
        (LABS, "age", {"slot": 1, "users": [1, 2], "value": None}, "from 1 to 999"),
        (LABS, "age", {"slot": 1, "users": [1, 2], "value": 2.5}, "whole number"),
        (LABS, "seed", {"value": -1}, "A seed is a whole number"),
        (LABS, "link", BREAK | {"users": [2, 3]}, "{2,3} has no registers"),
        (LABS, "undo", {}, "nothing to undo"),
    ],
)
def test_an_edit_that_makes_no_sense_is_refused_in_a_sentence(switch, action, values, words):
    panel = labs(switch=switch)
    panel.act(action, **values)
    assert words in said(panel)
    assert (panel.error, panel.setup, panel.history) == ("", panel.start, [])


def test_more_runs_than_the_layout_holds_are_refused():
    panel = labs([qs.ssr] * 4, layout="rows")
    panel.act("compare")
    assert "limited to 12 requests and 4 runs" in said(panel) and len(panel.traces) == 4


def test_a_policy_that_stops_fitting_gets_a_message_and_nothing_changes():
    panel = labs(always(0, 3), three_labs(5))
    panel.act("memory", by=-1)
    assert "5 registers, but memory is 4" in panel.error
    assert shown(panel)["lanes"][0]["memory"] == 5 and not panel.history
    panel.act("memory", by=1)
    assert (panel.error, panel.switch.memory) == ("", 6)


def test_no_corner_fails():
    panel = qs.widgets.explorer(seven_users(memory=7), qs.smw, slots=5)
    for chance in 0.01, 1:
        for user in range(1, 8):
            panel.act("p", user=user, value=chance)
            panel.act("q", size=max(2, user), value=chance)
        for policy in range(len(qs.policies.BUILT_IN)):
            panel.act("policy", lane=0, value=policy)
            assert panel.error == "" and panel.traces[0].switch.p.tolist() == [chance] * 7


def ask_for_the_rest(panel):
    panel.view._handle_custom_msg({"complete": True}, [])


def test_the_long_run_is_never_stale_and_comes_in_pieces():
    panel = labs()
    first = shown(panel)["lanes"][0]["long_run"]
    panel.act("link", **BREAK)
    assert shown(panel)["lanes"][0]["long_run"] == first  # which one slot cannot change
    panel.act("p", user=2, value=0.413)
    pieces = 0
    while shown(panel)["lanes"][0]["long_run"] == "…":
        ask_for_the_rest(panel)
        pieces += 1
    stepper = qs.widgets.stepper(panel.traces)
    assert shown(panel)["lanes"][0]["long_run"] == shown(stepper)["lanes"][0]["long_run"] != first
    assert pieces > 3


@pytest.mark.parametrize("switch", [LABS, five_users(), example("lasting"), example("queues")])
def test_a_draft_agrees_with_the_whole_picture(switch):
    panel = qs.widgets.explorer(switch, qs.mma, slots=20)
    panel.act("age", at=(9, 5, 14), slot=4, users=switch.requests[0], value=9)
    (draft,) = shown(panel)["lanes"]
    ask_for_the_rest(panel)
    (whole,) = shown(panel)["lanes"]
    assert draft["frames"][8] == whole["frames"][8] and not panel.view.draft
    assert all(draft["frames"][t].items() <= whole["frames"][t].items() for t in range(4, 14))
    assert draft | {"frames": []} == whole | {"frames": []}


def test_a_page_gets_a_plain_stepper_with_the_changes(tmp_path):
    panel = labs()
    assert "story" not in unpack(panel.for_a_page())
    panel.act("link", **BREAK)
    data = unpack(panel.for_a_page())
    assert "sandbox" not in data and data["story"][0].startswith("In slot 7 you made")
    assert 'data-qs-kind="stepper"' in panel.save(tmp_path / "run.html").read_text("utf-8")
    assert "without your changes" in panel.save(tmp_path / "run.svg").read_text("utf-8")


SWITCHES = [
    LABS.replace(names=[AWKWARD, "a b " * 30, "c'\n"]),
    five_users(),
    *map(example, ["important", "lasting", "queues", "sparse"]),
]


@pytest.mark.parametrize("seed", range(len(SWITCHES)))
def test_copy_as_python_rebuilds_what_is_on_screen_after_any_edits(seed):
    rng = np.random.default_rng(seed)
    panel = qs.widgets.explorer(SWITCHES[seed], [qs.smw, oldest], slots=8, seed=seed)
    for _ in range(40):
        lane, slot = int(rng.integers(2)), int(rng.integers(1, 9))
        picked = panel.traces[lane].scheduled[slot - 1].argmax()
        users = panel.switch.requests[picked]
        other = panel.switch.requests[rng.integers(len(panel.switch.requests))]
        coin = bool(rng.integers(2))
        edits = [
            ("link", {"slot": slot, "users": users, "user": users[0], "made": coin}),
            ("outcome", {"slot": slot, "users": users, "served": coin}),
            ("age", {"slot": slot, "users": other, "value": int(rng.integers(1, 20))}),
            ("schedule", {"slot": slot, "users": other, "lane": lane}),
            ("memory", {"by": 2 * coin - 1}),
            ("p", {"user": 1, "value": round(rng.uniform(0.1, 1), 2)}),
        ]
        action, values = edits[rng.integers(len(edits))]
        panel.act(action, **values)
        assert panel.error == ""
    *lines, last = shown(panel)["sandbox"]["code"].splitlines()
    names = {"oldest": oldest}
    exec("\n".join([*lines, f"view = {last}"]), names)
    assert names["view"].slot == panel.slot and any(x.changes for x in names["view"].traces)
    for copied, trace in zip(names["view"].traces, panel.traces, strict=True):
        assert copied.switch == trace.switch
        assert (copied.age == trace.age).all()
        assert (copied.register_fate == trace.register_fate).all()


def test_copy_as_python_is_a_few_readable_lines():
    panel = labs()
    panel.act("link", **BREAK)
    assert shown(panel)["sandbox"]["code"].splitlines() == [
        "import qswitch_edu as qs",
        "",
        "switch = qs.Switch(p=[0.9, 0.8, 0.5], q=0.9, memory=4)",
        "run = qs.record(switch, qs.smw, slots=14, seed=5)",
        "run = run.what_if(7, request=(1, 3), lle={3: False})",
        "qs.widgets.stepper(run, slot=7)",
    ]


def test_a_run_that_is_added_takes_the_room_of_the_switch_until_it_is_undone():
    panel = labs(parts=["switch", "ages"])
    for action, parts in ("compare", {"memory", "ages", "name"}), ("undo", {"switch", "ages"}):
        panel.act(action)
        assert set(json.loads(panel.view.draft)["parts"]) == parts


def test_copy_as_python_tells_its_runs_apart_and_asks_for_a_policy_that_has_no_name():
    def taking(position):
        def policy(switch, age, rng):
            return [position]

        return described(["первый", "второй"][position])(policy)

    code = shown(labs([taking(0), taking(1)]))["sandbox"]["code"]
    assert code.count("# First set policy_") == 2
    *lines, last = code.splitlines()
    exec(
        "\n".join([*lines, f"view = {last}"]),
        names := {"policy_1": taking(0), "policy_2": taking(1)},
    )
    assert [trace.scheduled[0].argmax() for trace in names["view"].traces] == [0, 1]


def test_the_story_names_the_run_that_was_overruled():
    panel = labs([qs.ssr, qs.smw])
    for lane, name in enumerate(["SSR", "SMW"]):
        panel.act("schedule", slot=7, users=[1, 2, 3], lane=lane)
        assert f"you overruled {name}" in said(panel)


def test_typing_the_same_seed_keeps_the_changes():
    panel = labs()
    panel.act("link", **BREAK)
    panel.act("seed", value=5)
    assert len(listed(panel)) == 1 and said(panel) == "The seed is 5 already."


def test_the_invitation_offers_no_age_where_only_backlogs_are_shown():
    assert "an age" in said(labs())
    assert "an age" not in said(labs(switch=LABS.replace(arrivals=0.1), layout="overview"))


@pytest.mark.parametrize("layout", ["rows", "overview"])
def test_a_changed_run_of_one_slot_has_a_picture(layout):
    changed = qs.record(LABS, qs.smw, slots=1, seed=5).what_if(1, request=(1, 2), age=9)
    assert "image/png" in qs.widgets.stepper(changed, layout=layout).still()[0]
