"""Write a test's script: what the tester does, and what follows each time."""

from collections.abc import Collection, Mapping

from ..model.behaviour import condition_of, in_order_of_trial, is_automatic, is_choice, is_forced
from ..model.process import THROWING, Branching, Flow, Process, Trigger
from ..model.script import Action, Consequence, Datum, Hop, HopKind, ManualPrecondition, ScriptStep
from ..semantics.compiler.scopes import Scopes
from ..semantics.net import Net
from .def_use import Source
from .linearise import Firing, MacroStep
from .trace import Trace, Tracer
from .values import Valuation

_NO_DATA: Mapping[str, Datum] = {}


class ScriptBuilder:
    """Writes the scripts for the walks of one run graph.

    `unsteered` names the flows whose guards are understood, but not decided by the data.
    """

    def __init__(self, process: Process, net: Net, unsteered: Collection[str]) -> None:
        self.tracer = Tracer(net)
        self.process, self.unsteered = process, unsteered
        self.scopes = Scopes(process)
        self.seen = {
            node.id
            for node in process.nodes
            if (node.kind in THROWING and node.trigger is not Trigger.LINK)
            or (is_automatic(process, node) and not self._is_scope(node.id))
        }
        self.with_listeners = {flow.id for flow in process.flows if flow.listeners}
        self._known: dict[MacroStep | tuple[MacroStep, str], ScriptStep] = {}
        self._doubts: dict[
            tuple[str, tuple[str, ...]], tuple[bool, tuple[ManualPrecondition, ...]]
        ] = {}

    def _is_scope(self, node: str) -> bool:
        return node in self.process.children and bool(self.scopes.beginnings(node)[0])

    def script(
        self, run: Trace, values: Valuation
    ) -> tuple[tuple[ScriptStep, ...], tuple[ManualPrecondition, ...]]:
        """Tests share most of their steps. Equal ones are one object, and are worked out once."""
        steered = {source.firing for source in values.given if source.element}
        steered.update(values.unsure, values.needs, values.steered)
        given = {source.firing: data for source, data in values.given.items() if not source.element}
        steps: list[ScriptStep] = []
        needs: list[ManualPrecondition] = []
        for macro_step in run.macro_steps:
            data = given.get(macro_step.firings[0], _NO_DATA)
            if steered and not steered.isdisjoint(macro_step.firings):
                step = self._step(macro_step, data, values)
            else:
                key = (macro_step, repr(data)) if data else macro_step
                if key not in self._known:
                    self._known[key] = self._step(macro_step, data, values)
                step = self._known[key]
            steps.append(step)
            needs += step.needs
        return tuple(steps), tuple(dict.fromkeys(needs))

    def _step(
        self, macro_step: MacroStep, data: Mapping[str, Datum], values: Valuation
    ) -> ScriptStep:
        first = macro_step.firings[0]
        needs: list[ManualPrecondition] = []
        action, element, on = self._action(first, needs)
        flows, choices = [], []
        then: list[Consequence] = []
        for firing in macro_step.firings:
            transition = firing.arc.move.transition
            hop, is_action = transition.hop, firing is first
            if not is_action and (consequence := self._consequence(firing, values)):
                then.append(consequence)
            unsure = values.unsure.get(firing, ())
            needs += values.needs.get(firing, ())
            if transition.skips in self.process.flow:
                needs += self._needs(self.process.flow[transition.skips], False, unsure)
            if not hop:
                continue
            if hop.flow:
                flows.append(hop.flow)
            if hop.flow in self.with_listeners:
                then.append(Consequence(hop.flow, values.given.get(Source(firing, hop.flow), {})))
            is_settled = (is_action and transition.fires) or firing in values.steered
            if not is_settled and self._is_chosen(hop, unsure, needs):
                choices.append(hop.flow or hop.target)
        return ScriptStep(
            action,
            element,
            on,
            held=first.at.is_held and action is Action.COMPLETE,
            data=data,
            choices=tuple(choices),
            then=self._worth_telling(then) if then else (),
            waiting=macro_step.waiting,
            flows=tuple(flows),
            needs=tuple(needs),
        )

    def _worth_telling(self, then: list[Consequence]) -> tuple[Consequence, ...]:
        """A listener is told only if it must set data, but then at each of the step's visits."""
        setting = {entry.element for entry in then if entry.data or entry.fails}
        return tuple([e for e in then if e.element in self.seen or e.element in setting])

    def _action(self, firing: Firing, needs: list[ManualPrecondition]) -> tuple[Action, str, str]:
        transition, node = firing.arc.move.transition, firing.at.node
        if transition.hop and transition.hop.kind is HopKind.START:
            return Action.START, transition.hop.target, ""
        if not transition.fires:
            return Action.COMPLETE, node, ""
        event = self.process.node[transition.fires]
        if event.event.condition and event.condition is None:
            needs.append(ManualPrecondition(event.id, event.event.condition))
        return Action.TRIGGER, event.id, "" if event.id == node else node

    def _consequence(self, firing: Firing, values: Valuation) -> Consequence | None:
        """What the system does at a moment after the action, if that can be seen or sets data."""
        transition, given = firing.arc.move.transition, values.given
        hop, node = transition.hop, transition.completes or transition.enters
        data = given.get(Source(firing, node), _NO_DATA) if node and given else _NO_DATA
        if hop and not hop.flow and hop.kind is HopKind.EVENT:
            is_failure = self.process.node[hop.target].trigger is Trigger.ERROR
            return Consequence(firing.at.node, data, fails=hop.target) if is_failure else None
        if node in self.seen or transition.is_work:
            return Consequence(node, data, entering=bool(transition.enters))
        return None

    def _is_chosen(
        self, hop: Hop, unsure: tuple[str, ...], needs: list[ManualPrecondition]
    ) -> bool:
        """Whether there was another way to go, and no data steers the test this way.

        `unsure` are the flows whose guards the values leave open here, as they are partly opaque.
        """
        if hop.flow:
            key = hop.flow, unsure
            if key not in self._doubts:
                self._doubts[key] = self._doubt(self.process.flow[hop.flow], unsure)
            is_open, own = self._doubts[key]
            needs += own
            return is_open
        if hop.kind is HopKind.ENTER:
            firsts, branches = self.scopes.beginnings(hop.source)
            return len(firsts) > 1 and branches is not Branching.AND
        if hop.kind is HopKind.CATCH and len(self.scopes.catchers[hop.source]) > 1:
            needs.append(ManualPrecondition(hop.source, self.process.node[hop.source].event.code))
            return True
        return False

    def _doubt(
        self, flow: Flow, unsure: tuple[str, ...]
    ) -> tuple[bool, tuple[ManualPrecondition, ...]]:
        """Whether the data leaves it open that a flow is taken, and the guards left open."""
        process, source = self.process, self.process.node[flow.source]
        needs = () if source.split is Branching.AND else self._needs(flow, True, unsure)
        if not is_choice(process, source):
            return False, needs
        if source.split is Branching.OR and not flow.default:
            return not is_forced(process, flow) and not self._is_steered(flow, unsure), needs
        is_open = False
        for other in in_order_of_trial(process.outgoing[source.id]):
            if other.default:
                continue
            is_open = is_open or not self._is_steered(other, unsure)
            if other is flow:
                break
            needs += self._needs(other, False, unsure)
        return is_open, needs

    def _is_steered(self, flow: Flow, unsure: tuple[str, ...]) -> bool:
        is_left_open = flow.id in self.unsteered or flow.id in unsure
        return not is_left_open and condition_of(self.process, flow) is not None

    def _needs(
        self, flow: Flow, holds: bool, unsure: tuple[str, ...]
    ) -> tuple[ManualPrecondition, ...]:
        """In a business diagram a guard only names an answer, which is a choice and no more."""
        if not flow.guard or flow.default or self._is_steered(flow, unsure):
            return ()
        is_code = (
            self.process.executable or flow.language or flow.guard.startswith(("${", "#{", "="))
        )
        return (
            (ManualPrecondition(flow.id, flow.guard, holds),)
            if is_code or flow.id in unsure
            else ()
        )
