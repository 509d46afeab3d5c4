"""The core stands alone, the lessons are short, and any passed answer runs the cells below it."""

import ast
import re
from inspect import unwrap
from statistics import median

import pytest

from qswitch_edu.course.code import names_read, names_set, statements_in
from qswitch_edu.teacher.editions import LONG_RUN

from .answers import ANSWERS
from .lengths import LESSONS, minutes, required, stretches, words

each = pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.path.stem)
CORE = [lesson for lesson in LESSONS if lesson.core]


def test_the_core_takes_about_six_hours_and_has_the_simulator_and_all_three_policies():
    assert [lesson.number for lesson in CORE] == [2, 3, 5, 6, 7, 8]
    assert 345 <= sum(lesson.core_minutes for lesson in CORE) <= 390
    assert sum(words(*required(lesson)) for lesson in CORE) <= 11_500
    written = {name for lesson in CORE for name in lesson.core_names}
    assert written >= {"simulate", "my_ssr", "my_smw", "my_mma", "age_on_timetable"}
    assert CORE[-1].core_names[-1] == "keep_the_promise"
    assert any("ex.one_bad_link" in cell["source"] for lesson in CORE for cell in lesson.core)


def test_the_core_keeps_to_the_three_labs_and_four_other_switches():
    """A switch is known by its users' p. The paper's two are made by name."""
    code = [x["source"] for one in CORE for x in one.core if x["cell_type"] == "code"]
    calls = [x for cell in code for x in ast.walk(ast.parse(cell)) if isinstance(x, ast.Call)]
    made = [call for call in calls if ast.unparse(call.func) == "qs.Switch"]
    links = {ast.unparse((call.args or [call.keywords[0].value])[0]) for call in made}
    presets = set(re.findall(r"qs\.scenarios\.(\w+)", "\n".join(code)))
    assert "three_labs" in presets
    assert len(links - {"[0.9, 0.8, 0.5]"}) + len(presets - {"three_labs"}) <= 4


@pytest.mark.parametrize("number", [3, 5, 6, 7])
def test_a_core_has_its_bar_of_two_parts_and_two_problems_on_paper(number):
    (lesson,) = (one for one in CORE if one.number == number)
    assert any("qs.plots.age_parts(" in cell["source"] for cell in lesson.core)
    (problems,) = (cell for cell in lesson.core if cell not in required(lesson))
    assert problems["source"].startswith("## On paper")
    assert problems["source"].count("<summary>Worked answer") == 2


@pytest.mark.parametrize("number", [5, 6, 7])
def test_each_policy_is_shown_with_its_working_and_is_drilled_before_it_is_written(number):
    (lesson,) = (one for one in CORE if one.number == number)
    code = "\n".join(cell["source"] for cell in lesson.core if cell["cell_type"] == "code")
    assert '"why"' in code
    if number > 5:
        assert code.index("qs.widgets.drill(") < code.index(".check(")


def test_pictures_come_early_and_often():
    assert max(stretches(lesson)[0] for lesson in LESSONS) <= 120
    assert median(n for lesson in LESSONS for n in stretches(lesson)) <= 180
    assert sum(words(*lesson.cells) for lesson in LESSONS) <= 28_000


@each
def test_the_stated_times_follow_the_teaching_guides_rule(lesson):
    assert lesson.core_minutes == minutes(lesson, required(lesson))
    assert lesson.minutes == minutes(lesson, lesson.cells)


@pytest.mark.parametrize("lesson", CORE, ids=lambda lesson: lesson.path.stem)
def test_the_core_cites_no_optional_lesson_and_all_after_it_is_marked(lesson):
    def prose(cells):
        return "\n".join(x["source"] for x in cells if x["cell_type"] == "markdown")

    cited = set(map(int, re.findall(r"[Ll]esson (\d\d)\b(?! minutes)", prose(lesson.core[:-1]))))
    assert cited <= {one.number for one in CORE}
    rest = prose(lesson.cells[len(lesson.core) :])
    assert rest.startswith("## Optional: ")
    assert all(x.startswith("Optional: ") for x in re.findall(r"(?m)^## (.*)", rest))


@each
def test_a_cell_that_only_calls_a_drawing_is_folded(lesson):
    drawing = re.compile(r"(ax = )?(draw|sliders|qs\.widgets|qs\.plots)\..*")
    for cell in lesson.cells:
        if drawing.fullmatch(cell["source"]):
            assert cell["metadata"]["jupyter"]["source_hidden"], cell["source"]


@pytest.mark.slow
@each
def test_a_different_right_answer_runs_every_cell_that_uses_it(lesson):
    cells = [
        x for x in lesson.cells if x["cell_type"] == "code" and "exercise" not in x["metadata"]
    ]
    statements = [one for cell in cells for one in ast.parse(cell["source"]).body]
    names = {name: ANSWERS[name][0] for name in lesson.exercise_names}
    theirs, users = set(names), []
    for statement in statements:
        if names_read([statement]) & theirs:
            theirs |= names_set([statement])
            users.append(statement)
    assert all(unwrap(lesson.exercises[x].working(answer)) is answer for x, answer in names.items())
    exec(
        compile(
            ast.Module(statements[: statements.index(users[-1]) + 1], []), lesson.path.name, "exec"
        ),
        names,
    )
    assert theirs - set(lesson.exercise_names) <= set(names)


@each
def test_marking_can_skip_the_long_runs(lesson):
    """No other cell needs a name that only they set, and no simulation is left untagged."""
    skipped = set()
    for cell in (x for x in lesson.cells if x["cell_type"] == "code"):
        code = statements_in(cell["source"])
        if LONG_RUN in cell["metadata"].get("tags", []):
            skipped |= names_set(code)
        else:
            skipped -= names_set(code)
            assert not names_read(code) & skipped, cell["id"]
            simulates = re.search(r"qs\.(estimate|sweep|compare|scoreboard)\(", cell["source"])
            assert not simulates or re.search(r"(?m)^(def|import|from) ", cell["source"]), cell[
                "id"
            ]
