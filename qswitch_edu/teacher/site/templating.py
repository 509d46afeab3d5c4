"""The site's Jinja templates, and the filters that they use."""

import re
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined

from ...display.phrases import counted
from .options import download_of, page_of
from .prose import for_readers


def _with_code(text: str) -> Any:
    """A hint is plain text with `code` in it. As Markdown, a * in it could be taken for italics."""
    safe = TEMPLATES.filters["safe"]
    escaped = TEMPLATES.filters["escape"]
    return safe(re.sub(r"`([^`]*)`", r"<code>\1</code>", str(escaped(text))))


def browser_address(site: Any, lesson: Any) -> str:
    """Of a lesson in the browser edition."""
    return f"{site.lite}/lab/index.html?path={quote(lesson.path.name)}"


TEMPLATES = Environment(
    loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined, trim_blocks=True
)
TEMPLATES.filters.update(
    browser_address=browser_address,
    counted=counted,
    download=lambda lesson: quote(download_of(lesson)),
    for_readers=for_readers,
    page=lambda lesson: quote(page_of(lesson)),
    with_code=_with_code,
)
OUTPUTS: Any = TEMPLATES.get_template("outputs.html").module  # its macros
