"""The homework's questions, its switches and its command. test_grading.py has it marked."""

import json
import re
import shutil
import subprocess
import sys
from copy import deepcopy
from fractions import Fraction
from itertools import permutations
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output
from nbgrader.nbgraderformat import MetadataValidator

import qswitch_edu as qs
from qswitch_edu.cli import main
from qswitch_edu.course import homework as hw
from qswitch_edu.scenarios import personal
from qswitch_edu.teacher.homework_folder import NOTEBOOK
from qswitch_edu.teacher.marking.questions import read_homework

from ..released.frozen import HERE

SECRET = "plum harbour 71"
SOURCE = {x.metadata.nbgrader.grade_id: x.source for x in nbformat.read(NOTEBOOK, 4).cells}
QUESTIONS = [name.removesuffix("-test") for name in SOURCE if name.endswith("-test")]


def answers_for(switch, questions=QUESTIONS):
    """What the notebook's own solutions give."""
    exec("\n".join(SOURCE[x] for x in ["imports", *questions]), names := {"switch": switch})
    return {name: names[name] for name in questions}


def hidden_solver(question):
    exec(
        SOURCE[f"{question}-test"].split("HIDDEN TESTS")[1].split("hw.mark")[0], names := {"qs": qs}
    )
    return names["_solve"]


def answers_of_a_class(size=200):
    switches = [personal(f"s{1000 + i}", SECRET) for i in range(size)]
    return {switch: answers_for(switch) for switch in switches}


def accepted(answers):
    """For each ordered pair of students, and each question: would the other's answer do?"""
    pairs = permutations(answers.values(), 2)
    return np.array([[hw.agrees(a[name], b[name]) for name in QUESTIONS] for a, b in pairs])


@pytest.fixture(scope="module")
def answers():
    return answers_of_a_class()


def test_switches_differ_in_requests_memory_and_p(answers):
    assert len({switch.requests for switch in answers}) == 200
    assert len({tuple(switch.p) for switch in answers}) == 200
    assert {switch.memory for switch in answers} == {5, 6, 7, 8}
    assert {len(switch.requests) for switch in answers} == {11, 12, 13, 14, 15}


def test_a_switch_depends_on_the_secret_and_not_on_how_the_id_is_typed():
    assert personal(" S1024 ", SECRET) == personal("s1024", SECRET) != personal("s1024", "other")


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_solution_and_the_hidden_test_agree_by_different_methods(answers, name):
    solve = hidden_solver(name)
    for switch, answer in answers.items():
        assert answer[name] == pytest.approx(solve(switch), rel=1e-6)


def test_a_classmates_answer_is_accepted_under_once_in_a_hundred_and_never_the_whole(answers):
    table = accepted(answers)
    assert table.mean(axis=0).max() < 0.01
    assert table.sum(axis=1).max() <= 2


def test_the_librarys_ages_do_not_answer_a_question(answers):
    """A match can come only by chance, as a classmate's does."""
    hits = []
    for switch, answer in answers.items():
        ssr, mma = qs.theory.optimal_ssr(switch), qs.theory.optimal_mma(switch)
        ages = [ssr.age, mma.age, ssr.policy.ages(switch)[0], mma.policy.ages(switch)[0]]
        hits.append([[hw.agrees(age, answer[name]) for name in QUESTIONS] for age in ages])
    assert np.mean(hits, axis=0).max() <= 0.01


def simulated(switch, schedules):
    """Each request's average age, when the slots take these schedules in order."""
    rng, age, total = np.random.default_rng(1), np.ones((200, len(switch.requests))), 0
    for slot, schedule in enumerate(schedules):
        total += age.mean(axis=0) * (slot >= 1000)
        served = np.isin(range(age.shape[1]), schedule) & (rng.random(age.shape) < switch.success)
        age = np.where(served, 1, age + 1)
    return total / (len(schedules) - 1000)


def test_the_answers_match_simulations_of_the_proposals():
    requests = [(1, 2), (1, 3), (2, 3), (1, 2, 3), (2, 3, 4), (1, 2, 3, 4)]
    switch = qs.Switch([0.8, 0.9, 0.7, 0.95], 0.9, 5, requests)
    answer = answers_for(switch, ["lottery_age", "impatient_age", "timetable_age"])
    rng, slots = np.random.default_rng(2), 41_000

    hat = [[r] for r in range(6)] + [[a, b] for a in range(3) for b in range(a + 1, 5)]
    lottery = [hat[i] for i in rng.integers(len(hat), size=slots)]
    assert simulated(switch, lottery).mean() == pytest.approx(answer["lottery_age"], rel=0.03)

    best, lines, impatient = qs.theory.optimal_mma(switch), {2: [0, 1, 2], 3: [3, 4], 4: [5]}, []
    for i in rng.choice(len(best.phi), size=slots, p=best.phi):
        impatient.append([lines[size][0] for size in best.subsets[i]])
        lines |= {size: np.roll(lines[size], -1) for size in best.subsets[i]}
    assert simulated(switch, impatient).mean() == pytest.approx(answer["impatient_age"], rel=0.01)

    timetable = [[0, 1], [2, 3], [4], [5], [0]] * 2000
    assert simulated(switch, timetable)[0] == pytest.approx(answer["timetable_age"], rel=0.005)


def test_no_other_share_keeps_the_promise_better():
    switch = personal("s1024", SECRET)
    mu, shares = qs.theory.optimal_ssr(switch).mu, np.linspace(0.01, 0.39, 381)
    ages = [qs.theory.ssr_age(switch, {2: 0.6, 3: x, 4: 0.4 - x}, mu).mean() for x in shares]
    assert answers_for(switch)["promise_age"] == pytest.approx(min(ages), rel=1e-5)


def test_the_timetables_example_is_right():
    switch = qs.Switch([1] * 4, 0.5, 5, [(1, 2), (3, 4), (1, 2, 3), (1, 2, 3, 4)])
    # By hand: the expected ages in the four slots are 10/3, 8/3, 11/3 and 14/3.
    assert hidden_solver("timetable_age")(switch) == pytest.approx(43 / 12)
    assert f"{43 / 12:.3f}" in SOURCE["timetable_age-question"]


def test_the_teachers_copy_passes_its_own_tests(capsys):
    code = [cell.source for cell in nbformat.read(NOTEBOOK, 4).cells if cell.cell_type == "code"]
    exec("\n".join(code), {})
    assert capsys.readouterr().out.count("It is right") == 5


@pytest.mark.parametrize("answer", [None, ..., "high", [], [2, 3], np.nan, np.inf, 1j, print, {}])
def test_an_answer_of_the_wrong_form_is_refused_before_it_is_handed_in(answer):
    with pytest.raises(AssertionError, match="must be one number"):
        hw.check_form(answer)


@pytest.mark.parametrize("right", [0.25, 0, -3, 10**30, Fraction(1, 3), [0.5, 0, -1], (1e-6,)])
def test_an_answer_may_be_any_number_or_list_of_numbers(right):
    hw.check_form(right, count=len(right) if np.ndim(right) else None)
    numbers = np.asarray(right, dtype=float)
    hw.mark(numbers * 1.0005 + (0.1 + 0.2 - 0.3), lambda _: right)
    with pytest.raises(hw.WrongAnswer, match="too high"):
        hw.mark(numbers + abs(numbers) * 0.002 + 1e-9, lambda _: right)


@pytest.mark.parametrize("solve", [lambda x: None, lambda x: np.nan, lambda x: hw.check_form("")])
def test_a_faulty_solver_is_not_a_wrong_answer(solve):
    with pytest.raises(ValueError, match="solver"):
        hw.mark(2, solve)


@pytest.fixture
def unmarked_solutions(monkeypatch):
    """Spares two kernels. test_marker.py has a teacher's solutions marked."""
    monkeypatch.setattr("qswitch_edu.teacher.marking.marker.check_solutions", lambda *_: None)


def set_homework(folder, text, secret=SECRET):
    (folder / "class.csv").write_text(text, encoding="utf-8")
    return main(["homework", str(folder / "hw"), str(folder / "class.csv"), "--secret", secret])


@pytest.mark.parametrize(
    ("text", "secret", "words"),
    [("id\nada", " ", "The secret is blank"), ("ada\nbo", SECRET, "No column is headed id")],
)
def test_bad_input_is_named_and_nothing_is_written(tmp_path, capsys, text, secret, words):
    assert set_homework(tmp_path, text, secret) == 1
    assert words in capsys.readouterr().err
    assert not (tmp_path / "hw").exists()


def test_the_files_to_hand_out_are_named_and_hold_no_answer(tmp_path, capsys):
    assert set_homework(tmp_path, "id\nada") == 0
    files = re.search(r"Hand out two files: (.*) and (.*)\.", capsys.readouterr().out).groups()
    text = "".join(Path(name).read_text("utf-8") for name in files)
    assert text.count("# YOUR CODE HERE") == 6 and text.count("hw.check_form") == 5
    assert not [word for word in ("_solve", "hw.mark", "ages.append", "SOLUTION") if word in text]


def test_a_late_joiner_with_a_mistyped_secret_is_caught(tmp_path, capsys):
    assert set_homework(tmp_path, "id\nada\nbo") == 0
    assert set_homework(tmp_path, "id\nlate", secret=SECRET + "7") == 1
    assert "typing mistake" in capsys.readouterr().err
    assert set_homework(tmp_path, "id\nada\nbo\nlate") == 0


def test_an_older_file_that_took_a_mistyped_secret_accepts_the_right_one(tmp_path, capsys):
    set_homework(tmp_path, "id\nada\nbo")
    switches = json.loads((path := tmp_path / "hw" / "switches.json").read_text())
    path.write_text(json.dumps({x: switches[x] for x in map(hw.entry_of, ["ada", "bo"])}))
    assert set_homework(tmp_path, "id\nlate", secret="typo") == 0
    assert "could not be checked" in capsys.readouterr().out
    assert set_homework(tmp_path, "id\nada\nbo\nlate", secret="typo") == 1
    assert set_homework(tmp_path, "id\nada\nbo\nlate\nlater") == 0
    assert hw.read_switches(path.parent)[hw.entry_of("late")] == personal("late", "typo")
    assert set_homework(tmp_path, "id\nlatest", secret="typo") == 1


def test_the_hidden_tests_do_not_mind_what_the_student_calls_their_variables(capsys):
    exec("\n".join(SOURCE[x] for x in ["imports", "student", "switch", *QUESTIONS]), names := {})
    names |= dict.fromkeys(["sum", "min", "len", "range", "zip", "qs", "np", "switch"], 3)
    exec("\n".join(SOURCE[f"{name}-test"] for name in QUESTIONS), names)
    assert capsys.readouterr().out.count("It is right") == 5


def test_progress_says_that_homework_is_not_a_lesson(tmp_path, capsys):
    for student in "ada", "bo":
        (tmp_path / student).mkdir()
        shutil.copy(NOTEBOOK, tmp_path / student)
    assert main(["progress", str(tmp_path / "*")]) == 1
    said = capsys.readouterr()
    assert "not lessons" in said.err and not said.out


@pytest.mark.usefixtures("unmarked_solutions")
def test_a_second_run_adds_students_and_changes_no_switch_or_edit(tmp_path, monkeypatch, capsys):
    assert set_homework(tmp_path, "id\nada\n7") == 0
    monkeypatch.chdir(folder := tmp_path / "hw")
    edited = NOTEBOOK.read_text("utf-8").replace("two hours", "three hours")
    (folder / "homework.ipynb").write_text(edited, "utf-8")
    assert set_homework(tmp_path, "id\nada\nbo", secret="another") == 1
    assert "another secret" in capsys.readouterr().err
    with pytest.raises(ValueError, match="not on the class list"):
        hw.switch_of("bo")

    assert set_homework(tmp_path, "id\nada\nbo") == 0
    assert [hw.switch_of(x) for x in ("ADA", "007", "bo")] == [
        personal(x, SECRET) for x in ("ada", "7", "bo")
    ]
    assert (folder / "homework.ipynb").read_text("utf-8") == edited
    assert "three hours" in (folder / "handout" / "homework.ipynb").read_text("utf-8")

    (folder / "switches.json").write_text("[1]")
    assert set_homework(tmp_path, "id\nada") == 1
    assert "damaged" in capsys.readouterr().err
    assert (folder / "switches.json").read_text() == "[1]"


def edit_homework(folder, change):
    """Set the homework, change its cells, and set it again for one more student."""
    assert set_homework(folder, "id\nada") == 0
    notebook = nbformat.read(folder / "hw" / "homework.ipynb", 4)
    change(notebook.cells)
    nbformat.write(notebook, folder / "hw" / "homework.ipynb")
    before = {path: path.read_bytes() for path in (folder / "hw").rglob("*.*")}
    status = set_homework(folder, "id\nada\nbo")
    return status, before == {path: path.read_bytes() for path in (folder / "hw").rglob("*.*")}


def replacing(old, new):
    def change(cells):
        for cell in cells:
            cell.source = re.sub(old, new, cell.source)

    return change


@pytest.mark.parametrize(
    "old, new",
    [
        ("BEGIN SOLUTION", "BEGIN SOLUTION "),
        ("END HIDDEN TESTS", "END HIDDEN TESTS "),
        ("### ", "\t###\t"),
        ("\n", "\r\n"),
    ],
)
@pytest.mark.usefixtures("unmarked_solutions")
def test_white_space_round_a_marker_leaks_nothing_and_given_cells_are_locked(tmp_path, old, new):
    assert edit_homework(tmp_path, replacing(old, new)) == (0, False)
    cells = nbformat.read(tmp_path / "hw" / "handout" / "homework.ipynb", 4).cells
    assert not re.search("_solve|_slips|hw.mark|ages.append|SOLUTION", str(cells))
    editable = [x.metadata.nbgrader.grade_id for x in cells if x.metadata.get("editable", True)]
    assert editable == ["student", *QUESTIONS]
    assert not any(cell.metadata.deletable for cell in cells)


def adding(*sources, heading="## Question 6: more (2 points)", **flags):
    """A sixth question. Its last cell has these flags."""
    cells = [new_markdown_cell(heading), *map(new_code_cell, sources)]
    if flags:
        usual = {"grade": False, "solution": False, "locked": False, "schema_version": 3}
        cells[-1].metadata.nbgrader = usual | {"grade_id": "more"} | flags
    return lambda there: there.extend(cells)


def solution(code):
    return f"### BEGIN SOLUTION\n{code}\n### END SOLUTION"


def hidden(code):
    return f"### BEGIN HIDDEN TESTS\n{code}\n### END HIDDEN TESTS"


ANSWER = solution("import math\nhelper = abs\nmore = 2")
TEST = hidden("hw.mark(more, lambda x: 2)")


@pytest.mark.parametrize(
    "change, words",
    [
        (replacing("### END SOLUTION\nlottery", "lottery"), "cell 10.*Set lottery_age.*END SOL"),
        (replacing("### BEGIN HIDDEN TESTS", ""), "cell 8.*upgraded_ages.*BEGIN HIDDEN"),
        (replacing("HIDDEN TESTS", "hidden tests"), "cell 8.*not a marker"),
        (replacing("### .* HIDDEN TESTS", ""), "cell 8.*Students would see its test"),
        (adding(f"{ANSWER}\n{TEST}"), "cell 23.*cell of its own"),
        (adding(ANSWER, TEST, heading="## Question 6"), r"no points.*\(2 points\)"),
        (adding(ANSWER), "Question 6: more.*never marked.*add a cell"),
        (adding(ANSWER, hidden("assert more == 2")), "cell 24.*needs the student's more"),
        (adding(ANSWER, hidden("hw.mark(more, lambda x: helper(2))")), "the student's helper"),
        (adding(ANSWER, hidden("hw.mark(more, len, {'': lambda x: math.e})")), "student's math"),
        (adding("more = 2", TEST), "cell 24.*must be the student's answer"),
        (adding("more = ..."), "Question 6: more.*never marked"),
        (adding("hw.check_form(more)", grade=True, points=1), "never marked"),
        (adding("more = 2", solution=True, grade_id="lottery_age"), "cell 23.*is taken"),
    ],
)
def test_a_leak_or_an_unmarked_question_is_refused_and_nothing_is_written(
    tmp_path, capsys, change, words
):
    assert edit_homework(tmp_path, change) == (1, True)
    assert re.search(words, capsys.readouterr().err)


@pytest.mark.usefixtures("unmarked_solutions")
def test_a_new_question_gets_its_metadata_and_is_counted_and_no_work_is_lost(tmp_path):
    notes = new_code_cell("print('é')", outputs=[new_output("stream", text="é")])
    notes.metadata.tags = ["mine"]
    add = adding(ANSWER, TEST)
    assert edit_homework(tmp_path, lambda cells: (add(cells), cells.insert(1, notes)))[0] == 0
    own = tmp_path / "hw" / "homework.ipynb"
    notebook = nbformat.read(own, 4)
    MetadataValidator().validate_nb(notebook)
    assert notebook.cells[1] == notes
    assert [x.source for x in notebook.cells[2:-3]] == list(SOURCE.values())[1:]
    answer, test = notebook.cells[-2:]
    assert (answer.source, answer.metadata.nbgrader.grade_id) == (ANSWER, "more")
    assert (test.source, test.metadata.nbgrader.grade_id) == (TEST, "more-test")
    handout = tmp_path / "hw" / "handout" / "homework.ipynb"
    for path in own, handout:
        assert "There are six questions, worth 12 points in all." in path.read_text("utf-8")

    own.write_bytes(own.read_bytes().replace(b"more (2 points)", b"more (0.5 points)"))
    assert set_homework(tmp_path, "id\nada") == 0
    assert "six questions, worth 10.5 points" in handout.read_text("utf-8")


@pytest.mark.usefixtures("unmarked_solutions")
def test_metadata_that_is_already_there_wins_and_the_heading_is_named(tmp_path, capsys):
    edit_homework(tmp_path, adding(ANSWER, TEST, grade=True, points=5, grade_id="mine"))
    assert read_homework(tmp_path / "hw" / "homework.ipynb").questions["mine"].points == 5
    assert "`Question 6: more` says 2, but it is worth 5" in capsys.readouterr().out


def homework_with(folder, *changes, source=NOTEBOOK):
    notebook = nbformat.read(source, 4)
    for change in changes:
        change(notebook.cells)
    nbformat.write(notebook, folder / "homework.ipynb")
    return read_homework(folder / "homework.ipynb")


def test_a_question_may_start_as_a_copy_of_another(tmp_path):
    def copy(cells):
        for cell in deepcopy(cells[-4:-1]):
            cell.source = cell.source.replace("timetable_age", "other").replace("(3 p", "(4 p")
            cells.append(nbformat.NotebookNode(cell, id=f"{cell.id}-copy"))

    questions = homework_with(tmp_path, copy).questions
    assert [questions[x].points for x in ("timetable_age-test", "other-test")] == [3, 4]


def test_tests_under_one_heading_share_its_points(tmp_path):
    second = solution("θ = 1"), hidden("hw.mark(answer=[θ, more], solve=lambda x: [1, 2])")
    homework = homework_with(tmp_path, adding(ANSWER, TEST, *second))
    added = list(homework.questions.values())[5:]
    assert [(x.points, x.answers) for x in added] == [(1, ("more",)), (1, ("more", "θ"))]
    assert "six questions, worth 12 points" in homework.handout


@pytest.mark.parametrize("release", ["3a27048", "73ebe0a", "cde76a4"])
def test_a_released_homework_counts_a_sixth_question(tmp_path, release):
    source = HERE / release / "term" / "hw" / "homework.ipynb.json"
    homework = homework_with(tmp_path, adding(ANSWER, TEST), source=source)
    assert "six questions, worth 12 points" in homework.handout


def test_homework_says_that_it_needs_nbgrader():
    code = "import sys, qswitch_edu.cli as c; sys.modules['nbgrader'] = None; sys.exit(c.main())"
    command = [sys.executable, "-c", code, "homework", "hw", "class.csv", "--secret", SECRET]
    (line,) = subprocess.run(command, capture_output=True, text=True).stderr.splitlines()
    assert "nbgrader" in line and "Install it" in line


SWITCH = personal(hw.EXAMPLE, hw.EXAMPLE)
RIGHT = answers_for(SWITCH)
UPGRADES = [SWITCH.replace(p=np.where(np.arange(6) == i, 0.99, SWITCH.p)) for i in range(6)]


def feedback_on(question, answer):
    with pytest.raises(hw.WrongAnswer) as error:
        exec(SOURCE[f"{question}-test"], {"hw": hw, question: answer})
    assert not re.search(r"\d\.\d|\d\d", str(error.value))
    return str(error.value)


@pytest.mark.parametrize("question", QUESTIONS)
def test_feedback_names_a_forgotten_q_and_otherwise_says_too_high_or_too_low(question):
    assert "forget q" in feedback_on(question, answers_for(SWITCH.replace(q=1))[question])
    assert feedback_on(question, np.multiply(RIGHT[question], 1.002)).endswith(" too high.")
    assert feedback_on(question, np.multiply(RIGHT[question], 0.998)).endswith(" too low.")


@pytest.mark.parametrize(
    "question, answer, words",
    [
        ("upgraded_ages", [qs.theory.optimal_ssr(x).age for x in UPGRADES], "SSR alone"),
        ("lottery_age", RIGHT["lottery_age"] * len(SWITCH.requests), "a sum over"),
        ("lottery_age", answers_for(SWITCH.replace(p=[1] * 6))["lottery_age"], "forget v"),
        ("promise_age", qs.theory.optimal_ssr(SWITCH).age, "does not keep the promise"),
        ("impatient_age", qs.theory.optimal_mma(SWITCH).age, "ordinary MMA"),
        ("timetable_age", RIGHT["timetable_age"] - 1, "drops to"),
    ],
)
def test_feedback_names_the_usual_mistake(question, answer, words):
    assert words in feedback_on(question, answer)


def test_the_slip_of_even_spacing_gives_the_questions_own_figure():
    switch = qs.Switch([1] * 4, 0.5, 5, [(1, 2), (3, 4), (1, 2, 3), (1, 2, 3, 4)])
    exec(SOURCE["timetable_age-test"], names := {"hw": hw} | RIGHT)
    assert [slip(switch) for slip in names["_slips"].values()] == [3.5]


def test_an_answer_of_zero_is_not_taken_for_forgetting_a_probability():
    with pytest.raises(hw.WrongAnswer, match=r"^The answer is too low\.$"):
        hw.mark(0, lambda x: 1 - x.v[0])
