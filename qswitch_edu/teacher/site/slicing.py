"""Which of a lesson's statements others depend on. Running them all would take minutes."""

import ast
from symtable import symtable


def needed_for(targets: list[ast.stmt], statements: list[ast.stmt]) -> list[ast.stmt]:
    """The targets, and the statements that set a name which they need, in order."""
    wanted, needed = set[str](), list[ast.stmt]()
    for statement in reversed(statements):
        if wanted & (made := names_set(statement)) or statement in targets:
            wanted = (wanted - made) | names_read(statement)
            needed.insert(0, statement)
    return needed


def names_read(statement: ast.stmt) -> set[str]:
    nodes = ast.walk(statement)
    return {x.id for x in nodes if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Load)}


def names_set(statement: ast.stmt) -> set[str]:
    symbols = symtable(ast.unparse(statement), "<lesson>", "exec").get_symbols()
    return {x.get_name() for x in symbols if x.is_assigned() or x.is_imported()}
