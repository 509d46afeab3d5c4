"""The lecture's notebook. nbval runs it, and browser/test_slides.py goes through its slides."""

import base64
import re
from io import BytesIO

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from PIL import Image

from qswitch_edu.cli import main
from qswitch_edu.course import the_course
from qswitch_edu.teacher.editions import read
from qswitch_edu.teacher.site.slides import slides_in
from qswitch_edu.teacher.stored_outputs import kind_of

SLIDES = slides_in(read(the_course().folder / "lecture.ipynb"), "lecture")
BY_NAME = {next(iter(slide.cells.values())).id: slide for slide in SLIDES}
each = pytest.mark.parametrize("slide", SLIDES, ids=BY_NAME)


def words_on(slide):
    return "\n".join(x.source for x in slide.cells.values() if x.cell_type == "markdown")


def outputs_on(slide):
    return [output for cell in slide.cells.values() for output in cell.get("outputs", [])]


@each
def test_a_slide_has_a_heading_one_picture_and_notes(slide):
    assert re.match("##? ", words_on(slide))
    assert [cell.cell_type for cell in slide.cells.values()].count("code") == 1
    (note,) = slide.notes
    assert re.fullmatch(r"(?s)\*\*Minute \d+.+\n\n.{30,}\n\n\*\*Press:\*\* .+", note.source)


@pytest.mark.parametrize("name", [name for name, x in BY_NAME.items() if "$$" in words_on(x)])
def test_a_formula_has_coloured_terms_and_its_picture_has_those_colours(name):
    used = re.findall(r"\\color\[RGB\]\{([\d,]+)\}", words_on(BY_NAME[name]))
    (output,) = outputs_on(BY_NAME[name])
    picture = Image.open(BytesIO(base64.b64decode(output.data["image/png"]))).convert("RGB")
    drawn = np.array([colour for count, colour in picture.getcolors() if count > 100])
    assert len(set(used)) >= 2
    for colour in used:  # a stored picture has only 256 colours, so each may be a little off
        assert np.abs(drawn - [*map(int, colour.split(","))]).max(axis=1).min() < 16, colour


def test_the_short_talk_uses_no_term_before_its_slide():
    """A term is in italics where it is explained. So are the uses in the last slide's table."""
    terms = {term for x in SLIDES[:-1] for term in re.findall(r"(?<!\*)\*([\w -]+)\*", words_on(x))}
    assert {"gain", "marginal", "weight", "Modules"} <= terms
    for slide in SLIDES:
        if not slide.long_only:
            terms -= set(re.findall(r"\*([\w -]+)\*", words_on(slide)))
            assert [x for x in terms if x.lower() in words_on(slide).lower()] == []


def test_the_minutes_make_talks_of_75_and_50():
    starts = [int(re.search(r"\d+", slide.notes[0].source)[0]) for slide in SLIDES]
    assert starts == sorted(set(starts)) and 70 <= starts[-1] < 75
    short = 0
    for slide, start, end in zip(SLIDES, starts, [*starts[1:], starts[-1] + 1]):
        assert ("skips this" if slide.long_only else f"or {short} in the short") in slide.notes[
            0
        ].source
        short += 0 if slide.long_only else end - start
    assert short == 50


def test_even_the_short_talk_has_three_votes_the_game_and_the_drill():
    kinds = [kind_of(x) for slide in SLIDES if not slide.long_only for x in outputs_on(slide)]
    assert [*map(kinds.count, ["quiz", "game", "drill"])] == [3, 1, 1]


def test_slides_refuses_a_notebook_with_none_and_keeps_a_file(tmp_path, capsys):
    (file := tmp_path / "talk.html").write_text("mine")
    assert main(["slides", str(file), str(the_course()[3].path)]) == 1
    assert main(["slides", str(tmp_path / "talk.ipynb")]) == 1
    slide = new_markdown_cell("# Mine", metadata={"slideshow": {"slide_type": "slide"}})
    nbformat.write(new_notebook(cells=[slide]), tmp_path / "mine.ipynb")
    assert main(["slides", str(file), str(tmp_path / "mine.ipynb")]) == 1
    said = capsys.readouterr().err
    assert all(
        x in said for x in ("03_age.ipynb has no slides", "must end in .html", "--overwrite")
    )
    assert file.read_text() == "mine"


@pytest.mark.parametrize(
    "file, words, cause",
    [
        ("a file/talk.html", "", "is a file"),
        ("folder.html", "", "is a folder"),
        ("talk.html", r"$\nosuch$", "cannot be typeset"),
    ],
)
def test_slides_names_a_fault_before_it_runs_the_notebook(file, words, cause, tmp_path, capsys):
    (tmp_path / "a file").touch()
    (tmp_path / "folder.html").mkdir()
    slide = new_markdown_cell(words, metadata={"slideshow": {"slide_type": "slide"}})
    nbformat.write(new_notebook(cells=[slide, new_code_cell("1")]), tmp_path / "own.ipynb")
    assert main(["slides", str(tmp_path / file), str(tmp_path / "own.ipynb")]) == 1
    said = capsys.readouterr()
    assert cause in said.err and "Running" not in said.out
