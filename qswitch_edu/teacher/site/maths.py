"""LaTeX as MathML, which browsers typeset with no script, spaced as TeX would space it."""

import re
import unicodedata
from html import unescape

from latex2mathml.converter import convert

# In TeX | / and . have no space around them, which a ket needs. A conditional uses \\mid.
_TIGHT = re.compile(r'<mo(?: stretchy="false")?>(&#x000(?:7C|2F|2E);)</mo>')
_THOUSANDS = "<mrow><mo>&#x0002C;</mo></mrow>"
# A sign after a relation, a bracket or a comma, as in "= -1", belongs to what follows it.
_SIGN = re.compile(r"(&#x000(?:3D|28|2C);</mo>(?:<mtext>&#x000A0;</mtext>)?)<mo>(&#x02212;)")
_GREEK_CAPITAL = re.compile(r"<mi>(&#x003(?:9[1-9A-F]|A[0-9]);)")
_BOLD = re.compile(r'<mi mathvariant="bold-italic">([^<]+)')


def mathml(latex: str, display: str) -> str:
    latex = re.sub(r"\\tag\{(\w+)\}", r"\\qquad(\1)", unescape(latex))
    text = convert(latex, display=display).replace(_THOUSANDS, "<mn>,</mn>")
    text = _TIGHT.sub(r"<mi>\1</mi>", text)
    text = _SIGN.sub(r'\1<mo form="prefix">\2', text)
    text = _GREEK_CAPITAL.sub(r'<mi mathvariant="normal">\1', text)
    return _BOLD.sub(lambda letter: f"<mi>{_bold(unescape(letter[1]))}", text)


def _bold(letter: str) -> str:
    """Chromium ignores mathvariant="bold-italic", so the letter itself must be the bold one."""
    name = re.sub(r"^(GREEK|LATIN) (\w+) LETTER", r"\2", unicodedata.name(letter))
    return unicodedata.lookup(f"MATHEMATICAL BOLD ITALIC {name}")
