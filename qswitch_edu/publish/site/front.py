"""The front page: what the course is, the three policies running, the map, and how to run it."""

import re
from html import escape
from string import Template

from ... import tour
from ...display.palette import POLICIES as COLOURS
from ...display.phrases import counted
from ...widgets.assets import embed
from .contents import Lesson, Site, static
from .layout import NAME, browser_link, how_to_run, whole_page
from .outputs import with_still
from .prose import for_readers

POLICIES = {
    "SSR": (
        "Single-cardinality stationary randomized",
        "It rolls a die for one size of request, then picks among those at random.",
    ),
    "SMW": (
        "Single-cardinality max-weight",
        "It rolls a die for one size, then favours the requests that have waited longest.",
    ),
    "MMA": (
        "Multi-cardinality max-age",
        "It mixes sizes, and takes the request of each size that has waited longest.",
    ),
}
PARTS = {  # by their first lesson
    0: ("The switch", "What happens in a slot, and what a scheduler must weigh."),
    5: ("The paper’s policies", "Write each one, derive its age, and redraw the paper’s figures."),
    9: ("Beyond the paper", "A lower bound, better policies, memory that lasts, and queues."),
}


def front_page(site: Site) -> str:
    first = site.lessons[0]
    start = "Take the ten-minute tour" if first.is_tour else f"Read lesson {first.number:02d}"
    actions = f'<a class="button primary" href="{first.page}">{start}</a>'
    if site.lite is None:
        actions += '<a class="button" href="#run">Run the lessons</a>'
    else:
        actions += browser_link(site, first, "Run it in your browser", "button")
    exercises, minutes = (sum(map(count, site.lessons)) for count in (_exercises, _minutes))
    facts = [
        counted(len(site.lessons), "lesson"),
        counted(exercises, "exercise") if exercises else "",
        f"{minutes / 60:.2g} hours" if minutes >= 120 else f"{minutes} minutes",
    ]
    body = Template(static("front.html").decode()).substitute(
        name=NAME,
        actions=actions,
        facts=" · ".join(filter(None, facts)),
        stepper=_stepper(),
        policies="".join(map(_policy, POLICIES)),
        map=_map(site),
        run=how_to_run(site),
    )
    return whole_page(NAME, body, static("front.css").decode())


def _policy(name: str) -> str:
    full, words = POLICIES[name]
    colour = f"--colour:{COLOURS[name]}"
    return f'<div style="{colour}"><dt><b>{name}</b> {full}</dt><dd>{words}</dd></div>'


def _stepper() -> str:
    view = tour.all_three()
    html = with_still(embed("stepper", view.view.data, view.slot, view.view.phase), view.still()[0])
    view.close()
    return html


def _map(site: Site) -> str:
    cards: dict[int, list[str]] = {}
    for lesson in site.lessons:
        part = max(start for start in PARTS if start <= lesson.number)
        cards.setdefault(part, []).append(_card(site, lesson))
    return "".join(
        f'<div class="part"><h3>{PARTS[part][0]}</h3><p>{PARTS[part][1]}</p>'
        f"<ul>{''.join(found)}</ul></div>"
        for part, found in cards.items()
    )


def _card(site: Site, lesson: Lesson) -> str:
    question = re.findall(r"\*\*(.+?)\*\*", for_readers(lesson.notebook.cells[0].source))[0]
    name = escape(lesson.title.split(" · ")[-1])
    links = [f'<a href="{lesson.download}" download>notebook</a>']
    if site.lite is not None:
        links.append(browser_link(site, lesson, "run"))
    return (
        f'<li><span class="number">{lesson.number:02d}</span>'
        f'<a class="title" href="{lesson.page}">{name}</a><span>{escape(question)}</span>'
        f"<small>{' · '.join([f'{_minutes(lesson)} minutes', *links])}</small></li>"
    )


def _minutes(lesson: Lesson) -> int:
    return int(re.findall(r"(\d+) minutes", lesson.notebook.cells[0].source)[0])


def _exercises(lesson: Lesson) -> int:
    return sum("exercise" in cell.metadata for cell in lesson.notebook.cells)
