"""Follow a run, and find each value that it needs: a slot, with the place where it is given."""

import re
from collections import Counter
from itertools import chain
from operator import attrgetter

from msgspec import Struct, field, structs

from ..model.data import is_part
from ..model.execution import Shape, Use
from ..model.process import NodeKind
from ..model.script import HopKind, ManualPrecondition
from ..model.variables import UNKNOWN, Effect
from ..planning.data.domains import ANY, bits_of
from ..planning.data.evaluate import Sample
from ..planning.data.guards import Decision, Demand, Guards
from ..planning.data.inferred_types import EXAMPLES, suits
from ..semantics.reachability import Steering
from .linearise import Firing
from .trace import Trace


class Source(Struct, frozen=True):
    """Where a value is given: with an action, or by an element that follows it."""

    firing: Firing
    element: str = ""


class Slot(Struct, eq=False):
    """One value that a variable has for a while."""

    name: str
    source: Source | None  # None if the model sets it
    bits: int = ANY  # the values that the planning found to work
    earlier: "Slot | None" = None  # the value that it may just as well keep
    first_read: Firing | None = None
    visits: "list[Visit]" = field(default_factory=list)
    shapes: tuple[Shape, ...] = ()  # what it is needed as, outside guards
    code: str = ""  # of the error that it must name
    value: Sample = None


class Visit(Struct, eq=False):
    """A decision that a run makes, with the slot of each variable that is read for it."""

    firing: Firing
    decision: Decision
    slots: dict[str, Slot]
    is_probe: bool  # the planning chose its values, to expose slips


class Assignment(Struct, frozen=True):
    firing: Firing
    name: str
    slot: Slot
    source: Source | None


class Slots(Struct):
    own: list[Slot] = field(default_factory=list)  # those that need a value
    visits: list[Visit] = field(default_factory=list)
    assignments: list[Assignment] = field(default_factory=list)  # in the order of the run
    codes: dict[Firing, tuple[Slot, str]] = field(default_factory=dict)  # for each error's catch
    needs: list[tuple[Firing, ManualPrecondition]] = field(default_factory=list)
    # Each collection whose item is read at once: with the item's name, and its slots.
    items: list[tuple[Slot, str, list[Slot]]] = field(default_factory=list)


def slots_of(run: Trace, guards: Guards) -> Slots:
    # In a race the trace has the game's order, which may split what an engine reads at once.
    macro_steps = [
        sorted(macro_step.firings, key=attrgetter("micro_step"))
        if macro_step.is_race
        else macro_step.firings
        for macro_step in run.macro_steps
    ]
    firings = list(chain.from_iterable(macro_steps))
    start = Source(firings[0])
    reader = _Reader(guards, start, start, _cancelled(firings) if guards.shapes.uses else set())
    for macro_step, own in zip(run.macro_steps, macro_steps, strict=True):
        if guards.shapes.uses or macro_step.is_steered:
            reader.follow(
                own, [node for node in macro_step.lasting if guards.events and guards.awaited(node)]
            )
    reader.found.own = _kept_where_possible(reader.slots, guards)
    return _with_owners(reader.found, firings)


def _with_owners(found: Slots, firings: list[Firing]) -> Slots:
    """Wherever a slot keeps an earlier one's value, put that one in its place."""
    for visit in found.visits:
        visit.slots = {name: _owner(slot) for name, slot in visit.slots.items()}
        for slot in dict.fromkeys(visit.slots.values()):
            slot.visits.append(visit)
    found.codes = {firing: (_owner(slot), code) for firing, (slot, code) in found.codes.items()}
    found.items = [(_owner(whole), item, own) for whole, item, own in found.items]
    given = [Assignment(s.source.firing, s.name, s, s.source) for s in found.own if s.source]
    made = [structs.replace(entry, slot=_owner(entry.slot)) for entry in found.assignments]
    order = {firing: index for index, firing in enumerate(firings)}
    read = set(found.own)
    # The sort is stable, so at one moment what is given comes before what mappings make of it.
    found.assignments = given + [entry for entry in made if entry.slot in read]
    found.assignments.sort(key=lambda entry: order[entry.firing])
    return found


def _cancelled(firings: list[Firing]) -> set[str]:
    transitions = [firing.arc.move.transition for firing in firings]
    hops = (way.hop for way in transitions if way.hop and way.hop.kind is not HopKind.LEAVE)
    return set(Counter(hop.target for hop in hops) - Counter(way.completes for way in transitions))


class _Reader(Struct):
    guards: Guards
    start: Source  # the test's first action,
    action: Source  # and its latest
    cancelled: set[str]  # the nodes that some token enters and never completes
    found: Slots = field(default_factory=Slots)
    slots: list[Slot] = field(default_factory=list)
    fixed: dict[str, Slot] = field(default_factory=dict)
    fired: set[str] = field(default_factory=set)  # the conditions that were last made true
    made: set[str] = field(default_factory=set)  # the variables that mappings have set so far
    # In this instant: the elements that may have changed any variable but some, and each
    # variable's slot with how many of those came before it.
    chances: list[tuple[Source, tuple[str, ...]]] = field(default_factory=list)
    current: dict[str, tuple[Slot, int]] = field(default_factory=dict)
    loops: list[tuple[Slot, str]] = field(default_factory=list)  # collections, with their items

    def follow(self, firings: list[Firing], waiting: list[str]) -> None:
        """Follow one action and what comes of it, while other tokens wait at some nodes."""
        self.action, self.chances, self.current = Source(firings[0]), [], {}
        first_visit, first_slot = len(self.found.visits), len(self.slots)
        self.loops = []
        has_uses = bool(self.guards.shapes.uses)
        for firing in firings:
            transition, steering = firing.arc.move.transition, firing.arc.steering
            if has_uses and transition.completes:
                self._use(self.guards.shapes.on_leaving(transition.completes), firing)
            if steering:
                self._decide(self.guards.demand(transition), steering, firing)
            if has_uses:
                self._note_results(firing)
                self._arrive(firing)
        for collection, item in self.loops:
            own = [slot for slot in self.slots[first_slot:] if is_part(slot.name, item)]
            self.found.items += [(collection, item, own)] if own else []
        if waiting:
            self._leave_false(waiting, self.found.visits[first_visit:], firings[-1])
        if self.guards.events:
            self.fired.update(visit.decision.true for visit in self.found.visits[first_visit:])

    def _leave_false(self, waiting: list[str], visits: list[Visit], firing: Firing) -> None:
        """The values for one branch must not fire a conditional event that another awaits.

        While a condition still holds, any new value would fire its event once more.
        """
        asked = {name for visit in visits for name in visit.decision.asked}
        for event in dict.fromkeys(e for node in waiting for e in self.guards.awaited(node)):
            names = self.guards.variables(event)
            could_fire = self.current if event in self.fired else self.current.keys() & names
            if event not in asked and could_fire:
                self.fired.discard(event)
                slots = {name: self._read(name, firing) for name in names}
                self.found.visits.append(Visit(firing, Decision((event,)), slots, is_probe=False))

    def _here(self, firing: Firing) -> Source:
        transition = firing.arc.move.transition
        is_action = firing is self.action.firing
        return (
            self.action if is_action else Source(firing, transition.completes or transition.enters)
        )

    def _decide(self, demand: Demand, steering: Steering, firing: Firing) -> None:
        for effect in demand.effects:
            self._apply(effect, self._here(firing), steering.protects)
        slots = {name: self._read(name, firing) for name in demand.reads}
        for name, bits in steering.case:
            slots[name].bits &= bits
        for decision in demand.decisions:
            self.found.visits.append(Visit(firing, decision, slots, steering.is_probe))
        hop = firing.arc.move.transition.hop
        if demand.has_listener and hop:
            self.chances.append((Source(firing, hop.flow), steering.protects))

    def _apply(self, effect: Effect, source: Source, protects: tuple[str, ...]) -> None:
        if effect is UNKNOWN:
            self.chances.append((source, protects))
            return
        if effect.copies and effect.copies not in self.guards.fixed:
            slot = self._slot(effect.copies)
        elif effect.literal:
            bits = bits_of(self.guards.domains[effect.target], effect.literal[0])
            slot = self._new(Slot(effect.target, None, bits))
        else:
            slot = self._new(Slot(effect.target, source))
        if (slot.name, slot.source) != (effect.target, source):
            self.found.assignments.append(Assignment(source.firing, effect.target, slot, None))
        self.current[effect.target] = slot, len(self.chances)

    def _note_results(self, firing: Firing) -> None:
        """What a node does to the variables that are read only outside guards."""
        guards, transition = self.guards, firing.arc.move.transition
        for effect in guards.own_effects(transition):
            node = guards.process.node[transition.completes or transition.enters]
            if effect.target == node.task.result or (
                node.kind is NodeKind.CALL and transition.completes
            ):
                self.made.discard(effect.target)
                names = (
                    guards.shapes.parts(effect.target) if effect.target in guards.shapes.of else ()
                )
                for name in names:
                    if name not in guards.domains and name not in guards.fixed:
                        self._apply(Effect(name), self._here(firing), ())
                        self._read(name, firing)
            elif effect.target:
                self.made.add(effect.target)

    def _arrive(self, firing: Firing) -> None:
        if (hop := firing.arc.move.transition.hop) is None:
            return
        shapes, nodes = self.guards.shapes, self.guards.process.node
        if hop.kind is HopKind.START:
            self._use(shapes.on_arrival(""), firing)
        elif hop.kind is HopKind.CATCH:
            code = nodes[hop.source].event.code
            name = re.sub(r"^[$#]\{(.*)\}$|^=(.*)", r"\1\2", code).strip()
            if name != code and name in shapes.of and not self._is_made(name):
                slot = self._read(name, firing)
                wanted = nodes[hop.target].event.code or str(EXAMPLES[Shape.TEXT])
                slot.code = slot.code or wanted
                self.found.codes[firing] = slot, wanted
        elif hop.kind not in (HopKind.EVENT, HopKind.LEAVE, HopKind.END):
            self._use(shapes.on_arrival(hop.target), firing)
            if hop.target in self.cancelled:  # Camunda 7 runs its output mappings even so
                self._use(shapes.on_leaving(hop.target), firing)
            if (whole := shapes.collections.get(hop.target, "")) in self.current:
                self.loops.append((self.current[whole][0], nodes[hop.target].task.item))

    def _is_made(self, name: str) -> bool:
        return name not in self.current and any(is_part(name, whole) for whole in self.made)

    def _use(self, uses: list[tuple[str, Use]], firing: Firing) -> None:
        shapes = self.guards.shapes
        for node, use in uses:
            if use.opaque:
                self.found.needs.append((firing, ManualPrecondition(node, use.opaque)))
            elif not self._is_made(use.variable):
                for name in shapes.parts(use.variable):
                    slot = self._read(name, firing)
                    slot.shapes += (shapes.of[name],)

    def _read(self, name: str, firing: Firing) -> Slot:
        slot = self._slot(name)
        slot.first_read = slot.first_read or firing
        return slot

    def _slot(self, name: str) -> Slot:
        if name in self.guards.fixed:
            if name not in self.fixed:
                self.fixed[name] = self._new(Slot(name, self.start))
            return self.fixed[name]
        if name not in self.current:
            self.current[name] = self._new(Slot(name, self.action)), len(self.chances)
        slot, known = self.current[name]
        if changers := [source for source, but in self.chances[known:] if name not in but]:
            slot = self._new(Slot(name, changers[-1], earlier=slot))
        self.current[name] = slot, len(self.chances)
        return slot

    def _new(self, slot: Slot) -> Slot:
        self.slots.append(slot)
        return slot


def _kept_where_possible(slots: list[Slot], guards: Guards) -> list[Slot]:
    """The slots that are read and need a value of their own. Each other keeps its earlier one."""
    own = []
    for slot in slots:
        if slot.shapes and slot.name in guards.domains:  # a timer cannot keep a null, say
            domain = enumerate(guards.domains[slot.name])
            usable = sum(1 << at for at, v in domain if all(suits(v, s) for s in slot.shapes))
            slot.bits = slot.bits & usable or slot.bits
        earlier = slot.earlier and _owner(slot.earlier)
        if earlier and earlier.bits & slot.bits:
            earlier.bits &= slot.bits
            earlier.shapes += slot.shapes
            earlier.code = earlier.code or slot.code
            earlier.first_read = earlier.first_read or slot.first_read
            slot.earlier = earlier
        else:
            slot.earlier = None
            own.append(slot)
    return [slot for slot in own if slot.first_read]


def _owner(slot: Slot) -> Slot:
    return slot.earlier or slot
