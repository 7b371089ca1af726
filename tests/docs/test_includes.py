"""Each part's folders form layers, as CONTRIBUTING.md says. A folder includes its subfolders."""

import re
from graphlib import TopologicalSorter

import pytest

from support.paths import ROOT


@pytest.mark.parametrize(
    ("part", "lowest_first"),
    [
        ("core", ["support", "model", "presolve", "bound", "search", "solve"]),
        ("core", ["model", "graph", "bound"]),
        ("core", ["support", "linalg", "lp", "convex", "search"]),
        ("core", ["graph", "convex"]),
        ("api", ["base", "reader", "draft", "algebra", "text", "json", "read", "body", "batch"]),
        ("server", ["store", "http", "routes"]),
    ],
)
def test_includes_run_one_way_between_folders(part, lowest_first):
    uses = {}
    for file in (ROOT / part).glob("*/**/*.[ch]"):
        folder = file.relative_to(ROOT / part).parts[0]
        included = set(re.findall(r'#include "(\w+)/', file.read_text()))
        uses.setdefault(folder, set()).update(included - {folder})
    order = list(TopologicalSorter(uses).static_order())
    assert [folder for folder in order if folder in lowest_first] == lowest_first
