"""Run behave, pytest-bdd and cucumber-js on a folder of features."""

import json
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from helpers import ROOT, priopath, tool
from priopath.core.model.behaviour import is_automatic
from priopath.exporters.narrated_suite import NarratedSuite
from priopath.exporters.narration.names import Names
from priopath.exporters.narration.phrase_file import language_named

MODULES = ROOT / "tests" / "node_modules"
DRIVERS = ROOT / "tests" / "exporters" / "drivers"
RUNNERS = ["behave", "pytest-bdd", "cucumber-js"]
_OWN_STEPS = {  # the file, how it begins, and one definition
    "behave": (
        "steps/ours.py",
        "from behave import then, use_step_matcher, when\nuse_step_matcher('re')\n",
        "@{keyword}({pattern})\ndef _(context): pass\n",
    ),
    "pytest-bdd": (
        "more_steps_1.py",
        "from pytest_bdd import parsers, then, when\n",
        "@{keyword}(parsers.re({pattern}))\ndef _(driver): pass\n",
    ),
    "cucumber-js": (
        "step_definitions/ours.cjs",
        'const { When, Then } = require("@cucumber/cucumber");\n',
        "{Keyword}(new RegExp({pattern}), function () {{}});\n",
    ),
}


class Run(NamedTuple):
    code: int
    output: str
    results: list[Path]


def run(runner, folder):
    results = folder.parent / "results"
    shutil.rmtree(results, ignore_errors=True)
    results.mkdir()
    if runner == "behave":
        reports = ["--junit", "--junit-directory", results, "-f", "json", "-o", results / "r.json"]
        command = [sys.executable, "-m", "behave", *reports, "-f", "plain"]
    elif runner == "pytest-bdd":
        reports = [f"--junitxml={results}/r.xml", f"--cucumberjson={results}/r.json"]
        command = [sys.executable, "-m", "pytest", "--strict-markers", "--tb=line", *reports]
    else:
        script = MODULES / "@cucumber" / "cucumber" / "bin" / "cucumber.js"
        endings = {"junit": "xml", "json": "json", "message": "ndjson"}
        reports = [f"--format={kind}:results/r.{ending}" for kind, ending in endings.items()]
        command = [tool(script.exists() and shutil.which("node"), "cucumber-js"), script, *reports]
    environment = os.environ | {
        "NODE_PATH": str(MODULES),
        "PLANS": str(folder.parent / "plans.json"),
        "PYTHONDONTWRITEBYTECODE": "1",
        "PYTHONUTF8": "1",
    }
    done = subprocess.run(
        [*command, folder.name],
        cwd=folder.parent,
        env=environment,
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    return Run(done.returncode, done.stdout + done.stderr, sorted(results.iterdir()))


def verdicts(folder, *args):
    """What `coverage` makes of results: its run, its process, and each test's verdict."""
    [suite] = folder.glob("[!.]*.json")
    result = priopath("coverage", suite, *args, "--out", "-")
    [process] = json.loads(result.stdout)["processes"]
    return result, process, {test["id"]: test["verdict"] for test in process["tests"]}


def define_own_steps(runner, folder, suites):
    """Write a team's file of definitions for the steps that a modeller has worded. They pass."""
    stories = [story for suite in suites for story in NarratedSuite(suite).stories]
    lines = [line for story in stories for line in story.lines if not line.sentence]
    path, source, definition = _OWN_STEPS[runner]
    for keyword, text in sorted({(line.keyword, line.step_text) for line in lines}):
        pattern = json.dumps(re.escape(text))
        source += definition.format(keyword=keyword, Keyword=keyword.title(), pattern=pattern)
    (folder / path).write_text(source, "utf-8")


def driver_in(folder):
    [path] = folder.rglob("driver.*")
    return path


def replay(folder, suites, language="en"):
    """Fill in the driver with one that behaves exactly as the suites' scripts say."""
    driver = driver_in(folder)
    shutil.copy(DRIVERS / f"replay{driver.suffix}", driver)
    as_text = runpy.run_path(str(DRIVERS / "replay.py"))["as_text"]
    plans = {}
    for suite in suites:
        names = Names(suite, language_named(language))
        for test in suite.tests:
            plan, before = [], ()
            for step in test.script:
                calls = [*_arrangements(step, before, names), _action(step, names)]
                waiting = [names.of(each) for node in step.waiting for each in names.waiting(node)]
                happened = [names.of(each.element) for each in step.then if not each.fails]
                plan.append(
                    {"calls": list(map(as_text, calls)), "waiting": waiting, "happened": happened}
                )
                before = step.waiting
            name = " ".join((suite.process.name or suite.process.id).split())
            plans.setdefault(name, []).append(plan)
    (folder.parent / "plans.json").write_text(json.dumps(plans), "utf-8")


def _arrangements(step, before, names):
    """Every run of an automatic task, up to the last one that is not plain."""
    process = names.process
    runs = [
        ["arrange", names.of(each.element), each.data, each.fails and names.of(each.fails), False]
        for each in step.then
    ]
    for node in step.waiting:
        is_new = node not in before or node == step.element
        awaits_reply = any(flow.target == node for flow in process.messages)
        if is_new and is_automatic(process, process.node[node]) and not awaits_reply:
            runs.append(["arrange", names.of(node), {}, "", True])
    for index, call in enumerate(runs):
        if any(other[1] == call[1] and any(other[2:]) for other in runs[index:]):
            yield [*call[:3], call[3] or None, call[4]]


def _action(step, names):
    node = names.process.node[step.element]
    inputs = [step.data, [names.choice(chosen) for chosen in step.choices]]
    if node.trigger == "error" and step.on:
        return ["fail", names.of(step.on), names.of(node.id), *inputs]
    return ["trigger" if node.task.type == "receive" else step.action, names.of(node.id), *inputs]
