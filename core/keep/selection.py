"""Which stored tests stay, as they are or repaired, and why the others go."""

import json
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..model.naming import known_as
from ..model.process import Process
from ..model.script import Hop
from ..model.suite import Suite, Test
from ..planning.happy_path import as_happy_path
from ..planning.monitor import Monitor
from ..planning.plan import Plan
from ..planning.replay import longest_prefix, must_cover, replay, same_actions
from ..planning.search import allows
from ..planning.success import Judge
from ..semantics.reachability import Arc, Arcs, Walk, covered
from ..semantics.token_game.marking import NO_POSITION
from .alignment import Aligner, Alignment
from .equivalence import flows_of, where_it_breaks, why_another_case
from .lookalikes import Lookalikes
from .versions import Versions


class Kept(NamedTuple):
    test: Test  # as it was stored
    walk: Walk  # as it runs today
    skipped: tuple[str, ...] = ()  # today's nodes that it no longer passes at their old place


class Selection(NamedTuple):
    versions: Versions
    kept: list[Kept]
    dropped: list[tuple[Test, str]]  # each with the reason


def walks_to_sample(
    stored: Suite | None, process: Process, arcs: Arcs, steering: Sequence[Monitor]
) -> Iterator[Walk]:
    """Yield today's walks for the stored tests, for a model whose runs are too many to list.

    A test that the monitors refuse has its walk too, so that the layer which lacks it says why.
    """
    if stored is None:
        return
    versions = Versions(stored, process)
    for test in versions.tests:
        if walk := _replayed(versions, arcs, test, steering) or _replayed(versions, arcs, test, ()):
            yield walk
        elif alignment := _best(Aligner(versions, test), arcs, steering):
            yield alignment.walk


def select(planned: Plan, stored: Suite, fresh: Sequence[Walk] = ()) -> Selection:
    """Keep each stored test that still runs, and repair or else drop each of the others.

    `fresh` are the walks of a suite that keeps nothing, if they are at hand.
    """
    versions = Versions(stored, planned.process)
    tests = _with_scenario_names(planned, versions)
    lookalikes = Lookalikes(planned, stored, fresh)
    kept: dict[int, Kept] = {}
    for index, test in enumerate(tests):
        if walk := _own_walk(planned, versions, lookalikes, test):
            kept[index] = Kept(test, walk)

    wanted = set(planned.graph.covering).difference(*(covered(k.walk) for k in kept.values()))
    owners = {_route(walk): test.id for test, walk, _ in kept.values()}
    reasons: dict[int, str] = {}
    # Of two tests that become one, the one that the edit has changed less stays.
    for index in sorted(set(range(len(tests))) - kept.keys(), key=lambda i: _rank(versions, i)):
        test = tests[index]
        repaired = _repaired(planned, versions, test, wanted, owners)
        if isinstance(repaired, str):
            reasons[index] = repaired
        else:
            kept[index] = repaired
            owners[_route(repaired.walk)] = test.id
            wanted -= covered(repaired.walk)
    dropped = [(tests[index], reasons[index]) for index in sorted(reasons)]
    staying = _with_happy_path(planned, [kept[index] for index in sorted(kept)])
    return Selection(versions, staying, dropped)


def _own_walk(planned: Plan, versions: Versions, lookalikes: Lookalikes, test: Test) -> Walk | None:
    """Return the walk of a stored test that still runs as it is, and else None."""
    spaces = list(_search_spaces(planned, versions, test))
    for arcs, monitors in spaces:
        walk, hosts = _replayed(versions, arcs, test, monitors), _same_hosts(planned, test)
        if walk and arcs == planned.graph.leaving and not allows(hosts, walk):
            walk = _replayed(versions, arcs, test, [*monitors, hosts]) or walk
        if _is_untouched(versions, test):
            graphs = [other for other, its_monitors in spaces if its_monitors == monitors]
            walk = lookalikes.best(test, walk, graphs, monitors)
        if walk:
            return walk
    return None


def _same_hosts(planned: Plan, test: Test) -> Monitor:
    """Build a monitor under which an event of a scope fires at a task that the stored test names.

    Two runs may differ in nothing else, and to take the other would change the test's script.
    """
    stored = {(step.element, step.on) for step in test.script if step.on}
    events = {event for event, _ in stored}

    def step(memory: None, arc: Arc) -> list[tuple[None, Arc]]:
        event, beside = arc.move.transition.fires, arc.move.beside
        if event not in events or beside == NO_POSITION:
            return [(memory, arc)]
        [run] = planned.runs.pools  # a move of joined pools has no token beside it
        place = run.net[planned.graph.markings[arc.source][beside].place]
        return [(memory, arc)] if (event, place.node) in stored else []

    return Monitor(None, step)


def _with_happy_path(planned: Plan, kept: list[Kept]) -> list[Kept]:
    """Let a kept test be the happy path: the stored one, unless it now fares worse than today's.

    Any other must have the same run as today's.
    """
    target = planned.targets.happy_path
    if target is None:
        return kept
    best = planned.graph.shortest_test(planned.graph.covering[target][:1])
    judge = Judge(planned.process)
    fitting = [k for k in kept if k.test.smoke and judge.harm(k.walk) <= judge.harm(best)]
    fitting += [each for each in kept if _route(each.walk) == _route(best)]
    if not fitting:
        return kept
    smoke = fitting[0]._replace(walk=as_happy_path(fitting[0].walk, target))
    return [smoke, *(each for each in kept if each is not fitting[0])]


def _with_scenario_names(planned: Plan, versions: Versions) -> list[Test]:
    """Return the stored tests. A scenario with no test names the first untitled one that fits."""
    tests, arcs = list(versions.tests), planned.graph.leaving
    for target, name in planned.targets.scenarios.items():
        if any(test.title == name for test in tests):
            continue
        for index, test in enumerate(tests):
            if not test.title and _replayed(versions, arcs, test, [must_cover(target)]):
                tests[index] = replace(test, title=name)
                break
    return tests


def _rank(versions: Versions, index: int) -> tuple[int, int]:
    """Return a sort key that puts the tests that lost the fewest flows first."""
    return sum(edge not in versions.flow for edge in versions.tests[index].edges), index


def _route(walk: Walk) -> tuple[Hop, ...]:
    """Return a walk's hops, by which two tests are recognised as the same."""
    return tuple(arc.move.transition.hop for arc in walk if arc.move.transition.hop)


def _search_spaces(
    planned: Plan, versions: Versions, test: Test
) -> Iterator[tuple[Arcs, list[Monitor]]]:
    """Yield the graphs in which to look for a test's run, each with its monitors, best first."""
    arcs = planned.graph.leaving
    for target, name in planned.targets.scenarios.items():
        if name == test.title:
            yield arcs, [must_cover(target)]
    yield arcs, []
    # A new test would not change a value without need, but one that already does may stay.
    if planned.with_all_changes is not planned.graph and _may_change_values(versions.then, test):
        yield planned.with_all_changes.leaving, []


def _may_change_values(stored: Process, test: Test) -> bool:
    """Return whether a stored test changes a value, or left a now readable guard to the tester."""
    chosen = [name for step in test.script for name in step.choices if name in stored.flow]
    sources = {stored.flow[name].source for name in chosen}
    if any(flow.condition for source in sources for flow in stored.outgoing[source]):
        return True
    return any(len(own) > 1 for own in values(test).values())


def values(test: Test) -> dict[str, list[str]]:
    """Return each variable's values as text, in the order in which a test first has them."""
    found: dict[str, dict[str, None]] = {}
    for data in test.data:
        for name, value in data.values.items():
            found.setdefault(name, {})[json.dumps(value, ensure_ascii=False, default=str)] = None
    return {name: list(texts) for name, texts in found.items()}


def _replayed(
    versions: Versions, arcs: Arcs, test: Test, monitors: Sequence[Monitor]
) -> Walk | None:
    """Return the test's walk if all its flows are unchanged and it still runs, and else None."""
    is_intact = all(map(versions.is_intact, test.edges))
    return replay(versions.now, arcs, test, monitors) if is_intact else None


def _repaired(
    planned: Plan,
    versions: Versions,
    test: Test,
    wanted: set[int],
    owners: dict[tuple[Hop, ...], str],
) -> Kept | str:
    """Return the test as it runs after the edit, or the reason why it cannot stay."""
    if _replayed(versions, planned.runs.arcs, test, ()):
        return _refusal(planned, test)
    reason = ""
    for alignment in _alignments(planned, versions, test, wanted):
        why = _objection(planned, versions, test, alignment, owners)
        if alignment and not why:
            elements = (anchor.element for anchor in alignment.skipped)
            nodes = tuple(name for is_flow, name in elements if not is_flow)
            return Kept(test, alignment.walk, nodes)
        reason = reason or why
    return reason


def _alignments(
    planned: Plan, versions: Versions, test: Test, wanted: set[int]
) -> Iterator[Alignment | None]:
    """Yield the runs that a test might become, best first."""
    aligner, actions = Aligner(versions, test), same_actions(versions.now, test)
    for arcs, monitors in _search_spaces(planned, versions, test):
        if actions and (alike := _best(aligner, arcs, [*monitors, *actions], wanted)):
            yield alike
        yield _best(aligner, arcs, monitors, wanted)


def _best(
    aligner: Aligner, arcs: Arcs, monitors: Sequence[Monitor], wanted: Container[int] = ()
) -> Alignment | None:
    """Return the nearest run, unless another keeps all of the test in a different order."""
    nearest = aligner.nearest(arcs, monitors, wanted)
    if nearest and not nearest.cost:
        return nearest
    whole = aligner.in_any_order(arcs, monitors)
    if whole and nearest and Counter(_route(whole.walk)) == Counter(_route(nearest.walk)):
        return nearest  # it also shows what has moved
    return whole or nearest


def _objection(
    planned: Plan,
    versions: Versions,
    test: Test,
    alignment: Alignment | None,
    owners: dict[tuple[Hop, ...], str],
) -> str:
    """Return why a test cannot become the aligned run, or "" if it can."""
    why = "no run is like it"
    if alignment:
        edges = {flow.id for flow in flows_of(versions.now, alignment.walk)}.union(test.edges)
        if all(map(versions.is_intact, test.edges)) and not _is_edited(versions, edges):
            return _where_it_stops(planned, test)  # an earlier release wrote it, by other rules
        why = why_another_case(versions, test, alignment)
        if not why and (owner := owners.get(_route(alignment.walk))):
            why = f"it would be the same as {owner}"
    if not why:
        return ""
    return f"{where_it_breaks(versions, test, alignment) or _where_it_stops(planned, test)}: {why}"


def _is_untouched(versions: Versions, test: Test) -> bool:
    return all(map(versions.is_intact, test.edges)) and not _is_edited(versions, set(test.edges))


def _is_edited(versions: Versions, edges: set[str]) -> bool:
    """Return whether the edit touches any of these flows, or a node at their ends."""
    flows = [versions.now.flow[edge] for edge in edges]
    passed = {name for flow in flows for name in (flow.id, flow.source, flow.target)}
    return not passed.isdisjoint((*versions.edit.added, *versions.edit.changed))


def _refusal(planned: Plan, test: Test) -> str:
    """Return why a test is dropped that the model could still run, such as a guard or a rule."""
    for layer in planned.layers:
        if not replay(planned.process, layer.graph.leaving, test):
            return layer.refusal
    return "it breaks a rule, or is too long"


def _where_it_stops(planned: Plan, test: Test) -> str:
    """Describe where a test stops being a run, although all its flows are still there."""
    arcs = planned.layers[0].graph.leaving if planned.is_whole else planned.runs.arcs
    passed = longest_prefix(planned.process, arcs, test)
    if passed == len(test.edges):
        return "the process does not end after its last step"
    flow = known_as(planned.process, test.edges[passed])
    return f"it breaks at step {test.step_at(passed)}, {flow}, which no engine takes at that point"
