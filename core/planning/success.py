"""Judge each hop: whether it spoils a happy path, and how much it looks like success."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from ..model.answers import label_of
from ..model.behaviour import is_choice
from ..model.naming import known_as
from ..model.outcomes import answer_tone, is_about_failure, tone
from ..model.priorities import flow_priorities
from ..model.process import (
    ACTIVITIES,
    RANK,
    THROWING,
    Flow,
    Node,
    NodeKind,
    Notation,
    Process,
    Trigger,
)
from ..model.script import Hop, HopKind
from ..semantics.reachability import Walk

_FAULTS = Trigger.ERROR, Trigger.CANCEL, Trigger.ESCALATION, Trigger.COMPENSATION
_DETOUR, _FAILURE = 1, 1000  # any detour is nearer to success than a run that fails

# What speaks for or against a run, where each task that it does counts 2.
_TASK = 2
_GOOD_END = 10
_BAD_TASK = -12
_BAD_ANSWER = -9
_LESSER_MARK = -4
_TERMINATE = -4
_WAIT = -5
_NOT_DEFAULT = -1


class Judgement(NamedTuple):
    """What a hop means for a happy path."""

    harm: int = 0  # the run with the least is taken
    merit: int = 0  # and among those, the one with the most
    flaw: str = ""  # what a happy path should not do, as in 'waits for "A week"'


class Judge:
    """Judges the hops of one process."""

    def __init__(self, process: Process) -> None:
        self._process = process
        self._priority = flow_priorities(process)
        self._rework = set(_back_flows(process))
        self.hop = cache(self._hop)

    def judgements(self, walk: Walk) -> list[Judgement]:
        return [self.hop(arc.move.transition.hop) for arc in walk]

    def harm(self, walk: Walk) -> int:
        return sum(each.harm for each in self.judgements(walk))

    def _hop(self, hop: Hop | None) -> Judgement:
        process = self._process
        if not hop or hop.kind is HopKind.LEAVE or hop.target not in process.node:
            return Judgement()
        node, flow = process.node[hop.target], process.flow.get(hop.flow)
        name = known_as(process, node.id)
        merit = self._node_merit(node) + (self._branch_merit(flow) if flow else 0)
        if node.kind in THROWING and node.trigger in _FAULTS:
            return Judgement(_FAILURE, merit, f"throws {name}")
        if node.kind is NodeKind.END and tone(node.name) < 0:
            return Judgement(_FAILURE, merit, f"ends with {name}")
        if hop.flow in self._rework:
            return Judgement(_DETOUR, merit, f"goes back to {name}")
        if hop.kind is HopKind.EVENT or (flow and flow.interrupts):
            return Judgement(_DETOUR, merit, f"needs the event that leads to {name}")
        if flow and node.trigger is Trigger.TIMER:
            # A timer that races with other events is a time-out. Any other is only a wait.
            is_race = process.node[flow.source].kind is NodeKind.EVENT_BASED
            return Judgement(_DETOUR * is_race, merit + _WAIT, f"waits for {name}")
        return Judgement(merit=merit)

    def _node_merit(self, node: Node) -> int:
        if node.kind is NodeKind.END:
            # In UML, the usual end is one that terminates.
            is_abrupt = (
                node.trigger is Trigger.TERMINATE and self._process.notation is Notation.BPMN
            )
            return _GOOD_END if tone(node.name) > 0 else _TERMINATE * is_abrupt
        if is_about_failure(node.name) and not is_choice(self._process, node):
            return _BAD_TASK
        return _TASK if node.kind in ACTIVITIES else 0

    def _branch_merit(self, flow: Flow) -> int:
        """Compare a branch with the others of its choice, so that no choice as such costs a run."""
        source = self._process.node[flow.source]
        if not is_choice(self._process, source):
            return 0
        branches = self._process.outgoing[source.id]
        question = source.name
        if not question and len(before := self._process.incoming[source.id]) == 1:
            question = self._process.node[before[0].source].name
        tones = {each.id: answer_tone(question, label_of(each)) for each in branches}
        best_rank = min(RANK[self._priority[each.id]] for each in branches)
        return (
            _BAD_ANSWER * (tones[flow.id] < max(tones.values()))
            + _LESSER_MARK * (RANK[self._priority[flow.id]] > best_rank)
            + _NOT_DEFAULT * (not flow.default and any(each.default for each in branches))
        )


def _back_flows(process: Process) -> Iterator[str]:
    """Yield the flows that close a loop: the back edges of a depth-first search from the starts."""
    is_open: dict[str, bool] = {}  # of each node that the search has reached
    roots = sorted(
        process.nodes, key=lambda n: (not process.is_start(n), bool(process.incoming[n.id]))
    )
    for root in roots:
        if root.id in is_open:
            continue
        is_open[root.id] = True
        stack = [(root.id, iter(process.onward(root.id)))]
        while stack:
            node, following = stack[-1]
            other = next(following, None)
            if other is None:
                back = (flow for flow in process.outgoing[node] if is_open.get(flow.target))
                yield from (flow.id for flow in back if not flow.stops)
                is_open[node] = False
                stack.pop()
            elif other not in is_open:
                is_open[other] = True
                stack.append((other, iter(process.onward(other))))
