"""Unfold a model, and mend whatever keeps it from running."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..diagnostics import Code
from ..graphs import components
from ..model.naming import known_as
from ..model.process import Branching, NodeKind, Process, diagnostic, with_warnings
from ..model.script import HopKind
from .compiler import compile_net
from .compiler.channels import catchers_of_own_signals
from .compiler.engine_profiles import habits_of
from .diagnose import Gap, Unfolding, diagnose
from .guided_search import Goal, GuidedSearch, full_work
from .loops import endless_loops
from .net import Net, Wait, following
from .reachability import FAR, ExplosionError, ReachabilityGraph, Walk, trimmed
from .state_space import StateSpace, graph_of
from .token_game import Game

TOKEN_CAPS = (2, 4, 16)  # to try in turn, where one token at a place is too few
FEW_STATES = 60  # with so few, a higher cap is taken even if it gains no flow


class Runnable(NamedTuple):
    process: Process  # repaired, with a warning for each repair
    runs: StateSpace
    graph: ReachabilityGraph  # every complete run or, if they are too many, a sample
    is_whole: bool
    found: Sequence[Walk]  # if they are too many, the runs of which the graph is made
    gaps: dict[str, Gap]  # why, for each flow that no test can take

    @property
    def net(self) -> Net:
        return self.runs.game.net


@dataclass
class _Effort:
    """Each repair makes the model unfold again, so all those rounds share their work."""

    may_list: bool = True  # no round has had too many states yet
    searched: int = 0  # the work of all searches so far


def state_limit(size: int) -> int:
    return 12_000 + 10 * size


def runnable(process: Process) -> Runnable:
    # At first, every signal that the process throws is taken to reach its catchers.
    own_signals = catchers_of_own_signals(process)
    effort = _Effort()
    while True:
        unfolding = _with_stops(process, own_signals, effort)
        # What happens in no run at all is a cause. What only no complete run has may be an effect.
        for graph in (unfolding.played, unfolding.graph):
            if unheard := _unheard(unfolding, graph, own_signals):
                own_signals -= unheard
                break
            if join := _dead_join(unfolding, graph):
                process = _with_merge(process, join)
                break
        else:
            found, gaps = diagnose(unfolding)
            process = with_warnings(unfolding.process, found)
            runs, whole = unfolding.runs, unfolding.is_whole
            return Runnable(process, runs, unfolding.graph, whole, unfolding.found, gaps)


def _with_stops(process: Process, own_signals: Collection[str], effort: _Effort) -> Unfolding:
    """Let tests stop in an endless loop, but only if that is the one way to take some flow."""
    while True:
        unfolding = _unfolded(process, compile_net(process, own_signals), effort)
        taken = unfolding.graph.flows
        if len(taken) == len(process.flows):
            return unfolding
        loops = endless_loops(process, unfolding.net)
        if not loops:
            return unfolding
        if not (faulty := loops - taken) and unfolding.played.flows <= taken:
            return unfolding
        stops = faulty or loops
        found = [
            diagnostic(
                Code.NEVER_ENDS,
                flow,
                "this loop has no way out, and nothing else ends it, so tests stop after it "
                f"returns to {known_as(process, flow.target)}. Add a way out.",
            )
            for flow in process.flows
            if flow.id in faulty
        ]
        flows = [replace(flow, stops=True) if flow.id in stops else flow for flow in process.flows]
        process = with_warnings(replace(process, flows=tuple(flows)), found)


def _unfolded(process: Process, net: Net, effort: _Effort) -> Unfolding:
    def game(cap: int) -> StateSpace:
        return StateSpace(Game(net, cap, habits_of(process).looks_only_on_arrival))

    def listed(cap: int, limit: int) -> Unfolding:
        runs = game(cap)
        runs.unfold(limit)
        played = runs.graph()
        return Unfolding(process, runs, played, trimmed(played), is_whole=True)

    best = None
    with suppress(ExplosionError):
        if effort.may_list:
            best = listed(1, state_limit(len(process.flows) + len(process.nodes)))
        # Allow more tokens at one place only for as long as that lets tests take more flows.
        for cap in TOKEN_CAPS:
            if not best or not best.runs.game.capped:
                break
            wider = listed(cap, 3000 + len(best.played.arcs))
            gains = wider.graph.flows > best.graph.flows
            if gains or not wider.runs.game.capped or len(wider.played.arcs) < FEW_STATES:
                best = wider
    return best or _sampled(process, game(TOKEN_CAPS[0]), effort)


def _sampled(process: Process, runs: StateSpace, effort: _Effort) -> Unfolding:
    """Search for runs until each flow is in one, or has had its try."""
    full = full_work(runs.game.net)
    granted = min(full, (3 * full - effort.searched) // 2)  # half of what is left of three rounds
    explorer = GuidedSearch(runs, work=granted)
    walks: list[Walk] = []
    left = dict.fromkeys(process.flow)
    for flow in process.flow:
        if flow in left and (walk := explorer.find(Goal([flow]), left)):
            walks.append(walk)
            for arc in walk:
                left.pop(arc.flow, None)
    effort.may_list = False
    effort.searched += granted - explorer.work
    graph = graph_of(walks, span=FAR)
    return Unfolding(process, runs, runs.graph(), graph, is_whole=False, found=walks)


def _unheard(unfolding: Unfolding, graph: ReachabilityGraph, own_signals: set[str]) -> set[str]:
    """The catchers that no throw of the process gets to in time. The tester sends their signals."""
    if not own_signals:
        return set()
    process, heard = unfolding.process, set()
    for arc in graph.all_arcs():
        transition = arc.move.transition
        heard.add(transition.completes)
        if transition.hop and transition.hop.kind is HopKind.EVENT:
            heard.add(transition.hop.target)
    unheard = own_signals - heard
    reached = unfolding.nodes_reached()

    def is_listening(name: str) -> bool:
        """One that no token gets to may only be kept from its signal by another."""
        event = process.node[name]
        owners = [name, *event.attached_to, *(flow.source for flow in process.incoming[name])]
        return event.kind is NodeKind.START or not reached.isdisjoint(owners)

    return set(filter(is_listening, unheard)) or unheard


def _dead_join(unfolding: Unfolding, graph: ReachabilityGraph) -> str:
    """The first of the joins that tokens reach but that never fire."""
    net = unfolding.net
    waiting = [place for place in unfolding.played.places if net[place].wait]
    reached = sorted(place for place in waiting if net[place].wait is Wait.ALL)
    if not reached:
        return ""
    fired = {arc.move.transition.output for arc in graph.all_arcs() if len(arc.move.taken) > 1}
    stuck = unfolding.stuck_joins()
    dead = [
        place
        for place in reached
        if net[place].transitions[0].output not in fired and net[place].node in stuck
    ]
    if not dead:
        return ""
    # A join may starve only because an earlier one does.
    order = components([0], lambda place: following(net[place]))
    return net[max(dead, key=lambda place: order[net[place].transitions[0].output])].node


def _with_merge(process: Process, join: str) -> Process:
    message = (
        "this join waits for branches that never all arrive, so it is treated as a merge. "
        "Make it the same kind of gateway as the split before it."
    )
    nodes = tuple(replace(n, join=Branching.XOR) if n.id == join else n for n in process.nodes)
    found = diagnostic(Code.JOIN_NEVER_FIRES, process.node[join], message)
    return with_warnings(replace(process, nodes=nodes), [found])
