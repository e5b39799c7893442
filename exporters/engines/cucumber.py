"""A Maven project with feature files, and glue that runs them on an engine."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from ...core.model.behaviour import is_automatic, steps_for
from ...core.model.process import ACTIVITIES, THROWING, Node, NodeKind, Process, Trigger, one_line
from ...core.model.variables import on_entering, on_leaving
from .. import gherkin, script_file
from ..narrated_suite import NarratedSuite
from ..narration.language import Sentence
from ..narration.lines import KEYWORDS, Keyword, Line
from ..narration.names import Names
from ..settings import NOTICE, Part, Settings
from . import junit, maven, wiring
from .events import watched_by
from .java_names import reference
from .java_text import camel_case, string
from .steering import steered

RUNNER = maven.Runner(
    ("cucumber", *junit.RUNNER.sources),
    (
        "io.cucumber:cucumber-java:7.34.8",
        "io.cucumber:cucumber-junit-platform-engine:7.34.8",
        "org.junit.platform:junit-platform-suite:1.14.5",
        *junit.RUNNER.artifacts,  # for the wiring, and the assertions in a team's hooks
        "com.google.code.gson:gson:2.13.2",
    ),
)
_RESOURCES = "src/test/resources/priopath"


def render_parts(suites: Mapping[str, NarratedSuite], settings: Settings) -> Iterator[Part]:
    tests = maven.runnable(suites, settings)
    if not tests:
        return
    yield from maven.project_parts(RUNNER, tests, settings)
    yield Part(f"{maven.JAVA}/Steps.java", render([each.narrated for each in tests], settings))
    launcher = maven.template("RunFeaturesTest.java.txt").substitute(notice=NOTICE)
    yield Part(f"{maven.JAVA}/RunFeaturesTest.java", launcher)
    yield from wiring.render_parts(tests, settings)
    for narrated, stem, name in tests:
        feature, glossary, scripts = _resources(stem)
        yield Part(feature, gherkin.render([narrated], settings))
        yield Part(glossary, _glossary(narrated, name, settings))
        yield Part(scripts, script_file.render(narrated, settings.wording))


def own_parts(stem: str) -> list[str]:
    return [*_resources(stem), *wiring.own_parts(stem)]


def _resources(stem: str) -> list[str]:
    return [f"{_RESOURCES}/{stem}{suffix}" for suffix in (".feature", ".json", script_file.SUFFIX)]


def render(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    """The step definitions. They are the same for every model that has no wording of its own."""
    lines = []
    for sentence in Sentence:
        regex, fields = settings.language.pattern(sentence)
        method, keyword = f"step{camel_case(sentence)}", KEYWORDS[sentence]
        parameters = [f"String {field}" for field in fields]
        words = ", ".join([string(sentence), *script_file.arguments(fields)])
        lines += _definition(keyword, regex, method, parameters, f"line(null, {words})")
        if keyword is not Keyword.THEN and sentence is not Sentence.WILL_WAIT:
            parameters.append("DataTable table")
            lines += _definition(keyword, f"{regex}:", method, parameters, f"line(table, {words})")
    lines += _definition(Keyword.GIVEN, settings.language.brief_pattern, "briefLine", [], "play()")
    for number, (text, line) in enumerate(_in_modellers_words(suites).items(), 1):
        regex = re.sub(r"[\\.^$*+?()\[\]{}|]", r"\\\g<0>", text)
        table = "table" if line.has_table else "null"
        call = f"ownLine({table}, {string(line.text)})"
        parameters = ["DataTable table"] if line.has_table else []
        lines += _definition(line.keyword, regex, f"worded{number}", parameters, call)
    return maven.template("Steps.java.txt").substitute(notice=NOTICE, definitions="\n".join(lines))


def _in_modellers_words(suites: Sequence[NarratedSuite]) -> dict[str, Line]:
    """The lines that are none of our sentences, by their text in the feature file."""
    found: dict[str, Line] = {}
    for narrated in suites:
        for story in narrated.stories:
            for line in story.lines:
                if not (line.sentence or narrated.language.sentences_in(line.text)):
                    found.setdefault(line.step_text, line)
    return found


def notes(suites: Sequence[NarratedSuite], settings: Settings) -> Iterator[str]:
    return maven.notes(RUNNER, suites, settings)


def _definition(
    keyword: Keyword, regex: str, method: str, parameters: list[str], call: str
) -> list[str]:
    return [
        "",
        f"  @{keyword.title()}({string(f'^{regex}$')})",
        f"  public void {method}({', '.join(parameters)}) {{",
        f"    run.{call};",
        "  }",
    ]


def _glossary(narrated: NarratedSuite, name: str, settings: Settings) -> str:
    """What the names in a feature file stand for. Glossary.java explains the keys."""
    suite, process, names = narrated.suite, narrated.suite.process, narrated.names
    refer = partial(reference, process)
    elements = {node.id: _element(node, names) for node in process.nodes}
    for flow in process.flows:
        if flow.listeners:
            elements[refer(flow.id)] = _element(Node(flow.id, kind=NodeKind.OBJECT), names)
    choices = {flow for test in suite.tests for step in test.script for flow in step.choices}
    chosen = sorted(choices, key=refer)
    document = {
        "notice": NOTICE,
        "model": maven.model_path(process, settings),
        "process": process.id,
        "hooks": f"priopath.{name}Hooks",
        "elements": elements,
        "choices": [names.choice(flow)._asdict() | {"flow": refer(flow)} for flow in chosen],
        "steered": {test.id: list(map(refer, steered(process, test))) for test in suite.tests},
    }
    if callees := maven.callees(process, settings):
        document["callees"] = callees
    if counted := [node.id for node in process.nodes if steps_for(process, node) > 1]:
        document["counted"] = counted
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"


def _element(node: Node, names: Names) -> dict[str, Any]:
    process = names.process
    role = _role(process, node)
    sets = []
    if role == "SUB_PROCESS":
        sets += ["entering"] if on_entering(process, node) else []
        sets += ["leaving"] if on_leaving(process, node) else []
    return {
        "name": names.of(node.id),
        "role": role,
        "wording": "" if role in ("SUB_PROCESS", "OTHER") else one_line(node.step),
        "scope": node.parent,
        "watches": [] if role in ("SUB_PROCESS", "OTHER") else watched_by(process, node),
        "code": node.event.code,
        "sets": sets,
    }


def _role(process: Process, node: Node) -> str:
    if node.id in process.children:
        return "SUB_PROCESS"
    if node.kind in ACTIVITIES:
        return "AUTOMATIC_TASK" if is_automatic(process, node) else "TASK"
    if node.kind in THROWING:
        return "THROW"
    if node.kind is NodeKind.START and not node.parent:
        return "START"
    if node.trigger in (Trigger.ERROR, Trigger.ESCALATION):
        return node.trigger.name
    return "EVENT" if node.trigger not in (Trigger.NONE, Trigger.LINK) else "OTHER"
