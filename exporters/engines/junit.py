"""A Maven project with a JUnit class for each process."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from ...core.errors import PriopathError
from ...core.model.process import (
    ACTIVITIES,
    THROWING,
    Branching,
    Node,
    NodeKind,
    Process,
    Trigger,
    one_line,
)
from ...core.model.script import Action, Consequence, ScriptStep
from ...core.model.suite import Test
from ..narrated_suite import NarratedSuite
from ..settings import Part, Settings
from . import maven
from .counters import misspelt_counters, without
from .events import has_race
from .java_names import JavaNames
from .java_text import Call, camel_case, chain, expression, string
from .steering import steered
from .task_order import branches, is_task

RUNNER = maven.Runner("junit", ("org.junit.jupiter:junit-jupiter:5.14.5",))
_INDENT = "    "
_MAX_CHARACTERS = 20_000  # of one method's source, which keeps it well below Java's 64 kB of code
_MAX_QUOTED = 200  # characters of a name or a condition in a comment
_MAX_PINNED = 10_000  # characters of a setting's value. Java's limit for a text is 64 kB
_IMPORTS = """\
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.ResourceLock;
import priopath.driver.JUnitRun;"""


def render_parts(suites: Mapping[str, NarratedSuite], settings: Settings) -> Iterator[Part]:
    tests = maven.runnable(suites, settings)
    yield from maven.project_parts(RUNNER, tests, settings)
    for narrated, _, name in tests:
        path = f"{maven.JAVA}/{_class_name(name, narrated.suite.is_part)}.java"
        yield Part(path, _test_class(name, narrated, settings))


def own_parts(stem: str) -> list[str]:
    name = maven.java_name(stem.removesuffix(".changed"))
    return [f"{maven.JAVA}/{_class_name(name, stem.endswith('.changed'))}.java"]


def render(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    """The test classes alone, to be read."""
    tests = maven.runnable({each.suite.process.id: each for each in suites}, settings)
    if not tests:
        raise PriopathError(" ".join(notes(suites, settings)))
    return "\n".join(_test_class(name, narrated, settings) for narrated, _, name in tests)


def notes(suites: Sequence[NarratedSuite], settings: Settings) -> Iterator[str]:
    return maven.notes(RUNNER, suites, settings)


def _class_name(name: str, is_part: bool) -> str:
    return f"{name}ChangedTest" if is_part else f"{name}Test"


def _test_class(name: str, narrated: NarratedSuite, settings: Settings) -> str:
    suite, process = narrated.suite, narrated.suite.process
    model = string(maven.model_path(process, settings))
    names = JavaNames(process)
    methods = _wiring_method(process, names)
    for test in suite.tests:
        methods += _test_method(process, names, test, narrated.titles[test.id])
    body = "\n".join(methods)
    helpers = [h for h in ("date", "flow", "list", "map") if re.search(rf"[ (]{h}\(", body)]
    constants = [f"  {each}" for each in names.declarations()]
    lines = [maven.HEADER, f"// Your own code goes into {name}Hooks.java.", "package priopath;", ""]
    if helpers:
        lines += [*(f"import static priopath.driver.Values.{each};" for each in helpers), ""]
    lines += [
        _IMPORTS,
        "",
        '@ResourceLock("priopath")',
        f"class {_class_name(name, suite.is_part)} {{",
        "  @RegisterExtension",
        "  final JUnitRun run =",
        f"      new JUnitRun({model}, {string(process.id)}, new {name}Hooks());",
        body,
        *(["", "  // The ids of the elements, by their names.", *constants] if constants else []),
        "}",
    ]
    return "\n".join(lines) + "\n"


def _wiring_method(process: Process, names: JavaNames) -> list[str]:
    """The one test that pins each setting. It has no id, as it is no path."""
    pins: dict[str, list[Call]] = {}
    for element, setting, value, _ in process.wiring:
        text = re.sub(r"[ \t\r\n]+", " ", value).strip(" ")
        text = text if len(text) <= _MAX_PINNED else text[:_MAX_PINNED] + "***"
        pins.setdefault(element, []).append(("has", [string(setting), string(text)]))
    statements = []
    for element, calls in pins.items():
        statements.append(chain("run", [("pin", [names(element)]), *calls], _INDENT))
    statements.append([f"{_INDENT}run.checkWiring();"])
    lines = ["", "  @Test", '  @Tag("high")', '  @Tag("wiring")', "  void wiring() {"]
    return [*lines, *_in_parts("wiring", statements), "  }"]


def _test_method(process: Process, names: JavaNames, test: Test, title: str) -> list[str]:
    race = "race" if has_race(process, test) else ""
    conditions, misspelt = steered(process, test), misspelt_counters(process)
    script = [without(misspelt, step) for step in test.script]
    return [
        "",
        "  @Test",
        *(f'  @Tag("{tag}")' for tag in (test.priority, test.tag, race) if tag),
        f"  @DisplayName({string(f'{title} ({test.reference})')})",
        f"  void {_method_name(test, title)}() {{",
        *(f"{_INDENT}// Left out, as it seems a misspelt counter: {string(m)}" for m in misspelt),
        *_preamble(names, test, conditions),
        *_in_parts(test.id, [_statement(process, names, step) for step in script]),
        "  }",
    ]


def _in_parts(method: str, statements: Iterable[list[str]]) -> list[str]:
    """The body of a method, which goes on in further methods where it grows too long."""
    lines: list[str] = []
    size, parts = 0, 1
    for statement in statements:
        size += sum(map(len, statement))
        if size > _MAX_CHARACTERS and lines:
            size, parts = sum(map(len, statement)), parts + 1
            rest = f"{method}Part{parts}()"
            lines += [f"{_INDENT}{rest};", "  }", "", f"  private void {rest} {{"]
        lines += statement
    return lines


def _method_name(test: Test, title: str) -> str:
    """A title that begins with a digit gets a word before it, or it would read as a revision."""
    words = camel_case(title)
    if words[:1].isdigit():
        words = f"case{words}"
    return f"{test.identifier}_{words[:1].lower()}{words[1:]}".removesuffix("_")


def _preamble(names: JavaNames, test: Test, conditions: Mapping[str, str]) -> list[str]:
    """Says which conditions the test steers, and what else priopath could not supply."""
    lines = []
    for need in test.needs:
        if need.element not in conditions:
            lines.append(f"{_INDENT}// Left out, as it calls your own code: {_quoted(need.what)}")
    for element, condition in conditions.items():
        reason = f"has no data for {_quoted(condition)}" if condition else "finds no condition"
        lines.append(f"{_INDENT}// Steered, as priopath {reason}.")
        lines += chain("run", [("steer", [names(element)])], _INDENT)
    return lines


def _statement(process: Process, names: JavaNames, step: ScriptStep) -> list[str]:
    calls = [_action(process, names, step)]
    for variable, value in step.data.items():
        calls.append(("with", [string(variable), "null" if value is None else expression(value)]))
    chosen = [process.node[name] for name in step.choices if name in process.node]
    if begun := [names(node.id) for node in chosen if node.kind in ACTIVITIES]:
        calls.append(("begins", begun))
    calls += _consequences(process, names, step.then)
    calls += _route(process, names, step)
    nodes = [process.node[each.element] for each in step.then if each.element in process.node]
    if reached := [names(node.id) for node in nodes if _is_seen_event(node)]:
        calls.append(("reaches", reached))
    calls.append(("waitsAt", list(map(names, step.waiting))) if step.waiting else ("ends", []))
    node = process.node[step.element]
    name = one_line(node.name) or node.detail
    is_told = name in ("", node.id) or names.is_constant(node.id)
    comment = [] if is_told else [f"{_INDENT}// {_quoted(name)}"]
    return comment + chain("run", calls, _INDENT)


def _route(process: Process, names: JavaNames, step: ScriptStep) -> list[Call]:
    """The order on each of several branches, and the flow that is taken at each choice."""
    calls: list[Call] = []
    if (rows := branches(process, step)) is not None:
        calls.append(("inParallel", []))
        calls += [("inOrder", list(map(names, row))) for row in rows]
    if decided := [names(flow) for flow in step.flows if _is_decided(process, flow)]:
        calls.append(("takes", decided))
    return calls


def _is_decided(process: Process, flow: str) -> bool:
    """Whether a flow is one of a choice. All others follow from the tasks and events of a step."""
    source = process.node[process.flow[flow].source]
    is_choice = source.split is not Branching.AND and source.kind is not NodeKind.EVENT_BASED
    return is_choice and len(process.outgoing[source.id]) > 1


def _is_seen_event(node: Node) -> bool:
    return node.kind in THROWING and node.trigger is not Trigger.LINK


def _action(process: Process, names: JavaNames, step: ScriptStep) -> Call:
    node = process.node[step.element]
    if step.action is Action.TRIGGER and step.on:
        if node.trigger is Trigger.ERROR:
            return "fail", [names(step.on), _code(node)]
        if node.trigger is Trigger.ESCALATION:
            return "escalate", [names(step.on), _code(node)]
    return step.action.value, [names(node.id)]


def _consequences(process: Process, names: JavaNames, then: Sequence[Consequence]) -> list[Call]:
    calls: list[Call] = []
    plain: list[str] = []  # the arguments of the last call, while more tasks can join it
    for entry in then:
        is_done = is_task(process, entry.element)
        element, data = names(entry.element), [expression(entry.data)] if entry.data else []
        if entry.fails:
            calls.append(("fails", [element, _code(process.node[entry.fails]), *data]))
        elif is_done and data:
            calls.append(("does", [element, *data]))
        elif is_done and calls and calls[-1][1] is plain:
            plain.append(element)
        elif is_done:
            plain = [element]
            calls.append(("does", plain))
        elif any(other.data for other in then if other.element == entry.element):
            method = "setsOnEntering" if entry.entering else "sets"
            calls.append((method, [element, expression(entry.data)]))
    return calls


def _code(catcher: Node) -> str:
    return string(catcher.event.code) if catcher.event.code else "JUnitRun.ANY_CODE"


def _quoted(text: str) -> str:
    text = one_line(text)
    return string(text if len(text) <= _MAX_QUOTED else text[:_MAX_QUOTED] + "...")
