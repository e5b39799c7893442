"""Find the splits that are not drawn as they are meant, and the decisions that lack words."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import combinations

from ..diagnostics import Code, Diagnostic, Hint
from ..graphs import reachable
from ..model.answers import contradict, label_of, opposite
from ..model.behaviour import condition_of, is_choice
from ..model.naming import known_as
from ..model.process import (
    ACTIVITIES,
    GATEWAYS,
    Branching,
    Flow,
    Node,
    NodeKind,
    Process,
    Trigger,
    diagnostic,
    with_diagnostics,
)


def without_twin_flows(process: Process) -> Process:
    """Leave out a flow into a decision that is drawn twice, unless an engine would take both.

    With both, one action would put the question twice, and a test could give it two answers.
    """
    if process.executable:
        return process
    first: dict[tuple[str, str], Flow] = {}
    twins, warnings = set(), []
    for flow in process.flows:
        source, target = process.node[flow.source], process.node[flow.target]
        is_doubled = source.split is Branching.AND and source.kind not in GATEWAYS
        if not (is_doubled and target.kind is NodeKind.EXCLUSIVE and is_choice(process, target)):
            continue
        kept = first.setdefault((source.id, target.id), flow)
        has_more = flow.step or flow.expected or flow.priority not in (None, kept.priority)
        if kept is not flow and not has_more:
            twins.add(flow.id)
            message = "this flow is drawn twice, and tests take it once. Remove one."
            warnings.append(diagnostic(Code.DOUBLE_FLOW, kept, message))
    if not twins:
        return process
    flows = tuple(flow for flow in process.flows if flow.id not in twins)
    return with_diagnostics(replace(process, flows=flows), warnings)


def faulty_forks(process: Process, taken: Collection[str]) -> Iterator[Diagnostic]:
    """Warn of each parallel split that has answers, or whose branches merge without a join.

    `taken` holds the flows that some run takes.
    """
    for node in process.nodes:
        flows = process.outgoing[node.id]
        if node.split is not Branching.AND or len(flows) < 2:
            continue
        if answers := _contradiction(flows):
            message = (
                f'its flows say "{answers[0]}" and "{answers[1]}", but it takes all of them at '
                "once. Make it an exclusive decision, or remove the answers."
            )
            yield diagnostic(Code.ANSWERS_ON_PARALLEL, node, message)
        if task := _done_twice(process, [flow for flow in flows if flow.id in taken]):
            message = (
                f"its branches merge without a join, so {known_as(process, task)} runs twice. "
                "Join them with a parallel gateway, or make this an exclusive decision."
            )
            yield diagnostic(Code.UNJOINED_SPLIT, node, message)


def _contradiction(flows: list[Flow]) -> tuple[str, str] | None:
    labels = dict.fromkeys(filter(None, map(label_of, flows)))
    return next((pair for pair in combinations(labels, 2) if contradict(*pair)), None)


def _done_twice(process: Process, flows: list[Flow]) -> str:
    """Return the first activity that two branches cannot avoid, or "".

    It does not count if the first token to pass it ends all others: that is a race.
    """
    branches = {flow.target: _branch(process, flow) for flow in flows}
    reached_by: dict[str, list[str]] = {}
    for first, nodes in branches.items():
        for name in nodes:
            reached_by.setdefault(name, []).append(first)
    for name, firsts in reached_by.items():
        if len(firsts) < 2 or process.node[name].kind not in ACTIVITIES:
            continue
        certain = [first for first in firsts if _must_pass(process, first, branches[first], name)]
        if len(certain) > 1 and _may_end_alone(process, name):
            return name
    return ""


def _branch(process: Process, flow: Flow) -> dict[str, None]:
    """Return the nodes that a flow's token gets to by itself, before it is back at the split.

    It passes a join only if it feeds all of its flows. Nor does it pass an event, which may never
    come.
    """
    nodes: dict[str, None] = {}
    arrived = {flow.id}
    queue = [flow.target]
    for name in queue:
        node, incoming = process.node[name], process.incoming[name]
        is_join = node.join is not Branching.XOR or node.kind is NodeKind.PARALLEL
        waits = is_join and not all(each.id in arrived for each in incoming)
        if name in nodes or name == flow.source or waits or node.kind is NodeKind.CATCH:
            continue
        nodes[name] = None
        arrived.update(each.id for each in process.outgoing[name])
        queue += process.next_nodes(name)
    return nodes


def _must_pass(process: Process, first: str, branch: Collection[str], task: str) -> bool:
    """Return whether a token can neither end nor leave its branch before it comes to a task."""

    def onward(name: str) -> list[str]:
        return process.next_nodes(name) if name in branch and name != task else []

    return all(name == task or onward(name) for name in reachable([first], onward))


def _may_end_alone(process: Process, node: str) -> bool:
    """Return whether a token can go from a node to an end that leaves the other tokens alone."""

    def onward(name: str) -> list[str]:
        is_cancelling = any(flow.interrupts for flow in process.outgoing[name])
        return [] if is_cancelling else process.next_nodes(name)

    ends = [name for name in reachable([node], onward) if not process.next_nodes(name)]
    cancelling = (Trigger.TERMINATE, Trigger.ERROR, Trigger.CANCEL)
    return any(process.node[name].trigger not in cancelling for name in ends)


def unlabelled_decisions(process: Process) -> Iterator[Diagnostic]:
    """Give one hint for each decision whose branches a step can tell only by where they lead."""
    for node in process.nodes:
        if not is_choice(process, node) or node.kind is NodeKind.EVENT_BASED:
            continue
        flows = process.outgoing[node.id]
        if all(flow.default or condition_of(process, flow) is not None for flow in flows):
            continue  # the data decides
        labels = [label_of(flow) for flow in flows]
        if labels.count("") > 1:
            cure = "Label its flows."
        elif any(map(opposite, labels)) and not _has_question(process, node):
            cure = "Name it with the question that its flows answer."
        else:
            continue
        message = f"nothing says what decides here, so steps say where each branch leads. {cure}"
        yield diagnostic(Hint.UNLABELLED_DECISION, node, message)


def _has_question(process: Process, node: Node) -> bool:
    """Return whether a decision has a name, or the one activity before it asks the question."""
    before = [process.node[flow.source] for flow in process.incoming[node.id]]
    is_asked = len(before) == 1 and before[0].kind in ACTIVITIES and "?" in before[0].name
    return bool(node.name.strip()) or is_asked
