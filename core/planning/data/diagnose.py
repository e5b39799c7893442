"""Say which guards rule a path out, and warn of choices that cannot work."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from ...diagnostics import Code, Diagnostic
from ...errors import nearest
from ...model.behaviour import in_order_of_trial, is_always_true
from ...model.conditions import Case, is_understood
from ...model.data import flattened
from ...model.execution import Shape
from ...model.naming import known_as
from ...model.process import Branching, Flow, diagnostic, one_line
from ...model.rules import Rules
from ...semantics.reachability import ReachabilityGraph
from .dnf import ANYTHING, TooManyCasesError, both, meet
from .domains import first_of, ordinary
from .evaluate import UNSET, Sample
from .guards import Guards
from .inferred_types import suits
from .mutants import value_written
from .other_texts import OTHER

MAX_BRANCHES = 100  # of a choice whose guards are compared in pairs

_Wish = tuple[Flow, bool]  # a flow, and what its guard must say


def clash(guards: Guards, edges: Sequence[str]) -> str:
    """Why no data takes a path: the guards that it needs to be true and false."""
    process = guards.process
    wishes = _wishes(guards, edges)
    for flow, wanted in wishes:
        if not wanted and is_always_true(process, flow):
            return f"{known_as(process, flow.id)} has no guard, so an engine always takes it first"
    if not wishes:
        return "no data leads a run through this path to an end: see the guards around it"
    if is_contradiction(guards, wishes):
        for wish in list(wishes):  # name only the guards that it takes
            fewer = [other for other in wishes if other != wish]
            if is_contradiction(guards, fewer):
                wishes = fewer
        return f"the guards clash: it needs {_said(wishes)}"
    fixed = sorted(
        {name for flow, _ in wishes for name in guards.variables(flow.id)} & guards.fixed
    )
    meanwhile = f" while the rules fix {', '.join(fixed)}" if fixed else ""
    around = f"which the guards around it rule out{meanwhile}"
    return f"the guards clash: it needs {_said(wishes)}, {around}"


def _said(wishes: list[_Wish]) -> str:
    return " and ".join(
        f"{one_line(flow.guard)} ({flow.id}) {'true' if wanted else 'false'}"
        for flow, wanted in wishes
    )


def _wishes(guards: Guards, edges: Sequence[str]) -> list[_Wish]:
    process, wishes = guards.process, []
    for flow in (process.flow[name] for name in edges if name in guards.taking):
        tried = in_order_of_trial(process.outgoing[flow.source])
        if not flow.default:
            is_exclusive = process.node[flow.source].split is Branching.XOR
            tried = tried[: tried.index(flow) + 1] if is_exclusive else [flow]
        wishes += [(other, other is flow) for other in tried if other.id in guards.conditions]
    return [(flow, wanted) for flow, wanted in dict.fromkeys(wishes) if flow.guard or not wanted]


def is_contradiction(guards: Guards, wishes: list[_Wish]) -> bool:
    found = ANYTHING
    try:
        for flow, wanted in wishes:
            found = both(found, guards.cases.of(guards.conditions[flow.id], wanted))
    except TooManyCasesError:
        return False
    return not found


def impossible_flows(
    guards: Guards, before: ReachabilityGraph, after: ReachabilityGraph
) -> Iterator[Diagnostic]:
    """Those that no data can take, but not the ones that merely follow them."""
    process = guards.process
    taken = after.flows
    for name in sorted(before.flows - taken, key=list(process.flow).index):
        flow = process.flow[name]
        entries = process.incoming[flow.source]
        if not entries or any(entry.id in taken for entry in entries):
            message = f"no data can take this flow; {clash(guards, [name])}. Correct a guard."
            yield diagnostic(Code.IMPOSSIBLE_FLOW, flow, message)


def open_choices(guards: Guards) -> Iterator[Diagnostic]:
    """The choices at which ordinary values fit no branch."""
    for source, gaps in guards.gaps.items():
        if values := _ordinary_values(guards, gaps):
            message = f"no branch is taken when {values}. Add a default flow."
            yield diagnostic(Code.NO_BRANCH, guards.process.node[source], message)


def overlaps(guards: Guards) -> Iterator[Diagnostic]:
    """The exclusive choices at which ordinary values fit two branches, and no rank decides."""
    process = guards.process
    for source in guards.reads:
        flows = [
            f for f in process.outgoing[source] if is_understood(f.condition) and not f.default
        ]
        if process.node[source].split is not Branching.XOR or len(flows) > MAX_BRANCHES:
            continue
        true = {flow.id: guards.cases.of(flow.condition, True, exact=False) for flow in flows}
        for first, second in combinations(flows, 2):
            # One that can never be taken has its own warning, and `true` is a default.
            if (
                first.rank != second.rank
                or not guards.taking[second.id]
                or true[second.id] == ANYTHING
            ):
                continue
            if values := _ordinary_values(guards, both(true[first.id], true[second.id], False)):
                message = (
                    f"the guards of {first.id} and {second.id} are both true when {values}, so "
                    "their order decides, and engines differ in it. Make them exclude each other."
                )
                yield diagnostic(Code.OVERLAPPING_GUARDS, process.node[source], message)
                break


def _ordinary_values(guards: Guards, cases: list[Case]) -> str:
    """The first case that has ordinary values, in words."""
    domains = guards.domains
    for case in cases:
        usual = meet(case, tuple((name, ordinary(domains[name])) for name, _ in case))
        if usual is not None:
            values = [_written(name, first_of(domains[name], bits)) for name, bits in usual]
            return ", ".join(values) or "it is reached"
    return ""


def _written(name: str, value: Sample) -> str:
    if value == OTHER:
        return f"{name} has a value that no guard names"
    if value == {} or value is UNSET:
        return f"{name} is {'not set' if value is UNSET else 'an object'}"
    return f"{name} = {value_written(value)}"


def unknown_variables(rules: Rules, guards: Guards) -> Iterator[Diagnostic]:
    """A value may be meant for code that we do not see, unless its name is all but a known one."""
    known = {*guards.domains, *guards.shapes.of}
    for name in rules.fixed:
        if name not in known:
            cure = nearest(name, sorted(known)) or "Remove it."
            message = f'{rules.source} lists "{name}" as fixed, but no guard tests it. {cure}'
            yield Diagnostic(Code.UNKNOWN_VARIABLE, name, message)
    spellings = {other.casefold(): other for other in sorted(known)}
    for name, value in flattened(rules.values):
        shape = guards.shapes.of.get(name, Shape.ANY)
        if name not in known and name.casefold() in spellings:
            message = f'{rules.source} has a value for "{name}", which nothing reads. '
            yield Diagnostic(Code.UNKNOWN_VARIABLE, name, message + nearest(name, sorted(known)))
        elif not suits(value, shape):
            message = (
                f'{rules.source} has a value for "{name}" that is not used where the model needs '
                f"a value of the type {shape}. Give one of that type."
            )
            yield Diagnostic(Code.UNKNOWN_VARIABLE, name, message)
