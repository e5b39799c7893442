"""Work out what each transition of the net requires of the variables, and what it does to them."""

from collections.abc import Collection, Iterator
from functools import cache
from typing import NamedTuple

from msgspec import Struct

from ...graphs import reachable
from ...model.behaviour import condition_of, in_evaluation_order, is_awaited_at_gateway
from ...model.callees import call_around, runs_callee
from ...model.conditions import Condition, comparisons, is_understood, is_unknown, variables_of
from ...model.data import owners, root
from ...model.engine_profiles import profile_of
from ...model.process import Branching, Node, NodeKind, Process
from ...model.scoping import Scoping, follows_mappings
from ...model.script import HopKind
from ...model.variables import UNKNOWN, Effect, across, failed_calls, on_entering, on_leaving, parts
from ...semantics.compiler.scopes import Scopes
from ...semantics.net import Transition
from .dnf import ALWAYS, Dnf, DnfBuilder, TooManyClausesError, conjoin
from .domains import domains
from .evaluate import NO, NOT_TRUE
from .inferred_types import InferredTypes
from .unknowns import with_unknowns


class Decision(Struct, frozen=True, cache_hash=True):
    """A decision with the outcome that a test requires. Conditions go by their flow or event.

    In `xor > a [${x}]; xor > b [${y}]; xor > c [else]`, the branch to b is
    `Decision(("xor_a", "xor_b"), "xor_b")`, and the default is `Decision(("xor_a", "xor_b"))`.
    """

    conditions: tuple[str, ...]  # those that an engine evaluates in turn, until one is true
    true: str = ""  # that one; "" if all must be false


Hidden = tuple[str, str]  # a variable, and the node that has a local one of the same name


class DataAccess(NamedTuple):
    """What one transition writes, reads and requires, in the order in which that happens."""

    effects: tuple[Effect, ...] = ()  # of the node that it enters or leaves
    clauses: Dnf = ALWAYS  # one of which must hold
    reads: tuple[str, ...] = ()  # the variables that an engine must have a value for
    decisions: tuple[Decision, ...] = ()  # the outcomes that the clauses bring about
    is_approximate: bool = False  # values outside the clauses may work too
    has_listener: bool = False  # on its flow, so any variable may change afterwards
    hides: tuple[Hidden, ...] = ()  # last of all, by the node that it gets to
    reveals: tuple[Hidden, ...] = ()  # after the effects, by the node that it completes
    outdates: tuple[str, ...] = ()  # the unknowns, if its effects assign any variable
    returns: bool = False  # from a callee. After all else, the caller may change any variable


NO_ACCESS = DataAccess()


class Guards:
    """The conditions of one process, with their domains and DNFs.

    `fixed` names the variables that the user's rules declare constant within a test. The `ignored`
    unknowns may have another value each time that they are read.
    """

    def __init__(
        self, process: Process, fixed: Collection[str], ignored: Collection[str] = ()
    ) -> None:
        self.process, self.fixed = process, frozenset(fixed)
        self.conditions: dict[str, Condition] = {}  # by flow
        for flow in process.flows:
            if (condition := condition_of(process, flow)) is not None:
                self.conditions[flow.id] = condition
        self.events = {node.id: node.condition for node in process.nodes if node.condition}
        # What planning goes by: the conditions, with unknowns for their repeated opaque parts.
        self.formulas = self.conditions | with_unknowns(process, self.conditions, ignored)

        # The results of a guard for which the engine passes its flow over.
        self.passing = NO if profile_of(process).null_guard_is_incident else NOT_TRUE
        self.scoping = Scoping(process)
        self.null_after = self._null_after_starts()

        effects = _mapping_effects(process)
        for names in self.null_after.values():
            effects += [Effect(name, literal=(None,)) for name in names]
        self.types = InferredTypes(process, effects)
        compared = comparisons(*self.formulas.values(), *self.events.values())
        self.domains, incomplete = domains(compared, effects, self.types)
        self.types.note_objects(self.domains)
        self.dnf = DnfBuilder(self.domains)
        self.unknowns = [name for name in self.domains if is_unknown(name)]
        # The variables for which some element has a local one of the same name.
        self.shadowed = [name for name in self.domains if root(name) in self.scoping.names]
        self._changeable: dict[str, list[str]] = {}  # the names that are not fixed, by their root
        for name in self.domains:
            if name not in self.fixed:
                self._changeable.setdefault(root(name), []).append(name)

        self.taking: dict[str, Dnf] = {}  # by flow: the values for which it is taken
        self.skipping: dict[str, Dnf] = {}  # by flow: the values for which its guard is not true
        self.reads: dict[
            str, tuple[str, ...]
        ] = {}  # by split: the variables and unknowns of its guards
        self.no_branch: dict[str, Dnf] = {}  # by split: the values for which it takes no flow
        self.approximate: set[str] = set()  # the flows whose DNFs may lack values that work
        self._scopes = Scopes(process) if self.events else None

        # Each of these is looked up for every arc of the graph, or every step of every test.
        self.access = cache(self._access)
        self.node_effects = cache(self._node_effects)
        self._hidden_by = cache(self._find_hidden)
        self.variables = cache(self._variables)
        self.deciding = cache(self._deciding)
        self.unknowns_of = cache(self._unknowns_of)

        for split in dict.fromkeys(process.flow[name].source for name in self.formulas):
            try:
                self._add_split(split, exact=True)
                is_approximate = not incomplete.isdisjoint(self.reads.get(split, ()))
            except TooManyClausesError:
                self._add_split(split, exact=False)
                is_approximate = True
            if is_approximate:
                self.approximate.update(flow.id for flow in process.outgoing[split])

    @property
    def can_steer(self) -> bool:
        """Whether data decides anything in this process."""
        return bool(self.taking or self.events)

    def _null_after_starts(self) -> dict[str, list[str]]:
        """Return, by start event, the variables of guards that its output mappings keep out."""
        read = {name for each in self.conditions.values() for name in variables_of(each)}
        read.update(*map(owners, list(read)))
        found = {}
        for node in self.process.children.get("", ()):
            if node.kind is NodeKind.START and node.id in self.scoping.filters:
                mapped = {root(mapping.target) for mapping in node.mappings}
                found[node.id] = sorted(name for name in read if root(name) not in mapped)
        return found

    def _add_split(self, split: str, exact: bool) -> None:
        """Record the DNFs of the flows that leave a node.

        A branch of an exclusive split requires its own guard true, and all earlier ones false.
        """
        branching = self.process.node[split].split
        if branching is Branching.AND:
            return
        is_exclusive = branching is Branching.XOR
        flows = in_evaluation_order(self.process.outgoing[split])
        all_false = ALWAYS
        for flow in flows:
            if flow.default:
                continue
            true = self.dnf.of(self.formulas.get(flow.id), True, exact)
            false = self.dnf.of(self.formulas.get(flow.id), False, exact, self.passing)
            self.taking[flow.id] = conjoin(all_false, true, exact) if is_exclusive else true
            self.skipping[flow.id] = false
            all_false = conjoin(all_false, false, exact and is_exclusive)
        for flow in flows:
            if flow.default:  # an inclusive split gets here only after it has skipped all others
                self.taking[flow.id] = all_false if is_exclusive else ALWAYS
        names = tuple(flow.id for flow in flows)
        self.reads[split] = self.deciding(names) + self.unknowns_of(names)
        if len(flows) > 1 and all(is_understood(self.conditions.get(flow.id)) for flow in flows):
            self.no_branch[split] = all_false

    def condition(self, element: str) -> Condition | None:
        """Return the condition of a flow or of a conditional event."""
        return self.conditions.get(element) or self.events.get(element)

    def _variables(self, element: str) -> list[str]:
        """Return the variables that the condition of a flow or of an event reads."""
        condition = self.condition(element)
        return self.dnf.reads(condition) if condition else []

    def _deciding(self, elements: tuple[str, ...]) -> tuple[str, ...]:
        """Return the variables that any of these conditions reads."""
        return tuple(sorted({name for element in elements for name in self.variables(element)}))

    def _unknowns_of(self, elements: tuple[str, ...]) -> tuple[str, ...]:
        """Return the unknowns that any of these conditions reads."""
        formulas = [self.formulas[element] for element in elements if element in self.formulas]
        return tuple(sorted({n for each in formulas for n in variables_of(each) if is_unknown(n)}))

    def decision(self, flow: str, is_taken: bool) -> Decision:
        """Return the decision that takes or skips a flow.

        An exclusive split decides all its flows at once, and an inclusive one each by itself.
        """
        own = self.process.flow[flow]
        is_exclusive = self.process.node[own.source].split is Branching.XOR
        flows = in_evaluation_order(self.process.outgoing[own.source]) if is_exclusive else [own]
        conditions = tuple(other.id for other in flows if not other.default)
        return Decision(conditions, flow if is_taken and not own.default else "")

    def _access(self, transition: Transition) -> DataAccess:
        """Return what a transition has to do with data: NO_ACCESS itself, if nothing."""
        effects = self._effects_by_variable(transition)
        flow = self.process.flow.get(flow_decided_by(transition))
        clauses, decisions = ALWAYS, []
        reads: set[str] = set()
        if flow and flow.id in self.taking:
            clauses = (self.skipping if transition.skips else self.taking).get(flow.id, ALWAYS)
            reads.update(self.reads[flow.source])
            decisions.append(self.decision(flow.id, not transition.skips))
        for event, holds in self._event_conditions(transition, bool(effects)):
            own = self.dnf.of(self.events[event], holds, exact=False)
            clauses = conjoin(clauses, own, exact=False)
            reads.update(self.variables(event))
            decisions.append(Decision((event,), event if holds else ""))
        access = DataAccess(
            effects,
            clauses,
            tuple(sorted(reads)),
            tuple(decisions),
            is_approximate=bool(flow and flow.id in self.approximate),
            has_listener=bool(flow and flow.listeners and not transition.skips),
        )
        if self.unknowns and any(effect.target for effect in self.node_effects(transition)):
            access = access._replace(outdates=tuple(self.unknowns))
        if done := self.process.node.get(transition.completes):
            access = access._replace(
                returns=runs_callee(done) or bool(failed_calls(self.process, done))
            )
        if self.shadowed:
            hop = transition.hop
            arrives = hop and hop.kind in (HopKind.FLOW, HopKind.ENTER)
            access = access._replace(
                hides=self._hidden_by(hop.target) if hop and arrives else (),
                reveals=self._revealed(done.id) if done else (),
            )
        return NO_ACCESS if access == NO_ACCESS else access

    def _node_effects(self, transition: Transition) -> list[Effect]:
        """Return the effects of the node that a transition completes or enters."""
        process, name = self.process, transition.completes or transition.enters
        if not name:
            return []
        node = process.node[name]
        if name in self.scoping.calls:
            return self._handed_back(node) if transition.completes else self._handed_in(node)
        if not transition.completes:
            return on_entering(process, node)
        if (
            transition.hop
            and transition.hop.kind is HopKind.EVENT
            and follows_mappings(process, node)
        ):
            return [effect for effect in on_leaving(process, node) if effect is UNKNOWN]  # it fails
        # Engines differ on whether a callee that fails hands anything back, so the test says.
        unsure = [e for call in failed_calls(process, node) for e in self._handed_back(call)]
        return on_leaving(process, node) + [Effect(effect.target) for effect in unsure]

    def _handed_in(self, call: Node) -> list[Effect]:
        """Return the effects as a callee begins. Nothing is known of what it is not handed."""
        names = sorted(self.scoping.names)
        effects = across(self.process, call, False, names)
        handed = {effect.target for effect in effects}
        return effects + [Effect(name) for name in names if name not in handed]

    def _handed_back(self, call: Node) -> list[Effect]:
        return across(self.process, call, True, sorted(self.scoping.names))

    def _effects_by_variable(self, transition: Transition) -> tuple[Effect, ...]:
        """Return a transition's effects on the variables that have a domain and are not fixed."""
        effects: list[Effect] = []
        for effect in self.node_effects(transition):
            if effect is UNKNOWN:
                effects.append(effect)
                continue
            variables = self._changeable.get(root(effect.target), [])
            effects += _on_each_part(effect, variables)
        for name in self.null_after.get(transition.completes, ()):
            if name not in self.fixed:
                effects.append(Effect(name, literal=(None,)))
        return tuple(effects)

    def _find_hidden(self, node: str) -> tuple[Hidden, ...]:
        """Return the variables that a node's local ones hide."""
        if node in self.null_after:
            return ()
        names = [name for name in self.shadowed if name not in self.fixed]
        if node in self.scoping.calls:
            outputs = {effect.target for effect in self._handed_back(self.process.node[node])}
            later = self._read_after(node) - outputs
            names = [name for name in names if root(name) in later]
        return tuple((name, node) for name in names if self.scoping.holder(node, name) == node)

    def _read_after(self, call: str) -> set[str]:
        """Return the variables that the caller may still decide by, once a call has begun.

        To remember the others throughout the callee would only multiply the states.
        """
        process = self.process
        caller = call_around(process, call)

        def onward(name: str) -> list[str]:
            node = process.node[name]
            if name in self.scoping.calls:
                events = [event.id for event in process.attached.get(name, ())]
                return process.next_nodes(name) + events
            return process.onward(name) + ([node.parent] if node.parent != caller else [])

        names: set[str] = set()
        for name in reachable(onward(call), onward):
            names.update(self.reads.get(name, ()), self.variables(name))
            if name in self.scoping.calls:
                names.update(effect.copies for effect in self._handed_in(process.node[name]))
        if caller:
            names.update(effect.copies for effect in self._handed_back(process.node[caller]))
        return set(map(root, names))

    def _revealed(self, name: str) -> tuple[Hidden, ...]:
        """Return the hidden variables that are seen again, unchanged, as a node completes."""
        node = self.process.node[name]
        if node.attached_to:
            return tuple(each for host in node.attached_to for each in self._hidden_by(host))
        if name in self.scoping.calls:
            return self._hidden_by(name)
        outputs = {root(effect.target) for effect in on_leaving(self.process, node)}
        return tuple(each for each in self._hidden_by(name) if root(each[0]) not in outputs)

    def _event_conditions(
        self, transition: Transition, has_effects: bool
    ) -> list[tuple[str, bool]]:
        """Return the conditional events whose conditions a transition requires true or false.

        Whatever may set variables must leave those of the subscribed events false, or they fire.
        """
        if transition.condition:
            return [transition.condition]
        if transition.completes and (transition.act or has_effects):
            return [(event, False) for event in self._subscribed(transition.completes)]
        return []

    def _subscribed(self, node: str) -> list[str]:
        """Return the conditional events that can interrupt a node, or fire beside it."""
        if self._scopes is None:
            return []
        events = [] if node in self.process.children else list(self.process.attached.get(node, []))
        for of_scope in self._scopes.listeners(self.process.node[node]):
            events += of_scope
        return [event.id for event in events if event.condition]

    def awaited(self, node: str) -> list[str]:
        """Return the conditional events that can fire while a token waits at a node."""
        process = self.process
        ahead = [f.target for f in process.outgoing[node] if is_awaited_at_gateway(process, f)]
        return [event for event in (node, *ahead) if event in self.events] + self._subscribed(node)


def flow_decided_by(transition: Transition) -> str:
    """Return the id of the flow that a transition takes or skips, or "" if there is none."""
    return transition.skips or (transition.hop.flow if transition.hop else "")


def _on_each_part(effect: Effect, variables: list[str]) -> Iterator[Effect]:
    """Split an effect on an object by its properties: `a = b` also means `a.total = b.total`."""
    for name in parts(effect.target, variables):
        rest = name.removeprefix(effect.target)
        yield effect._replace(
            target=name,
            copies=effect.copies and effect.copies + rest,
            literal=None if rest else effect.literal,
            given_as=effect.given_as and effect.given_as + rest,
        )


def _mapping_effects(process: Process) -> list[Effect]:
    """Return the effects on named variables of all nodes that have input or output mappings."""
    effects: list[Effect] = []
    for node in process.nodes:
        if runs_callee(node):
            effects += across(process, node, False, ()) + across(process, node, True, ())
        elif node.mappings or node.script or node.collects:
            if node.id in process.children:
                effects += on_entering(process, node)
            effects += on_leaving(process, node)
    return [effect for effect in effects if effect.target]
