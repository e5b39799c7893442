"""The JUnit classes of a process: one that runs its tests, and one that pins its settings."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from ....core.model.process import Process
from ...settings import Part, Settings
from .. import junit, maven, wiring
from ..java_class import INDENT, in_parts
from ..java_names import JavaNames
from ..java_text import Call, chain, expression, string
from . import cases as json_cases
from .deployment import STAND_IN_JOB, Resource
from .instruction import MOVE_TOKEN, STEER, Case, Instruction

_STATES = {"IS_ACTIVE": "waitsAt", "IS_COMPLETED": "reaches", "IS_NOT_ACTIVATED": "skips"}
_IMPORTS = {
    r"[ (]flow\(": "static priopath.driver.Values.flow",
    r"[ (]list\(": "static priopath.driver.Values.list",
    r"[ (]map\(": "static priopath.driver.Values.map",
    r"\n  @Disabled": "org.junit.jupiter.api.Disabled",
    r"\n  @DisplayName": "org.junit.jupiter.api.DisplayName",
    r"\n  @Tag": "org.junit.jupiter.api.Tag",
    r"\n  @Test": "org.junit.jupiter.api.Test",
    r"new CptDeployment": "priopath.driver.CptDeployment",
    r"extends CptTests": "priopath.driver.CptTests",
    r"new CptWiring": "priopath.driver.CptWiring",
}


def class_name(name: str, part: str = "") -> str:
    """Without the underscore, it could be JUnit's class for a model called order-cpt."""
    return f"{name}_Cpt{part.title()}Test"


def path_of(name: str, part: str = "") -> str:
    return f"{maven.JAVA}/{class_name(name, part)}.java"


def test_class(
    tests: maven.Runnable,
    cases: Mapping[str, Case],
    resources: Iterable[Resource],
    settings: Settings,
) -> Part:
    """Each case has a method, so that it has tags, and a name that every report keeps."""
    narrated, suite = tests.narrated, tests.narrated.suite
    name, names = class_name(tests.name, suite.part), JavaNames(suite.process)
    lines = [
        f"class {name} extends CptTests {{",
        f"  private static final String CASES = {string(json_cases.path_of(tests.stem))};",
        "",
        f"  {name}() {{",
        "    super(",
        f"        new CptDeployment({_model(suite.process, settings)})",
    ]
    for each in resources:
        lines.append(f"            .{'after' if each.is_tagged else 'with'}({string(each.path)})")
    lines[-1] += ");"
    lines.append("  }")
    names.reserve("CASES")
    for test in suite.tests:
        case = cases[test.id]
        lines.append("")
        if case.gaps:
            lines.append(f"  @Disabled({junit.quoted(' '.join(case.gaps))})")
        lines += junit.method_head(test, narrated.titles[test.id], narrated.traces[test.id])
        if case.beyond_json and not case.gaps:
            lines += map(_comment, case.beyond_json)
            lines += in_parts(test.id, _statements(case.instructions, names))
        else:
            lines.append(f"{INDENT}run.play(CASES, {string(test.reference)});")
        lines.append("  }")
    return Part(path_of(tests.name, suite.part), _source(lines, names))


def wiring_class(tests: maven.Runnable, settings: Settings) -> Part:
    process = tests.narrated.suite.process
    names = JavaNames(process)
    lines = [
        f"class {class_name(tests.name, 'wiring')} {{",
        f"  private final CptWiring run = new CptWiring({_model(process, settings)});",
        *wiring.method(process.wiring, names),
    ]
    return Part(path_of(tests.name, "wiring"), _source(lines, names))


def _comment(text: str) -> str:
    """Escaped as a literal is, so that it cannot become code."""
    return f"{INDENT}// " + junit.quoted(text)[1:-1].replace('\\"', '"')


def _model(process: Process, settings: Settings) -> str:
    return f"{string(maven.model_path(process, settings))}, {string(process.id)}"


def _source(lines: Sequence[str], names: JavaNames) -> str:
    body = "\n".join([*lines, *names.closing_lines(), "}"])
    imports = [f"import {name};" for use, name in _IMPORTS.items() if re.search(use, body)]
    return "\n".join([maven.HEADER, "package priopath;", "", *imports, "", body]) + "\n"


def _statements(instructions: Sequence[Instruction], names: JavaNames) -> Iterator[list[str]]:
    """A statement for each action, with the assertions that follow it."""
    calls: list[Call] = []
    for each in json.loads(json_cases.as_json(instructions)):  # dates are texts, as in the file
        if each["type"].startswith("ASSERT"):
            method, arguments = _assertion(each, names)
            if calls and calls[-1][0] == method and method in _STATES.values():
                arguments = [*calls.pop()[1], *arguments]
            calls.append((method, arguments))
            continue
        if calls:
            yield chain("run", calls, INDENT)
        calls = []
        if each["type"] != "MOCK_DMN_DECISION":
            for name, value in each.get("variables", {}).items():
                calls.append(
                    ("with", [string(name), "null" if value is None else expression(value)])
                )
        calls.append(_on_job(each, names) if "jobSelector" in each else _action(each, names))
    yield chain("run", calls, INDENT)


def _assertion(instruction: Instruction, names: JavaNames) -> Call:
    match instruction:
        case {"elementSelectors": [{"elementId": element}], "state": state}:
            return _STATES[state], [names(element)]
        case {"elementSelector": {"elementId": element}, "amount": amount}:
            return "hasPassed", [names(element), str(amount)]
        case {"elementSelector": {"elementId": element}, "variables": variables}:
            return "hasInputs", [names(element), expression(variables)]
        case {"userTaskSelector": {"elementId": element}, "assignee": assignee}:
            return "assigns", [names(element), string(assignee)]
    return "hasIncident" if instruction.get("hasActiveIncidents") else "ends", []


def _on_job(instruction: Instruction, names: JavaNames) -> Call:
    job = instruction["jobSelector"]
    if job.get("jobType") == STAND_IN_JOB:
        noun, arguments = "Call", [string(job["processDefinitionId"])]
    else:
        job_type = string(job["jobType"]) if "jobType" in job else "null"
        noun, arguments = "Job", [names(job["elementId"]), job_type]
    match instruction:
        case {"errorCode": code}:
            return f"fail{noun}", [*arguments, string(code)]
        case {"activateElements": elements}:
            return "begin", [arguments[0], *(names(each["elementId"]) for each in elements)]
        case {"completionConditionFulfilled": True}:
            return "finish", arguments[:1]
    return f"complete{noun}", arguments


def _action(instruction: Instruction, names: JavaNames) -> Call:
    kind = instruction["type"]
    if kind == STEER:
        return "steer", [names(instruction["flow"]), expression(instruction["taken"])]
    if kind == MOVE_TOKEN:
        source = names(instruction["from"]) if instruction["from"] else "null"
        return "moveToken", [source, *map(names, instruction["to"])]
    match instruction:
        case {"processDefinitionSelector": _}:
            firsts = instruction.get("startInstructions", [])
            return "start", [names(each["elementId"]) for each in firsts]
        case {"userTaskSelector": {"elementId": element}}:
            return "completeTask", [names(element)]
        case {"decisionDefinitionId": decision, "variables": result}:
            return "mockDecision", [string(decision), expression(result)]
        case {"elementSelector": {"elementId": scope}}:
            return "updateIn", [names(scope)]
        case {"name": name}:
            return "publish", [string(name), string(instruction.get("correlationKey", ""))]
    methods = {
        "BROADCAST_SIGNAL": ("broadcast", "signalName"),
        "INCREASE_TIME": ("increaseTime", "duration"),
        "SET_TIME": ("setTime", "time"),
        "MOCK_JOB_WORKER_COMPLETE_JOB": ("mockListener", "jobType"),
        "UPDATE_VARIABLES": ("update",),
    }
    method, *keys = methods[kind]
    return method, [string(instruction[key]) for key in keys]
