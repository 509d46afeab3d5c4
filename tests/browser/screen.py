"""Reading what a page shows."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect


def read(scope, selector, *fields):
    script = "(all, fields) => all.map((element) => fields.map((field) => element.dataset[field]))"
    return [tuple(row) for row in scope.locator(selector).evaluate_all(script, list(fields))]


def assert_shows(stepper, trace, slot, lane=0):
    """The registers, links and ages on screen, in the swap phase, are the trace's."""
    expect(stepper).to_have_attribute("data-slot", str(slot))
    t, switch, expected = slot - 1, trace.switch, []
    for r in trace.scheduled[t].nonzero()[0]:
        made = [trace.linked[t, r, user - 1] for user in switch.requests[r]]
        end = "served" if trace.served[t, r] else "swap-failed" if all(made) else "discarded"
        expected += [
            (str(r), str(u), end if ok else "failed") for u, ok in zip(switch.requests[r], made)
        ]
    part, fields = stepper.locator(".qs-lane").nth(lane), ("request", "user", "state")
    idle = [(None, None, "idle")] * (switch.memory - len(expected))
    assert read(part, ".qs-register", *fields) == expected + idle
    assert sorted(read(part, ".qs-link", *fields)) == sorted(expected)
    assert read(part, ".qs-join", "request") == [(str(r),) for r in trace.served[t].nonzero()[0]]
    assert read(part, ".qs-bar", "age") == [(str(age),) for age in trace.age[t]]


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
