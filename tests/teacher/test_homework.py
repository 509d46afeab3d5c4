"""The homework's questions, its switches and its command. test_grading.py has it marked."""

import json
import re
import shutil
from itertools import permutations
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

import qswitch_edu as qs
from qswitch_edu.cli import main
from qswitch_edu.course import homework as hw
from qswitch_edu.scenarios import personal
from qswitch_edu.teacher.homework import NOTEBOOK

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


@pytest.mark.parametrize("answer", [None, ..., "high", [], [2, 3], np.nan, np.inf, 0.5, print, {}])
def test_an_answer_of_the_wrong_form_is_refused_before_it_is_handed_in(answer):
    with pytest.raises(AssertionError, match="must be one number|never below 1"):
        hw.check_form(answer)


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
def test_white_space_round_a_marker_leaks_nothing_and_given_cells_are_locked(tmp_path, old, new):
    assert edit_homework(tmp_path, replacing(old, new)) == (0, False)
    cells = nbformat.read(tmp_path / "hw" / "handout" / "homework.ipynb", 4).cells
    assert not re.search("_solve|_slips|hw.mark|ages.append|SOLUTION", str(cells))
    editable = [x.metadata.nbgrader.grade_id for x in cells if x.metadata.get("editable", True)]
    assert editable == ["student", *QUESTIONS]
    assert not any(cell.metadata.deletable for cell in cells)


def adding(*sources, **flags):
    """A sixth question. Its last cell has these flags."""
    cells = [new_markdown_cell("## Question 6: more"), *map(new_code_cell, sources)]
    if flags:
        usual = {"grade": False, "solution": False, "locked": False, "schema_version": 3}
        cells[-1].metadata.nbgrader = usual | {"grade_id": "more"} | flags
    return lambda there: there.extend(cells)


ANSWER = "### BEGIN SOLUTION\nmore = 2\n### END SOLUTION"
TEST = "### BEGIN HIDDEN TESTS\nassert more == 2\n### END HIDDEN TESTS"


@pytest.mark.parametrize(
    "change, words",
    [
        (replacing("### END SOLUTION\nlottery", "lottery"), "cell 10.*Set lottery_age.*END SOL"),
        (replacing("### BEGIN HIDDEN TESTS", ""), "cell 8.*upgraded_ages.*BEGIN HIDDEN"),
        (replacing("HIDDEN TESTS", "hidden tests"), "cell 8.*not a marker"),
        (replacing("### .* HIDDEN TESTS", ""), "cell 8.*Students would see its test"),
        (adding(ANSWER, TEST), 'cell 23.*add this.*"solution": true'),
        (adding(TEST), 'cell 23.*add this.*"points"'),
        (adding(ANSWER, solution=True), "Question 6: more.*never marked.*add a cell"),
        (adding("more = ..."), "Question 6: more.*never marked"),
        (adding("hw.check_form(more)", grade=True, points=1), "never marked"),
        (adding(TEST, grade=True), "cell 23.*points"),
        (adding(ANSWER, solution=True, grade_id="lottery_age"), "cell 23.*is taken"),
    ],
)
def test_a_leak_or_an_unmarked_question_is_refused_and_nothing_is_written(
    tmp_path, capsys, change, words
):
    assert edit_homework(tmp_path, change) == (1, True)
    assert re.search(words, capsys.readouterr().err)


def test_homework_says_how_to_get_nbgrader(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("qswitch_edu.teacher.marking.find_spec", lambda name: None)
    assert set_homework(tmp_path, "id\nada") == 1
    assert "pip install nbgrader" in capsys.readouterr().err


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
    assert feedback_on(question, np.multiply(RIGHT[question], 1.002)).endswith("is too high.")
    assert feedback_on(question, np.multiply(RIGHT[question], 0.998)).endswith("is too low.")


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
