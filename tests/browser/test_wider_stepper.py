"""Qubits that last, queues and importance, in the browser."""

import pytest
from playwright.sync_api import expect

import qswitch_edu as qs

from .screen import read, serious_findings
from .test_stepper import SURVEY

LASTING, QUEUES = map(qs.scenarios.example, ["lasting", "queues"])


def show(page, folder, traces, **start):
    page.goto(
        qs.widgets.stepper(traces, layout="overview", **start).save(folder / "run.html").as_uri()
    )
    expect(page.locator(".qs-stepper[data-phase]")).to_be_visible()
    return page.locator(".qs-stepper")


def test_a_waiting_qubit_keeps_its_place_and_counts_its_slots(page, tmp_path):
    trace = qs.record(LASTING, qs.whittle, 30, seed=1)
    stepper, stayed = show(page, tmp_path, trace, slot=15, phase="age"), 0
    places = """(all) => all.map((x) => [+x.dataset.request, +x.dataset.user,
        +x.querySelector(".qs-badge").textContent, x.firstChild.getAttribute("x")])"""
    for t in range(15, 29):
        before = stepper.locator(".qs-register.qs-held").evaluate_all(places)
        held = {(r, i + 1, trace.held[t, r, i]) for r, i in zip(*trace.held[t].nonzero())}
        assert {tuple(row[:3]) for row in before} == held
        page.keyboard.press("ArrowDown")
        after = stepper.locator(".qs-register.qs-held").evaluate_all(places)
        assert after == [row for row in before if trace.scheduled[t, row[0]]]
        stayed += len(after)
        for _ in range(3):
            page.keyboard.press("ArrowDown")
    assert stayed > 5


def test_queues_show_backlogs_arrivals_and_idle_requests(page, tmp_path):
    trace = qs.record(QUEUES, qs.ssr, 50, seed=1)
    idle = trace.scheduled & (trace.backlog == 0)
    t = int((idle.any(axis=1) & trace.arrived.any(axis=1)).argmax())
    stepper = show(page, tmp_path, trace, slot=t + 1)
    assert read(stepper, ".qs-bar", "age") == [(str(n),) for n in trace.backlog[t]]
    expect(stepper.locator(".qs-register.qs-no-job")).to_have_count(int(QUEUES.size[idle[t]].sum()))
    expect(stepper.locator(".qs-no-job .qs-fibre, .qs-new-job")).to_have_count(0)
    page.get_by_role("button", name="4 Queue").click()
    assert read(stepper, ".qs-bar", "age") == [(str(n),) for n in trace.backlog[t + 1]]
    came = [(str(r),) for r in trace.arrived[t].nonzero()[0]]
    assert read(stepper, ".qs-new-job", "request") == came
    expect(stepper.locator(".qs-averages")).to_contain_text("average backlog so far")


@pytest.mark.parametrize("width", [390, 1280])
@pytest.mark.parametrize("lanes", [1, 2, 3])
def test_no_text_overlaps_with_every_relaxation_at_once(page, tmp_path, lanes, width):
    switch = LASTING.replace(p=[0.5] * 4, arrivals=0.1, importance={(1, 2): 5})
    page.set_viewport_size({"width": width, "height": 720})
    traces = [qs.record(switch, x, 40, 1) for x in (qs.ssr, qs.mma, qs.smw)[:lanes]]
    stepper = show(page, tmp_path, traces, slot=25)
    for _ in range(12):
        page.keyboard.press("ArrowDown")
        assert stepper.evaluate(SURVEY)["faults"] == []
    foot = stepper.locator(".qs-foot")
    assert foot.evaluate("(foot) => foot.scrollWidth <= foot.clientWidth")
    expect(stepper.locator(".qs-star")).to_have_count(lanes * (lanes < 3))
    assert serious_findings(page) == []


def test_in_the_game_a_request_that_holds_a_qubit_starts_picked(server, open_notebook):
    code = "import qswitch_edu as qs\nqs.widgets.game(qs.Switch([1, 1e-9], 1, 2, lifetime=3))"
    page = open_notebook(server.write(code)).run_all().page
    card = page.locator(".qs-card").first
    card.click()
    page.get_by_role("button", name="Run the slot").click()
    expect(page.locator(".qs-game")).to_have_attribute("data-phase", "age")
    expect(page.locator(".qs-badge")).to_have_text("1")
    expect(card).to_have_attribute("aria-pressed", "true")
    card.click()
    expect(page.locator(".qs-sentence")).to_contain_text("loses its qubits")
