"""Rules for the source that import-linter cannot express."""

import ast
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parent.parent


def nodes(folder, kind):
    for path in (ROOT / folder).rglob("*.py"):
        yield from (node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, kind))


def test_the_model_uses_only_qtcore():
    """To import-linter, all of PySide6 is one module."""
    imported = {
        f"{getattr(node, 'module', '')}.{alias.name}".lstrip(".")
        for node in nodes("fase_gui/model", ast.Import | ast.ImportFrom)
        for alias in node.names
    }
    assert {tuple(name.split(".")[1:2]) for name in imported if name.startswith("PySide6")} == {("QtCore",)}


def test_no_two_classes_share_a_name():
    names = Counter(node.name for folder in ("core/fase", "fase_gui") for node in nodes(folder, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []
