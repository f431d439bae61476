"""Imports follow the flow of data: case, hull, floating position, coefficients, motions, report."""

import ast
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "hydro"
LAYERS = [
    "geometry",
    "case",
    "statics",
    "coefficients",
    "analytic",
    "bem",
    "dynamics",
    "studies",
    "report",
    "cli",
]


def layer(name):
    return LAYERS.index(name) if name in LAYERS else -1


def imports():
    """(file, its folder, the folder that it imports from)."""
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("hydro."):
                own = path.relative_to(PACKAGE)
                yield own.as_posix(), own.parts[0], node.module.split(".")[1]


def test_no_folder_imports_from_a_later_one():
    backwards = [(file, other) for file, own, other in imports() if layer(other) > layer(own)]
    assert backwards == [("__main__.py", "cli")]


def test_the_analyses_never_call_a_solver():
    assert [file for file, own, other in imports() if own == "dynamics" and other == "bem"] == []
