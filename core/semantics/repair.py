"""Find the runs of a process, and repair whatever keeps it from running.

There are three repairs, and the process is explored again after each:

- Tests stop in a loop that has no exit.
- The tester sends a signal that the process's own throw never delivers in time.
- An AND-join that never fires becomes a merge, as in `start > xor > a > and > end; xor > b > and`.
  Not so in an executable process, as its engine would wait there for ever.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..diagnostics import Code
from ..graphs import components, reachable
from ..model.engine_profiles import profile_of
from ..model.naming import known_as
from ..model.process import Branching, NodeKind, Process, diagnostic, with_diagnostics
from ..model.script import HopKind
from .compiler import compile_net
from .compiler.channels import catchers_of_own_signals
from .diagnose import Gap, diagnose
from .exploration import Effort, Exploration, explore
from .loops import endless_loops
from .net import Net, next_places
from .reachability import Arcs, ReachabilityGraph, Walk
from .roles import NOWHERE, AndJoinInput
from .splits import unlabelled_decisions, without_twin_flows
from .state_space import StateSpace


class Runnable(NamedTuple):
    """A process that can run, with its runs."""

    process: Process  # repaired, with a warning for each repair
    runs: StateSpace
    graph: ReachabilityGraph  # every complete run or, if they are too many, a sample
    is_whole: bool
    found: Sequence[Walk]  # if they are too many, the runs of which the graph is made
    gaps: dict[str, Gap]  # why, for each flow that no test can take

    @property
    def net(self) -> Net:
        return self.runs.game.net

    @property
    def pools(self) -> list["Runnable"]:
        """What the token game plays, as in a `Collaboration`."""
        return [self]

    @property
    def arcs(self) -> Arcs:
        """Those that leave a state, also of the runs that get stuck or are not in the sample."""
        return self.runs.arcs


def state_limit(size: int) -> int:
    """Return how many states to list at most, for a model with so many elements.

    The constant part is for concurrency, which multiplies states. The other part lets a model with
    a single token, which needs a few states per element, be listed whatever its size.
    """
    return 12_000 + 10 * size


def runnable(process: Process) -> Runnable:
    """Return a process with its runs, after the repairs that it needs."""
    process = _without_unawaited_handlers(without_twin_flows(process))
    # At first, every signal that the process throws is taken to reach its catchers.
    own_signals = catchers_of_own_signals(process)
    effort = Effort()
    while True:
        exploration = _explore_with_stops(process, own_signals, effort)
        # First repair what happens in no run at all, since that is a cause. What happens only in
        # no complete run may be an effect of it.
        for graph in (exploration.explored, exploration.graph):
            if never_woken := _never_woken(exploration, graph, own_signals):
                own_signals -= never_woken
                break
            if not process.executable and (joins := _dead_joins(exploration, graph)):
                process = _with_merge(process, joins[0])
                break
        else:  # nothing is left to repair
            warnings, gaps = diagnose(exploration, _dead_joins(exploration, exploration.explored))
            warnings += unlabelled_decisions(process)
            return Runnable(
                with_diagnostics(_with_opaque_recursion(exploration), warnings),
                exploration.runs,
                exploration.graph,
                exploration.is_whole,
                exploration.found,
                gaps,
            )


def _without_unawaited_handlers(process: Process) -> Process:
    """Mark the compensation handlers with a wait state, if the engine does not wait for them."""
    if profile_of(process).waits_for_handlers or not any(n.compensates for n in process.nodes):
        return process
    waiting = set()  # the nodes that are wait states, or have one inside
    for place in compile_net(process):
        if place.is_wait_state and not place.is_held:
            waiting |= {place.node, *process.scopes(place.node)}
    reason = "this engine goes on while this compensation handler waits"
    nodes = [
        replace(node, unsupported=reason) if node.compensates and node.id in waiting else node
        for node in process.nodes
    ]
    return replace(process, nodes=tuple(nodes))


def _explore_with_stops(
    process: Process, own_signals: Collection[str], effort: Effort
) -> Exploration:
    """Explore a process. Let tests stop in endless loops, but only if some flow needs that.

    A loop that another branch or an event ends needs no stop: `start > and > a > b > a; and > c >
    stop` has a complete run through all its flows.
    """
    limit = state_limit(len(process.flows) + len(process.nodes))
    while True:
        exploration = explore(process, compile_net(process, own_signals), limit, effort)
        taken = exploration.graph.flows
        if len(taken) == len(process.flows):
            return exploration
        closing = endless_loops(process, exploration.net)
        never_closed = closing - taken
        if not closing or not (never_closed or exploration.has_lost_flows):
            return exploration
        process = _with_stops(process, never_closed or closing, warn_at=never_closed)


def _with_opaque_recursion(exploration: Exploration) -> Process:
    """Make opaque the guards of each inclusive split to which a branch returns before it is done.

    The split is then evaluated twice at once, and the data of a test has room for one evaluation.
    """
    process, net = exploration.process, exploration.net
    splits = {node.id for node in process.nodes if node.split is Branching.OR}

    def onward(at: int) -> list[int]:
        return [] if net[at].is_synchronisation else exploration.runs.game.analysis.edges_now[at]

    recursive = set()
    for place in (place for place in net if place.node in splits):
        firsts = [t.output for t in place.transitions if NOWHERE not in (t.output, t.continuation)]
        for other in (net[at] for at in reachable(firsts, onward)):
            if other.node == place.node and not (other.is_wait_state or other.is_synchronisation):
                recursive.add(place.node)
    if not recursive:
        return process
    flows = (replace(f, condition=None) if f.source in recursive else f for f in process.flows)
    return replace(process, flows=tuple(flows))


def _with_stops(process: Process, stops: set[str], warn_at: set[str]) -> Process:
    """Return a process in which some flows begin a final iteration."""
    warnings = [
        diagnostic(
            Code.NEVER_ENDS,
            flow,
            "this loop has no way out, and nothing else ends it, so tests stop after it "
            f"returns to {known_as(process, flow.target)}. Add a way out.",
        )
        for flow in process.flows
        if flow.id in warn_at
    ]
    flows = [replace(flow, stops=True) if flow.id in stops else flow for flow in process.flows]
    return with_diagnostics(replace(process, flows=tuple(flows)), warnings)


def _never_woken(
    exploration: Exploration, graph: ReachabilityGraph, own_signals: set[str]
) -> set[str]:
    """Return those of `own_signals` that fire in no run of a graph.

    If some of them do get to wait, return only those. A catcher that no token reaches may merely
    lie behind one of them.
    """
    if not own_signals:
        return set()
    process, fired = exploration.process, set()
    for arc in graph.all_arcs():
        transition = arc.move.transition
        fired.add(transition.completes)
        if transition.hop and transition.hop.kind is HopKind.EVENT:
            fired.add(transition.hop.target)
    never_woken = own_signals - fired
    reached = exploration.nodes_reached()

    def gets_to_wait(name: str) -> bool:
        event = process.node[name]
        owners = [name, *event.attached_to, *(flow.source for flow in process.incoming[name])]
        return event.kind is NodeKind.START or not reached.isdisjoint(owners)

    return {name for name in never_woken if gets_to_wait(name)} or never_woken


def _dead_joins(exploration: Exploration, graph: ReachabilityGraph) -> list[str]:
    """Return the AND-joins that tokens reach but that fire in no run of a graph, earliest first."""
    net = exploration.net

    def after_join(place: int) -> int:
        return net[place].transitions[0].output

    places = exploration.explored.places
    inputs = sorted(place for place in places if isinstance(net[place].role, AndJoinInput))
    if not inputs or exploration.given_up_at():  # it may fire in a run that was given up
        return []
    fired = {arc.move.transition.output for arc in graph.all_arcs() if len(arc.move.taken) > 1}
    stuck = exploration.stuck_joins()
    dead = [
        place for place in inputs if after_join(place) not in fired and net[place].node in stuck
    ]
    if not dead:
        return []
    # A join may starve only because an earlier one does. Earlier components have higher numbers.
    component = components([0], lambda place: next_places(net[place]))
    dead.sort(key=lambda place: -component[after_join(place)])
    return list(dict.fromkeys(net[place].node for place in dead))


def _with_merge(process: Process, join: str) -> Process:
    """Return a process in which a join lets each token pass, with a warning."""
    message = (
        "this join waits for branches that never all arrive, so it is treated as a merge. "
        "Make it the same kind of gateway as the split before it."
    )
    nodes = tuple(replace(n, join=Branching.XOR) if n.id == join else n for n in process.nodes)
    warning = diagnostic(Code.JOIN_NEVER_FIRES, process.node[join], message)
    return with_diagnostics(replace(process, nodes=nodes), [warning])
