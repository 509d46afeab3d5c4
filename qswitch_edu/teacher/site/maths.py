"""LaTeX as MathML, which browsers typeset with no script."""

from math_core import LatexError, LatexToMathML

MACROS = {"mbox": r"\text{#1}", "substack": r"\begin{subarray}{c}#1\end{subarray}"}  # as in Jupyter


class BadFormula(ValueError):
    """A formula that cannot be typeset."""


class Typesetter:
    """One notebook's formulas, in order. They share their macros and their equation numbers."""

    def __init__(self) -> None:
        self._converter = LatexToMathML(
            macros=MACROS, global_group=True, allow_unreliable_rendering=True, fancy_error=False
        )

    def mathml(self, latex: str, display: bool) -> str:
        # To LaTeX, $$ opens an `equation*`. The converter has to be told so, for a \tag to work.
        tagged = display and r"\tag" in latex.rpartition(r"\end")[2]
        whole = rf"\begin{{equation*}}{latex}\end{{equation*}}" if tagged else latex
        try:
            return self._converter.convert_with_global_state(whole, displaystyle=display)
        except LatexError as error:
            cause = str(error).partition(": ")[2]  # after the position
            raise BadFormula(f"`{' '.join(latex.split())}` cannot be typeset. {cause}") from None
