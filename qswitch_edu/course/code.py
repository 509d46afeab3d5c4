"""Reading a cell's code, without running it."""

import ast
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from symtable import SymbolTable, symtable

from IPython.core.inputtransformer2 import TransformerManager

_NO_WORK = re.compile(r"pass|return( None| \.\.\.)?|raise NotImplementedError(\(.*\))?")


@lru_cache(maxsize=4096)
def statements_in(code: str) -> tuple[ast.stmt, ...]:
    """IPython's `%magics` become calls. A cell that does not parse has no statements."""
    try:
        return tuple(ast.parse(TransformerManager().transform_cell(code)).body)
    except SyntaxError:
        return ()


def nodes_in(code: str) -> list[ast.AST]:
    """Every part of the code, including what a magic such as `%%time` is given to run."""
    nodes = [node for statement in statements_in(code) for node in ast.walk(statement)]
    for call in [node for node in nodes if isinstance(node, ast.Call)]:
        if getattr(call.func, "attr", "") in ("run_line_magic", "run_cell_magic") and call.args:
            nodes += nodes_in(str(getattr(call.args[-1], "value", "")))
    return nodes


def imports_in(code: str) -> dict[str, str]:
    """Each name that the code imports, with its full, dotted name."""
    found = {}
    for node in nodes_in(code):
        if isinstance(node, ast.Import):
            for name in node.names:
                package = name.name.partition(".")[0]
                found[name.asname or package] = name.name if name.asname else package
        elif isinstance(node, ast.ImportFrom) and node.module:
            found |= {x.asname or x.name: f"{node.module}.{x.name}" for x in node.names}
    return found


def last_statement(code: str) -> str:
    """Without any comment. It is empty if there is none."""
    return "".join(map(ast.unparse, statements_in(code)[-1:]))


def checked_by(code: str, imported: dict[str, str]) -> str | None:
    """The full name of the exercise, if the code ends as in `ex.fits.check(fits)`."""
    call = re.fullmatch(r"(\w+)((?:\.\w+)*)\.check\(\w+\)", last_statement(code))
    return imported[call[1]] + call[2] if call and call[1] in imported else None


def tree_with_lines(code: str) -> ast.Module:
    """The code, parsed so that each line keeps its number. A magic counts as `pass`."""
    return ast.parse(re.sub(r"(?m)^( *)[%!](?=[%\w]).*", r"\1pass", code))


def does_nothing(function: ast.FunctionDef) -> bool:
    """Whether it is blank, with no more than a docstring and `...`, `pass` or the like."""
    return all(
        (isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant))
        or _NO_WORK.fullmatch(ast.unparse(line))
        for line in function.body
    )


def has_an_answer(code: str, name: str) -> bool:
    """Whether the code gives this name anything but a blank function. It need not parse yet."""
    try:
        statements = tree_with_lines(code).body
    except SyntaxError:
        return True
    setting = (x for x in statements if name in names_set([x]))
    return not all(isinstance(x, ast.FunctionDef) and does_nothing(x) for x in setting)


def names_read(statements: Iterable[ast.stmt]) -> set[str]:
    """The notebook's names that they read, and not a function's own."""
    names = set[str]()
    scopes = _scopes_of(statements)
    while scopes:
        scope = scopes.pop()
        names |= {x.get_name() for x in scope.get_symbols() if x.is_global() and x.is_referenced()}
        scopes += scope.get_children()
    return names


def names_set(statements: Iterable[ast.stmt]) -> set[str]:
    symbols = (symbol for scope in _scopes_of(statements) for symbol in scope.get_symbols())
    return {x.get_name() for x in symbols if x.is_assigned() or x.is_imported()}


def _scopes_of(statements: Iterable[ast.stmt]) -> list[SymbolTable]:
    scopes = []
    for statement in statements:
        with suppress(SyntaxError):  # it parses, but could not be run
            scopes.append(symtable(ast.unparse(statement), "<cell>", "exec"))
    return scopes
