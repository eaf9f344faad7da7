"""Imports point down the layout only, the checkers import no solver, and text is never run as code."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SOLVER = sorted((ROOT / "src").rglob("*.py"))
CHECKERS = sorted((ROOT / "invariants").rglob("*.py"))
LAYERS = ["errors", "progress", "ledger", "algebra", "lemmas", "theorems", "certified", "io", "api", "paper"]
LAYERS += ["strategies", "crosscheck", "testing", "cli", "__main__"]


def nodes(path):
    return list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))


def imports(path):
    for node in nodes(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_point_down():
    upward = []
    for path in SOLVER:
        own = path.relative_to(ROOT / "src/spectralfactor").parts[0].removesuffix(".py")
        for name in imports(path) if own != "__init__" else ():
            package, layer, *_ = [*name.split("."), "__main__"]
            if (
                package == "spectralfactor"
                and layer != "__version__"
                and LAYERS.index(layer) > LAYERS.index(own)
            ):
                upward.append((path.name, name))
    assert upward == []


def test_the_checkers_import_nothing_from_the_solver():
    assert [
        (p.name, name) for p in CHECKERS for name in imports(p) if name.split(".")[0] == "spectralfactor"
    ] == []


@pytest.mark.parametrize("name", ["eval", "exec", "sympify", "parse_expr", "system", "popen"])
def test_text_is_never_run(name):
    calls = [(p, node.func) for p in SOLVER + CHECKERS for node in nodes(p) if isinstance(node, ast.Call)]
    bare = name in ("eval", "exec")  # sympy's polynomials have a harmless method `eval`
    assert [
        p.name for p, f in calls if name in (getattr(f, "id", ""), not bare and getattr(f, "attr", ""))
    ] == []


def test_factoring_loads_no_heavy_package():
    script = (
        "import sys; from spectralfactor.cli import main; main(['factor', 'examples/paper_example.json']);"
        "print('loaded:', *{'sympy', 'numpy', 'scipy', 'hypothesis', 'matplotlib'} & set(sys.modules))"
    )
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    assert run.stdout.splitlines()[-1] == "loaded:"
