import pytest
from playwright.sync_api import expect

from qswitch_edu.teacher import editions


@pytest.mark.parametrize("path", editions.lesson_paths(), ids=lambda path: path.stem)
def test_a_lesson_shows_pictures_unrun_and_live_widgets_after_run_all(open_notebook, path):
    tab = open_notebook(path.name)
    page, panels = tab.page, path.read_text(encoding="utf-8").count('"needs_python"')
    expect(page.locator(".jp-OutputArea img").first).to_be_visible()
    expect(page.get_by_text("Error displaying widget")).to_have_count(0)
    tab.run_all()
    expect(page.locator(".qs-panel:has(.qs-view)")).to_have_count(panels)
    problems = "[data-mime-type='application/vnd.jupyter.stderr'], .qs-notice:visible, mjx-merror"
    expect(page.locator(problems)).to_have_count(0)
    assert tab.errors == []
