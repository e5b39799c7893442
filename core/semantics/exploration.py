"""Find the runs of a net: all of them, or else enough to take each flow."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..graphs import reachable
from ..model.engine_profiles import profile_of
from ..model.process import Node, Process
from .guided_search import Goal, GuidedSearch, full_work
from .net import Net, next_places
from .reachability import FAR, ExplosionError, ReachabilityGraph, Walk, trimmed
from .roles import AndJoinInput, Stopped
from .state_space import StateSpace, graph_of
from .token_game import Game

# The caps on the tokens at one place to try in turn, where one is too few. Most such models merge
# two or a few branches without a join. One whose loop keeps adding tokens exceeds any cap.
TOKEN_CAPS = (2, 4, 16)
EXTRA_STATES = 3000  # what a higher cap may add; it refines a result, so is not worth a long wait
FEW_STATES = 60  # so few cost nothing, so a higher cap is then taken even if it gains no flow
SEARCH_ROUNDS = 3  # all the explorations of one process share the work of so many full searches


class Exploration(NamedTuple):
    """What is known of the runs of a process."""

    process: Process
    runs: StateSpace
    explored: ReachabilityGraph  # all that the game has seen, with the runs that get stuck
    graph: ReachabilityGraph  # the complete runs
    is_whole: bool  # every marking was listed
    found: Sequence[Walk] = ()  # if not, the runs that a search has found

    @property
    def net(self) -> Net:
        return self.runs.game.net

    @property
    def has_lost_flows(self) -> bool:
        """Whether some flow is taken only by runs that get stuck, or that the cap cuts off."""
        return not self.explored.flows <= self.graph.flows

    def nodes_reached(self) -> set[str]:
        """Return the nodes that a token gets to, and the scopes round them.

        After a mere search, or where runs were given up at an unsupported node, that is all that
        the structure of the net lets a token get to.
        """
        net = self.net
        if self.is_whole and not self.given_up_at():
            places = self.explored.places
        else:
            places = set(reachable([0], lambda place: next_places(net[place])))
        nodes = {net[place].node for place in places if net[place].role.is_ordinary}
        scopes = {self.process.node[node].parent for node in nodes if node}
        for scope in scopes:
            nodes.add(scope)
            nodes.update(self.process.scopes(scope))
        return nodes

    def given_up_at(self) -> list[Node]:
        """Return the unsupported nodes that a token gets to."""
        process, net = self.process, self.net
        nodes: set[str] = set()
        for place in self.explored.places:
            if net[place].is_unsupported:
                nodes.update((net[place].node, *process.scopes(net[place].node)))
        return [node for node in process.nodes if node.unsupported and node.id in nodes]

    def stuck_joins(self) -> dict[str, None]:
        """Return the AND-joins at which tokens are left in a deadlock, as an ordered set.

        A dead marking with a token that has chosen to stop or to listen is no fault of the model.
        """
        joins: dict[str, None] = {}
        for marking in self.runs.dead_markings():
            places = [self.net[token.place] for token in marking]
            if all(p.role.is_blocking and not isinstance(p.role, Stopped) for p in places):
                joins |= {p.node: None for p in places if isinstance(p.role, AndJoinInput)}
        return joins


@dataclass
class Effort:
    """The work done so far on one process, which is explored again after each repair."""

    may_list: bool = True  # no exploration has had too many states yet
    searched: int = 0  # the work of all searches so far


def explore(process: Process, net: Net, limit: int, effort: Effort) -> Exploration:
    """List all the markings of a net or, if they are more than the limit, search for some runs.

    It allows one token at a place at first, and more only as long as that lets tests take more
    flows or makes the cap needless.
    """
    best = None
    try:
        if effort.may_list:
            best = _list_all(process, net, cap=1, limit=limit)
        for cap in TOKEN_CAPS:
            if not best or not best.runs.game.capped:
                break
            wider = _list_all(process, net, cap, limit=len(best.explored.arcs) + EXTRA_STATES)
            gains_flows = wider.graph.flows > best.graph.flows
            if gains_flows or not wider.runs.game.capped or len(wider.explored.arcs) < FEW_STATES:
                best = wider
    except ExplosionError:
        if best and best.has_lost_flows:  # a search may find the runs that need more tokens
            searched = _search_for_runs(process, net, effort)
            if searched.graph.flows > best.graph.flows:
                return searched
            effort.may_list = True
    return best or _search_for_runs(process, net, effort)


def _state_space(process: Process, net: Net, cap: int) -> StateSpace:
    return StateSpace(Game(net, cap, joins_can_hang=profile_of(process).looks_only_on_arrival))


def _list_all(process: Process, net: Net, cap: int, limit: int) -> Exploration:
    runs = _state_space(process, net, cap)
    runs.explore(limit)
    explored = runs.graph()
    return Exploration(process, runs, explored, trimmed(explored), is_whole=True)


def _search_for_runs(process: Process, net: Net, effort: Effort) -> Exploration:
    """Search for runs until each flow is in one, or has had its try."""
    runs = _state_space(process, net, TOKEN_CAPS[0])
    work_left = SEARCH_ROUNDS * full_work(net) - effort.searched
    granted = min(full_work(net), work_left // 2)  # half is kept for after any further repair
    search = GuidedSearch(runs, work=granted)
    walks: list[Walk] = []
    untested = dict.fromkeys(process.flow)
    for flow in process.flow:
        if flow in untested and (walk := search.find(Goal([flow]), untested)):
            walks.append(walk)
            for arc in walk:
                untested.pop(arc.flow, None)
    effort.may_list = False
    effort.searched += granted - search.work
    graph = graph_of(walks, span=FAR)
    return Exploration(process, runs, runs.graph(), graph, is_whole=False, found=walks)
