"""Work out what Camunda 8 makes of a test's data: correlation keys, and numbers of instances.

A message is only received with the key that the engine computed as it began to wait, and a
multi-instance activity ends only when each of its instances has. Both may come from a variable that
mappings have copied, so this follows the values that the test gives along its run.
"""

import re
from collections.abc import Mapping

from msgspec import Struct, field

from ..model.data import flattened, is_part
from ..model.engine_profiles import profile_of
from ..model.process import Node
from ..model.script import Datum, HopKind
from ..model.variables import Effect, evaluated
from ..planning.data.guards import Guards
from ..planning.data.inferred_types import events_subscribed_at
from .definitions import InputPoint
from .linearise import Firing
from .trace import Trace

_OPERAND = r'"[^"\\]*"|string\(\s*[\w.]+\s*\)|[\w.]+'
_CONCATENATION = re.compile(rf"=\s*(?:{_OPERAND})(?:\s*\+\s*(?:{_OPERAND}))*\s*")


class EngineValues(Struct):
    keys: dict[Firing, str] = field(default_factory=dict)  # by the action that sends the message
    # By the firing that gets to an activity: the activity, and its number of instances.
    counts: dict[Firing, tuple[str, int]] = field(default_factory=dict)


def acted_on(action: Firing) -> str:
    """Return the event or the activity to which an action hands its variables."""
    transition = action.arc.move.transition
    if transition.hop and transition.hop.kind is HopKind.START:
        return transition.hop.target
    return transition.fires or action.at.node


def catcher_of(firing: Firing) -> str:
    """Return the event that gets the variables of a task which fails by itself, or else ""."""
    transition = firing.arc.move.transition
    hop = transition.hop
    return hop.target if hop and hop.kind is HopKind.EVENT and transition.completes else ""


def engine_values(
    run: Trace, guards: Guards, given: Mapping[InputPoint, Mapping[str, Datum]]
) -> EngineValues:
    """Return the keys and the numbers of a run, as far as literals and copies decide them."""
    found, process = EngineValues(), guards.process
    if not profile_of(process).maps_results:
        return found
    variables = _Variables(guards)
    subscribed: dict[str, str] = {}  # the key of each event that waits
    for macro_step in run.macro_steps:
        action = macro_step.firings[0]
        actor = acted_on(action)
        if key := subscribed.get(actor):
            found.keys[action] = key
        variables.assign(given.get(InputPoint(action), {}), actor)
        for firing in macro_step.firings:
            transition = firing.arc.move.transition
            if name := transition.completes or transition.enters:
                variables.assign(
                    given.get(InputPoint(firing, name), {}), catcher_of(firing) or name
                )
                for effect in guards.node_effects(transition):
                    variables.apply(effect, process.node[name], bool(transition.enters))
            if macro_step is run.macro_steps[0] and transition.completes == actor:
                subscribed |= variables.keys_of(events_subscribed_at(process, ""))
            hop = transition.hop
            if hop and hop.kind in (HopKind.FLOW, HopKind.ENTER, HopKind.COMPENSATE):
                node = process.node[hop.target]
                if (count := variables.instances_of(node)) is not None:
                    found.counts[firing] = node.id, count
                variables.map_inputs(node)
                subscribed |= variables.keys_of([node.id, *events_subscribed_at(process, node.id)])
    return found


class _Variables:
    """The values in force, by the node that holds them and by their dotted names."""

    def __init__(self, guards: Guards) -> None:
        self.process, self.scoping = guards.process, guards.scoping
        self._held: dict[str, dict[str, Datum]] = {}

    def _beside(self, name: str, within: str) -> dict[str, Datum]:
        return self._held.setdefault(self.scoping.holder(within, name), {})

    def _replace(self, name: str, parts: Mapping[str, Datum], within: str) -> None:
        held = self._beside(name, within)
        for old in [each for each in held if is_part(each, name)]:
            del held[old]
        held.update(parts)

    def assign(self, data: Mapping[str, Datum], within: str) -> None:
        for name, value in data.items():
            self._replace(name, dict(flattened({name: value})), within)

    def apply(self, effect: Effect, node: Node, is_entering: bool) -> None:
        """Apply an effect. A value that the test chooses under the target's name is there."""
        source = effect.copies or effect.given_as
        parts: dict[str, Datum] = {}
        if effect.literal:
            parts = {effect.target: effect.literal[0]}
        elif source:
            is_callee = node.id in self.scoping.calls and not is_entering
            is_inside = effect.given_as or effect.is_from_inside or is_callee
            for name, value in self._beside(source, node.id if is_inside else node.parent).items():
                if is_part(name, source):
                    parts[effect.target + name.removeprefix(source)] = value
        elif not effect.is_computed:
            return
        self._replace(effect.target, parts, node.id if is_entering else node.parent)

    def map_inputs(self, node: Node) -> None:
        """Apply the inputs of a task or an event. A sub-process has them as effects."""
        for mapping in () if node.id in self.process.children else node.mappings:
            if mapping.target and not mapping.is_output:
                self.apply(evaluated(mapping), node, is_entering=True)

    def instances_of(self, node: Node) -> int | None:
        if node.task.instances is not None:
            return node.task.instances
        if any(each.setting == "completionCondition" for each in node.task.expressions):
            return None
        name = node.task.collection.removeprefix("=").strip()
        items = self._beside(name, node.parent).get(name)
        return len(items) if isinstance(items, list) else None

    def keys_of(self, events: list[str]) -> dict[str, str]:
        return {name: self._key(self.process.node[name]) for name in events}

    def _key(self, event: Node) -> str:
        """Return a key that is a text, a variable or some of those joined by `+`, or else ""."""
        key = event.event.correlation_key
        if not _CONCATENATION.fullmatch(key):
            return "" if key.startswith("=") else key
        operands = re.findall(_OPERAND, key)
        inputs = [mapping.target for mapping in event.mappings if not mapping.is_output]
        text = ""
        for operand in operands:
            name = operand.removeprefix("string(").rstrip(")").strip()
            within = event.id if any(is_part(name, each) for each in inputs) else event.parent
            value = operand[1:-1] if operand[0] == '"' else self._beside(name, within).get(name)
            may_be_number = len(operands) == 1 or name != operand
            if not (isinstance(value, str) or (type(value) is int and may_be_number)):
                return ""
            text += str(value)
        return text
