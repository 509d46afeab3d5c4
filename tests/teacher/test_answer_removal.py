"""Taking answers out of a notebook, however they were typed. Nothing here runs a kernel."""

from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from qswitch_edu.course import Lesson, the_course
from qswitch_edu.teacher import editions
from qswitch_edu.teacher.answer_removal import refuse_copied_solutions
from qswitch_edu.teacher.build_copy import for_learners, working_copy
from qswitch_edu.teacher.selections import Selection
from qswitch_edu.teacher.site.prose import markdown

from .test_own_course import in_an_empty_folder, write  # noqa: F401

HEADER = 'import extra\n\n\ndef tries(s):\n    """The mean."""\n'
CHECK = "\n\n\nextra.tries.check(tries)"


def handed_out(*cells):
    write("mine/01_x.ipynb", *cells)
    return for_learners(Path("mine/01_x.ipynb"), print, answers=False).cells


@pytest.mark.parametrize(
    "code",
    [
        HEADER + "    return s**-1" + CHECK,
        HEADER + "    ...\n    return s**-1" + CHECK,
        HEADER + "    # return s**-1\n    ...\n\n    # or s**-1" + CHECK,
        HEADER + "    ### BEGIN SOLUTION\n    return s**-1\n    ### END SOLUTION" + CHECK,
        HEADER + "    def inverse():\n        return s**-1\n\n    return inverse()" + CHECK,
        HEADER.replace("(s):", "(\n  s\n):  # s**-1") + "    return s**-1" + CHECK,
    ],
)
def test_a_filled_in_exercise_is_blanked(code, capsys):
    assert handed_out(new_code_cell(code))[0].source == HEADER + "    ..." + CHECK
    assert "Blanked tries in the copy of 01_x.ipynb" in capsys.readouterr().out


@pytest.mark.parametrize(
    "cells",
    [
        ["import extra\ndef tries(s): return s**-1", "extra.tries.check(tries)"],
        [HEADER + "    return s**-1" + CHECK + "\nprint(tries(0.5))"],
        [HEADER + "    return s**-1\nextra.tries.grade(answer=tries)"],
        [HEADER + "    return s**-1", "wait = extra.tries.working(tries)"],
        ["%%time\n" + HEADER + "    return s**-1" + CHECK],
        ["\n%matplotlib inline\n" + HEADER + "    return s**-1" + CHECK],
        [HEADER + "    ..." + CHECK, "def tries(s):\n\treturn s**-1"],
        ["import extra\ndef mine(s):\n    return s**-1\nextra.tries.check(mine)"],
    ],
)
def test_an_answer_is_blanked_wherever_it_is_checked(cells):
    code = "\n".join(cell.source for cell in handed_out(*map(new_code_cell, cells)))
    assert "s**-1" not in code and "(s):" in code and "\n    ..." in code


@pytest.mark.parametrize(
    "cell",
    [
        new_code_cell("import extra\ntries = lambda s: s**-1" + CHECK),
        new_code_cell("import extra\nextra.tries.check(lambda s: s**-1)"),
        new_code_cell("import extra\nfrom my_answers import tries" + CHECK),
        new_code_cell("def flip(s):\n    return s**-1\n" + HEADER + "    return flip(s)" + CHECK),
        new_code_cell("%%html\n<details><summary>Solution</summary>42</details>"),
        new_markdown_cell("<details><summary>Solution</summary>\n\nIt is in the next cell."),
        new_markdown_cell("<details><summary>Solution</summary>`</details>` 42</details>"),
    ],
)
def test_an_answer_that_cannot_be_taken_out_is_refused_by_its_cell(cell):
    with pytest.raises(ValueError, match=r"In 01_x.ipynb, cell 2, which starts `"):
        handed_out(new_markdown_cell("# X"), cell)


@pytest.mark.parametrize(
    "fold",
    [
        "<details>\n<summary>Worked answer</summary>\n\n42\n\n</details>",
        "<details><summary>Solution</summary>42</details>",
        "<DETAILS open>\n  <Summary> <b>Show the ANSWERS:</b> </Summary>42</DETAILS >",
        '<details style="color: red"><summary>\n__Worked&nbsp;answer__\n</summary>42</details>',
        "<details><summary>Solution</summary><details><summary>Why</summary></details>42</details>",
        "<details>\n\n**Solution**\n\n$a<b$, so 42\n\n</details>",
        "<details><summary>The derivation,\nonce you have tried it</summary>42</details>",
    ],
)
def test_a_fold_titled_as_an_answer_is_held_back_and_a_proof_stays(fold):
    proof = "<details><summary>Resolution</summary>The answer follows. {}</details>"
    (cell,) = handed_out(new_markdown_cell(f"Before. {fold}After. {proof.format(fold)}"))
    assert cell.source == f"Before. After. {proof.format('')}"
    assert markdown(fold).startswith('<details class="answer"')


def test_a_collapsed_solution_a_comment_and_an_answers_attachment_are_held_back():
    pictures = {name: {"image/png": "AAAA"} for name in ("a b.png", "42.png")}
    fold = "<details><summary>Answer</summary>![](attachment:42.png)</details>"
    cells = handed_out(
        new_markdown_cell(f"![](attachment:a%20b.png){fold}<!-- 42 -->", attachments=pictures),
        new_markdown_cell("## Solution\n42", metadata={"jp-MarkdownHeadingCollapsed": True}),
        new_code_cell("42"),
        new_markdown_cell("### Why 42"),
        new_markdown_cell("## Onward"),
    )
    assert [cell.source for cell in cells] == ["![](attachment:a%20b.png)", "## Onward"]
    assert list(cells[0].attachments) == ["a b.png"]


def test_a_blank_and_the_code_that_is_given_stay_as_they_were_typed(capsys):
    code = "import extra\nP = 0.5  # given\ndef tries(s: float = P): ..." + CHECK
    assert handed_out(new_code_cell(code))[0].source == code
    assert capsys.readouterr().out == ""


def test_our_filled_in_lessons_are_blanked_back_to_the_lessons():
    for lesson in the_course():
        notebook = editions.read(lesson)
        for position in lesson.checks:
            cell = notebook.cells[position]
            cell.source = cell.source.replace("\n    ...", "\n    return 42")
        nbformat.write(notebook, path := Path(lesson.path.name))
        blanked = [cell.source for cell in for_learners(path, print).cells]
        assert blanked == [cell["source"] for cell in lesson.cells]


def test_our_course_passes_the_last_guard():
    with working_copy(Selection(the_course()), print, lecture=True, answers=False) as course:
        lessons = [*course, Lesson(course.folder / "lecture.ipynb")]
        refuse_copied_solutions(lessons, {})
        copied = {"notes.txt": course[3].exercises["next_age"].source.encode()}
        with pytest.raises(ValueError, match="notes.txt holds the solution of next_age"):
            refuse_copied_solutions(lessons, copied)
