"""Check that a test's data steers it: with those values, the guards choose the test's flows.

A test has its data twice, by the positions of its flows and in its script. Each must suffice alone.
"""

from collections import deque
from collections.abc import Collection, Iterator, Mapping
from functools import cache, partial
from typing import Any

from ..model.behaviour import condition_of, in_evaluation_order
from ..model.conditions import Condition, Operator, comparisons, variables_of
from ..model.data import owners
from ..model.engine_profiles import EngineProfile, profile_of
from ..model.process import Branching, Node, NodeKind, Process, Trigger
from ..model.scoping import Scoping
from ..model.script import Action, After, Consequence, Datum, Event, Hop, HopKind, ScriptStep
from ..model.suite import Test
from ..model.variables import across, on_entering, on_leaving
from .checks import refuse, require
from .conditions import GuardResult, Values, evaluate
from .script import parts_of
from .tokens import TokenReplay
from .variables import Variables

_WORDS = {
    GuardResult.TRUE: "true",
    GuardResult.FALSE: "false",
    GuardResult.NULL: "null",
    GuardResult.ERROR: "fail",
}


class Decisions:
    def __init__(
        self,
        process: Process,
        unsteered: Collection[str],
        approximate: Collection[str],
        fixed: Collection[str],
    ) -> None:
        self.process, self.fixed = process, fixed
        self.conditions: dict[str, Condition] = {}
        for each in process.flows:
            condition = condition_of(process, each)
            if condition is not None and each.id not in unsteered:
                self.conditions[each.id] = condition
        self.choices: dict[str, set[str]] = {}  # each with the names that its guards depend on
        for flow, condition in self.conditions.items():
            source = process.node[process.flow[flow].source]
            if source.split is not Branching.AND:
                names = variables_of(condition)
                self.choices.setdefault(source.id, set()).update(names, *map(owners, names))
        self.events = {node.id: node.condition for node in process.nodes if node.condition}
        self.with_data = {*self.choices, *self.events, *(n.id for n in process.nodes if _maps(n))}
        self.profile = profile_of(process)
        self.passing = _passing(self.profile)
        # Tests repeat their decisions, so each that data alone has steered is checked only once.
        self.steered: set[tuple[str, tuple[str, ...], str, str]] = set()
        self.tried_before = cache(partial(_tried_before, process))
        # No data can remove a variable, so a test may leave it to a person.
        tests = [test for condition in self.conditions.values() for test in comparisons(condition)]
        removable = {test.term.variable for test in tests if test.operator is Operator.EXISTS}
        self.may_be_manual = set(approximate) | {
            flow for flow, found in self.conditions.items() if removable & variables_of(found)
        }
        # Nor can data always reach a variable that a local one hides, or that the engine computes.
        self.scoping = Scoping(process)
        self.with_data |= self.scoping.calls
        is_anywhere = any((self.scoping.calls, self.profile.maps_results))
        for split, names in self.choices.items():
            if is_anywhere or not names.isdisjoint(self.scoping.names):
                self.may_be_manual.update(flow.id for flow in process.outgoing[split])

    def check(self, test: Test, replay: TokenReplay) -> None:
        """Check the guards of each choice that a test makes, with both forms of its data."""
        if not self.choices and not self.events:
            return
        needs = {need.element for need in test.needs}
        listed: dict[str, Any] = {}  # the values as the test's `data` gives them
        entries = deque(sorted(test.data, key=lambda entry: entry.step))
        for position, (hop, after), scripted in self.decisions(test, needs):
            while entries and entries[0].step <= position:
                listed.update(entries.popleft().values)
            passed_over = self.passed_over(hop, after, replay)
            flat = {name: listed[name] for name in self.choices[hop.source] if name in listed}
            case = hop.flow, passed_over, repr(flat), repr(scripted)  # to `==`, a 1 is True
            if case not in self.steered:
                expected_results = self.expected_results(hop, passed_over, needs)
                self.check_guards(hop, expected_results, _completed(flat, scripted), needs, "data")
                self.check_guards(hop, expected_results, scripted, needs, "script")
                if needs.isdisjoint((hop.flow, *passed_over)):
                    self.steered.add(case)

    def decisions(self, test: Test, needs: set[str]) -> Iterator[tuple[int, Event, Values]]:
        """Play the script's data, and yield each flow of a choice with its position and values."""
        variables, nodes = Variables(self.scoping, self.fixed), self.process.node
        at_firing: dict[After, Values] = {}
        position = -1
        for step, events in parts_of(test):
            variables.assign(step.data, self.scoping.receiver(step.element))
            coming = _entries_with_data(step) if step.then else []  # those still to happen
            # The action has its data already, so an entry for its task is that of a later round.
            acting = step.element if step.action is Action.COMPLETE else None
            for hop, after in events:
                own = coming
                if hop.source == acting:
                    own, acting = [], None
                position += bool(hop.flow)
                if not hop.flow and hop.kind is HopKind.EVENT:
                    self.run_failure(hop, step, coming, variables)
                elif not coming and hop.source not in self.with_data:
                    continue
                elif after and after not in at_firing:
                    self.run_node(hop, own, variables)
                    names = self.choices.get(hop.source, ())
                    at_firing[after] = variables.seen_in(nodes[hop.source].parent, names)
                if hop.flow and hop.source in self.choices:
                    yield position, (hop, after), at_firing[after]
                if self.events:
                    self.check_event(hop, variables, needs)
                if hop.flow and coming:
                    data = _take_entry(Consequence(hop.flow), coming)
                    variables.assign(data, nodes[hop.source].parent)

    def check_event(self, hop: Hop, variables: Variables, needs: set[str]) -> None:
        """Check that a conditional event fires only while its condition is true."""
        if (event := self.conditional_event(hop)) and event not in needs:
            names = variables_of(self.events[event])
            names.update(*map(owners, list(names)))
            values = variables.seen_in(self.process.node[event].parent, names)
            is_true = evaluate(self.events[event], values) is GuardResult.TRUE
            require(is_true, f"its script does not make the condition of {event} true", hop)

    def conditional_event(self, hop: Hop) -> str:
        """Return the conditional event that a hop fires, or "" if there is none to check."""
        if hop.kind is HopKind.EVENT:
            return hop.target if hop.target in self.events else ""
        if hop.source not in self.events:
            return ""
        node = self.process.node[hop.source]
        return node.id if node.kind is NodeKind.CATCH and not node.mappings else ""

    def run_failure(
        self, hop: Hop, step: ScriptStep, coming: list[Consequence], variables: Variables
    ) -> None:
        """Assign the data of a task that fails by itself. Camunda 7 maps its outputs even so."""
        failure = Consequence(hop.source, fails=hop.target)
        receiver = hop.target if self.profile.maps_results else hop.source
        variables.assign(_take_entry(failure, coming), receiver)
        is_error = self.process.node[hop.target].trigger is Trigger.ERROR
        if is_error and hop.source and hop.target != step.element and not self.profile.maps_results:
            self.run_node(hop, [], variables)

    def run_node(self, hop: Hop, coming: list[Consequence], variables: Variables) -> None:
        """Assign the data that the hop's source returns, and apply its mappings."""
        node, is_entering = self.process.node[hop.source], hop.kind is HopKind.ENTER
        data = _take_entry(Consequence(node.id, entering=is_entering), coming)
        if node.id in self.scoping.calls:
            effects = across(self.process, node, not is_entering, sorted(self.scoping.names))
            variables.cross(effects, node, is_entering)
            variables.assign(data, node.id if is_entering else node.parent)
            return
        variables.assign(data, node.id)
        if node.id in self.scoping.filters and node.kind is NodeKind.START and not node.parent:
            variables.set_null(set[str]().union(*self.choices.values()), node)
        if _maps(node):
            effects = (
                on_entering(self.process, node) if is_entering else on_leaving(self.process, node)
            )
            for effect in effects:
                variables.apply(effect, node, is_entering)

    def expected_results(
        self, hop: Hop, passed_over: tuple[str, ...], needs: set[str]
    ) -> list[tuple[str, bool]]:
        """Return the flows whose guards the values must decide, each with the result it needs."""
        flows = hop.flow, *passed_over
        left = needs & self.may_be_manual
        return [(f, f == hop.flow) for f in flows if f in self.conditions and f not in left]

    def check_guards(
        self,
        hop: Hop,
        expected_results: list[tuple[str, bool]],
        values: Values,
        needs: set[str],
        what: str,
    ) -> None:
        """Check that each guard has its expected result, or is listed as a manual precondition."""
        for flow, wanted in expected_results:
            result = evaluate(self.conditions[flow], values)
            if result is GuardResult.OPEN:
                require(flow in needs, f"it does not say that it needs the guard of {flow}", hop)
            elif result not in ((GuardResult.TRUE,) if wanted else self.passing):
                is_lacking = result is GuardResult.LACKING
                require(not is_lacking, f"its {what} lacks a value for the guard of {flow}", hop)
                refuse(f"its {what} makes the guard of {flow} {_WORDS[result]}", hop)

    def passed_over(self, hop: Hop, after: After, replay: TokenReplay) -> tuple[str, ...]:
        """Return the flows whose guards must be false for a choice to go as it does."""
        if (tried := self.tried_before(hop.flow)) is not None:
            return tried
        if after not in replay.firings or replay.is_cut_short(replay.firings[after]):
            return ()
        branches = {branch.flow for branch in replay.firings[after].hops}
        return tuple(f.id for f in self.process.outgoing[hop.source] if f.id not in branches)


def _passing(profile: EngineProfile) -> tuple[GuardResult, ...]:
    """Return the results of a guard for which an engine passes its flow over."""
    if profile.null_guard_is_incident:
        return (GuardResult.FALSE,)
    return GuardResult.FALSE, GuardResult.NULL


def _maps(node: Node) -> bool:
    return bool(node.mappings or node.script or node.collects)


def _tried_before(process: Process, flow: str) -> tuple[str, ...] | None:
    """Return the flows that a choice tries before this one.

    Return None for a branch of an inclusive split, which does not depend on the others.
    """
    taken = process.flow[flow]
    tried = [other.id for other in in_evaluation_order(process.outgoing[taken.source])]
    if taken.default:
        return tuple(tried)
    if process.node[taken.source].split is Branching.XOR:
        return tuple(tried[: tried.index(flow)])
    return None


def _entries_with_data(step: ScriptStep) -> list[Consequence]:
    """Return all of a step's entries for the elements that set data in at least one of them."""
    giving = {entry.element for entry in step.then if entry.data}
    return [entry for entry in step.then if entry.element in giving] if giving else []


def _take_entry(done: Consequence, coming: list[Consequence]) -> Mapping[str, Datum]:
    """Remove the first entry of `coming` that reports `done`, and return its data.

    It need not be the first of all, because a throw may be reported before its turn.
    """
    for index, entry in enumerate(coming):
        is_same = (entry.element, entry.entering) == (done.element, done.entering)
        if entry.fails == done.fails and (is_same or done.fails):
            return coming.pop(index).data
    return {}


def _completed(listed: Values, scripted: Values) -> Values:
    """Add the script's lists and objects to the listed values, which never have any."""
    return {**listed, **{n: v for n, v in scripted.items() if isinstance(v, list | dict)}}
