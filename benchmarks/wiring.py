"""Whether the JUnit tests of real models catch mistakes in the wiring, and survive redrawing."""

import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from engines import executable_in, generate
from lxml import etree
from page import Rows
from priopath.exporters.engines.targets import TARGETS
from slips import redraw, slips

SEED = 1
PER_KIND = 25  # mistakes, on each engine
GENERATED, REDRAWN = "green as generated", "green when drawn again"
ALL = "all mistakes caught"


class Trial(NamedTuple):
    kind: str  # of mistake, or GENERATED or REDRAWN
    model: Path
    version: bytes


def table(models: Path) -> Rows:
    """Each miss is printed, since the table has no room for it."""
    vendors = {each.source: each.vendor for each in executable_in(models)}
    tried: Counter[str] = Counter()
    right: Counter[str] = Counter()
    for engine, target in TARGETS.items():
        files = [Path(file) for file, vendor in vendors.items() if vendor is target.reads[0]]
        if not files:
            continue
        # A model counts once, though a fork of its engine runs it too.
        vendors = {file: vendor for file, vendor in vendors.items() if Path(file) not in files}
        with tempfile.TemporaryDirectory() as folder:
            for trial, failure in _outcomes(files, engine, Path(folder)):
                is_mistake = trial.kind not in (GENERATED, REDRAWN)
                is_right = bool(failure) == is_mistake
                rows = [trial.kind, ALL] if is_mistake else [trial.kind]
                tried.update(rows)
                right.update(rows if is_right else [])
                if not is_right:
                    print(f"not {trial.kind}: {trial.model.name}: {failure}", file=sys.stderr)
    kinds = [GENERATED, REDRAWN, ALL, *sorted(set(tried) - {GENERATED, REDRAWN, ALL})]
    body = [[k, tried[k], right[k], f"{right[k] / tried[k]:.1%}"] for k in kinds if tried[k]]
    return [["", "tried", "as it should be", "share"], *body]


def _outcomes(files: list[Path], engine: str, project: Path) -> Iterator[tuple[Trial, str]]:
    """Each trial with its failure, or "". A mistake counts only in a model that was green."""
    (project / "models").mkdir()
    copies = [project / f"models/m{number}-{file.name}" for number, file in enumerate(files)]
    for file, copy in zip(files, copies, strict=True):
        shutil.copyfile(file, copy)
    generate(list(map(str, copies)), engine, project)
    classes = _classes(project)
    trials = [Trial(GENERATED, copy, copy.read_bytes()) for copy in copies if copy in classes]
    for copy in set(copies) - set(classes):
        yield Trial(GENERATED, copy, b""), "it got no tests"
    trials += [*map(_redrawn, trials), *_mistakes(trials)]
    outcomes = list(zip(trials, verdicts(trials, classes, project), strict=True))
    red = {trial.model for trial, failure in outcomes if failure and trial.kind == GENERATED}
    for trial, failure in outcomes:
        if trial.kind == GENERATED or trial.model not in red:
            yield trial, failure


def _classes(project: Path) -> dict[Path, list[str]]:
    """The test classes of each model. That of the wiring comes first, as it is the quickest."""
    found: dict[Path, list[str]] = {}
    for source in sorted(project.glob("src/test/java/priopath/*Test.java"), reverse=True):
        if model := re.search(r'"(models/.*?)"', source.read_text("utf-8")):
            found.setdefault(project / model[1], []).append(source.stem)
    return found


def _redrawn(intact: Trial) -> Trial:
    root = etree.fromstring(intact.version)
    redraw(root)
    return Trial(REDRAWN, intact.model, etree.tostring(root))


def _mistakes(intact: list[Trial]) -> Iterator[Trial]:
    places: dict[str, list[tuple[Trial, int]]] = {}
    for trial in intact:
        for number, (kind, _) in enumerate(slips(etree.fromstring(trial.version))):
            places.setdefault(kind, []).append((trial, number))
    for kind, found in places.items():
        for trial, number in random.Random(SEED).sample(found, min(PER_KIND, len(found))):
            root = etree.fromstring(trial.version)
            _, make_mistake = list(slips(root))[number]
            make_mistake()
            yield Trial(kind, trial.model, etree.tostring(root))


def verdicts(trials: list[Trial], classes: dict[Path, list[str]], project: Path) -> list[str]:
    """Run each trial's classes with its version of the model. Each gets its failure, or ""."""
    lines = []
    for number, trial in enumerate(trials):
        version = project / f"{number}.version"
        version.write_bytes(trial.version)
        lines.append("\t".join([str(trial.model), str(version), *classes[trial.model]]))
    (project / "trials.tsv").write_text("\n".join(lines), "utf-8")
    runner = Path(__file__).with_name("WiringTrial.java")
    shutil.copy(runner, project / "src/test/java/priopath/driver")
    command = ["mvn", "-B", "-f", str(project), "test", f"-Dtest={runner.stem}"]
    done = subprocess.run(command, capture_output=True, check=False)
    if done.returncode:
        raise SystemExit(f"error: Maven could not run the trials:\n{done.stdout.decode()[-5000:]}")
    return (project / "verdicts.txt").read_text("utf-8").split("\n")[:-1]
