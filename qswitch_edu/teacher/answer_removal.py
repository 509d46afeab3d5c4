"""Taking the answers out of a notebook. What cannot be taken out safely is refused, by its cell."""

import ast
import re
from collections.abc import Iterable, Iterator
from html import unescape
from itertools import takewhile
from pathlib import Path
from urllib.parse import unquote

from nbformat import NotebookNode

from ..course import Lesson
from ..course.code import (
    does_nothing,
    names_read,
    names_set,
    nodes_in,
    statements_in,
    tree_with_lines,
)
from ..display.phrases import first_line

_ANSWER = re.compile(r"(?<![a-z])(answer|solution)s?(?![a-z])|once you have tried it", re.I)
_FOLD_TAG = re.compile(r"<details\b[^>]*>|(?P<end></details\s*>\s*)", re.I)
_SUMMARY = re.compile(r"((?!<details).)*?</summary|\s*[^\n]*", re.I | re.DOTALL)
_HIDDEN = re.compile(r"(?im)^\s*[#=]+\s*BEGIN (SOLUTION|HIDDEN TESTS|MARK SCHEME)")
_HEADING = re.compile(r"^(#+) (.*)", re.MULTILINE)


def blank_exercises(notebook: NotebookNode, path: Path) -> list[str]:
    """Cut each function that is passed to `check` down to its header, its docstring and `...`.

    Returns the names of those that had anything else.
    """
    cells = {i: cell for i, cell in enumerate(notebook.cells) if cell.cell_type == "code"}
    nodes = {i: nodes_in(cell.source) for i, cell in cells.items()}
    everywhere = [node for found in nodes.values() for node in found]
    defined = {node.name for node in everywhere if isinstance(node, ast.FunctionDef)}
    checked = {ast.unparse(answer) for answer in _checked(everywhere)}
    exercises = checked & defined
    checks = Lesson(path).checks
    blanked = []
    for position, cell in cells.items():
        try:
            answers = {ast.unparse(answer) for answer in _checked(nodes[position])}
            undefined = position in checks and not answers & defined
            if undefined or _has_lambda_for(checked, nodes[position]):
                raise ValueError("has an answer that is not written with def")
            for name in sorted(exercises):
                if (source := _blanked(cell.source, name, exercises)) != cell.source:
                    cell.source = source
                    blanked.append(name)
        except ValueError as error:
            advice = "Give the exercise as a function whose body is `...`."
            raise _refusal(path, position, cell, f"{error}. {advice}") from None
    return blanked


def refuse_hidden_answers(notebook: NotebookNode, path: Path) -> None:
    """A source notebook for nbgrader has solutions and tests that only nbgrader can take out."""
    checks = Lesson(path).checks  # these have been blanked
    for position, cell in enumerate(notebook.cells):
        grading = cell.metadata.get("nbgrader", {})
        # A cell gets its checksum when nbgrader takes its solution out.
        is_solution = grading.get("solution") and "checksum" not in grading
        if _HIDDEN.search(cell.source) or (is_solution and position not in checks):
            fault = (
                "has a solution or a hidden test for nbgrader. Move this notebook out of the "
                "course, and give the students the handout that is made from it."
            )
            raise _refusal(path, position, cell, fault)


def forget_help(notebook: NotebookNode) -> None:
    """Store no output of `solution()` or `hint()`, and no traceback, which may quote a solution."""
    for cell in notebook.cells:
        if cell.cell_type == "code" and _calls(nodes_in(cell.source), "solution", "hint"):
            clear_outputs([cell])
        drop_tracebacks(cell)


def clear_outputs(cells: Iterable[NotebookNode]) -> None:
    for cell in cells:
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None)


def drop_tracebacks(cell: NotebookNode) -> None:
    """Leave only the last line of each, which quotes no code."""
    for output in cell.get("outputs", []):
        if output.output_type == "error":
            output.traceback = [f"{output.ename}: {output.evalue}"]


def drop_worked_answers(notebook: NotebookNode, path: Path) -> None:
    """Remove each fold or collapsed section that is titled as an answer, and hidden comments."""
    kept = []
    section = 0  # the level of the collapsed heading that is being dropped, if any
    for position, cell in enumerate(notebook.cells):
        prose = cell.cell_type == "markdown"
        heading = _HEADING.match(cell.source.lstrip()) if prose else None
        if heading and (not section or len(heading[1]) <= section):
            collapsed = cell.metadata.get("jp-MarkdownHeadingCollapsed")
            section = len(heading[1]) if collapsed and is_answer(heading[2]) else 0
        if section:
            continue
        try:
            source = _without_answer_folds(cell.source)
            if source != cell.source and not prose:
                raise ValueError("has a folded answer. Move it to a Markdown cell.")
        except ValueError as error:
            raise _refusal(path, position, cell, str(error)) from None
        if prose:
            cell.source = re.sub(r"(?s)<!--.*?-->", "", source)
            for name in list(cell.get("attachments", {})):
                if name not in unquote(cell.source):
                    del cell.attachments[name]
        kept.append(cell)
    notebook.cells = kept


def is_answer(fold: str) -> bool:
    """Whether a fold's title makes it an answer. `fold` is what follows its <details>."""
    title = next(_SUMMARY.finditer(fold))[0]
    return bool(_ANSWER.search(" ".join(unescape(re.sub(r"<[^<>]*>", " ", title)).split())))


def refuse_copied_solutions(lessons: list[Lesson], files: dict[str, bytes]) -> None:
    """The last guard: no cell, output or file may have the lines of an exercise's solution."""
    texts = {name: data.decode(errors="replace") for name, data in files.items()}
    cells = ((x, position, cell) for x in lessons for position, cell in enumerate(x.cells))
    for lesson, position, cell in cells:
        outputs = cell.get("outputs", [])
        shown = [x.get("text") or x.get("data", {}).get("text/plain", "") for x in outputs]
        place = _place(lesson.path, position, cell["source"])
        texts[place] = "\n".join(map("".join, [cell["source"], *shown]))
    texts = {place: _bare(text) for place, text in texts.items()}
    for exercise in (one for lesson in lessons for one in lesson.exercises.values()):
        solution = _bare("\n".join(solution_lines(exercise.source)))
        for place, text in texts.items():
            if solution in text:
                raise ValueError(
                    f"{place} holds the solution of {exercise.name}, so nothing was written. "
                    'Remove it, or put it in a fold titled "Solution".'
                )


def solution_lines(source: str) -> list[str]:
    """A function's lines, after its header and its docstring."""
    function = ast.parse(source).body[0]
    assert isinstance(function, ast.FunctionDef)
    first, *_ = function.body[1:] if ast.get_docstring(function) else function.body
    lines = source.splitlines()
    if first.lineno == function.lineno:  # it is all on one line
        return [f"    {ast.unparse(statement)}" for statement in function.body]
    start = min(x.lineno for x in [first, *getattr(first, "decorator_list", [])]) - 1
    while lines[start - 1].lstrip().startswith("#"):
        start -= 1
    return lines[start:]


def _bare(text: str) -> str:
    """Its lines without their spacing, or the signs that quote them or comment them out."""
    lines = ("".join(line.split()).lstrip("#>") for line in text.splitlines())
    return "\n".join(["", *filter(None, lines), ""])


def _calls(nodes: list[ast.AST], *methods: str) -> list[ast.Call]:
    calls = (node for node in nodes if isinstance(node, ast.Call))
    return [x for x in calls if isinstance(x.func, ast.Attribute) and x.func.attr in methods]


def _checked(nodes: list[ast.AST]) -> Iterator[ast.expr]:
    for call in _calls(nodes, "check", "grade", "working"):
        if arguments := [*call.args, *(keyword.value for keyword in call.keywords)]:
            yield arguments[0]


def _has_lambda_for(checked: set[str], nodes: list[ast.AST]) -> bool:
    """As in `check(lambda s: 1 / s)`, or in `tries = lambda s: 1 / s`."""
    assignments = (node for node in nodes if isinstance(node, ast.Assign))
    values = [x.value for x in assignments if checked & set(map(ast.unparse, x.targets))]
    return any(isinstance(value, ast.Lambda) for value in [*values, *_checked(nodes)])


def _blanked(code: str, name: str, exercises: set[str]) -> str:
    if not (functions := _definitions(nodes_in(code), name)):
        return code
    others = (x for x in statements_in(code) if not isinstance(x, ast.Import | ast.ImportFrom))
    beside = names_set(others) - exercises
    for function in functions:
        if helpers := beside & _names_in_body(function):
            raise ValueError(f"has {name} filled in, and {min(helpers)} may be part of the answer")
    lines = code.split("\n")
    try:
        functions = _definitions(list(ast.walk(tree_with_lines(code))), name)
    except SyntaxError:
        raise ValueError(f"has code beside {name} that is not plain Python") from None
    for function in sorted(functions, key=lambda x: -x.lineno):
        _blank(lines, function)
    return "\n".join(lines)


def _names_in_body(function: ast.FunctionDef) -> set[str]:
    """The notebook's names that its body reads. Those in its header are given to the learner."""
    parameters = [x.arg for x in ast.walk(function.args) if isinstance(x, ast.arg)]
    plain = ast.parse("def plain(): ...").body[0]
    assert isinstance(plain, ast.FunctionDef)
    plain.body = function.body
    return names_read([plain]) - set(parameters)


def _definitions(nodes: list[ast.AST], name: str) -> list[ast.FunctionDef]:
    return [node for node in nodes if isinstance(node, ast.FunctionDef) and node.name == name]


def _blank(lines: list[str], function: ast.FunctionDef) -> None:
    """Comments in the body go too, since one may be an answer that was commented out."""
    margin = lines[function.lineno - 1][: function.col_offset]
    end = function.end_lineno or function.lineno
    inside = re.compile(rf"\s*$|{margin}\s+#")
    for number, line in enumerate(takewhile(inside.match, lines[end:]), end + 1):
        end = number if line.strip() else end
    text = "\n".join(lines)
    has_docstring = ast.get_docstring(function) is not None
    docstring = [ast.get_source_segment(text, function.body[0]) or ""] if has_docstring else []
    typed = "\n".join(lines[function.lineno - 1 : end]).replace("".join(docstring), "")
    if does_nothing(function) and len(function.body) == len(docstring) + 1 and "#" not in typed:
        return
    returns = f" -> {ast.unparse(function.returns)}" if function.returns else ""
    header = f"def {function.name}({ast.unparse(function.args)}){returns}:"
    blank = [header, *(f"    {line}" for line in [*docstring, "..."])]
    lines[function.lineno - 1 : end] = [margin + line for line in blank]


def _without_answer_folds(text: str) -> str:
    kept = ""
    start = 0  # of the text that has not been dealt with
    depth = 0  # of folds, within an answer
    for tag in _FOLD_TAG.finditer(text):
        if depth:
            depth += -1 if tag["end"] else 1
            start = tag.end()
        elif not tag["end"] and is_answer(text[tag.end() :]):
            kept += text[start : tag.start()]
            start = tag.end()
            depth = 1
    kept += text[start:]
    ends = [bool(tag["end"]) for tag in _FOLD_TAG.finditer(kept)]
    if depth or (start and ends.count(True) > ends.count(False)):
        raise ValueError("has an answer whose end is unclear. Give each <details> one </details>.")
    return kept


def _place(path: Path, position: int, source: str) -> str:
    return f"In {path.name}, cell {position + 1}, which starts `{first_line(source)}`,"


def _refusal(path: Path, position: int, cell: NotebookNode, fault: str) -> ValueError:
    return ValueError(f"{_place(path, position, cell.source)} {fault}\nNothing was written.")
