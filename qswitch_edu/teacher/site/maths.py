"""LaTeX as MathML, which browsers typeset with no script."""

import re

from math_core import LatexError, LatexToMathML

MACROS = {"mbox": r"\text{#1}", "substack": r"\begin{subarray}{c}#1\end{subarray}"}  # as in Jupyter

# The converter's macros cannot take a command's name as an argument, so these are rewritten.
_NAME = r"\s*(?P<brace>\{)?\s*(?P<name>\\(?:[a-zA-Z]+|.))(?(brace)\s*\})"
_COMMAND = re.compile(r"\\(?:re)?newcommand\*?" + _NAME)
_OPERATOR = re.compile(
    r"\\DeclareMathOperator(?P<star>\*?)" + _NAME + r"\s*\{(?P<text>(?:[^{}]|\{[^{}]*\})*)\}"
)


class BadFormula(ValueError):
    """A formula that cannot be typeset."""


class Typesetter:
    """One notebook's formulas, in order. They share their macros and their equation numbers."""

    def __init__(self) -> None:
        self._converter = LatexToMathML(
            macros=MACROS, global_group=True, allow_unreliable_rendering=True, fancy_error=False
        )

    def mathml(self, latex: str, display: bool) -> str:
        whole = _for_the_converter(latex)
        # To LaTeX, $$ opens an `equation*`. The converter has to be told so, for a \tag to work.
        tagged = display and r"\tag" in latex.rpartition(r"\end")[2]
        whole = rf"\begin{{equation*}}{whole}\end{{equation*}}" if tagged else whole
        try:
            return self._converter.convert_with_global_state(whole, displaystyle=display)
        except LatexError as error:
            cause = str(error).partition(": ")[2]  # after the position
            raise BadFormula(f"`{' '.join(latex.split())}` cannot be typeset. {cause}") from None


def _for_the_converter(latex: str) -> str:
    """What Jupyter accepts and the converter refuses, in terms that it knows."""
    # Jupyter does not mind whether a name is taken. The converter does, and has `\ket` already.
    latex = _COMMAND.sub(r"\\def\g<name>{}\\renewcommand{\g<name>}", latex)
    latex = _OPERATOR.sub(_as_a_definition, latex)
    return re.sub(r"\\(begin|end)\s*\{split\}", r"\\\1{aligned}", latex)


def _as_a_definition(operator: re.Match[str]) -> str:
    name, star, text = operator.group("name", "star", "text")
    if re.search(r"\\[a-zA-Z]", text):  # the converter's `\operatorname` takes only plain text
        return rf"\def{name}{{\mathop{{\mathrm{{{text}}}}}}}"
    return rf"\def{name}{{\operatorname{star}{{{text}}}}}"
