"""Imports point down the list of layers only."""

import ast
import re
from pathlib import Path

import pytest

import gridbench

PACKAGE = Path(gridbench.__file__).parent
LAYERS = [
    *("__main__", "cli", "study", "report", "running", "storage", "spec", "usercode"),
    *(
        "single_run",
        "algorithms",
        "search",
        "grid",
        "operators",
        "problems",
        "readers",
        "indicators",
    ),
    *("compiled", "parameters", "setup_id", "messages", "names", "files", "arrays", "errors"),
]
FILES = sorted(set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"})


def upward_imports(code, layer):
    imported = []
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import):
            imported += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "the kernel cache follows absolute imports only"
            imported += [f"{node.module}.{alias.name}" for alias in node.names]
    reached = {name.split(".")[1] for name in imported if name.startswith("gridbench.")}
    return reached - {"__version__", *LAYERS[LAYERS.index(layer) :]}


def test_no_import_points_up():
    layers = {file: file.relative_to(PACKAGE).parts[0].removesuffix(".py") for file in FILES}
    found = {file: upward_imports(file.read_text("utf-8"), layers[file]) for file in FILES}
    assert {file: above for file, above in found.items() if above} == {}


@pytest.mark.parametrize(
    "code",
    [
        "import gridbench.cli.main",
        "from gridbench import cli",
        "def f():\n from gridbench.cli import a",
    ],
)
def test_an_upward_import_is_seen(code):
    assert upward_imports(code, "search") == {"cli"}


def importers_of(module):
    pattern = re.compile(rf"^ *(from|import) {re.escape(module)}\b", re.M)
    found = (file for file in FILES if pattern.search(file.read_text("utf-8")))
    return {file.relative_to(PACKAGE).parts[0] for file in found}


def test_only_the_commands_import_click():
    assert importers_of("click") == {"cli"}


def test_reading_and_reporting_results_need_no_plan():
    assert importers_of("gridbench.spec.plan") == {"study", "running", "spec"}
