"""Reading what a page shows."""

import numpy as np
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect


def read(scope, selector, *fields):
    script = "(all, fields) => all.map((element) => fields.map((field) => element.dataset[field]))"
    return [tuple(row) for row in scope.locator(selector).evaluate_all(script, list(fields))]


def assert_shows(stepper, trace, slot, lane=0, phase="swap"):
    """The scene, the sentence and the charts all show the trace, as far as this phase has got."""
    expect(stepper).to_have_attribute("data-slot", str(slot))
    expect(stepper).to_have_attribute("data-phase", phase)
    t, switch, expected, swapped = slot - 1, trace.switch, [], phase in ("swap", "age")
    for r in trace.scheduled[t].nonzero()[0]:
        made = [trace.linked[t, r, user - 1] for user in switch.requests[r]]
        end = "served" if trace.served[t, r] else "swap-failed" if all(made) else "discarded"
        for user, ok in zip(switch.requests[r], made):
            state = "failed" if not ok else end if swapped else "holding"
            expected.append((str(r), str(user), "waiting" if phase == "allocate" else state))
    part, fields = stepper.locator(".qs-lane").nth(lane), ("request", "user", "state")
    idle = [(None, None, "idle")] * (switch.memory - len(expected))
    assert read(part, ".qs-register", *fields) == idle + expected
    assert read(part, ".qs-link", *fields) == expected
    served = {(str(r),) for r in trace.served[t].nonzero()[0] if swapped}
    assert set(read(part, ".qs-join", "request")) == served

    states, sentence = {state for *_, state in expected}, part.locator(".qs-sentence").inner_text()
    if phase != "age":
        assert ("discarded" in sentence) == ("discarded" in states)
        assert ("swap failed" in sentence) == ("swap-failed" in states)
        assert ("switch served {" in sentence) == ("served" in states)

    ages = np.vstack([trace.age, trace.final_age])[t + (phase == "age")]
    if part.locator(".qs-bars").is_visible():
        assert read(part, ".qs-bar", "age") == [(str(age),) for age in ages]
    [(followed,)] = read(part, ".qs-followed[data-request]", "request")
    (mean,), (age,) = read(part, ".qs-reading", "value")
    assert (float(mean), int(age)) == (ages.mean().round(1), ages[int(followed)])


def assert_rows_show(view, trace, slot, lane=0, phase="swap"):
    """Each row has its request's age, and a mark for each slot so far in which it was scheduled."""
    expect(view).to_have_attribute("data-phase", phase)
    rows = view.locator(".qs-lane").nth(lane).locator(".qs-row")
    ages = np.vstack([trace.age, trace.final_age])[slot - (phase != "age")]
    assert read(view.locator(".qs-lane").nth(lane), ".qs-row", "age") == [(str(x),) for x in ages]
    heading = rows.first.locator(".qs-stairs").get_attribute("d")
    first = slot - heading.count("H")  # a long run scrolls
    for r, row in enumerate(rows.all()):
        expected = []
        for t in range(first, slot):
            linked = trace.linked[t, r].sum() == trace.switch.size[r]
            end = "served" if trace.served[t, r] else "swap-failed" if linked else "failed"
            if trace.scheduled[t, r]:
                unknown = t == slot - 1 and phase in ("allocate", "link")
                expected.append((str(t + 1), "waiting" if unknown else end))
        assert read(row, "[data-outcome]", "slot", "outcome") == expected


def assert_plays_past(stepper, slot):
    """Polling for one slot could miss it, as Play moves on."""
    passed = "([stepper, slot]) => Number(stepper.dataset.slot) > slot"
    stepper.page.wait_for_function(passed, arg=[stepper.element_handle(), slot], timeout=20_000)


def serious_findings(page, within="html"):
    found = Axe().run(page, context=within).response["violations"]
    return [
        (finding["id"], finding["nodes"][0]["html"][:200], finding["nodes"][0]["failureSummary"])
        for finding in found
        if finding["impact"] in ("serious", "critical")
    ]
