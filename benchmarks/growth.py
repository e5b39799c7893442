"""How time and memory grow with the number of flows."""

import sys
from pathlib import Path

import graphs
from measure import generated, measured, proof
from page import Rows

IMPORTS = "import lxml.etree, highspy, typer, rich.console, networkx"


def table(scratch: Path) -> Rows:
    imports = measured(sys.executable, "-c", IMPORTS, repeats=5)
    rows: Rows = [["flows", "seconds", "peak MB", "length", "result"]]
    rows.append(["imports alone", *imports.cells(), "", ""])
    for flows, repeats in ((30, 5), (1000, 5), (10_000, 5)):
        model = graphs.written(scratch, graphs.edges(graphs.sized(flows), seed=1))
        run, [result] = generated(model, repeats=repeats)
        rows.append([f"{flows:,}", *run.cells(), f"{result['metrics']['steps']:,}", proof(result)])
    return rows
