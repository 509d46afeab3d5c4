import re

import pytest

import qswitch_edu as qs
from qswitch_edu.narration.scenes import Fate, scenes
from qswitch_edu.scenarios import five_users

from ..cases import always

NEVER = 1e-30


def told(switch, policy, **options):
    return next(scenes(qs.record(switch, policy, 1, seed=1, **options)))


def test_a_failed_link_strands_its_partner():
    scene = told(qs.Switch([1, 1, 1, NEVER, 1], 1, 4, [(1, 4), (2, 5)]), qs.smw)
    assert [*map(str, scene.words)] == [
        "SMW drew size 2 and took {1,4} and {2,5}, the 2 largest weights.",
        "3 of the 4 links worked. The link of user 4 for {1,4} failed.",
        "The switch served {2,5}. The switch discarded 1 unused qubit.",
        "The age of {2,5} went to 1. The other ages grew by 1. The memory was wiped.",
    ]
    assert [x.fate for x in scene.registers] == [
        Fate.DISCARDED,
        Fate.FAILED,
        Fate.SERVED,
        Fate.SERVED,
    ]


def test_without_an_explain_hook_the_sentence_says_only_what_was_scheduled():
    scene = told(qs.Switch([1, 1], NEVER, 2), always(0))
    assert [*map(str, scene.words[:3])] == [
        "fixed scheduled {1,2}.",
        "Both links worked.",
        "The switch served no request. The swap failed for {1,2}.",
    ]


@pytest.mark.parametrize("reuse", [False, True])
@pytest.mark.parametrize("policy", qs.policies.BUILT_IN, ids=lambda policy: policy.label)
def test_no_sentence_runs_ahead_of_its_phase_or_into_the_next_sentence(policy, reuse):
    later = ["link|served|swap|discard|wiped", "served|swap|discard|wiped", "grew|went to 1|wiped"]
    for scene in scenes(qs.record(five_users(8), policy, 100, seed=67, reuse=reuse)):
        assert not any(re.search(news, str(words)) for news, words in zip(later, scene.words))
        assert not re.search(r"(^|\. )\{", " ".join(map(str, scene.words)))


def test_reused_links_are_traced_to_their_new_request():
    scene = told(qs.Switch([1, 1, NEVER], 1, 3), always(3), reuse=True)
    assert [x.lent_to for x in scene.registers] == [0, 0, None]
    assert str(scene.words[2]) == "The switch served {1,2}. Spare links went to {1,2}."


def test_the_explained_draw_is_the_one_that_was_made():
    for policy in qs.ssr, qs.smw, qs.mma:
        trace = qs.record(five_users(8), policy, 50, seed=2)
        for chosen, reason in zip(trace.scheduled, trace.reasons()):
            sizes = sorted(set(trace.switch.size[chosen]))
            assert reason.draw.split()[-1] == "+".join(map(str, sizes))


def test_a_module_keeps_to_its_own_registers():
    Module = qs.policies.Module
    policy = qs.policies.modular([Module(7, qs.ssr, [3, 4, 5]), Module(4, qs.smw, [2])])
    for scene in scenes(qs.record(five_users(12), policy, 30, seed=1)):
        assert [x.position for x in scene.registers if x.request < 10] == [7, 8, 9, 10]
