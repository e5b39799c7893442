"""Which conditions a test decides itself, because the engine cannot decide them from its data."""

from ...core.model.process import NodeKind, Process
from ...core.model.suite import Test

# What the engines need to evaluate a condition in a script language.
SCRIPT_ENGINES = {
    "groovy": "org.apache.groovy:groovy-jsr223:4.0.28",
    "javascript": "org.openjdk.nashorn:nashorn-core:15.6",
}
_BUILT_IN = ("", "juel", "feel")


def steered(process: Process, test: Test) -> dict[str, str]:
    """The flows and conditional events that are steered, each with its condition, if it has one."""
    return _steered_flows(process, test) | _steered_events(process, test)


def _steered_flows(process: Process, test: Test) -> dict[str, str]:
    needed = {need.element for need in test.needs}
    chosen = {name for step in test.script for name in step.choices}
    found = {}
    for source in dict.fromkeys(process.flow[name].source for name in test.edges):
        flows = process.outgoing[source]
        is_free = process.node[source].kind is not NodeKind.EVENT_BASED and any(
            flow.id in chosen for flow in flows
        )
        for flow in flows:
            is_open = (
                (flow.id in needed or not _has_engine(flow.language)) if flow.guard else is_free
            )
            if is_open and not flow.default:
                found[flow.id] = flow.guard
    return found


def _steered_events(process: Process, test: Test) -> dict[str, str]:
    """Also those that the test never fires: the engine would look at them whenever data changes."""
    needed = {(need.element, need.what) for need in test.needs}
    found = {}
    for node in process.nodes:
        text = node.event.condition
        starts_process = node.kind is NodeKind.START and not node.parent
        is_known = node.condition is not None and _has_engine(node.event.language)
        if text and not starts_process and ((node.id, text) in needed or not is_known):
            found[node.id] = text
    return found


def _has_engine(language: str) -> bool:
    return language.lower() in (*_BUILT_IN, *SCRIPT_ENGINES)


def script_engines(process: Process) -> list[str]:
    """The Maven artifacts for the script conditions that the engine will evaluate."""
    languages = {flow.language.lower() for flow in process.flows if flow.condition}
    languages |= {node.event.language.lower() for node in process.nodes if node.condition}
    return [artifact for language, artifact in SCRIPT_ENGINES.items() if language in languages]
