"""The drill, on a saved page, on a slide and in JupyterLab."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

import qswitch_edu as qs
from qswitch_edu.cli import main

from .hands import HANDS
from .presses import work_every_widget
from .screen import read, serious_findings
from .test_stepper import SURVEY

LABS = qs.scenarios.three_labs(4)
CODE = "import qswitch_edu as qs\nqs.widgets.drill(qs.scenarios.three_labs(4), qs.smw, seed=5)"


def call(drill, picks):
    for request in picks:
        drill.locator(f"button[data-request='{request}']").click()
    drill.get_by_role("button", name="Check").click()


def test_a_slip_spoils_nothing_and_the_slider_goes_back_only_over_what_was_answered(page, tmp_path):
    page.goto(qs.widgets.drill(LABS, qs.smw, seed=5).save(tmp_path / "drill.html").as_uri())
    drill, trace = page.locator(".qs-drill"), qs.record(LABS, qs.smw, 8, seed=5)
    drill.get_by_role("button", name="Show me").dblclick()
    expect(drill).to_have_attribute("data-seed", "5")
    page.reload()
    call(drill, [])
    expect(drill).to_contain_text("Choose some requests first")
    for t in range(8):
        expect(drill).to_have_attribute("data-slot", str(t + 1))
        assert read(drill, ".qs-row", "age") == [(str(age),) for age in trace.age[t]]
        expect(drill.locator(".qs-weight, .qs-row.qs-picked")).to_have_count(0)
        call(drill, [1, 2] if t == 6 else trace.scheduled[t].nonzero()[0])
        expect(drill.locator(".qs-answer")).to_contain_text("Not quite" if t == 6 else "Right.")
        picked = [(str(r),) for r in trace.scheduled[t].nonzero()[0]]
        assert read(drill, ".qs-row.qs-picked", "request") == picked
        if t == 2:
            drill.get_by_role("slider").fill("1")
            expect(drill).to_have_attribute("data-slot", "1")
            drill.get_by_role("slider").fill("8")
            expect(drill).to_have_attribute("data-slot", "4")
        elif t < 7:
            drill.get_by_role("button", name="Next slot").click()
    expect(drill).to_have_attribute("data-right", "7")
    expect(drill).to_contain_text("You called 7 of 8")
    drill.get_by_role("button", name="New run").click()
    expect(drill).to_have_attribute("data-seed", "6")
    expect(drill).to_have_attribute("data-right", "0")


@pytest.mark.parametrize("policy", [qs.smw, qs.mma, qs.whittle], ids=lambda policy: policy.label)
def test_it_fits_a_projector_and_a_phone_with_no_text_in_the_way(page, tmp_path, policy):
    path = qs.widgets.drill(LABS, policy, seed=5).save(tmp_path / "drill.html")
    drill = page.locator(".qs-drill")
    for width, scheme in (1280, "light"), (360, "dark"):
        page.set_viewport_size({"width": width, "height": 720})
        page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
        page.goto(path.as_uri())
        for button in "Show me", "Next slot":
            drill.get_by_role("button", name=button).click()
            survey = drill.evaluate(SURVEY)
            assert survey["faults"] == [] and survey["smallest"] >= 11
            assert page.evaluate("document.body.scrollWidth") <= width
            assert drill.evaluate("(root) => root.scrollHeight <= root.clientHeight + 1")
        assert serious_findings(page) == []


def test_on_a_slide_a_clicker_reveals_each_answer_in_turn(page, tmp_path):
    metadata = {"slideshow": {"slide_type": "slide"}, "jupyter": {"source_hidden": True}}
    notebook = new_notebook(cells=[new_code_cell(CODE, metadata=metadata)])
    nbformat.write(notebook, tmp_path / "talk.ipynb")
    assert main(["slides", str(tmp_path / "talk.html"), str(tmp_path / "talk.ipynb")]) == 0
    page.goto((tmp_path / "talk.html").as_uri())
    drill = page.locator(".qs-drill")
    expect(drill).to_contain_text("What does it schedule in slot 1?")
    page.keyboard.press("PageDown")
    expect(drill).to_contain_text("SMW takes")
    page.keyboard.press("PageDown")
    expect(drill).to_contain_text("What does it schedule in slot 2?")
    drill.locator("button[data-request='3']").click()  # the room's call
    page.keyboard.press("PageDown")
    expect(drill).to_contain_text("Not quite")
    page.keyboard.press("PageUp")
    expect(drill).to_contain_text("What does it schedule in slot 2?")
    expect(drill.get_by_role("button", name="Check")).to_be_in_viewport(ratio=1)


def test_in_jupyterlab_one_press_does_one_thing_and_python_deals_each_new_run(server, open_tab):
    tab = open_tab(server.write(CODE)).run_all()
    expect(tab.page.locator(".qs-drill")).to_be_visible()
    for hand in HANDS.values():
        work_every_widget(tab.page, hand, set(), settle=lambda: tab.python(""))
    expect(tab.page.locator(".qs-drill")).to_have_attribute("data-seed", "10")
    assert tab.errors == []
