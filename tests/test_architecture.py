"""The layering that docs/architecture.md describes."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import vasz

ENGINE = Path(__file__).parents[1] / "engine" / "vasz"


def imported_by(folder):
    """Every module that the sources name in an import, at any depth."""
    names = set()
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                names.update(f"{node.module}.{alias.name}" for alias in node.names)
    assert names
    return names


def test_the_engine_names_no_qt():
    assert not [name for name in imported_by(ENGINE) if name.startswith(("PySide", "shiboken", "vaszgui"))]


def test_the_whole_engine_loads_and_answers_where_qt_cannot_be_imported():
    script = """
import importlib, pkgutil, sys
sys.modules["PySide6"] = sys.modules["vaszgui"] = None
import vasz
for module in pkgutil.walk_packages(vasz.__path__, "vasz."):
    if not module.name.endswith("__main__"):
        importlib.import_module(module.name)
print(vasz.ltl(vasz.loads("counters z\\ninit p\\na: p -> p z==0").model, "G a").answer)
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "yes\n"


SEARCH = ("klm", "zerotest", "infinite")
ABOVE = {
    "formats": ("coverability", *SEARCH, "checker", "questions", "cli"),
    "coverability": (*SEARCH, "formats", "temporal", "checker", "questions", "cli"),
    "klm": ("zerotest", "infinite", "formats", "temporal", "checker", "questions", "cli"),
    "zerotest": ("infinite", "formats", "temporal", "checker", "questions", "cli"),
    "infinite": ("formats", "temporal", "checker", "questions", "cli"),
    "checker": ("coverability", *SEARCH, "edge", "system", "solver", "shorten", "simulation", "questions"),
    "questions": ("cli",),
}


@pytest.mark.parametrize("package", ABOVE)
def test_a_package_imports_nothing_from_above(package):
    forbidden = tuple(f"vasz.{name}." for name in ABOVE[package])
    assert not [name for name in imported_by(ENGINE / package) if f"{name}.".startswith(forbidden)]


def test_every_public_name_loads_and_is_documented():
    assert all(getattr(vasz, name).__doc__ for name in vasz.__all__)
