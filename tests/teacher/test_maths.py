"""Formulas on the site and on slides."""

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from qswitch_edu.cli import main
from qswitch_edu.teacher.site.maths import Typesetter
from qswitch_edu.teacher.site.prose import markdown

TWO_LINES = r"a &= b \\ c &< d"


def parsed(source, maths=None):
    return BeautifulSoup(markdown(source, maths=maths), "html.parser")


def cells_of(page):
    return [[cell.text for cell in row("mtd") if cell.text] for row in page("mtr")]


@pytest.mark.parametrize(
    "source",
    [
        rf"$$\begin{{aligned}} {TWO_LINES} \end{{aligned}}$$",
        rf"$\begin{{aligned}} {TWO_LINES} \end{{aligned}}$",
        rf"$$\begin{{split}} {TWO_LINES} \end{{split}}$$",
        rf"\begin{{align*}} {TWO_LINES} \end{{align*}}",
        f"Before.\n\\begin{{align*}}\n{TWO_LINES}\n\\end{{align*}}\nAfter.",
        rf"$$\begin{{align*}} {TWO_LINES} \end{{align*}}$$",
    ],
)
def test_aligned_lines_are_rows_that_meet_at_the_sign(source):
    assert cells_of(parsed(source)) == [["a", "=b"], ["c", "<d"]]


def test_a_notebook_shares_its_macros_and_its_equation_numbers():
    maths = Typesetter()
    parsed(rf"$\newcommand{{\age}}{{h}}$ \begin{{align}} {TWO_LINES} \end{{align}}", maths)
    assert cells_of(parsed(r"\begin{align} \age &= 1 \end{align}", maths)) == [["h", "=1", "(3)"]]


@pytest.mark.parametrize(
    "latex, text",
    [
        (r"x\tag{3}", "x(3)"),
        (r"\begin{aligned} x &= 1 \end{aligned} \tag{3}", "x=1(3)"),
        (r"\begin{align*} x &= 1 \tag{3} \end{align*}", "x=1(3)"),
        (r"\boldsymbol\mu", "𝝁"),
        (r"\mbox{if } x", "if\N{NO-BREAK SPACE}x"),
        (r"\sum_{\substack{a \\ b}}", "∑ab"),
        (r"\text{<b>}", "<b>"),
        (r"\newcommand{\ket}[1]{\lvert #1 \rangle} \ket{0}", "|0⟩"),
        (r"\newcommand\R{1} \newcommand*{\R}{2} \R", "2"),
        (r"\renewcommand{\fresh}[2]{#2#1} \fresh ab", "ba"),
        (r"\def\ket#1{(#1)} \ket 0", "(0)"),
        (r"\providecommand{\one}{1} \providecommand{\one}{2} \one", "1"),
        (r"\DeclareMathOperator{\E}{\mathbb{E}} \E x", "𝔼x"),
        (r"\begin{split} x &= 1 \end{split} \tag{3}", "x=1(3)"),
        (r"\begin{equation} \begin{split} x &= 1 \\ &= y \end{split} \end{equation}", "x=1=y(1)"),
    ],
)
def test_what_jupyter_typesets_is_typeset(latex, text):
    assert parsed(f"$${latex}$$").math.text == text


@pytest.mark.parametrize("star, limits", [("", "msub"), ("*", "munder")])
@pytest.mark.parametrize("name", [r"\best", r"\max"])
def test_a_declared_operator_has_its_limits_below_if_it_is_starred(name, star, limits):
    maths = Typesetter()
    parsed(rf"$\DeclareMathOperator{star}{{{name}}}{{arg\,max}}$", maths)
    assert parsed(rf"$${name}_x$$", maths).find(limits).text.split() == ["arg", "maxx"]


@pytest.mark.parametrize("command", ["site", "slides"])
@pytest.mark.parametrize(
    "cell",
    [
        new_markdown_cell(r"So $\frak{1}{\nosuch}$."),
        new_code_cell("from IPython.display import Math\nMath(r'\\nosuch')"),
    ],
    ids=["text", "output"],
)
def test_a_formula_that_cannot_be_typeset_names_its_cell(command, cell, tmp_path, capsys):
    first = new_markdown_cell("# Mine", metadata={"slideshow": {"slide_type": "slide"}})
    (mine := tmp_path / "mine").mkdir()
    nbformat.write(new_notebook(cells=[first, cell]), mine / "13_mine.ipynb")
    out = tmp_path / "out.html"
    source = ["--from", str(mine)] if command == "site" else [str(mine / "13_mine.ipynb")]
    assert main([command, str(out), *source]) == 1
    said = capsys.readouterr().err
    assert "13_mine.ipynb failed in cell 2" in said and "cannot be typeset. Unknown command" in said
    assert not out.exists()


@pytest.mark.parametrize(
    "command, page", [("site", "out.html/13_mine.html"), ("slides", "out.html")]
)
def test_a_macro_from_a_cell_that_is_not_shown_still_works(command, page, tmp_path):
    hidden = {"slideshow": {"slide_type": "skip"}, "tags": ["notebook-only"]}
    macros = new_markdown_cell(r"$\newcommand{\answer}{4242}$", metadata=hidden)
    slide = new_markdown_cell(r"# Mine $\answer$", metadata={"slideshow": {"slide_type": "slide"}})
    (mine := tmp_path / "mine").mkdir()
    nbformat.write(new_notebook(cells=[macros, slide]), mine / "13_mine.ipynb")
    source = ["--from", str(mine)] if command == "site" else [str(mine / "13_mine.ipynb")]
    assert main([command, str(tmp_path / "out.html"), *source]) == 0
    assert "<mn>4242</mn>" in (tmp_path / page).read_text(encoding="utf-8")
