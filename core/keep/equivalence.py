"""Decide whether the run nearest to a stored test is still the same test case, and if not, why."""

from collections.abc import Iterable

from ..model.process import Flow, Node, NodeKind, Process, Trigger, one_line
from ..model.suite import Test
from ..semantics.reachability import Walk
from .alignment import Alignment, is_chosen
from .versions import Versions


def flows_of(process: Process, walk: Walk) -> list[Flow]:
    hops = (arc.move.transition.hop for arc in walk)
    return [process.flow[hop.flow] for hop in hops if hop and hop.flow]


def why_another_case(versions: Versions, test: Test, alignment: Alignment) -> str:
    """Return why the aligned run is another test case, or "" if it is the same.

    It is another if it ends differently, has lost most of its nodes, or changes one of its choices.
    """
    then, now = versions.then, versions.now
    old = [then.flow[edge] for edge in test.edges if edge in then.flow]
    new = flows_of(now, alignment.walk)
    if outcome := _other_outcome(versions, _ends(then, old), _ends(now, new)):
        return outcome
    if _most_is_gone(versions, test, alignment):
        return "most of its flows are gone"
    taken, left = {flow.id for flow in new}, {flow.source for flow in new}
    for flow in old:
        if is_chosen(then, flow) and versions.has_same_ends(flow):
            same = now.flow[versions.flow[flow.id]]
            place = (*now.node[same.source].attached_to, same.source)[0]
            if same.id not in taken and place in left:
                return f"it would have to go another way at {versions.names.now(place)}"
    return ""


def _most_is_gone(versions: Versions, test: Test, alignment: Alignment) -> bool:
    """Return whether the run keeps less than half of the test.

    Flows are counted by the nodes that they lead to, since modellers redraw flows so often.
    """
    then = versions.then
    targets = [then.flow[edge].target if edge in then.flow else "" for edge in test.edges]
    reached = sum(
        anchor.element == (False, versions.node.get(targets[anchor.position]))
        for anchor in alignment.passed
    )
    return 2 * reached < len(targets)


def _ends(process: Process, flows: Iterable[Flow]) -> list[Node]:
    targets = (process.node[flow.target] for flow in flows)
    return [node for node in targets if node.kind is NodeKind.END]


def _other_outcome(versions: Versions, old: list[Node], new: list[Node]) -> str:
    """Describe how the run ends differently, or return "" if no end has replaced another.

    An end that is only added or only left out belongs to a branch beside the main one.
    """
    then, now = versions.then, versions.now
    alike = {(a.id, b.id) for a in old for b in new if _is_same_outcome(versions, a, b)}
    had, has = {a for a, _ in alike}, {b for _, b in alike}
    lost = [end for end in old if end.id not in had and _is_final(then, end)]
    found = [end for end in new if end.id not in has and _is_final(now, end)]
    if not (lost and found):
        return ""
    names = versions.names
    return f"it would end with {names.now(found[-1].id)}, not {names.then(lost[-1].id)}"


def _is_final(process: Process, end: Node) -> bool:
    """Return whether an end is the process's own, not that of an ordinary sub-process."""
    return all(scope.triggered_by_event for scope in process.around(end.id))


def _is_same_outcome(versions: Versions, old: Node, new: Node) -> bool:
    """Return whether two ends mean the same: they are one node, share a name, or were redrawn."""
    if versions.node.get(old.id) == new.id:
        return True
    if (old.trigger is Trigger.ERROR) != (new.trigger is Trigger.ERROR):
        return False
    if old.name and new.name:
        return one_line(old.name).casefold() == one_line(new.name).casefold()
    is_redrawn = old.id not in versions.node and new.id in versions.edit.added
    return is_redrawn or not (old.name or new.name)


def where_it_breaks(versions: Versions, test: Test, alignment: Alignment | None) -> str:
    """Describe the first flow of a test that the edit has broken, or return "" if there is none."""
    changed = [position for position, edge in enumerate(test.edges) if not versions.is_intact(edge)]
    lost = [position for position in changed if _is_lost(versions, test.edges[position])]
    skipped = [anchor.position for anchor in alignment.skipped] if alignment else []
    broken = sorted(lost + skipped) or changed  # a repairable flow is the last resort
    if not broken:
        return ""
    edge = test.edges[broken[0]]
    flow = versions.names.then(edge) if edge in versions.then.flow else f"the flow {edge}"
    return f"it breaks at step {test.step_at(broken[0])}, {flow}"


def _is_lost(versions: Versions, edge: str) -> bool:
    """Return whether the node that a stored flow leads to is gone."""
    flow = versions.then.flow.get(edge)
    return flow is None or flow.target not in versions.node
