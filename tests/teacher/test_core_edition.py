"""`--core` gives the tour and the core, and nothing in them speaks of the rest."""

import re
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell

from qswitch_edu.cli import main
from qswitch_edu.course import Course, the_course
from qswitch_edu.teacher import build_copy, editions
from qswitch_edu.teacher.site import Site
from qswitch_edu.teacher.site.pages import front_page, lesson_page
from qswitch_edu.teacher.stored_outputs import run

from .test_own_course import in_an_empty_folder, write  # noqa: F401
from .test_publishing import quick_lite  # noqa: F401
from .test_site import dead_links, text_of

KEPT = [0, 2, 3, 5, 6, 7, 8]
GONE = [lesson for lesson in the_course() if lesson.number not in KEPT]
CUT = [name for x in the_course() for name in x.exercise_names if name not in x.core_names]
STRAY = [
    r"(?i:\b(optional|core|whole lesson|rest of th\w+ (lesson|course)|(later|further) lessons?)\b)",
    r"(?i:\b(beyond the paper|beat its policies|capstone|twelve (more )?lessons)\b)",
    *(rf"(?i:\blessons? (\d+(,| and| or| to) )*0?{x.number}\b)" for x in GONE),
    *(re.escape(words) for x in GONE for words in (x.path.stem, x.title, x.question)),
    *(rf"(`|ex\.){name}\b" for name in CUT),
]


def strays(text):
    """Each with the words around it."""
    found = re.finditer("|".join(STRAY), " ".join(text.split()))
    return [x.string[max(0, x.start() - 40) : x.end() + 40] for x in found]


def words_of(lesson):
    outputs = [output for cell in lesson.cells for output in cell.get("outputs", [])]
    shown = [x.get("text") or x.get("data", {}).get("text/plain", "") for x in outputs]
    return "\n".join([*(cell["source"] for cell in lesson.cells), *map("".join, shown)])


@pytest.fixture(autouse=True)
def nothing_is_run(monkeypatch):
    monkeypatch.setattr(build_copy, "run", None)


@pytest.fixture(scope="module")
def core(tmp_path_factory):
    folder = tmp_path_factory.mktemp("core")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(build_copy, "run", None)
        assert main(["lessons", str(folder), "--core"]) == 0
    return Course(folder)


@pytest.mark.parametrize(
    "sentence",
    [
        "See lessons 08 and 09.",
        "Lesson 4 has a game.",
        "[The bound](09_how_good.ipynb) is tight.",
        "The next part is optional.",
        f"You will need `{CUT[-1]}`.",
    ],
)
def test_a_stray_sentence_would_be_caught(sentence):
    assert strays(sentence)


def test_it_has_each_cores_code_with_its_outputs_and_a_chain_of_links(core):
    assert [lesson.number for lesson in core] == KEPT
    for lesson, following in zip(core, [*KEPT[1:], None], strict=True):
        whole = the_course()[lesson.number]
        code = [cell for cell in whole.core or whole.cells if cell["cell_type"] == "code"]
        assert [cell for cell in lesson.cells if cell["cell_type"] == "code"] == code
        links = re.findall(r"\*\*(Next.*):\*\* \[(\d\d)", words_of(lesson))
        assert links == ([("Next", f"{following:02d}")] if following else [])


def test_no_notebook_page_hint_or_solution_speaks_of_the_rest(core):
    site = Site(core)
    pages = [front_page(site), *(lesson_page(site, lesson) for lesson in core)]
    assert strays("\n".join([*map(words_of, core), *map(text_of, pages)])) == []


def test_the_exercises_count_from_one_and_no_other_is_cited(core):
    for lesson in core:
        numbers = [str(n) for n in range(1, len(lesson.exercise_names) + 1)]
        assert re.findall(r"### Exercise (\d+)", words_of(lesson)) == numbers
        assert set(re.findall(r"(?i)exercises? (\d+)", words_of(lesson))) == set(numbers)


def test_every_time_is_the_cores(core):
    times = [the_course()[number].core_minutes for number in KEPT[1:]]
    openings = "\n".join(lesson.cells[0]["source"] for lesson in core.lessons[1:])
    assert [*map(int, re.findall(r"(\d+) minutes", openings))] == times
    assert [*map(int, re.findall(r"\? \| (.*) \|", words_of(core.first)))] == times
    front = text_of(front_page(Site(core)))
    assert [*map(int, re.findall(r"(\d+) minutes", front))] == [10, *times]
    assert re.search(r"7 lessons ·\s*15 exercises ·\s*6.7 hours\s*\n", front)  # with the tour


def test_progress_counts_the_core_alone(core, capsys):
    assert main(["progress", str(core.folder)]) == 0
    said = capsys.readouterr().out.partition(":")[2]
    assert said.startswith(" 0 passed, 0 failed, 15 untried.")
    assert strays(said) == [] and "missing" not in said


def test_the_browser_edition_gets_the_same_notebooks(core, quick_lite):  # noqa: F811
    assert main(["lite", "out", "--core"]) == 0
    assert [x.cells for x in Course(Path("out/files"))] == [x.cells for x in core]


@pytest.mark.slow
def test_the_whole_site_with_its_lecture_speaks_of_nothing_else(monkeypatch):
    def run_the_lecture(notebook, folder, name, *more):
        """Its clicks need its sliders. In a lesson, a run would add only pictures."""
        if name == "lecture.ipynb":
            run(notebook, folder, name, *more)

    monkeypatch.setattr(build_copy, "run", run_the_lecture)
    assert main(["site", "out", "--core"]) == 0
    pages = sorted(Path("out").glob("*.html"))
    assert [x.name[:2] for x in pages] == [*(f"{n:02d}" for n in KEPT), "in", "le"]
    assert strays("\n".join(text_of(page.read_text("utf-8")) for page in pages)) == []
    assert dead_links(Path("out")) == []


@pytest.mark.parametrize("cells", [4, len(the_course()[3].core)])
def test_a_lesson_that_is_cut_by_hand_keeps_its_outputs_without_running(cells):
    whole = editions.read(the_course()[3]).cells
    write("mine/03_age.ipynb", *whole[:cells], new_markdown_cell(""))
    assert main(["lessons", "out", "--from", "mine"]) == 0
    copy = nbformat.read("out/03_age.ipynb", 4).cells[:-1]
    assert [x.get("outputs") for x in copy] == [x.get("outputs") for x in whole[:cells]]
    assert strays(words_of(Course(Path("out")).first)) == []


def test_a_lesson_with_no_core_is_named(capsys):
    write("mine/13_mine.ipynb", new_markdown_cell("# Mine"))
    assert main(["lessons", "out", "--core", "--from", "mine"]) == 1
    assert main(["lessons", "out", "--core", "--only", "02,09"]) == 1
    said = capsys.readouterr().err
    assert "No lesson in mine has a core" in said and "no lesson '09' in the core" in said
    end = new_markdown_cell("# Tagged", metadata={"tags": ["end-of-core"]})
    write("mine/14_tagged.ipynb", end, new_markdown_cell("More"))
    assert main(["lessons", "out", "--core", "--from", "mine"]) == 0
    assert "Left out 13_mine.ipynb, since it has no cell with" in capsys.readouterr().out
    assert [words_of(lesson) for lesson in Course(Path("out"))] == ["# Tagged"]
