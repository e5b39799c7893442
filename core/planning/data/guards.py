"""What each transition of a net asks of the variables, and what it does to them."""

from collections.abc import Collection, Iterator
from functools import cache
from typing import NamedTuple

from msgspec import Struct

from ...model.behaviour import condition_of, in_order_of_trial, is_awaited_at_gateway
from ...model.conditions import Case, Condition, comparisons, is_understood
from ...model.process import Branching, Node, Process
from ...model.variables import UNKNOWN, Effect, on_entering, on_leaving, parts
from ...semantics.compiler.scopes import Scopes
from ...semantics.net import Transition
from .dnf import ANYTHING, Cases, TooManyCasesError, both
from .domains import domains
from .inferred_types import Shapes


class Decision(Struct, frozen=True, cache_hash=True):
    """One answer that a test's values must give. The conditions are named by flow or by event."""

    asked: tuple[str, ...]  # the conditions that are tried in turn, until one is true
    true: str = ""  # that one; "" if all must be false


class Demand(NamedTuple):
    """All that one transition has to do with data, in the order in which it happens."""

    effects: tuple[Effect, ...] = ()  # of the node that it enters or leaves
    cases: list[Case] = ANYTHING  # one of which must hold
    reads: tuple[str, ...] = ()  # the variables that an engine needs a value for
    decisions: tuple[Decision, ...] = ()  # what the cases bring about
    is_doubtful: bool = False  # the cases are only some of too many
    has_listener: bool = False  # on its flow, so any variable may change afterwards


NO_DEMAND = Demand()


class Guards:
    def __init__(self, process: Process, fixed: Collection[str]) -> None:
        self.process, self.fixed = process, frozenset(fixed)
        found = ((flow.id, condition_of(process, flow)) for flow in process.flows)
        self.conditions = {name: condition for name, condition in found if condition is not None}
        self.events = {node.id: node.condition for node in process.nodes if node.condition}
        everything = [*self.conditions.values(), *self.events.values()]
        effects = [e for node in process.nodes if node.mappings for e in _effects(process, node)]
        self.shapes = Shapes(process, effects)
        tests = [test for condition in everything for test in comparisons(condition)]
        self.domains, incomplete = domains(tests, effects, self.shapes)
        self.shapes.note_objects(self.domains)
        self.cases = Cases(self.domains)
        self.taking: dict[str, list[Case]] = {}
        self.skipping: dict[str, list[Case]] = {}
        self.reads: dict[str, tuple[str, ...]] = {}  # the variables of each choice
        self.gaps: dict[str, list[Case]] = {}  # the values for which a choice has no branch
        self.doubtful: set[str] = set()  # the flows of choices with too many cases to list them all
        self._scopes = Scopes(process) if self.events else None
        self._variables: dict[str, list[str]] = {}
        self._deciding: dict[tuple[str, ...], list[str]] = {}
        self.demand = cache(self._demand)
        for source in dict.fromkeys(process.flow[flow].source for flow in self.conditions):
            try:
                self._add_choice(source, exact=True)
                is_doubtful = not incomplete.isdisjoint(self.reads.get(source, ()))
            except TooManyCasesError:
                self._add_choice(source, exact=False)
                is_doubtful = True
            if is_doubtful:
                self.doubtful.update(flow.id for flow in process.outgoing[source])

    @property
    def can_steer(self) -> bool:
        return bool(self.taking or self.events)

    def _add_choice(self, source: str, exact: bool) -> None:
        flows = in_order_of_trial(self.process.outgoing[source])
        split = self.process.node[source].split
        if split is Branching.AND:
            return
        is_exclusive = split is Branching.XOR
        none_so_far = ANYTHING
        for flow in (flow for flow in flows if not flow.default):
            true = self.cases.of(self.conditions.get(flow.id), True, exact)
            false = self.cases.of(self.conditions.get(flow.id), False, exact)
            self.taking[flow.id] = both(none_so_far, true, exact) if is_exclusive else true
            self.skipping[flow.id] = false
            none_so_far = both(none_so_far, false, exact and is_exclusive)
        # At a split of some branches, the default comes after a skip of each of the others.
        for flow in (flow for flow in flows if flow.default):
            self.taking[flow.id] = none_so_far if is_exclusive else ANYTHING
        self.reads[source] = tuple(sorted({name for f in flows for name in self.variables(f.id)}))
        if len(flows) > 1 and all(is_understood(self.conditions.get(flow.id)) for flow in flows):
            self.gaps[source] = none_so_far

    def condition(self, element: str) -> Condition | None:
        """That of a flow or of a conditional event."""
        return self.conditions.get(element) or self.events.get(element)

    def variables(self, element: str) -> list[str]:
        if element not in self._variables:
            condition = self.condition(element)
            self._variables[element] = self.cases.reads(condition) if condition else []
        return self._variables[element]

    def deciding(self, decision: Decision) -> list[str]:
        if decision.asked not in self._deciding:
            names = {name for element in decision.asked for name in self.variables(element)}
            self._deciding[decision.asked] = sorted(names)
        return self._deciding[decision.asked]

    def decision(self, flow: str, is_taken: bool) -> Decision:
        """An exclusive choice decides all its flows at once, an inclusive one each by itself."""
        own = self.process.flow[flow]
        is_exclusive = self.process.node[own.source].split is Branching.XOR
        flows = in_order_of_trial(self.process.outgoing[own.source]) if is_exclusive else [own]
        asked = tuple(other.id for other in flows if not other.default)
        return Decision(asked, flow if is_taken and not own.default else "")

    def _demand(self, transition: Transition) -> Demand:
        process = self.process
        effects = self._effects(transition)
        flow = process.flow.get(transition.skips or (transition.hop.flow if transition.hop else ""))
        needed, decisions = ANYTHING, []
        reads: set[str] = set()
        if flow and flow.id in self.taking:
            needed = (self.skipping if transition.skips else self.taking).get(flow.id, ANYTHING)
            reads.update(self.reads[flow.source])
            decisions.append(self.decision(flow.id, not transition.skips))
        for event, wanted in self._asked(transition, bool(effects)):
            needed = both(needed, self.cases.of(self.events[event], wanted, False), exact=False)
            reads.update(self.variables(event))
            decisions.append(Decision((event,), event if wanted else ""))
        demand = Demand(
            effects,
            needed,
            tuple(sorted(reads)),
            tuple(decisions),
            is_doubtful=bool(flow and flow.id in self.doubtful),
            has_listener=bool(flow and flow.listeners and not transition.skips),
        )
        return NO_DEMAND if demand == NO_DEMAND else demand

    def own_effects(self, transition: Transition) -> list[Effect]:
        process = self.process
        if transition.completes:
            return on_leaving(process, process.node[transition.completes])
        return on_entering(process.node[transition.enters]) if transition.enters else []

    def _effects(self, transition: Transition) -> tuple[Effect, ...]:
        """An effect on an object is one on each of its properties that a condition reads."""
        effects = self.own_effects(transition)
        variables = [name for name in self.domains if name not in self.fixed] if effects else []
        return tuple(part for effect in effects for part in _by_variable(effect, variables))

    def _asked(self, transition: Transition, has_effects: bool) -> Iterator[tuple[str, bool]]:
        """Whatever sets variables must leave the conditions that are being watched false."""
        if transition.asks:
            yield transition.asks
        elif transition.completes and (transition.act or has_effects):
            yield from ((event, False) for event in self._watching(transition.completes))

    def _watching(self, name: str) -> list[str]:
        """The conditional events that can interrupt a node, or fire beside it."""
        if self._scopes is None:
            return []
        own = [] if name in self.process.children else self.process.attached.get(name, [])
        around = self._scopes.listeners(self.process.node[name])
        return [event.id for events in (own, *around) for event in events if event.condition]

    def awaited(self, name: str) -> list[str]:
        """The conditional events that can fire while a token rests at a node."""
        process = self.process
        ahead = [f.target for f in process.outgoing[name] if is_awaited_at_gateway(process, f)]
        return [event for event in (name, *ahead) if event in self.events] + self._watching(name)


def _by_variable(effect: Effect, variables: list[str]) -> Iterator[Effect]:
    if effect is UNKNOWN:
        yield effect
        return
    for name in parts(effect.target, variables):
        if effect.copies:
            yield Effect(name, effect.copies + name.removeprefix(effect.target))
        else:
            yield Effect(name, literal=effect.literal if name == effect.target else None)


def _effects(process: Process, node: Node) -> list[Effect]:
    entering = on_entering(node) if node.id in process.children else []
    return [effect for effect in entering + on_leaving(process, node) if effect.target]
