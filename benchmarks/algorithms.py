"""The length that each algorithm needs, on graphs of the paper's shapes."""

import csv
from contextlib import suppress
from pathlib import Path
from statistics import fmean

import graphs
from page import Rows
from priopath import converters, core
from priopath.core.solvers import ALGORITHMS

SETTINGS = [(1, "high"), (1, "medium"), (2, "high"), (2, "medium")]  # TDL and PTL
Steps = dict[tuple[int, tuple[int, str]], int]  # by graph and setting; a refused run is absent


def table(scratch: Path) -> Rows:
    processes = _processes(scratch)
    steps = {name: _steps(processes, name, "atomic") for name in ALGORITHMS}
    for name in ("bf", "sc", "pg"):
        steps[f"{name}, sequence"] = _steps(processes, name, "sequence")
    common = list(range(len(processes)))
    for found in steps.values():
        common = [graph for graph in common if _is_finished(found, graph)]
    settings = [f"TDL {tdl} {ptl}" for tdl, ptl in SETTINGS]
    rows: Rows = [["algorithm", *settings, "above optimal", "at worst", "refused"]]
    for name, found in steps.items():
        rows.append(_row(name, found, steps["optimal"], common))
    return [*rows, ["graphs in these means", *[len(common)] * len(SETTINGS), "", "", ""]]


def _processes(scratch: Path) -> list[core.Process]:
    processes = []
    with Path(__file__).with_name("shapes.tsv").open() as file:
        for seed, row in enumerate(csv.DictReader(file, delimiter="\t")):
            graph = graphs.edges(graphs.Shape(*map(int, row.values())), seed)
            processes += converters.read(graphs.written(scratch, graph))
    return processes


def _steps(processes: list[core.Process], algorithm: str, conversion: str) -> Steps:
    steps = {}
    for graph, process in enumerate(processes):
        for tdl, ptl in SETTINGS:
            with suppress(core.PriopathError):
                suite = core.generate(
                    process, tdl=tdl, ptl=ptl, algorithm=algorithm, conversion=conversion
                )
                steps[graph, (tdl, ptl)] = suite.steps
    return steps


def _is_finished(steps: Steps, graph: int) -> bool:
    return all((graph, setting) in steps for setting in SETTINGS)


def _row(name: str, steps: Steps, optimal: Steps, common: list[int]) -> list[object]:
    excess = [steps[run] / optimal[run] - 1 for run in steps]
    if min(excess) < 0:
        raise SystemExit(f"error: {name} beats optimal")
    means = [f"{fmean(steps[graph, setting] for graph in common):.1f}" for setting in SETTINGS]
    return [name, *means, f"{fmean(excess):.1%}", f"{max(excess):.0%}", len(optimal) - len(steps)]
