"""A test's values, at the actions and tasks that give them."""

from collections.abc import Container

from msgspec import Struct, field

from ..model.conditions import Value
from ..model.data import nested, owners, root
from ..model.execution import Shape
from ..model.process import Node, NodeKind, Process, Trigger
from ..model.script import Datum, ManualPrecondition
from ..model.suite import Data, Test
from ..planning.data.evaluate import UNSET
from ..planning.data.guards import Guards
from .chooser import BROKEN, Chooser
from .def_use import Slots, Source, Visit, slots_of
from .linearise import Firing
from .stored import stored_values
from .trace import Trace


class Valuation(Struct):
    given: dict[Source, dict[str, Datum]] = field(default_factory=dict)
    flat: tuple[Data, ...] = ()  # the guards' values, by the positions of the flows that they steer
    unsure: dict[Firing, tuple[str, ...]] = field(default_factory=dict)  # the flows left open
    steered: set[Firing] = field(default_factory=set)  # the catches that an error's code decides
    needs: dict[Firing, list[ManualPrecondition]] = field(default_factory=dict)


def valuation(run: Trace, chooser: Chooser, stored: Test | None) -> Valuation:
    guards = chooser.guards
    if not (guards.can_steer or guards.shapes.uses or chooser.values):
        return Valuation()
    slots = slots_of(run, guards)
    earlier = stored_values(stored, run, slots.own, guards.domains) if stored else None
    merits = chooser.choose(slots, earlier)
    found = Valuation(flat=_flat(run, slots, guards))
    unsure = {visit: merit.unsure for visit, merit in merits.items() if merit.unsure}
    stuck = _give(slots, chooser, Source(run.macro_steps[0].firings[0]), found.given)
    stuck += (
        visit for visit, merit in merits.items() if merit is BROKEN and _may_fail(visit, guards)
    )
    unsure |= dict.fromkeys(stuck, ())
    for visit, elements in unsure.items():
        _leave_open(visit, elements or visit.decision.asked, guards, found)
    found.steered = {firing for firing, (slot, code) in slots.codes.items() if slot.value == code}
    for firing, need in slots.needs:
        found.needs.setdefault(firing, []).append(need)
    return found


def _may_fail(visit: Visit, guards: Guards) -> bool:
    """Whether the planning has not promised values for it. Else the verifier is to object."""
    first = visit.decision.asked[0]
    return first in guards.doubtful or (first in guards.events and not visit.decision.true)


def _leave_open(visit: Visit, elements: tuple[str, ...], guards: Guards, found: Valuation) -> None:
    for element in elements:
        if element in guards.events:
            condition = guards.process.node[element].event.condition
            need = ManualPrecondition(element, condition, holds=element == visit.decision.true)
            found.needs.setdefault(visit.firing, []).append(need)
        else:
            found.unsure[visit.firing] = (*found.unsure.get(visit.firing, ()), element)


def _give(
    slots: Slots, chooser: Chooser, start: Source, given: dict[Source, dict[str, Datum]]
) -> list[Visit]:
    """Fill in `given`. Returns the visits that need a variable removed, which no data can do.

    An engine replaces a variable whole, so an object is given with all the properties it has.
    """
    in_force: dict[str, dict[str, Datum]] = {}  # by variable, each with its properties
    unset: set[str] = set()  # to give a property would make its variable exist
    stuck: list[Visit] = []

    def assign(name: str, value: Datum, source: Source | None) -> None:
        own = in_force.setdefault(root(name), {})
        own[name] = value
        if source:
            given.setdefault(source, {}).update(nested(_with_a_property(own, chooser.guards)))

    read = {slot.name for slot in slots.own}
    for name, value in chooser.values.items():
        is_object = chooser.guards.shapes.of.get(name) is Shape.OBJECT
        if name not in read and not is_object:  # the team's own code may need it
            assign(name, value, start)
    for assignment in slots.assignments:
        name, slot = assignment.name, assignment.slot
        before = in_force.get(root(name), {}).get(name, UNSET)
        unset.discard(name)
        if slot.value is UNSET:
            unset.add(name)
            stuck += slot.visits if before is not UNSET else ()
        elif root(name) not in unset and (slot.visits or repr(before) != repr(slot.value)):
            assign(name, slot.value, assignment.source)
    return stuck


def _with_a_property(values: dict[str, Datum], guards: Guards) -> dict[str, Datum]:
    """An engine takes an object without properties for empty, so give it one of its own."""
    for name, value in values.items():
        if value == {} and not any(part.startswith(name + ".") for part in values):
            known = [part for part in (*guards.domains, *guards.shapes.of) if name in owners(part)]
            for part in sorted(known, key=lambda part: part.count("."))[-1:]:
                example = guards.domains.get(part, [guards.shapes.example(part)])[0]
                values = values | {part: None if example is UNSET else example}
    return values


def _has_holder(visit: Visit, name: str) -> bool:
    """Null has no properties."""
    return all(visit.slots[owner].value == {} for owner in owners(name) if owner in visit.slots)


def _flat(run: Trace, slots: Slots, guards: Guards) -> tuple[Data, ...]:
    """An entry for each stretch that reads values. Fixed ones come first."""
    read: dict[int, dict[str, Value]] = {}
    fixed: dict[str, Value] = {}
    for visit in slots.visits:
        for name, slot in visit.slots.items():
            value = slot.value
            if value is UNSET or isinstance(value, list | dict):
                continue
            if name in guards.fixed:
                fixed[name] = value
            elif "." not in name or _has_holder(visit, name):
                read.setdefault(visit.firing.micro_step, {})[name] = value
    by_step = {0: fixed}
    for step, micro_step in _first_steps(run, slots, read.keys(), guards.process):
        by_step[step] = read[micro_step] | by_step.get(step, {})
    return tuple(
        [Data(step, dict(sorted(values.items()))) for step, values in by_step.items() if values]
    )


def _first_steps(
    run: Trace, slots: Slots, micro_steps: Container[int], process: Process
) -> list[tuple[int, int]]:
    """Where each stretch's values stand: at its first flow, or after an event that brings them.

    The flow from an event-based gateway to its event, or into a task that fails, is in the same
    stretch, but comes before the event. The values are stored with the event that brings them.
    """
    reading = {visit.firing for visit in slots.visits}
    steps: list[tuple[int, int]] = []
    has_read: set[int] = set()
    step, previous = 0, None  # the stretch of the flow before
    for firing in run.firings:
        micro_step = firing.micro_step
        if firing.arc.flow:
            if micro_step in micro_steps and micro_step != previous:
                steps.append((step, micro_step))
            elif micro_step in micro_steps and micro_step not in has_read:
                hop = firing.arc.move.transition.hop
                if hop and _happens(process.node[hop.source]):
                    steps[-1] = step, micro_step
            step, previous = step + 1, micro_step
        if firing in reading:
            has_read.add(micro_step)
    return steps


def _happens(node: Node) -> bool:
    """Whether a node is an event that comes from outside the flows."""
    if node.kind is NodeKind.START:
        return node.trigger is not Trigger.NONE
    return node.kind in (NodeKind.CATCH, NodeKind.BOUNDARY) and node.trigger is not Trigger.LINK
