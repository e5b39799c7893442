"""Today's time beside the first release's, in turns on one machine."""

import subprocess
import sys
import tempfile
from pathlib import Path

import graphs
from measure import Run, measured
from page import Rows

ROOT = Path(__file__).resolve().parent.parent
FIRST_RELEASE = "07e37f1"
TURNS = 7


def table(models: Path) -> Rows:
    largest = max(sorted(models.rglob("*.bpmn")), key=lambda path: path.stat().st_size)
    rows: Rows = [["model", "formats", "seconds", "first release", "share", "MB", "first release"]]
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        pythons = sys.executable, _installed(scratch)
        flows = largest.read_text("utf-8", "replace").count("sequenceFlow id=")
        runs = _in_turns(pythons, largest, [], scratch)
        rows.append([f"a process of {flows:,} flows", "default", *_cells(*runs)])
        for flows in (10_000, 100_000):
            graph = graphs.written(scratch, graphs.edges(graphs.sized(flows), seed=1))
            runs = _in_turns(pythons, graph, ["--format", "json"], scratch)
            rows.append([f"a graph of {flows:,} flows", "JSON", *_cells(*runs)])
    return rows


def _cells(now: Run, then: Run) -> list[str]:
    times = f"{now.seconds:.2f}", f"{then.seconds:.2f}", f"{now.seconds / then.seconds:.0%}"
    return [*times, f"{now.megabytes:.0f}", f"{then.megabytes:.0f}"]


def _installed(scratch: Path) -> Path:
    """A Python that has the first release, from this repository's history."""
    subprocess.run([sys.executable, "-m", "venv", scratch / "venv"], check=True)
    python = scratch / "venv" / "bin" / "python"
    source = f"git+{ROOT.as_uri()}@{FIRST_RELEASE}"
    subprocess.run([python, "-m", "pip", "install", "--quiet", source], check=True)
    return python


def _in_turns(
    pythons: tuple[object, ...], model: Path, formats: list[str], scratch: Path
) -> list[Run]:
    """The fastest run of each."""
    runs: list[list[Run]] = [[] for _ in pythons]
    for _ in range(TURNS):
        for python, own in zip(pythons, runs, strict=True):
            out = tempfile.mkdtemp(dir=scratch)
            command = python, "-m", "priopath", "generate", model, *formats, "--out", out
            own.append(measured(*command, repeats=1))
    return [min(own) for own in runs]
