"""Write a test's script: for each macro-step, what the tester does and what follows.

A branch that the data decides takes no words. Any other is listed as a choice, which the tester
must bring about. If its guard is code, that is listed too, as a manual precondition.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace

from ..model.behaviour import (
    condition_of,
    in_evaluation_order,
    is_automatic,
    is_choice,
    is_forced,
    steps_for,
)
from ..model.process import THROWING, Branching, Flow, Process, Trigger
from ..model.scoping import filters_results
from ..model.script import Action, Consequence, Datum, Hop, HopKind, ManualPrecondition, ScriptStep
from ..semantics.compiler.scopes import Scopes
from ..semantics.net import Net
from .definitions import InputPoint
from .linearise import Firing, MacroStep
from .trace import Trace
from .values import ScriptData

_NO_DATA: Mapping[str, Datum] = {}

_Preconditions = list[ManualPrecondition]
_Unsure = tuple[str, ...]  # the flows whose guards the values do not decide at one firing


def _instance_counts(macro_step: MacroStep, data: ScriptData) -> dict[str, int]:
    counts = data.on_engine.counts
    return (
        dict(counts[firing] for firing in macro_step.firings if firing in counts) if counts else {}
    )


class ScriptBuilder:
    """Writes the scripts for the walks of one reachability graph.

    `unsteered` names the flows whose guards are understood, but not decided by the data.
    """

    def __init__(self, process: Process, net: Net, unsteered: Collection[str]) -> None:
        self.net = net
        self.process, self.unsteered = process, unsteered
        self.scopes = Scopes(process)
        self.observable = {  # what a tester can see the system do
            node.id
            for node in process.nodes
            if (node.kind in THROWING and node.trigger is not Trigger.LINK)
            or (is_automatic(process, node) and not self._is_scope(node.id))
        }
        self.with_listeners = {flow.id for flow in process.flows if flow.listeners}

    def _is_scope(self, node: str) -> bool:
        return node in self.process.children and bool(self.scopes.beginnings(node)[0])

    def script(
        self, run: Trace, data: ScriptData
    ) -> tuple[tuple[ScriptStep, ...], tuple[int, ...]]:
        """Return the steps of a run, and the number of the first event of each."""
        steps: list[ScriptStep] = []
        first_events: list[int] = []
        counts: dict[str, int] = {}  # of the instances of each activity, when it last began
        for macro_step, first_event in zip(run.macro_steps, run.first_events, strict=True):
            step = self._step(macro_step, data)
            if step.action is Action.COMPLETE:
                steps += self._earlier_instances(step, steps[-1].waiting, counts.get(step.element))
            counts.update(_instance_counts(macro_step, data))
            steps.append(step)
            first_events += [first_event] * (len(steps) - len(first_events))
        return tuple(steps), tuple(first_events)

    def _earlier_instances(
        self, last: ScriptStep, waiting: tuple[str, ...], instances: int | None
    ) -> list[ScriptStep]:
        """Return a step for each instance of an activity but the last. They move no token.

        Where the engine maps or collects each instance's results, all are handed the same.
        """
        node = self.process.node[last.element]
        data = last.data if node.collects or filters_results(self.process, node) else {}
        step = ScriptStep(
            Action.COMPLETE,
            node.id,
            data=data,
            waiting=waiting,
            correlation_key=last.correlation_key,
        )
        count = steps_for(self.process, node, instances)
        return [replace(step, remaining=remaining) for remaining in range(count - 1, 0, -1)]

    def _step(self, macro_step: MacroStep, data: ScriptData) -> ScriptStep:
        """Build the step for a macro-step."""
        first = macro_step.firings[0]
        action, element, on = self._action(first)
        preconditions = self._opaque_trigger(element) if action is Action.TRIGGER else []
        flows, choices = [], []
        then: list[Consequence] = []
        for firing in macro_step.firings:
            transition = firing.arc.move.transition
            hop, is_action = transition.hop, firing is first
            if not is_action and (consequence := self._consequence(firing, data)):
                then.append(consequence)
            unsure = data.unsure.get(firing, ())
            preconditions += data.preconditions.get(firing, ())
            if transition.skips in self.process.flow:
                preconditions += self._open_guard(
                    self.process.flow[transition.skips], False, unsure
                )
            if not hop:
                continue
            if hop.flow:
                flows.append(hop.flow)
            if hop.flow in self.with_listeners:
                then.append(Consequence(hop.flow, data.given.get(InputPoint(firing, hop.flow), {})))
            if (is_action and transition.fires) or firing in data.steered_catches:
                continue  # the action or the error's code has decided this hop
            is_open, own = self._hop_choice(hop, unsure)
            preconditions += own
            if is_open:
                choices.append(hop.flow or hop.target)
        return ScriptStep(
            action,
            element,
            on,
            held=first.at.is_held and action is Action.COMPLETE,
            data=data.given.get(InputPoint(first), {}),
            choices=tuple(choices),
            then=self._worth_listing(then),
            waiting=macro_step.waiting,
            flows=tuple(flows),
            needs=tuple(preconditions),
            instance_counts=_instance_counts(macro_step, data),
            correlation_key=data.on_engine.keys.get(first, ""),
        )

    def _action(self, firing: Firing) -> tuple[Action, str, str]:
        """Return the tester's action, its element, and any node that waits while an event fires."""
        transition, node = firing.arc.move.transition, firing.at.node
        if transition.hop and transition.hop.kind is HopKind.START:
            return Action.START, transition.hop.target, ""
        if not transition.fires:
            return Action.COMPLETE, node, ""
        return Action.TRIGGER, transition.fires, "" if transition.fires == node else node

    def _opaque_trigger(self, name: str) -> _Preconditions:
        """Return the precondition for a conditional event whose condition is not understood."""
        node = self.process.node[name]
        if node.event.condition and node.condition is None:
            return [ManualPrecondition(name, node.event.condition)]
        return []

    def _consequence(self, firing: Firing, data: ScriptData) -> Consequence | None:
        """Return what the system does in a firing, if that can be seen or may set variables."""
        transition = firing.arc.move.transition
        hop, node = transition.hop, transition.completes or transition.enters
        values = data.given.get(InputPoint(firing, node), _NO_DATA) if node else _NO_DATA
        if hop and not hop.flow and hop.kind is HopKind.EVENT:
            is_failure = self.process.node[hop.target].trigger is Trigger.ERROR
            return Consequence(firing.at.node, values, fails=hop.target) if is_failure else None
        if node in self.observable or transition.is_work:
            return Consequence(node, values, entering=bool(transition.enters))
        return None

    def _worth_listing(self, then: list[Consequence]) -> tuple[Consequence, ...]:
        """Drop the listeners that set no data in this step. One that does stays for every call."""
        active = {each.element for each in then if each.data or each.fails}
        return tuple(e for e in then if e.element in self.observable or e.element in active)

    def _hop_choice(self, hop: Hop, unsure: _Unsure) -> tuple[bool, _Preconditions]:
        """Return whether a hop has an alternative that no data rules out, and its preconditions."""
        if hop.flow:
            return self._flow_choice(self.process.flow[hop.flow], unsure)
        if hop.kind is HopKind.ENTER:
            first_nodes, branching = self.scopes.beginnings(hop.source)
            return len(first_nodes) > 1 and branching is not Branching.AND, []
        if hop.kind is HopKind.CATCH and len(self.scopes.catchers[hop.source]) > 1:
            return True, [ManualPrecondition(hop.source, self.process.node[hop.source].event.code)]
        return False, []

    def _flow_choice(self, flow: Flow, unsure: _Unsure) -> tuple[bool, _Preconditions]:
        """Return whether the data leaves it open that a flow is taken, and the guards left open."""
        process, source = self.process, self.process.node[flow.source]
        if source.split is Branching.AND:
            return False, []
        preconditions = self._open_guard(flow, True, unsure)
        if not is_choice(process, source):
            return False, preconditions
        if source.split is Branching.OR and not flow.default:
            is_decided = is_forced(process, flow) or self._is_steered(flow, unsure)
            return not is_decided, preconditions
        is_open = False
        for other in in_evaluation_order(process.outgoing[source.id]):
            if other.default:
                continue
            is_open = is_open or not self._is_steered(other, unsure)
            if other is flow:
                break
            preconditions += self._open_guard(other, False, unsure)  # it is evaluated first
        return is_open, preconditions

    def _is_steered(self, flow: Flow, unsure: _Unsure) -> bool:
        """Return whether the data decides a flow's guard."""
        is_left_open = flow.id in self.unsteered or flow.id in unsure
        return not is_left_open and condition_of(self.process, flow) is not None

    def _open_guard(self, flow: Flow, holds: bool, unsure: _Unsure) -> _Preconditions:
        """Return the precondition that a guard holds or does not, if a person must see to that.

        In a business diagram a guard such as "yes" only names a choice, and gives no precondition.
        """
        if not flow.guard or flow.default or self._is_steered(flow, unsure):
            return []
        is_expression = flow.language or flow.guard.startswith(("${", "#{", "="))
        if self.process.executable or is_expression or flow.id in unsure:
            return [ManualPrecondition(flow.id, flow.guard, holds)]
        return []
