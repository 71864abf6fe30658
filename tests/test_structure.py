"""Rules for the source's names and imports that import-linter cannot express."""

import ast
import sys
from collections import defaultdict
from functools import cache
from pathlib import Path

import fase
import fase.dictionaries
import fase.measures
import fase.reference
import fase.replay
import fase.settings

ROOT = Path(__file__).parents[1]


@cache
def nodes(folder):
    """Each node of each source file, with its place."""
    return [
        (f"{path.relative_to(ROOT)}:{getattr(node, 'lineno', 0)}", node)
        for path in (ROOT / folder).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.ClassDef | ast.Import | ast.ImportFrom | ast.Attribute)
    ]


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def imported_names(folder):
    for place, node in nodes(folder):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from ((place, prefix + alias.name) for alias in node.names)


def test_the_model_uses_only_qtcore():
    """To import-linter, all of PySide6 is one module."""
    names = [name.split(".") for _, name in imported_names("fase_gui/model")]
    assert {tuple(name[1:2]) for name in names if name[0] == "PySide6"} == {("QtCore",)}


def test_no_two_classes_share_a_name():
    places = defaultdict(list)
    for place, node in nodes("core") + nodes("fase_gui"):
        if isinstance(node, ast.ClassDef):
            places[node.name].append(place)
    assert len(places) > 100
    assert not {name: found for name, found in places.items() if len(found) > 1}


def test_the_app_imports_only_what_the_core_lists_as_public():
    modules = [name for name in sys.modules if name.split(".")[0] == fase.__name__ and "._" not in name]
    public = {*modules, *(f"{module}.{name}" for module in modules for name in sys.modules[module].__all__)}
    from_core = [(place, name) for place, name in imported_names("fase_gui") if name.split(".")[0] == "fase"]
    assert from_core
    assert not [(place, name) for place, name in from_core if name not in public]


def test_the_app_touches_no_private_attribute_of_the_core():
    def private(folder):
        return [(p, n) for p, n in nodes(folder) if isinstance(n, ast.Attribute) and is_private(n.attr)]

    def is_own(node):
        return ast.unparse(node.value) in ("self", "cls", "super()")

    # Without types, a name counts as the core's unless the app uses it on an object of its own.
    own = {node.attr for _, node in private("fase_gui") if is_own(node)}
    of_core = {node.attr for _, node in private("core")} | {
        path.stem for path in (ROOT / "core/fase").rglob("_*")
    }
    assert not [place for place, node in private("fase_gui") if node.attr in of_core - own]
