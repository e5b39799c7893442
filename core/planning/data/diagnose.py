"""Explain which guards make a path infeasible, and warn of splits that cannot work."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from ...diagnostics import Code, Diagnostic
from ...errors import nearest
from ...model.behaviour import in_evaluation_order, is_always_true
from ...model.conditions import is_understood
from ...model.data import flattened
from ...model.execution import ValueType
from ...model.naming import known_as
from ...model.process import Branching, Flow, diagnostic, one_line
from ...model.rules import Rules
from ...semantics.reachability import ReachabilityGraph
from .dnf import ALWAYS, Dnf, TooManyClausesError, conjoin, intersect
from .evaluate import NULL, UNSET, InputValue
from .guards import Guards
from .inferred_types import suits
from .mutants import value_written
from .other_texts import OTHER
from .value_sets import first_of, ordinary

# The check for overlaps compares all pairs of guards, so it skips a split with more branches.
MAX_BRANCHES = 100

_PathCondition = list[tuple[Flow, bool]]  # flows, each with the result that its guard must have


def clash(guards: Guards, edges: Sequence[str]) -> str:
    """Explain why no data takes a path, by the guards that it requires to be true and false."""
    return _contradiction(guards, edges) + _incidents(guards, edges)


def _incidents(guards: Guards, edges: Sequence[str]) -> str:
    """Say where a null may be why, on an engine for which it is an incident."""
    if guards.passing & NULL:
        return ""
    splits = [guards.process.flow[name].source for name in edges]
    read = {name for split in splits for name in guards.reads.get(split, ())} or guards.domains
    if not any(None in guards.domains[name] for name in read):
        return ""
    remark = "; on Camunda 8, a guard that gives null raises an incident"
    for start, names in guards.null_after.items():
        if lost := [name for name in names if name in read]:
            at = known_as(guards.process, start)
            return f"{remark}, and the output mappings of {at} do not let {', '.join(lost)} in"
    return remark


def _contradiction(guards: Guards, edges: Sequence[str]) -> str:
    process = guards.process
    required = _path_condition(guards, edges)
    for flow, holds in required:
        if not holds and is_always_true(process, flow):
            return f"{known_as(process, flow.id)} has no guard, so an engine always takes it first"
    if not required:
        return "no data leads a run through this path to an end: see the guards around it"
    if _is_unsatisfiable(guards, required):
        return f"the guards clash: it needs {_in_words(_unsatisfiable_core(guards, required))}"
    variables = guards.deciding(tuple(flow.id for flow, _ in required))
    fixed = [name for name in variables if name in guards.fixed]
    meanwhile = f" while the rules fix {', '.join(fixed)}" if fixed else ""
    around = f"which the guards around it rule out{meanwhile}"
    return f"the guards clash: it needs {_in_words(required)}, {around}"


def _in_words(required: _PathCondition) -> str:
    return " and ".join(
        f"{one_line(flow.guard or flow.name)} ({flow.id}) {'true' if holds else 'false'}"
        for flow, holds in required
    )


def _path_condition(guards: Guards, edges: Sequence[str]) -> _PathCondition:
    """Return the guards that an engine evaluates along a path, with their required results."""
    process = guards.process
    required: _PathCondition = []
    for name in edges:
        if name not in guards.taking:
            continue
        flow = process.flow[name]
        evaluated = in_evaluation_order(process.outgoing[flow.source])
        if not flow.default:
            is_exclusive = process.node[flow.source].split is Branching.XOR
            evaluated = evaluated[: evaluated.index(flow) + 1] if is_exclusive else [flow]
        required += [(other, other is flow) for other in evaluated if other.id in guards.formulas]
    return [
        (flow, holds)
        for flow, holds in dict.fromkeys(required)
        if flow.guard or flow.opaque or not holds
    ]


def _is_unsatisfiable(guards: Guards, required: _PathCondition) -> bool:
    """Return whether it is certain that no values give all these results."""
    clauses = ALWAYS
    try:
        for flow, holds in required:
            clauses = conjoin(
                clauses, guards.dnf.of(guards.formulas[flow.id], holds, passing=guards.passing)
            )
    except TooManyClausesError:
        return False
    return not clauses


def _unsatisfiable_core(guards: Guards, required: _PathCondition) -> _PathCondition:
    """Drop each guard without which the others still contradict each other."""
    core = required
    for entry in required:
        fewer = [other for other in core if other != entry]
        if _is_unsatisfiable(guards, fewer):
            core = fewer
    return core


def impossible_flows(
    guards: Guards, before: ReachabilityGraph, after: ReachabilityGraph
) -> Iterator[Diagnostic]:
    """Warn of the flows that no data can take, but not of those that merely follow them.

    The graphs are those before and after the guard monitor is applied.
    """
    process = guards.process
    taken = after.flows
    for name in sorted(before.flows - taken, key=list(process.flow).index):
        flow = process.flow[name]
        entries = process.incoming[flow.source]
        if not entries or any(entry.id in taken for entry in entries):
            message = f"no data can take this flow; {clash(guards, [name])}. Correct a guard."
            yield diagnostic(Code.IMPOSSIBLE_FLOW, flow, message)


def missing_branches(guards: Guards) -> Iterator[Diagnostic]:
    """Warn of the splits at which ordinary values fit no branch, as 10 fits no `< 10` or `> 10`."""
    for split, clauses in guards.no_branch.items():
        if values := _ordinary_example(guards, clauses):
            message = f"no branch is taken when {values}. Add a default flow."
            yield diagnostic(Code.NO_BRANCH, guards.process.node[split], message)


def overlaps(guards: Guards) -> Iterator[Diagnostic]:
    """Warn of the exclusive splits at which ordinary values fit two branches of the same rank."""
    process = guards.process
    for split in guards.reads:
        flows = [f for f in process.outgoing[split] if is_understood(f.condition) and not f.default]
        if process.node[split].split is not Branching.XOR or len(flows) > MAX_BRANCHES:
            continue
        true = {flow.id: guards.dnf.of(flow.condition, True, exact=False) for flow in flows}
        for first, second in combinations(flows, 2):
            is_impossible = not guards.taking[second.id]  # that has a warning of its own
            acts_as_default = true[second.id] == ALWAYS
            if first.rank != second.rank or is_impossible or acts_as_default:
                continue
            both_true = conjoin(true[first.id], true[second.id], exact=False)
            if values := _ordinary_example(guards, both_true):
                message = (
                    f"the guards of {first.id} and {second.id} are both true when {values}, so "
                    "their order decides, and engines differ in it. Make them exclude each other."
                )
                yield diagnostic(Code.OVERLAPPING_GUARDS, process.node[split], message)
                break


def _ordinary_example(guards: Guards, clauses: Dnf) -> str:
    """Return ordinary values that satisfy a DNF, in words, or "" if there are none."""
    domains = guards.domains
    for clause in clauses:
        usual = intersect(clause, tuple((name, ordinary(domains[name])) for name, _ in clause))
        if usual is not None:
            words = [_written(name, first_of(domains[name], values)) for name, values in usual]
            return ", ".join(words) or "it is reached"
    return ""


def _written(name: str, value: InputValue) -> str:
    if value == OTHER:
        return f"{name} has a value that no guard names"
    if value == {} or value is UNSET:
        return f"{name} is {'not set' if value is UNSET else 'an object'}"
    return f"{name} = {value_written(value)}"


def unknown_variables(rules: Rules, guards: Guards) -> Iterator[Diagnostic]:
    """Warn of the variables in the user's rules that are unknown, or have the wrong type.

    A value that nothing reads may be meant for code that we do not see. It gets a warning only if
    its name differs from a known one in nothing but capitals.
    """
    known = {*guards.domains, *guards.types.of}.difference(guards.unknowns)
    for name in rules.fixed:
        if name not in known:
            cure = nearest(name, sorted(known)) or "Remove it."
            message = f'{rules.source} lists "{name}" as fixed, but no guard tests it. {cure}'
            yield Diagnostic(Code.UNKNOWN_VARIABLE, name, message)
    spellings = {other.casefold(): other for other in sorted(known)}
    for name, value in flattened(rules.values):
        inferred = guards.types.of.get(name, ValueType.ANY)
        if name not in known and name.casefold() in spellings:
            message = f'{rules.source} has a value for "{name}", which nothing reads. '
            yield Diagnostic(Code.UNKNOWN_VARIABLE, name, message + nearest(name, sorted(known)))
        elif not suits(value, inferred):
            message = (
                f'{rules.source} has a value for "{name}" that is not used where the model needs '
                f"a value of the type {inferred}. Give one of that type."
            )
            yield Diagnostic(Code.UNKNOWN_VARIABLE, name, message)
