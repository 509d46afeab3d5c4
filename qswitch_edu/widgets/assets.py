"""The JavaScript and CSS, and the packed data that they read. No build step is needed."""

import base64
import gzip
import json
import re
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

_STATIC = Path(__file__).with_name("static")
_IMPORT = re.compile(r'^import \{[^}]*\} from "(\.[\w./-]+\.js)";\n', re.MULTILINE)


def static(name: str) -> str:
    return (_STATIC / name).read_text(encoding="utf-8")


def styles(host: str) -> str:
    """The views' style sheets, and the one for their host: Jupyter or a page."""
    sheets = "theme", "layout", "pictures", "rows", "drill", "changes", "sandbox", "motion"
    return "".join(static(f"{sheet}.css") for sheet in sheets) + static(host)


@cache
def bundle(entry: str, folder: Path = _STATIC) -> str:
    """A module and all that it imports, as one module: widgets and file:// pages cannot import.

    The modules end up in one scope, so their top-level names must differ.
    """
    sources: dict[Path, str] = {}

    def add(path: Path) -> None:
        source = path.read_text(encoding="utf-8")
        for imported in _IMPORT.findall(source):
            add(path.parent / imported)
        sources.setdefault(path.resolve(), _IMPORT.sub("", source))

    add(folder / entry)
    return "\n".join(sources.values())


def pack(data: Any) -> str:
    """JSON, gzipped, in base64: small, and safe to put anywhere in a page."""
    text = json.dumps(data, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=6, mtime=0)).decode()


def unpack(packed: str) -> Any:
    return json.loads(gzip.decompress(base64.b64decode(packed)))


def embed(kind: str, packed: str, slot: int, phase: int, fallback: str = "", **more: Any) -> str:
    """The HTML that `page.js` turns into a working view. `more` is the rest of its first state."""
    state = escape(json.dumps({"slot": slot, "phase": phase, **more}))
    view = f'data-qs-kind="{kind}" data-qs-state="{state}" data-qs-data="{packed}"'
    return f"<div {view}>{fallback}</div>"


def page(title: str, body: str, css: str = "") -> str:
    """A whole page that asks for nothing from the network."""
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<title>{escape(title)}</title><link rel="icon" href="data:,">'
        f"<style>{styles('page.css')}{css}</style></head>\n"
        f"<body>{body}\n"
        f'<script type="module">{bundle("page.js")}</script></body></html>\n'
    )
