"""Check that a test's data steers it: each guard on its way has the values to say so.

A test has its data twice, by the positions of its flows and in its script. Each must do alone.
"""

from collections import deque
from collections.abc import Collection, Iterator, Mapping
from functools import cache, partial
from typing import Any

from ..model.behaviour import condition_of, in_order_of_trial
from ..model.conditions import Operator, comparisons, variables_of
from ..model.data import flattened, owners
from ..model.process import Branching, NodeKind, Process
from ..model.script import After, Consequence, Datum, Event, Hop, HopKind, ScriptStep
from ..model.suite import Test
from ..model.variables import Effect, on_entering, on_leaving, parts
from .conditions import Said, Values, evaluate
from .require import refuse, require
from .script import parts_of
from .tokens import Run

_WORDS = {Said.TRUE: "true", Said.FALSE: "false", Said.NULL: "null", Said.ERROR: "fail"}


class Decisions:
    def __init__(
        self,
        process: Process,
        unsteered: Collection[str],
        doubtful: Collection[str],
        fixed: Collection[str],
    ) -> None:
        self.process, self.fixed = process, fixed
        found = ((flow.id, condition_of(process, flow)) for flow in process.flows)
        self.conditions = {
            flow: condition
            for flow, condition in found
            if condition is not None and flow not in unsteered
        }
        self.choices: dict[str, set[str]] = {}  # each with the names that its guards depend on
        for flow, condition in self.conditions.items():
            source = process.node[process.flow[flow].source]
            if source.split is not Branching.AND:
                names = variables_of(condition)
                self.choices.setdefault(source.id, set()).update(names, *map(owners, names))
        self.events = {node.id: node.condition for node in process.nodes if node.condition}
        self.with_data = {*self.choices, *self.events, *(n.id for n in process.nodes if n.mappings)}
        # Tests repeat their decisions, so each that data alone has steered is checked only once.
        self.steered: set[tuple[str, tuple[str, ...], str, str]] = set()
        self.tried_before = cache(partial(_tried_before, process))
        # No data can remove a variable, so a test may leave it to a person.
        tests = [test for condition in self.conditions.values() for test in comparisons(condition)]
        removable = {test.term.variable for test in tests if test.operator is Operator.EXISTS}
        self.may_be_left = set(doubtful) | {
            flow for flow, found in self.conditions.items() if removable & variables_of(found)
        }

    def check(self, test: Test, run: Run) -> None:
        if not self.choices and not self.events:
            return
        needs = {need.element for need in test.needs}
        listed: dict[str, Any] = {}  # the values as the test's `data` gives them
        entries = deque(sorted(test.data, key=lambda entry: entry.step))
        for position, (hop, after), scripted in self.decisions(test, needs):
            while entries and entries[0].step <= position:
                listed.update(entries.popleft().values)
            passed_over = self.passed_over(hop, after, run)
            flat = {name: listed[name] for name in self.choices[hop.source] if name in listed}
            case = hop.flow, passed_over, repr(flat), repr(scripted)  # to `==`, a 1 is True
            if case not in self.steered:
                wishes = self.wishes(hop, passed_over, needs)
                self.check_wishes(hop, wishes, _completed(flat, scripted), needs, "data")
                self.check_wishes(hop, wishes, scripted, needs, "script")
                if needs.isdisjoint((hop.flow, *passed_over)):
                    self.steered.add(case)

    def decisions(self, test: Test, needs: set[str]) -> Iterator[tuple[int, Event, Values]]:
        """Play the script's data. Gives each flow of a choice, with its position and its values."""
        values: dict[str, Any] = {}
        at_departure: dict[After, Values] = {}
        position = -1
        for step, events in parts_of(test):
            _give(step.data, values)
            coming = _answering(step) if step.then else []  # the entries that are still to happen
            for hop, after in events:
                if hop.flow:
                    position += 1
                if not hop.flow and hop.kind is HopKind.EVENT:
                    _answer(Consequence(hop.source, fails=hop.target), coming, values)
                elif not coming and hop.source not in self.with_data:
                    continue
                elif after and after not in at_departure:
                    self.work(hop, coming, values)
                    names = self.choices.get(hop.source, ())
                    at_departure[after] = {name: values[name] for name in names if name in values}
                if hop.flow and hop.source in self.choices:
                    yield position, (hop, after), at_departure[after]
                if self.events:
                    self.check_event(hop, values, needs)
                if hop.flow and coming:
                    _answer(Consequence(hop.flow), coming, values)

    def check_event(self, hop: Hop, values: Values, needs: set[str]) -> None:
        if (event := self.conditional_event(hop)) and event not in needs:
            is_true = evaluate(self.events[event], values) is Said.TRUE
            require(is_true, f"its script does not make the condition of {event} true", hop)

    def conditional_event(self, hop: Hop) -> str:
        if hop.kind is HopKind.EVENT:
            return hop.target if hop.target in self.events else ""
        is_catch = (
            hop.source in self.events and self.process.node[hop.source].kind is NodeKind.CATCH
        )
        return hop.source if is_catch and not self.process.node[hop.source].mappings else ""

    def work(self, hop: Hop, coming: list[Consequence], values: dict[str, Any]) -> None:
        """What a node answers, and what its mappings make of that."""
        node, is_entering = self.process.node[hop.source], hop.kind is HopKind.ENTER
        if coming:
            _answer(Consequence(node.id, entering=is_entering), coming, values)
        if node.mappings:
            for effect in on_entering(node) if is_entering else on_leaving(self.process, node):
                self.apply(effect, values)

    def apply(self, effect: Effect, values: dict[str, Any]) -> None:
        if effect.target in self.fixed or effect.copies in self.fixed:
            return
        if effect.literal:
            values[effect.target] = effect.literal[0]
        for name in parts(effect.copies, list(values)) if effect.copies else ():
            copy = effect.target + name.removeprefix(effect.copies)
            if name not in self.fixed and copy not in self.fixed:
                values[copy] = values[name]

    def wishes(
        self, hop: Hop, passed_over: tuple[str, ...], needs: set[str]
    ) -> list[tuple[str, bool]]:
        """The flows whose guards the values must decide, each with its answer."""
        flows = hop.flow, *passed_over
        left = needs & self.may_be_left
        return [(f, f == hop.flow) for f in flows if f in self.conditions and f not in left]

    def check_wishes(
        self, hop: Hop, wishes: list[tuple[str, bool]], values: Values, needs: set[str], what: str
    ) -> None:
        for flow, wanted in wishes:
            said = evaluate(self.conditions[flow], values)
            if said is Said.OPEN:
                require(flow in needs, f"it does not say that it needs the guard of {flow}", hop)
            elif said not in ((Said.TRUE,) if wanted else (Said.FALSE, Said.NULL)):
                is_lacking = said is Said.LACKING
                require(not is_lacking, f"its {what} lacks a value for the guard of {flow}", hop)
                refuse(f"its {what} makes the guard of {flow} {_WORDS[said]}", hop)

    def passed_over(self, hop: Hop, after: After, run: Run) -> tuple[str, ...]:
        """The flows whose guards must be false for a choice to go as it does."""
        if (tried := self.tried_before(hop.flow)) is not None:
            return tried
        if after not in run.departures or run.is_cut_short(run.departures[after]):
            return ()
        branches = {branch.flow for branch in run.departures[after].hops}
        return tuple(f.id for f in self.process.outgoing[hop.source] if f.id not in branches)


def _tried_before(process: Process, flow: str) -> tuple[str, ...] | None:
    """None for a branch of an inclusive split, which is tried by itself."""
    taken = process.flow[flow]
    tried = [other.id for other in in_order_of_trial(process.outgoing[taken.source])]
    if taken.default:
        return tuple(tried)
    if process.node[taken.source].split is Branching.XOR:
        return tuple(tried[: tried.index(flow)])
    return None


def _answering(step: ScriptStep) -> list[Consequence]:
    """The entries of the elements that give data in a step, at any of their visits."""
    giving = {entry.element for entry in step.then if entry.data}
    return [entry for entry in step.then if entry.element in giving] if giving else []


def _answer(done: Consequence, coming: list[Consequence], values: dict[str, Any]) -> None:
    """Give the data of the first entry that tells of this. A throw may be told before its turn."""
    for index, entry in enumerate(coming):
        is_same = (entry.element, entry.entering) == (done.element, done.entering)
        if entry.fails == done.fails and (is_same or done.fails):
            _give(coming.pop(index).data, values)
            return


def _give(data: Mapping[str, Datum], values: dict[str, Any]) -> None:
    """A variable is replaced whole: an object keeps none of its earlier properties."""
    if not data:
        return
    for name, value in data.items():
        if isinstance(value, dict) or isinstance(values.get(name), dict):
            for part in parts(name, list(values)):
                del values[part]
    values.update(flattened(data))


def _completed(listed: Values, scripted: Values) -> Values:
    """Only the script has lists and objects."""
    return {**listed, **{n: v for n, v in scripted.items() if isinstance(v, list | dict)}}
