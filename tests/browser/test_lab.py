"""What is tested in JupyterLab alone."""

import urllib.error
from itertools import pairwise

import pytest
from playwright.sync_api import expect

import qswitch_edu as qs

from ..cases import AWKWARD
from .jupyter import api
from .leaks import CELL, leaks
from .screen import assert_shows, serious_findings

START = "import qswitch_edu as qs\nswitch = qs.scenarios.five_users(8)\n"


def test_lab_opens_lesson_00_and_asks_for_its_token(browser, server):
    with pytest.raises(urllib.error.HTTPError, match="403"):
        api(f"{server.url}/api/contents", "wrong")
    page = browser.new_page()
    page.goto(f"{server.url}/?token={server.token}")
    expect(page.locator(".jp-Notebook h1")).to_contain_text("Start here")
    expect(page.locator(".jp-OutputArea img")).to_be_visible()
    page.close()


def test_the_explorers_controls_redraw_the_stepper(server, open_notebook):
    tab = open_notebook(server.write(START + "qs.widgets.explorer(switch, qs.smw)")).run_all()
    tab.page.get_by_label("policy", exact=True).select_option("Whittle")
    expect(tab.page.locator(".qs-sentence")).to_contain_text("Whittle took")
    tab.page.get_by_role("slider", name="memory").press("ArrowRight")
    expect(tab.page.locator(".qs-register")).to_have_count(9)
    assert_shows(
        tab.page.locator(".qs-stepper"), qs.record(qs.scenarios.five_users(9), qs.whittle, 1, 1), 1
    )
    assert tab.errors == []


def test_modules_and_reuse_are_drawn(server, open_notebook):
    code = """policy = qs.theory.best_partition(switch.replace(memory=20)).policy
trace = qs.record(switch.replace(memory=20), policy, 50, seed=1, reuse=True)
qs.widgets.stepper(trace, slot=trace.rescued.any(axis=1).argmax() + 1)"""
    page = open_notebook(server.write(START + code)).run_all().page
    expect(page.locator(".qs-module em")).to_have_text(["SSR", "SSR", "MMA"])
    expect(page.locator(".qs-lent").first).to_be_visible()
    expect(page.locator(".qs-sentence")).to_contain_text("Spare links went to")


def test_a_saved_and_reopened_notebook_shows_a_picture(server, open_notebook, open_tab):
    name = server.write(START + "qs.widgets.stepper(qs.record(switch, qs.smw))")
    tab = open_notebook(name).run_all()
    expect(tab.page.locator(".qs-stepper")).to_be_visible()
    expect(tab.page.locator(".jp-OutputArea img")).to_be_hidden()
    tab.command("docmanager:save")
    tab.close_notebook()
    server.stop_kernels()
    page = open_tab(name).page  # a new page, in which no live widget has left its styles
    expect(page.get_by_text("model not found")).to_be_attached()  # so the notebook was trusted
    expect(page.get_by_text("model not found")).to_be_hidden()
    expect(page.locator(".jp-OutputArea img")).to_be_visible()


def test_widgets_are_accessible_fit_a_projector_and_keep_names_as_typed(server, open_notebook):
    name = server.write(
        START + f"named = qs.Switch([0.9] * 3, 0.9, 4, names=[{AWKWARD!r}, 'b', 'c'])",
        "qs.widgets.explorer(switch, [qs.ssr, qs.smw])",
        "qs.widgets.explorer(qs.scenarios.seven_users(7, 32), qs.whittle)",
        "qs.widgets.explorer(switch.replace(memory=32), [qs.ssr, qs.smw])",
        "big = switch.replace(memory=20)\n"
        "qs.widgets.explorer(big, qs.theory.best_partition(big).policy)",
        "qs.widgets.stepper(qs.record(named, qs.whittle, seed=1))",
        "game = qs.widgets.game(named); game.play([0]); game",
        "qs.widgets.labs.swap_steps()",
        "from qswitch_edu.exercises import lesson00; lesson00.a_failed_link",
        "qs.record(named, qs.whittle, seed=1)",
    )
    tab = open_notebook(name).run_all()
    page = tab.page
    expect(page.locator(".qs-stepper[data-phase]")).to_have_count(5)
    expect(page.locator(".noUi-handle:not([aria-label])")).to_have_count(0)
    page.get_by_label("Something in between").check()
    expect(page.locator(".qs-reply")).to_be_empty()
    page.get_by_role("button", name="Commit").click()
    expect(page.locator(".qs-reply > p")).to_contain_text("Not quite. There is no partial credit")
    for theme in "JupyterLab Dark", "JupyterLab Light":
        tab.command("apputils:change-theme", theme=theme)
        expect(page.locator("body")).to_have_attribute("data-jp-theme-name", theme)
        expect(page.locator("#jupyterlab-splash")).to_have_count(0)
        assert serious_findings(page, ".qs-panel") == []
        assert max(one.bounding_box()["height"] for one in page.locator(".qs-panel").all()) < 600
        for selector in ".qs-stepper .qs-names", ".qs-card", ".jp-OutputArea tbody":
            expect(page.locator(selector).first).to_contain_text(AWKWARD)


def test_long_work_shows_progress_and_survives_an_interrupt(server, open_notebook):
    name = server.write(
        START + "qs.widgets.explorer(switch)", "qs.estimate(switch, qs.smw, slots=10**7)"
    )
    tab = open_notebook(name)
    tab.run_cell(0)
    tab.page.evaluate("""() => {
      jupyterapp.shell.currentWidget.content.activeCellIndex = 1;
      jupyterapp.commands.execute('notebook:run-cell');
    }""")
    expect(tab.page.get_by_text("slot/s")).to_be_visible()
    tab.command("notebook:interrupt-kernel")
    expect(tab.page.locator(".jp-OutputArea").last).to_contain_text("KeyboardInterrupt")
    tab.page.get_by_label("policy", exact=True).select_option("MMA")
    expect(tab.page.locator(".qs-sentence")).to_contain_text("MMA drew")
    assert tab.errors == []


def test_rerunning_a_cell_and_moving_a_control_leak_nothing(server, open_tab):
    """A short form of benchmarks/leaks.py."""
    counts = leaks(open_tab(server.write(CELL)), (3, 4), (5, 12), (5, 12))
    assert len({count["widgets"] for count in counts}) == 1
    # The page's count can jump once, at no fixed time. A leak would show in both rounds.
    assert min(b["listeners"] - a["listeners"] for a, b in pairwise(counts)) <= 10
