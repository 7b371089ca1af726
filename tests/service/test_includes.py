"""The server's folders form layers."""

import re
from graphlib import TopologicalSorter

from support.paths import ROOT


def test_includes_run_one_way_between_the_servers_folders():
    uses = {}
    for file in (ROOT / "server").glob("*/*.[ch]"):
        folders = set(re.findall(r'#include "(\w+)/', file.read_text())) - {file.parent.name}
        uses.setdefault(file.parent.name, set()).update(folders)
    order = list(TopologicalSorter(uses).static_order())
    assert order.index("store") < order.index("http") < order.index("routes")
