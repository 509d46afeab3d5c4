"""Which of a lesson's statements others depend on. Running them all would take minutes."""

import ast
from symtable import symtable


def needed_for(targets: list[ast.stmt], statements: list[ast.stmt]) -> list[ast.stmt]:
    """The targets, and the statements that set a name which they need, in order."""
    wanted = set[str]()
    needed = list[ast.stmt]()
    imports = (x for x in statements if isinstance(x, ast.Import | ast.ImportFrom))
    modules = set[str]().union(*map(names_set, imports))
    for statement in reversed(statements):
        made = names_set(statement)
        if wanted & (made | _names_changed(statement) - modules) or statement in targets:
            wanted = (wanted - made) | names_read(statement)
            needed.insert(0, statement)
    return needed


def _names_changed(statement: ast.stmt) -> set[str]:
    """As `x` is by `x[0] = 1`, and may be by `x.append(1)`."""
    names = set[str]()
    for node in ast.walk(statement):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
            names |= names_read(node.value.func)
        elif isinstance(node, ast.Subscript | ast.Attribute) and isinstance(node.ctx, ast.Store):
            names |= names_read(node.value)
    return names - {"print"}


def names_read(statement: ast.AST) -> set[str]:
    """The notebook's names that it reads, and not a function's own."""
    names = set[str]()
    scopes = [symtable(ast.unparse(statement), "<lesson>", "exec")]
    while scopes:
        scope = scopes.pop()
        names |= {x.get_name() for x in scope.get_symbols() if x.is_global() and x.is_referenced()}
        scopes += scope.get_children()
    return names


def names_set(statement: ast.stmt) -> set[str]:
    symbols = symtable(ast.unparse(statement), "<lesson>", "exec").get_symbols()
    return {x.get_name() for x in symbols if x.is_assigned() or x.is_imported()}
