"""Runs through calls: what they cost, and whether their tests notice a broken call."""

import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from engines import cases, executable_in, generate
from lxml import etree
from measure import generated
from page import Rows
from priopath.core.graphs import reachable
from priopath.core.model.conditions import variables_of
from priopath.core.model.process import GATEWAYS, Node, NodeKind, Process
from priopath.exporters.engines.targets import TARGETS
from wiring import SEED, Trial, verdicts

CHAIN = 30
SAMPLE = 100  # of the mappings, in each project
ALL, CALLING = "tests that pass as generated", "those of processes with a real callee"
RENAMED, DROPPED = "red when a callee is renamed", "red when a value is not handed back"


def effort(models: Path) -> Rows:
    rows: Rows = [["project", "option", "tests", "steps", "length", "seconds", "peak MB"]]
    with tempfile.TemporaryDirectory() as scratch:
        for project in (*_projects(models), _chain(Path(scratch, "chain"))):
            for options in ((), ("--expand-calls",), ("--end-to-end",)):
                run, processes = generated(project, *options, repeats=2)
                tests = [test for process in processes for test in process["tests"]]
                steps = sum(len(test["script"]) for test in tests)
                length = sum(len(test["edges"]) for test in tests)
                option = "".join(f"`{each}`" for each in options)
                rows.append([project.name, option, len(tests), steps, length, *run.cells()])
    return rows


def _projects(models: Path) -> list[Path]:
    return sorted(filter(Path.is_dir, models.iterdir()))


def _chain(folder: Path) -> Path:
    folder.mkdir()
    for number in range(CHAIN):
        kind = f'callActivity calledElement="p{number + 1}"' if number + 1 < CHAIN else "userTask"
        (folder / f"p{number}.bpmn").write_text(
            f"""<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL">
            <process id="p{number}">
              <startEvent id="start"/><{kind} id="a"/><{kind} id="b"/><endEvent id="end"/>
              <sequenceFlow id="f1" sourceRef="start" targetRef="a"/>
              <sequenceFlow id="f2" sourceRef="a" targetRef="b"/>
              <sequenceFlow id="f3" sourceRef="b" targetRef="end"/>
            </process></definitions>""",
            "utf-8",
        )
    return folder


def on_engines(models: Path) -> Rows:
    """Each miss is printed, since the table has no room for it."""
    tried: Counter[str] = Counter()
    right: Counter[str] = Counter()
    for project in _projects(models):
        with tempfile.TemporaryDirectory() as folder:
            for row, what, is_right in _outcomes(project, Path(folder)):
                tried[row] += 1
                right[row] += is_right
                if not is_right:
                    print(f"not {row}: {what}", file=sys.stderr)
    names = [name for name in (ALL, CALLING, RENAMED, DROPPED) if tried[name]]
    body = [[n, tried[n], right[n], f"{right[n] / tried[n]:.1%}"] for n in names]
    return [["", "tried", "as it should be", "share"], *body]


def _outcomes(project: Path, folder: Path) -> Iterator[tuple[str, str, bool]]:
    """Each trial's row, its name, and whether it went well. Only green classes are tried again."""
    processes = list(executable_in(shutil.copytree(project, folder / "models")))
    [(vendor, _)] = Counter(process.vendor for process in processes).most_common(1)
    engine = next(name for name, target in TARGETS.items() if target.reads[0] is vendor)
    generate(sorted({process.source for process in processes}), engine, folder, "--end-to-end")
    sources = {
        path.stem: path.read_text("utf-8")
        for path in sorted(folder.glob("src/test/java/priopath/*Test.java"))
    }
    calling = {name: text for name, text in sources.items() if ".calls(" in text}
    subprocess.run(["mvn", "-B", "-f", folder, "test"], capture_output=True, check=False)
    green = dict(calling)
    for case in cases(folder):
        name = case.attrib["classname"].rpartition(".")[2]
        passes = not any(each.tag in ("failure", "error", "skipped") for each in case)
        for row in (ALL, CALLING) if name in calling else (ALL,):
            yield row, f"{name}.{case.attrib['name']}", passes
        if not passes:
            green.pop(name, None)
    yield from _mistakes(processes, green, folder)


def _mistakes(
    processes: list[Process], green: dict[str, str], folder: Path
) -> Iterator[tuple[str, str, bool]]:
    """`green` has the text of each test class that runs a callee."""
    renamed, dropped = [], []
    callers: dict[Path, list[str]] = {}
    own: dict[Path, list[str]] = {}
    for process in processes:
        file = Path(process.source).resolve()
        named = re.escape(f'"{file.relative_to(folder.resolve())}", "{process.id}"')
        callers[file] = [n for n, text in green.items() if re.search(rf", {named}\)", text)]
        own[file] = [n for n, text in green.items() if re.search(rf"Run\({named}", text)]
        if callers[file]:
            renamed.append(Trial(process.id, file, _renamed(file, process.id)))
        for call in process.nodes:
            if own[file] and f'.calls("{call.id}",' in green[own[file][0]]:
                for name in _read_behind(process, call):
                    what = f"{process.id}, {call.id}, {name}"
                    dropped.append(Trial(what, file, _without_output(file, call.id, name)))
    dropped = random.Random(SEED).sample(dropped, min(SAMPLE, len(dropped)))
    for row, trials, classes in ((RENAMED, renamed, callers), (DROPPED, dropped, own)):
        if trials:
            for trial, failure in zip(trials, verdicts(trials, classes, folder), strict=True):
                yield row, trial.kind, bool(failure)


def _read_behind(process: Process, call: Node) -> list[str]:
    """The variables that a call hands back by name, and that the gateways right behind it read."""
    if call.kind is not NodeKind.CALL:
        return []

    def gateways_after(node: str) -> list[str]:
        return [each for each in process.next_nodes(node) if process.node[each].kind in GATEWAYS]

    read: set[str] = set()
    for node in reachable([call.id], gateways_after):
        for flow in process.outgoing[node]:
            read |= variables_of(flow.condition) if flow.condition else set()
    outputs = {each.target for each in call.mappings if each.is_output and not each.is_parameter}
    return [] if "" in outputs else sorted(read & outputs)  # "" hands back all


def _renamed(file: Path, process: str) -> bytes:
    root = etree.fromstring(file.read_bytes())
    for element in root.iter("{*}*"):
        for key in ("id", "bpmnElement", "processRef"):
            if element.get(key) == process:
                element.set(key, f"{process}2")
    return etree.tostring(root)


def _without_output(file: Path, call: str, variable: str) -> bytes:
    root = etree.fromstring(file.read_bytes())
    for holder in root.iterfind(f".//{{*}}callActivity[@id='{call}']/{{*}}extensionElements"):
        for mapping in holder.findall(f"{{*}}out[@target='{variable}']"):
            holder.remove(mapping)
    return etree.tostring(root)
