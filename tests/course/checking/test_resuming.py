"""Coming back to a lesson, in a kernel that has run none of it."""

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from qswitch_edu.course import the_course
from qswitch_edu.teacher import editions

from ...running import execute


@pytest.mark.parametrize("lesson", the_course().lessons[1:], ids=lambda x: x.path.stem)
def test_an_exercises_cell_imports_all_that_its_solution_needs(lesson):
    cells = editions.exercises_in(lesson, editions.read(lesson))
    for cell, exercise in cells:
        earlier = {other.name: other for _, other in cells}
        imports = cell.source.split(f"def {exercise.name}(")[0]
        exec(f"{imports}{exercise.source}\nverdict = {cell.source.splitlines()[-1]}", earlier)
        assert earlier["verdict"].passed, earlier["verdict"]


def test_a_name_from_a_cell_that_was_not_run_is_explained_and_a_typo_is_not():
    sources = [
        "from qswitch_edu.course.l05_ssr import exercises as ex",
        "ex.sample.working(sample)",
        "qs.ssr",
        "ex.sample.check(lambda mu, rng: np.argmax(mu))",
        "smaple",
        "from qswitch_edu.exercises import lesson05 as ex",
    ]
    notebook = execute(new_notebook(cells=[*map(new_code_cell, sources)]), allow_errors=True)
    shown = [
        "".join(x.get("data", {}).get("text/plain", "") for x in cell.outputs)
        for cell in notebook.cells
    ]
    assert ["Run All Above" in text for text in shown] == [False, True, True, True, False, False]
    assert "--upgrade" in shown[-1]
    assert "even if it is still blank" in shown[1]
