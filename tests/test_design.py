import ast
import subprocess
import sys
from pathlib import Path

import qswitch_edu

PACKAGE = Path(qswitch_edu.__file__).parent
LAYERS = [  # a module may import only from its own line and those above it
    "inputs tables files progress palette tracebacks",
    "model",
    "selection contract physics switchfile",
    "families modules scenarios",
    "theory simulation",
    "policies sentences story",
    "comparison",
    "plots",
    "widgets",
    "exercises",
    "publish",
    "cli __init__ __main__",
]
RANK = {name: rank for rank, layer in enumerate(LAYERS) for name in layer.split()}


def test_imports_point_one_way():
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                targets = [node.module] if node.module else [alias.name for alias in node.names]
                for target in targets:
                    assert RANK[target.split(".")[0]] <= RANK[parts[0]], f"{path} imports {target}"


def test_importing_the_package_loads_no_drawing_library():
    code = (
        "import sys, qswitch_edu; print({'matplotlib', 'ipywidgets', 'anywidget'} & "
        "set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
