"""The solved edition of each lesson, in JupyterLab. nbval runs the student edition."""

import pytest
from playwright.sync_api import expect

from qswitch_edu.course import the_course
from qswitch_edu.teacher import editions

WALK = """
import sys
sys.path.append({root!r})
from ipywidgets.widgets.widget import _instances
from qswitch_edu.widgets.panel import Panel
from tests.running import walk
print(sum(walk(widget) for widget in list(_instances.values()) if isinstance(widget, Panel)))
"""


@pytest.mark.parametrize("lesson", the_course().lessons, ids=lambda lesson: lesson.path.stem)
def test_a_lesson_has_pictures_unrun_and_when_run_passes_every_check_and_every_control_works(
    server, open_notebook, lesson, request
):
    (path := server.folder / f"solved_{lesson.path.name}").write_bytes(editions.solved(lesson))
    tab = open_notebook(path.name)
    page, panels = tab.page, path.read_text(encoding="utf-8").count('"needs_python"')
    expect(page.locator(".jp-OutputArea img").first).to_be_visible()
    expect(page.get_by_text("Error displaying widget")).to_have_count(0)
    tab.run_all()
    expect(page.locator(".qs-panel:has(.qs-view)")).to_have_count(panels)
    verdicts = page.locator(".jp-OutputArea .jp-RenderedHTML > pre").all_inner_texts()
    passes = [f"✓ {name}: passed." for name in lesson.exercise_names]
    assert [verdict.splitlines()[0] for verdict in verdicts] == passes
    problems = "[data-mime-type='application/vnd.jupyter.stderr'], .qs-notice:visible, mjx-merror"
    expect(page.locator(problems)).to_have_count(0)
    assert int(tab.python(WALK.format(root=str(request.config.rootpath)))) >= 3
    assert tab.errors == []
