"""The lecture's notebook. nbval runs it, and browser/test_slides.py goes through its slides."""

import re

import pytest

import qswitch_edu as qs
from qswitch_edu.cli import main
from qswitch_edu.course import the_course
from qswitch_edu.course.l00_start_here import tour
from qswitch_edu.teacher.editions import read
from qswitch_edu.teacher.site.contents import kind_of
from qswitch_edu.teacher.site.slides import slides_in

SLIDES = slides_in(read(the_course().folder / "lecture.ipynb"), "lecture")


@pytest.mark.parametrize("slide", SLIDES, ids=lambda slide: [*slide.cells.values()][0].id)
def test_a_slide_has_a_heading_one_picture_or_formula_and_notes(slide):
    words, *code = slide.cells.values()
    assert re.match("##? ", words.source)
    assert words.source.count("$$") // 2 + len(code) == 1
    assert len(re.sub(r"\$\$.*?\$\$", "", words.source).split()) <= 40
    assert re.fullmatch(r"(?s)\*\*Minute \d+.+\n\n.{30,}\n\n\*\*Press:\*\* .+", *slide.notes)


def test_the_minutes_make_talks_of_75_and_50():
    starts = [int(re.search(r"\d+", slide.notes[0])[0]) for slide in SLIDES]
    assert starts == sorted(set(starts)) and 70 <= starts[-1] < 75
    short = 0
    for slide, start, end in zip(SLIDES, starts, [*starts[1:], starts[-1] + 1]):
        assert ("skips this" if slide.long_only else f"or {short} in the short") in slide.notes[0]
        short += 0 if slide.long_only else end - start
    assert short == 50


def test_even_the_short_talk_has_three_votes_and_the_game():
    cells = [cell for slide in SLIDES if not slide.long_only for cell in slide.cells.values()]
    kinds = [kind_of(output) for cell in cells for output in cell.get("outputs", [])]
    assert (kinds.count("quiz"), kinds.count("game")) == (3, 1)


def test_oldest_first_beats_all_three_in_the_long_run_too():
    policies = [qs.oldest_first, *tour.THE_THREE]
    assert qs.sweep([tour.ALL_FOUR], policies, 0.02, seed=1).mean.argmin() == 0


def test_slides_refuses_a_notebook_with_none_and_keeps_a_file(tmp_path, capsys):
    (file := tmp_path / "talk.html").write_text("mine")
    assert main(["slides", str(file), str(the_course()[3].path)]) == 1
    assert main(["slides", str(tmp_path / "talk.ipynb")]) == main(["slides", str(file)]) == 1
    said = capsys.readouterr().err
    assert all(
        x in said for x in ("03_age.ipynb has no slides", "must end in .html", "--overwrite")
    )
    assert file.read_text() == "mine"
