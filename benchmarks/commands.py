"""The time of every command, option and format, on a project and on ten times that."""

import io
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import venv
from collections.abc import Iterator
from pathlib import Path

import graphs
from measure import Run, measured
from page import Rows
from priopath.exporters.formats import SUITE_FORMATS

ROOT = Path(__file__).parent.parent
RELEASE_0_2 = "c38a56d"
COPIES = 10
OPTIONS = (
    "--tdl 3",
    "--ptl high",
    "--criterion nodes",
    "--criterion prime",
    "--collapse",
    "--happy-path",
    "--conditions",
    "--algorithm ppt",
    "--max-steps 30",
    "--budget 6h",
    "--ignore-guards",
    "--end-to-end",
    "--expand-calls",
    "--engine flowable",
    "--wording brief",
    "--language de",
)
LIBRARY = """
import pathlib, sys
from priopath import converters, core, exporters
files = sorted(pathlib.Path(sys.argv[1]).rglob("*.bpmn"))
for suite in core.generate_all([p for file in files for p in converters.read(file)]).suites:
    exporters.render(suite, "gherkin")
"""


def table(project: Path) -> Rows:
    rows: Rows = [["command", "seconds", "ten times the project", "ratio", "peak MB"]]
    with tempfile.TemporaryDirectory() as scratch:
        sizes = [_copies(project, Path(scratch, str(n)), n) for n in (1, COPIES)]
        for (name, one), (_, ten) in zip(_runs(sizes[0], 3), _runs(sizes[1], 1), strict=True):
            (small, _), (large, peak) = one.cells(), ten.cells()
            rows.append([name, small, large, f"{ten.seconds / one.seconds:.1f}", peak])
            print(*rows[-1], sep="  ", flush=True)
    return rows


def _runs(models: Path, repeats: int) -> Iterator[tuple[str, Run]]:
    out, other = models.with_suffix(".out"), models.with_suffix(".other")

    def run(*words: object, folder: Path = other) -> Run:
        return min(_from_nothing(folder, sys.executable, *words) for _ in range(repeats))

    for option in OPTIONS:
        yield f"`generate {option}`", run("generate", models, *option.split(), "--out", other)
    for name in SUITE_FORMATS:
        yield (
            f"`generate --format {name}`",
            run("generate", models, "--format", name, "--out", other),
        )
    yield "`generate`", run("generate", models, "--out", out, folder=out)
    yield "`generate`, again", run("generate", models, "--out", out)
    changed = "--keep", out / "suite.json", "--changed"
    yield "`generate --keep --changed`", run("generate", models, *changed, "--out", other)
    sheet = models.with_suffix(".csv")
    yield "`priorities`", run("priorities", models, "--out", sheet)
    yield "`generate --priorities`", run("generate", models, "--priorities", sheet, "--out", other)
    results = _all_passed(out / "suite.json")
    yield "`coverage`", run("coverage", out / "suite.json", results, "--out", other)
    yield "`check`", run("check", models)
    yield "`check --format sarif`", run("check", models, "--format", "sarif")
    yield "`compare`", run("compare", models)
    yield "`convert --to json`", run("convert", models, "--to", "json")
    yield (
        "the library, to Gherkin",
        measured(sys.executable, "-c", LIBRARY, models, repeats=repeats),
    )


def _from_nothing(folder: Path, python: object, *words: object) -> Run:
    shutil.rmtree(folder, ignore_errors=True)
    return measured(python, "-m", "priopath", *words, repeats=1)


def _copies(project: Path, folder: Path, copies: int) -> Path:
    """Each copy has process ids of its own, so that its calls stay within it."""
    models = {path: path.read_bytes() for path in sorted(project.rglob("*.bpmn"))}
    ids = {
        name
        for text in models.values()
        for name in re.findall(rb'<(?:\w+:)?process\b[^>]*?\sid="([^"]+)"', text)
    }
    named = re.compile(rb'="(%b)"' % b"|".join(map(re.escape, sorted(ids))))
    for copy in range(copies):
        for path, text in models.items():
            target = folder / str(copy) / path.relative_to(project).with_stem(f"{path.stem}_{copy}")
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(named.sub(rb'="\1_%d"' % copy, text))
    return folder


def _all_passed(suite: Path) -> Path:
    ids = re.findall(r'"id": "(t[0-9a-f]{7})"', suite.read_text("utf-8"))
    results = suite.parent.with_suffix(".results.csv")
    results.write_text("id,status\n" + "".join(f"{name},passed\n" for name in ids), "utf-8")
    return results


def beside_0_2(project: Path) -> Rows:
    """The two take turns, so that whatever else the machine does slows both."""
    rows: Rows = [["`generate`", "0.2, seconds", "now, seconds", "ratio"]]
    with tempfile.TemporaryDirectory() as scratch:
        pythons = [_installed(commit, Path(scratch, commit)) for commit in (RELEASE_0_2, "HEAD")]
        out = Path(scratch, "out")
        models = {"the project": project, "one small model": ROOT / "samples/insurance-claim.bpmn"}
        large = graphs.edges(graphs.sized(10_000), seed=1)
        models["one model of 10,000 flows"] = graphs.written(Path(scratch), large)
        for name, path in models.items():
            turns = [
                [_from_nothing(out, each, "generate", path, "--out", out) for each in pythons]
                for _ in range(7)
            ]
            then, now = (min(runs).seconds for runs in zip(*turns, strict=True))
            rows.append([name, f"{then:.2f}", f"{now:.2f}", f"{now / then:.2f}"])
    return rows


def _installed(commit: str, scratch: Path) -> Path:
    """The Python of a new environment, in which a commit is installed as users install it."""
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(scratch / "source", filter="data")
    venv.create(scratch / "venv", with_pip=True)
    python = scratch / "venv" / "bin" / "python"
    subprocess.run([python, "-m", "pip", "install", "--quiet", scratch / "source"], check=True)
    return python
