"""Find the def-use chains of a test, by following its firings.

Definitions are created lazily. When a variable is read and this macro-step has not defined it, the
tester's action does. If an automatic task ran in between, that task gets a tentative definition
too. A second pass, in tentative.py, decides which of those stay.

An action or a task cannot set a variable that a local one hides from it. Such a variable keeps its
definition, or gets one from the last action that could set it.
"""

import re
from collections import Counter
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

from ..model.conditions import is_unknown
from ..model.data import is_part, owners, root
from ..model.engine_profiles import profile_of
from ..model.process import NodeKind
from ..model.script import Hop, HopKind, ManualPrecondition
from ..model.suite import Test
from ..model.variables import UNKNOWN, Effect, failed_calls, parts
from ..planning.data.guards import DataAccess, Decision, Guards, flow_decided_by
from ..planning.data.inferred_types import ANY_TEXT, NodeUse
from ..planning.data.value_sets import singleton
from ..semantics.reachability import Steering
from .definitions import Assignment, Definition, DefUse, InputPoint, ItemUse, Visit
from .engine_values import acted_on, catcher_of
from .linearise import Firing, MacroStep
from .tentative import settle
from .trace import Trace

_EXPRESSION = re.compile(r"^[$#]\{(.*)\}$|^=(.*)")  # ${x}, #{x} or =x


def def_use_of(run: Trace, guards: Guards, stored: Test | None = None) -> DefUse:
    """Return the definitions and uses in a run. The definitions have no values yet.

    Where the `stored` test has a task change a value, that task keeps a definition of its own.
    """
    by_macro_step = [_in_reading_order(macro_step) for macro_step in run.macro_steps]
    firings = list(chain.from_iterable(by_macro_step))
    analysis = _Analysis(guards, firings)
    for macro_step, own in zip(run.macro_steps, by_macro_step, strict=True):
        if guards.types.uses or guards.scoping.names or macro_step.is_steered:
            analysis.follow(own, macro_step.lasting)
    settle(analysis.found, firings, run, guards, stored)
    return analysis.found


def _in_reading_order(macro_step: MacroStep) -> list[Firing]:
    """Return the firings by micro-step. In a race, the trace may split what is read at once."""
    if macro_step.is_race:
        return sorted(macro_step.firings, key=attrgetter("micro_step"))
    return macro_step.firings


class _Writer(NamedTuple):
    """An automatic task or a listener, which may have set any variable but the protected ones."""

    point: InputPoint
    protects: tuple[str, ...]
    within: str  # the node from which it looks up names


_Variable = tuple[str, str]  # a name, and the node that holds it; "" for the process


class _Analysis:
    """The first pass: it follows one macro-step after another, and fills in `found`."""

    def __init__(self, guards: Guards, firings: list[Firing]) -> None:
        self.guards, self.types = guards, guards.types
        self.maps_results = profile_of(guards.process).maps_results
        self.found = DefUse()
        self.start = InputPoint(firings[0])
        self.cancelled = _cancelled_nodes(firings) if self.types.uses else set()
        self.fixed: dict[str, Definition] = {}
        self.still_true: set[str] = set()  # the conditions that were last made true
        self.mapped: set[_Variable] = set()  # those that the model's mappings have set so far
        self.writers: list[_Writer] = []
        self.last_actions: dict[_Variable, InputPoint] = {}  # that could set a hidden variable
        # Where each callee last began, and how many of the writers came before that.
        self.beginnings: dict[str, tuple[InputPoint, int]] = {}
        self.followed: dict[str, list[str]] = {}  # all the names that are read, by their root
        for name in {**guards.domains, **guards.types.of} if guards.scoping.calls else ():
            self.followed.setdefault(root(name), []).append(name)
        # What each split has read, by the firings that brought its token.
        self.read_at_splits: dict[tuple[str, tuple[Firing, ...]], dict[str, Definition]] = {}

        # Of the current macro-step:
        self.action = self.start
        # On Camunda 8: where each event that has just fired is handed its variables.
        self.firing_events: dict[str, InputPoint] = {}
        # Each variable's reaching definition, and how many of the writers came before it.
        self.reaching: dict[_Variable, tuple[Definition, int]] = {}
        self.collections: list[tuple[Definition, str]] = []  # each with the name of its item

    def follow(self, firings: list[Firing], waiting: tuple[str, ...]) -> None:
        """Follow one macro-step, throughout which other tokens wait at some nodes."""
        self._begin(firings[0])
        found = self.found
        first_visit, first_definition = len(found.visits), len(found.definitions)
        has_other_uses = bool(self.types.uses)  # outside conditions
        for firing in firings:
            transition, steering = firing.arc.move.transition, firing.arc.steering
            if has_other_uses and transition.completes:
                self._use_on_leaving(transition.completes, firing)
            if (transition.completes or transition.enters) in self.guards.scoping.calls:
                self._cross(firing)
            if steering:
                self._decide(self.guards.access(transition), steering, firing)
            elif UNKNOWN in self.guards.node_effects(transition) and self.guards.scoping.filters:
                self._apply(UNKNOWN, firing, ())
            if has_other_uses:
                self._define_results(firing)
                if transition.hop:
                    self._arrive(transition.hop, firing)
            if self.maps_results:
                self.firing_events.pop(transition.completes, None)
                if catcher := catcher_of(firing):
                    self.firing_events[catcher] = self._point_of(firing)
        for collection, item in self.collections:
            new = found.definitions[first_definition:]
            if of_item := [definition for definition in new if is_part(definition.name, item)]:
                found.items.append(ItemUse(collection, item, of_item))
        if self.guards.events:
            self._keep_events_false(waiting, found.visits[first_visit:], firings[-1])
            self.still_true.update(visit.decision.true for visit in found.visits[first_visit:])

    def _begin(self, firing: Firing) -> None:
        """Begin a macro-step. Its action may set every variable that is not hidden from it."""
        self.action, self.collections = InputPoint(firing), []
        transition, scoping = firing.arc.move.transition, self.guards.scoping
        actor = (
            acted_on(firing)
            if self.maps_results
            else scoping.receiver(transition.fires or firing.at.node)
        )
        if self.maps_results:
            self.firing_events = {acted_on(firing): self.action}
        for name in scoping.names:
            self.last_actions[self._variable(name, actor)] = self.action
        self.reaching = {
            (name, holder): reaching
            for (name, holder), reaching in self.reaching.items()
            if holder != scoping.holder(actor, name)
        }

    def _variable(self, name: str, within: str) -> _Variable:
        return name, self.guards.scoping.holder(within, name)

    def _around(self, element: str) -> str:
        """Return the scope in which a node's inputs and outputs, or a flow's guard, are read."""
        process = self.guards.process
        node = process.flow[element].source if element in process.flow else element
        return process.node[node].parent

    def _keep_events_false(
        self, waiting: tuple[str, ...], visits: list[Visit], firing: Firing
    ) -> None:
        """Add a visit for each conditional event that another branch awaits, to keep it false.

        The values for this branch must not fire it by accident. While its condition is still true
        from before, a new value of any variable would fire it once more.
        """
        evaluated = {element for visit in visits for element in visit.decision.conditions}
        awaited = chain.from_iterable(self.guards.awaited(node) for node in waiting)
        for event in dict.fromkeys(awaited):
            names, scope = self.guards.variables(event), self._around(event)
            if event in self.still_true:
                could_fire = bool(self.reaching)
            else:
                could_fire = any(self._variable(name, scope) in self.reaching for name in names)
            if could_fire and event not in evaluated:
                self.still_true.discard(event)
                read = {name: self._read(name, firing, scope) for name in names}
                visit = Visit(firing, Decision((event,)), read, has_killing_input=False)
                self.found.visits.append(visit)

    def _point_of(self, firing: Firing) -> InputPoint:
        """Return where the values are given that a firing's node sets."""
        if firing is self.action.firing:
            return self.action
        transition = firing.arc.move.transition
        own = InputPoint(firing, transition.completes or transition.enters)
        return self.firing_events.get(transition.completes, own)

    def _decide(self, access: DataAccess, steering: Steering, firing: Firing) -> None:
        """Apply a firing's effects, and record its visits with the values that planning allows."""
        transition, guards = firing.arc.move.transition, self.guards
        if (transition.completes or transition.enters) not in guards.scoping.calls:
            for effect in access.effects:
                self._apply(effect, firing, steering.protects)
        read: dict[str, Definition] = {}
        for decision in access.decisions:
            if events := [each for each in decision.conditions if each in guards.events]:
                scope = self._around(events[0])
                own = {
                    name: self._read(name, firing, scope) for name in guards.variables(events[0])
                }
            else:
                split = guards.process.flow[flow_decided_by(transition)].source
                own = self._read_at_split(split, firing)
            read = own | read
            self.found.visits.append(Visit(firing, decision, own, steering.has_killing_input))
        for name, allowed in steering.clause:
            # Planning does not follow a hidden variable everywhere, so its values may not fit.
            if not is_unknown(name) and read[name].allowed & allowed:
                read[name].allowed &= allowed
        if access.has_listener and transition.hop:
            flow = transition.hop.flow
            point = InputPoint(firing, flow)
            self.writers.append(_Writer(point, steering.protects_on_flow, self._around(flow)))

    def _read_at_split(self, split: str, firing: Firing) -> dict[str, Definition]:
        """Return what a split reads. It evaluates all its guards before any branch is taken."""
        key = split, firing.causes
        if firing.arc.move.transition.completes or key not in self.read_at_splits:
            names = [name for name in self.guards.reads[split] if not is_unknown(name)]
            scope = self._around(split)
            self.read_at_splits[key] = {name: self._read(name, firing, scope) for name in names}
        return self.read_at_splits[key]

    def _apply(self, effect: Effect, firing: Firing, protects: tuple[str, ...]) -> None:
        """Record an effect of a firing's node. A copy shares the definition of its source."""
        transition, point = firing.arc.move.transition, self._point_of(firing)
        node = transition.completes or transition.enters
        if effect is UNKNOWN:
            within = (self.maps_results and catcher_of(firing)) or node
            self.writers.append(_Writer(point, protects, within))
            return
        scope = self._around(node)
        if effect.copies and effect.copies not in self.guards.fixed:
            source = node if effect.is_from_inside else scope
            definition = self._reaching_definition(effect.copies, source)
        elif effect.literal:
            value = singleton(self.guards.domains[effect.target], effect.literal[0])
            definition = self._add(Definition(effect.target, None, value))
        else:
            definition = self._add(Definition(effect.target, point))
            definition.given_as, definition.is_computed = effect.given_as, effect.is_computed
        is_given_here = definition.name == effect.target and definition.given_at == point
        if not is_given_here:
            self.found.assignments.append(Assignment(point.firing, effect.target, definition, None))
        target = self._variable(effect.target, scope if transition.completes else node)
        self.reaching[target] = definition, len(self.writers)

    def _cross(self, firing: Firing) -> None:
        """Record what a call hands to its callee, or takes back. All of it is read at once."""
        guards, transition = self.guards, firing.arc.move.transition
        call = transition.completes or transition.enters
        caller, point = self._around(call), InputPoint(firing, call)
        here, there = (call, caller) if transition.completes else (caller, call)
        defined: dict[_Variable, Definition] = {}
        mapped: set[_Variable] = set()
        for effect in guards.node_effects(transition):
            if effect.literal or (effect.copies and self._is_mapped(effect.copies, here)):
                mapped.add(self._variable(effect.target, there))
            for name in parts(effect.target, self.followed.get(root(effect.target), [])):
                if definition := self._handed(effect, name, here, point):
                    defined[self._variable(name, there)] = definition
        if transition.enters:
            self._begin_instance(call, point)
        for effect in guards.node_effects(transition):
            target = self._variable(effect.target, there)
            self.mapped.discard(target)
            for name in parts(effect.target, self.followed.get(root(effect.target), [])):
                self.reaching.pop((name, target[1]), None)
                self.last_actions[root(name), target[1]] = point
        self.mapped |= mapped
        self.reaching |= {variable: (each, len(self.writers)) for variable, each in defined.items()}
        if transition.completes:  # for a value that the caller needs, and that is not handed back
            steering = firing.arc.steering
            self.writers.append(_Writer(point, steering.protects if steering else (), caller))

    def _handed(self, effect: Effect, name: str, here: str, point: InputPoint) -> Definition | None:
        """Return the definition that a name gets across a call, if the model says which."""
        guards, source = self.guards, effect.copies + name.removeprefix(effect.target)
        if name in guards.fixed:  # it has one value in all instances
            definition = self._reaching_definition(name, here)
            self.found.assignments.append(Assignment(point.firing, name, definition, point))
            return None
        if effect.literal and name == effect.target and name in guards.domains:
            value = singleton(guards.domains[name], effect.literal[0])
            definition = self._add(Definition(name, None, value))
        elif effect.copies and source not in guards.fixed and not self._is_mapped(source, here):
            definition = self._reaching_definition(source, here)
        else:
            return None
        self.found.assignments.append(Assignment(point.firing, name, definition, None))
        return definition

    def _begin_instance(self, call: str, point: InputPoint) -> None:
        """Forget the variables of an earlier instance of a callee."""
        self.reaching = {key: each for key, each in self.reaching.items() if key[1] != call}
        self.mapped = {key for key in self.mapped if key[1] != call}
        self.beginnings[call] = point, len(self.writers)

    def _first_given_at(self, variable: _Variable) -> InputPoint | None:
        """Return where a test gives a variable that has no definition yet, if it can.

        That is the last action that could set it. In a callee that has had none, it is the last
        automatic task, or else the callee's beginning. On Camunda 8 no action may have been able
        to, and then only an automatic task is left.
        """
        name, holder = variable
        point = self.last_actions.get((root(name), holder))
        is_hidden = root(name) in self.guards.scoping.names
        if not (is_hidden and self.maps_results):
            point = point or self.action
        beginning, writers_before = self.beginnings.get(holder, (None, 0))
        if point in (beginning, None):
            for writer in reversed(self.writers[writers_before:]):
                if name not in writer.protects and self._variable(name, writer.within) == variable:
                    return writer.point
        return point or beginning

    def _define_results(self, firing: Firing) -> None:
        """Record what a node does to the variables that are read only outside conditions.

        A test must provide the result of a task or of a call. What a mapping sets, the engine does.
        """
        guards, transition = self.guards, firing.arc.move.transition
        if (transition.completes or transition.enters) in guards.scoping.calls:
            return
        for effect in guards.node_effects(transition):
            node = guards.process.node[transition.completes or transition.enters]
            target = self._variable(effect.target, node.parent if transition.completes else node.id)
            is_call_output = transition.completes and (
                node.kind is NodeKind.CALL or failed_calls(guards.process, node)
            )
            if effect.given_as:
                self.mapped.add(target)
                self._hand_over_result(effect, firing, node.parent)
            elif (effect.target == node.task.result or is_call_output) and not (
                node.script or (effect.target and node.id in guards.scoping.filters)
            ):
                self.mapped.discard(target)
                if effect.target not in self.types.of:
                    continue
                for name in self.types.parts(effect.target):
                    if name not in guards.domains and name not in guards.fixed:
                        self._apply(Effect(name), firing, ())
                        self._read(name, firing, node.parent)
            elif effect.target:
                self.mapped.add(target)

    def _hand_over_result(self, effect: Effect, firing: Firing, scope: str) -> None:
        """Give a mapping's source a value that suits the uses of its target."""
        for name in parts(effect.target, list(self.types.of)):
            if name not in self.guards.fixed:
                if name not in self.guards.domains or not firing.arc.steering:
                    given_as = effect.given_as + name.removeprefix(effect.target)
                    self._apply(Effect(name, given_as=given_as), firing, ())
                self._read(name, firing, scope).types += (self.types.of[name],)

    def _use_on_leaving(self, node: str, firing: Firing) -> None:
        """Record what output mappings read. Where that stays local, the node is handed it."""
        uses, task = self.types.on_leaving(node), self.guards.process.node[node].task
        if node not in self.guards.scoping.filters:
            self._use(
                [each for each in uses if not task.script or root(each[1].variable) != task.result],
                firing,
            )
            return
        for _, use in uses:
            if task.decision and root(use.variable) != task.result:
                self._use([(node, use)], firing)
                continue
            for name in self.types.parts(use.variable) if use.variable else ():
                handed = self._add(Definition(name, self._point_of(firing), given_as=name))
                handed.first_read, handed.types = firing, (self.types.of[name],)

    def _arrive(self, hop: Hop, firing: Firing) -> None:
        """Record what an engine reads outside conditions as a token gets to a node."""
        if hop.kind is HopKind.START:
            self._use(self.types.on_arrival(""), firing)
        elif hop.kind is HopKind.CATCH:
            self._use_error_code(hop, firing)
        elif hop.kind not in (HopKind.EVENT, HopKind.LEAVE, HopKind.END):
            self._use(self.types.on_arrival(hop.target), firing)
            is_filter = hop.target in self.guards.scoping.filters
            if hop.target in self.cancelled and not is_filter:  # Camunda 7 maps its outputs even so
                self._use(self.types.on_leaving(hop.target), firing)
            name = self.types.collections.get(hop.target, "")
            collection = self._variable(name, self._around(hop.target))
            if collection in self.reaching:
                item = self.guards.process.node[hop.target].task.item
                self.collections.append((self.reaching[collection][0], item))

    def _use_error_code(self, hop: Hop, firing: Firing) -> None:
        """Make a thrown code such as `${why}` match the event that is to catch it."""
        nodes = self.guards.process.node
        code = nodes[hop.source].event.code
        name = _EXPRESSION.sub(r"\1\2", code).strip()
        if name != code and name in self.types.of and not self._is_mapped(name, hop.source):
            definition = self._read(name, firing, hop.source)
            caught = nodes[hop.target].event.code or ANY_TEXT
            definition.error_code = definition.error_code or caught
            self.found.error_codes[firing] = definition, caught

    def _is_mapped(self, name: str, within: str) -> bool:
        """Return whether a variable has its value from a mapping, so that the test gives none."""
        variable = self._variable(name, within)
        if variable in self.reaching:
            return False
        return any((whole, variable[1]) in self.mapped for whole in (name, *owners(name)))

    def _use(self, uses: list[NodeUse], firing: Firing) -> None:
        """Record uses outside conditions, each of which requires a value of some type."""
        for node, use in uses:
            scope = self._around(node)
            if use.opaque:
                self.found.preconditions.append((firing, ManualPrecondition(node, use.opaque)))
            elif not self._is_mapped(use.variable, scope):
                for name in self.types.parts(use.variable):
                    self._read(name, firing, scope).types += (self.types.of[name],)
                if self._is_out_of_reach(use.variable, scope):
                    self.found.preconditions.append(
                        (firing, ManualPrecondition(node, use.variable))
                    )

    def _is_out_of_reach(self, name: str, within: str) -> bool:
        """Return whether neither the test nor a mapping can have set a variable."""
        variable = self._variable(name, within)
        is_mapped = any((whole, variable[1]) in self.mapped for whole in (name, *owners(name)))
        return self.maps_results and not is_mapped and self._first_given_at(variable) is None

    def _read(self, name: str, firing: Firing, within: str) -> Definition:
        """Return a variable's reaching definition, and mark it as read."""
        definition = self._reaching_definition(name, within)
        definition.first_read = definition.first_read or firing
        return definition

    def _reaching_definition(self, name: str, within: str) -> Definition:
        """Return the definition that a name has now in a scope, making one if there is none."""
        if name in self.guards.fixed:
            if name not in self.fixed:
                self.fixed[name] = self._add(Definition(name, self.start))
            return self.fixed[name]
        variable = self._variable(name, within)
        if variable in self.reaching:
            definition, writers_before = self.reaching[variable]
            for writer in reversed(self.writers[writers_before:]):
                if name not in writer.protects and self._variable(name, writer.within) == variable:
                    kept = None if definition.is_computed else definition
                    new = Definition(name, writer.point, may_keep=kept, replaces=kept)
                    definition = self._add(new)
                    break
        else:
            point = self._first_given_at(variable)
            definition = self._add(Definition(name, point or self.action, is_computed=not point))
        self.reaching[variable] = definition, len(self.writers)
        return definition

    def _add(self, definition: Definition) -> Definition:
        self.found.definitions.append(definition)
        return definition


def _cancelled_nodes(firings: list[Firing]) -> set[str]:
    """Return the nodes that a run enters more often than it completes them."""
    unfinished: Counter[str] = Counter()
    for firing in firings:
        transition = firing.arc.move.transition
        if transition.hop and transition.hop.kind is not HopKind.LEAVE:
            unfinished[transition.hop.target] += 1
        unfinished[transition.completes] -= 1
    return {node for node, count in unfinished.items() if count > 0}
