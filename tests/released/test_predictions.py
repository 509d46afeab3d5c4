"""A prediction that a browser kept is still shown as answered.

This is a module of its own because no notebook can be run while Playwright is open.
"""

import re
from importlib import import_module

from playwright.sync_api import expect

from qswitch_edu.course import the_course
from qswitch_edu.widgets import assets
from qswitch_edu.widgets.quiz import Quiz

from ..browser.conftest import browser as browser
from ..browser.conftest import page as page
from .frozen import each_release, read


@each_release(having="predictions.json")
def test_every_stored_answer_is_shown_again(release, page, tmp_path):
    """The key holds the question's words, and the value the answer's. Rewording loses it."""
    stored, body = read(release, "predictions.json"), ""
    stored.pop("qswitch_edu.exercises.lesson00:a_failed_link", None)  # no lesson asks it
    for path in stored:
        number, name = re.search(r"(\d\d).*:(\w+)", path).groups()
        quiz = Quiz(getattr(import_module(the_course()[int(number)].module), name))
        body += f'<div title="{path}">{assets.embed("quiz", quiz.view.data, 1, 0)}</div>'
        quiz.close()
    (tmp_path / "page.html").write_text(assets.page("Predictions", body), encoding="utf-8")
    page.goto((tmp_path / "page.html").as_uri())

    for option in range(max(len(one["values"]) for one in stored.values())):
        chosen = {path: one["values"][option % len(one["values"])] for path, one in stored.items()}
        items = [[stored[path]["key"], value] for path, value in chosen.items()]
        page.evaluate(
            "items => { localStorage.clear(); items.forEach(x => localStorage.setItem(...x)) }",
            items,
        )
        page.reload()
        expect(page.locator(".qs-quiz")).to_have_count(len(stored))
        shown = page.locator("label:has(input:checked)").evaluate_all(
            "labels => labels.map(x => [x.closest('div[title]').title, x.textContent])"
        )
        assert dict(shown) == chosen
