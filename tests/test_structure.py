"""The shape of the package, as docs/architecture.md gives it."""

import ast
from collections import Counter
from graphlib import TopologicalSorter

from tests.conftest import ROOT

TREES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_text("utf-8")
    )
    for path in (ROOT / "relicli").rglob("*.py")
}


def imported(module):
    """Late imports count, and so do those for types alone."""
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.ImportFrom) and node.module in TREES:
            for alias in node.names:
                whole = f"{node.module}.{alias.name}"
                yield whole if whole in TREES else node.module


def test_there_is_no_import_circle():
    """The package's own page is left out: it offers the API, and holds the version."""
    graph = {module: set(imported(module)) - {"relicli"} for module in TREES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(TREES)


def test_no_class_name_stands_twice():
    names = Counter(
        node.name for tree in TREES.values() for node in tree.body if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1] == []
