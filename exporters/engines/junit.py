"""A Maven project with a JUnit class for each process."""

from collections.abc import Iterator, Mapping, Sequence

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
from ..settings import Part, Settings, split_stem
from ..tags import requirement_tags, smoke_tag
from . import maven, wiring
from .counters import misspelt_counters, without
from .events import has_race
from .java_class import INDENT, in_parts, java_class
from .java_names import JavaNames
from .java_text import Call, camel_case, chain, expression, string
from .steering import steered
from .task_order import branches, is_task

RUNNER = maven.Runner(("junit",), ("org.junit.jupiter:junit-jupiter:5.14.5",))
_MAX_QUOTED = 200  # characters of a name or a condition in a comment


def render_parts(suites: Mapping[str, NarratedSuite], settings: Settings) -> Iterator[Part]:
    tests = maven.runnable(suites, settings)
    yield from maven.project_parts(RUNNER, tests, settings)
    yield from _classes(tests, settings)


def own_parts(stem: str) -> list[str]:
    whole, part = split_stem(stem)
    path = f"{maven.JAVA}/{class_name(maven.java_name(whole), part)}.java"
    return [path, *wiring.own_parts(stem)]


def render(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    """The test classes alone, to be read."""
    tests = maven.runnable({each.suite.process.id: each for each in suites}, settings)
    if not tests:
        raise PriopathError(" ".join(notes(suites, settings)))
    return "\n".join(part.text for part in _classes(tests, settings))


def notes(suites: Sequence[NarratedSuite], settings: Settings) -> Iterator[str]:
    return maven.notes(RUNNER, suites, settings)


def class_name(name: str, part: str = "") -> str:
    return f"{name}{part.title()}Test"


def _test_class(tests: maven.Runnable, settings: Settings) -> Part:
    suite, titles = tests.narrated.suite, tests.narrated.titles
    name, names = class_name(tests.name, suite.part), JavaNames(suite.process)
    traces = tests.narrated.traces
    methods = []
    for test in suite.tests:
        methods += _test_method(suite.process, names, test, titles[test.id], traces[test.id])
    text = java_class(name, tests, names, methods, settings, maven.callees(suite.process, settings))
    return Part(f"{maven.JAVA}/{name}.java", text)


def _classes(tests: Sequence[maven.Runnable], settings: Settings) -> Iterator[Part]:
    yield from (_test_class(each, settings) for each in tests)
    yield from wiring.render_parts(tests, settings)


def _test_method(
    process: Process, names: JavaNames, test: Test, title: str, traces: Sequence[str]
) -> list[str]:
    race = "race" if has_race(process, test) else ""
    conditions, misspelt = steered(process, test), misspelt_counters(process)
    script = [without(misspelt, step) for step in test.script]
    return [
        "",
        *method_head(test, title, traces, race),
        *(f"{INDENT}// Left out, as it seems a misspelt counter: {string(m)}" for m in misspelt),
        *_preamble(names, test, conditions),
        *_counting(names, test),
        *in_parts(test.id, [_statement(process, names, step) for step in script]),
        "  }",
    ]


def method_head(test: Test, title: str, traces: Sequence[str], tag: str = "") -> list[str]:
    return [
        "  @Test",
        *(f'  @Tag("{each}")' for each in (test.priority, smoke_tag(test), test.tag, tag) if each),
        *(f"  @Tag({string(each)})" for each in requirement_tags(traces)),
        f"  @DisplayName({string(f'{title} ({test.reference})')})",
        f"  void {method_name(test, title)}() {{",
    ]


def method_name(test: Test, title: str) -> str:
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
            lines.append(f"{INDENT}// Left out, as it calls your own code: {quoted(need.what)}")
    for element, condition in conditions.items():
        reason = f"has no data for {quoted(condition)}" if condition else "finds no condition"
        lines.append(f"{INDENT}// Steered, as priopath {reason}.")
        lines += chain("run", [("steer", [names(element)])], INDENT)
    return lines


def _counting(names: JavaNames, test: Test) -> Iterator[str]:
    for activity in dict.fromkeys(step.element for step in test.script if step.remaining):
        yield from chain("run", [("countInstances", [names(activity)])], INDENT)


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
    comment = [] if is_told else [f"{INDENT}// {quoted(name)}"]
    return comment + chain("run", calls, INDENT)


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


def quoted(text: str) -> str:
    text = one_line(text)
    return string(text if len(text) <= _MAX_QUOTED else text[:_MAX_QUOTED] + "...")
