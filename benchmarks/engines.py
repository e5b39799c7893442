"""The generated JUnit tests on real engines: how many pass for real models, and how fast."""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from measure import measured
from page import Rows
from priopath import converters, core
from priopath.exporters.engines.targets import TARGETS, Target

SAMPLE = Path(__file__).parent.parent / "samples/expense-claim/src/main/resources/claim.bpmn"
COPIES = 20  # of the sample, which has five tests


def real_models(models: Path) -> Rows:
    """Each failure is printed, since the table has no room for the reasons."""
    rows: Rows = [
        [
            "engine",
            "files",
            "not deployed",
            "tests of the rest",
            "pass",
            "pass with nothing steered",
        ]
    ]
    processes = list(executable_in(models))
    for engine, target in TARGETS.items():
        files = sorted({each.source for each in processes if each.vendor in target.reads})
        if files:
            with tempfile.TemporaryDirectory() as folder:
                generate(files, engine, Path(folder))
                rows.append([target.title, len(files), *_counts(target, Path(folder))])
    return rows


def speed(scratch: Path) -> Rows:
    rows: Rows = [["engine", "tests", "mvn clean test, s"]]
    for engine, target in TARGETS.items():
        models = [scratch / f"claim{number}.bpmn" for number in range(COPIES)]
        text = SAMPLE.read_text("utf-8")
        if engine == "flowable":
            text = re.sub(r'camunda:type=".*?" camunda:topic', "camunda:class", text)
            text = text.replace("sendTask", "serviceTask").replace("camunda:", "flowable:")
            text = re.sub(r'xmlns:camunda=".*?"', 'xmlns:flowable="http://flowable.org/bpmn"', text)
        for model in models:
            model.write_text(text, "utf-8")
        generate(list(map(str, models)), engine, scratch / engine)
        command = "mvn", "-B", "-q", "-f", scratch / engine, "clean", "test"
        measured(*command, repeats=1)  # downloads
        seconds = measured(*command).seconds
        rows.append([target.title, len(list(cases(scratch / engine))), f"{seconds:.1f}"])
    return rows


def executable_in(models: Path) -> Iterator[core.Process]:
    for path in sorted(filter(Path.is_file, models.rglob("*.bpmn*"))):
        try:
            yield from (process for process in converters.read(path) if process.executable)
        except core.PriopathError:  # not a model
            continue


def generate(files: list[str], engine: str, folder: Path, *more: str) -> None:
    options = *more, "--ptl", "low", "--format", "junit", "--engine", engine, "--out", str(folder)
    command = sys.executable, "-m", "priopath", "generate", *files, *options
    subprocess.run(command, capture_output=True, check=True)


def cases(folder: Path) -> Iterator[ElementTree.Element]:
    """The tests of paths."""
    for report in sorted(folder.glob("target/surefire-reports/TEST-*.xml")):
        cases = ElementTree.parse(report).iter("testcase")
        yield from (case for case in cases if case.get("name") != "wiring")


def _counts(target: Target, folder: Path) -> list[object]:
    done = subprocess.run(["mvn", "-B", "-f", folder, "test"], capture_output=True, check=False)
    total = passed = unsteered = 0
    refused = set()
    for case in cases(folder):
        name = case.attrib["classname"].rpartition(".")[2]
        if faults := [each for each in case if each.tag in ("failure", "error", "skipped")]:
            message = faults[0].get("message", "")
            print(f"{target.title}, {name}: {message}", file=sys.stderr)
            if refusal := re.match("The engine will not deploy (.*?): ", message):
                refused.add(refusal[1])
            else:
                total += 1
            continue
        source = (folder / f"src/test/java/priopath/{name}.java").read_text("utf-8")
        method = source.partition(f"void {case.attrib['name']}()")[2].partition("@Test")[0]
        total, passed = total + 1, passed + 1
        unsteered += "run.steer(" not in method
    if not total:
        raise SystemExit(f"error: Maven ran no test on {target.title}:\n{done.stdout.decode()}")
    shares = [f"{count} ({count / total:.1%})" for count in (passed, unsteered)]
    return [len(refused), total, *shares]
