"""What the front page and the lessons' pages share."""

from html import escape

from pygments.formatters import HtmlFormatter

from ...widgets.assets import page
from .contents import Lesson, Site, static
from .prose import scrolling

NAME = "Scheduling a quantum switch"


def whole_page(title: str, body: str, css: str = "") -> str:
    colours = "".join(
        f"@media {medium} {{{HtmlFormatter(style=style).get_style_defs('.highlight')}}}"
        for medium, style in (("screen", "github-dark"), ("print", "xcode"))
    )
    sheets = colours + static("site.css").decode() + css + static("print.css").decode()
    return page(title, f'{body}<script type="module">{static("site.js").decode()}</script>', sheets)


def run_links(site: Site, lesson: Lesson) -> str:
    links = [
        f'<a class="button" href="{lesson.download}" download>Download the notebook</a>',
        '<a href="#run">How to run it</a>',
    ]
    if site.lite is not None:
        links.insert(0, browser_link(site, lesson, "Run it in your browser", "button primary"))
    return f'<p class="actions">{"".join(links)}</p>'


def browser_link(site: Site, lesson: Lesson, words: str, look: str = "") -> str:
    return f'<a class="{look}" href="{escape(site.in_browser(lesson))}">{words}</a>'


def how_to_run(site: Site, lesson: Lesson | None = None) -> str:
    """The ways to run one lesson, or the course."""
    ways = []
    if site.lite is not None:
        words = "Open this lesson" if lesson else "Open the course"
        ways.append(
            f"<h3>In your browser</h3><p>{browser_link(site, lesson or site.lessons[0], words)}. "
            "There is nothing to install. Python runs in the page, and your work stays in this "
            "browser.</p>"
        )
    commands = ["python3 -m venv .venv", ".venv/bin/pip install .", ".venv/bin/qswitch-edu lab"]
    where = "Get the course’s source folder from whoever sent you here, and run this in it:"
    if site.repository:
        commands[1] = f".venv/bin/pip install git+{site.repository}"
        source = f'<a href="{escape(site.repository)}">its repository</a>'
        where = f"These commands use git to install the course from {source}:"
    listing = scrolling("<pre>" + escape("\n".join(commands)) + "</pre>", "pre")
    notebook = (
        f'<a href="{lesson.download}" download>This lesson’s notebook</a>'
        if lesson
        else "A notebook that you download from this site"
    )
    ways.append(
        f"<h3>On your own machine</h3><p>You need Python 3.11 or later. {where}</p>"
        f'<div class="highlight">{listing}</div>'
        f"<p>JupyterLab opens with every lesson. {notebook} runs there too. On Windows, write "
        "<code>py</code> for <code>python3</code>, and <code>.venv\\Scripts\\</code> for "
        "<code>.venv/bin/</code>.</p>"
    )
    return (
        "<p>Steppers, sliders, predictions and games work on these pages. You need Python to run "
        "your own code, and to try a switch of your own.</p>"
        f'<div class="ways">{"".join(f"<div>{way}</div>" for way in ways)}</div>'
    )
