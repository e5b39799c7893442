"""How a test ends, so that a failure never reads like a success."""

from collections.abc import Iterator

from ...core.model.behaviour import is_choice
from ...core.model.engine_profiles import profile_of
from ...core.model.process import ACTIVITIES, Flow, Node, NodeKind, Notation, Process, Trigger
from ...core.model.script import ScriptStep
from ...core.model.suite import Test
from .branches import decision
from .language import Language
from .names import Names

_ENDS = {
    Trigger.ERROR: "ends_in_error",
    Trigger.CANCEL: "ends_cancelled",
    Trigger.TERMINATE: "ends_terminated",
    Trigger.ESCALATION: "ends_escalated",
}
_PARTS = {Trigger.ERROR: "part_fails", Trigger.CANCEL: "part_cancelled"}


def final_end(process: Process, test: Test) -> Node | None:
    """The end event of a test. Only the compensation that it starts may come after it."""
    if not test.script or test.script[-1].waiting:
        return None
    for step in reversed(test.script):
        for element in (*(entry.element for entry in reversed(step.then)), step.element):
            node = process.node.get(element)
            if node is None or any(each.compensates for each in (node, *process.around(element))):
                continue
            return node if node.kind is NodeKind.END else None
    return None


def way_to(end: Node, test: Test, names: Names) -> Flow | None:
    """For an unnamed end among several, the test's flow from the last thing that tells it apart.

    That flow leaves a decision, an activity or an event.
    """
    process = names.process
    ends = [node for node in process.children[end.parent] if node.kind is NodeKind.END]
    if names.given(end.id) or len(ends) < 2:
        return None
    at = end.id
    for flow in (process.flow[edge] for edge in reversed(test.edges)):
        if flow.target == at:
            source = process.node[flow.source]
            is_event = source.kind in (NodeKind.BOUNDARY, NodeKind.CATCH)
            if is_event or source.kind in ACTIVITIES or is_choice(process, source):
                return flow
            at = source.id
    return None


def remarks_on_end(end: Node, way: Flow | None, names: Names, language: Language) -> Iterator[str]:
    """What kind of end it is, and how the test came to it if it has no name."""
    words, process = language.manual, names.process
    # A UML activity's usual end is one that terminates.
    is_usual = process.notation is Notation.UML and end.trigger is Trigger.TERMINATE
    if end.trigger in _ENDS and not is_usual:
        yield words[_ENDS[end.trigger]]
    if end.trigger is Trigger.ERROR and profile_of(process).uncaught_error_is_incident:
        yield words["ends_in_incident"]
    if way is None:
        return
    source = process.node[way.source]
    if source.attached_to and source.trigger is Trigger.ERROR:
        yield words["ends_after_failure"].format(task=names.of(source.attached_to[0]))
    elif is_choice(process, source) and source.kind is not NodeKind.EVENT_BASED:
        if answer := names.answer(way):
            yield words["ends_on_branch"].format(answer=_branch(way, answer, names, language))
    else:
        yield words["ends_after"].format(name=names.of(source.id))


def _branch(way: Flow, answer: str, names: Names, language: Language) -> str:
    return " ".join(decision(way.id, names, language)) if names.given(way.source) else answer


def failed_parts(
    step: ScriptStep, end: Node | None, way: Flow | None, names: Names, language: Language
) -> Iterator[str]:
    """The sub-processes that end badly in a step, unless the `way` to the end tells of it."""
    told = names.process.node[way.source].attached_to if way else ()
    for entry in step.then:
        node = names.process.node.get(entry.element)
        if node is None or node is end or node.kind is not NodeKind.END:
            continue
        if node.parent in told and node.trigger is Trigger.ERROR:
            continue
        if node.parent and node.trigger in _PARTS:
            yield language.manual[_PARTS[node.trigger]].format(task=names.of(node.parent))
