"""Which OR-joins wait for a token at each place.

A join waits for every token that can reach it *in this round* of the loops round it. In
`start > xor1 > or1 > a > or2 > xor2 > end; or1 > b > or2; xor2 > xor1`, a token at `xor2` can reach
`or2` again, but only for the next round, so the join does not wait for it.
"""

from collections.abc import Mapping

from ...graphs import propagate_backward, propagate_forward
from ..net import Net, Place, TransitionKind
from ..roles import OrJoin, ScopeEntry, ScopeExit, Subscription

Edges = list[list[int]]  # for each place, the places that it leads to


def or_joins_ahead(net: Net, edges: Edges, postorder: Mapping[int, int]) -> list[int]:
    """Return, for each place, the OR-joins that wait for a token there.

    At first only the forward edges count. Then each back edge adds the joins ahead of its loop's
    head, and so on until none adds any. It does not add a join that lies behind it and wholly
    inside the loop, since it brings a token only for that join's next round.
    """
    own = [or_join_bit(place) for place in net]
    forward, back_edges = _split_edges(net, edges, postorder)
    behind = propagate_forward(own, forward)
    heads = [head for source, head in back_edges if behind[source]]
    inside = _joins_inside_loops(net, edges, forward, heads)
    while True:
        ahead = propagate_backward(own, forward)
        for source, head in back_edges:
            next_round = behind[source] & inside.get(head, 0)
            own[source] |= ahead[head] & ~next_round
        if not any(own[source] & ~ahead[source] for source, _ in back_edges):
            return _alike_at_all_stages(net, _only_in_the_same_visit(net, ahead))


def or_join_bit(place: Place) -> int:
    """Return the bit of the OR-join that a place is, or 0."""
    return place.role.bit if isinstance(place.role, OrJoin) else 0


def _split_edges(
    net: Net, edges: Edges, postorder: Mapping[int, int]
) -> tuple[Edges, list[tuple[int, int]]]:
    """Return the edges that lead forward, and the back edges, which close loops."""
    boundary_events: dict[int, list[int]] = {}  # their subscriptions, by the inside of their scope
    for number, place in enumerate(net):
        if isinstance(place.role, Subscription) and not place.regions & place.role.region:
            boundary_events.setdefault(place.role.region, []).append(number)
    forward: Edges = [[] for _ in net]
    back_edges = []
    for number in postorder:
        place = net[number]
        # A handler's token ends at its throw, whose own token goes on from there.
        returns = [t.output for t in place.transitions if t.kind is TransitionKind.HANDLER_RETURNS]
        for target in edges[number]:
            if target in returns:
                continue
            if postorder[target] < postorder[number]:
                forward[number].append(target)
            else:
                back_edges.append((number, target))
        if isinstance(place.role, ScopeExit):  # until the scope ends, a boundary event may fire
            forward[number] += boundary_events.get(place.role.region, ())
    return forward, back_edges


def _joins_inside_loops(net: Net, edges: Edges, forward: Edges, heads: list[int]) -> dict[int, int]:
    """Return, for the head of each loop, the OR-joins all of whose incoming edges it leads to."""
    if not heads:
        return {}
    # Each edge into an OR-join gets a bit.
    leaving = [0] * len(net)  # for each place, those of its own edges
    entering: dict[int, int] = {}  # for the bit of each join, those of the edges into it
    edge_bit = 1
    for source, targets in enumerate(edges):
        for target in targets:
            if isinstance(join := net[target].role, OrJoin):
                leaving[source] |= edge_bit
                entering[join.bit] = entering.get(join.bit, 0) | edge_bit
                edge_bit <<= 1
    reached = propagate_backward(leaving, forward)
    inside = {}
    for head in heads:
        inside[head] = sum(join for join, into in entering.items() if not into & ~reached[head])
    return inside


def _only_in_the_same_visit(net: Net, ahead: list[int]) -> list[int]:
    """Let no join in a sub-process wait for a token outside, which would be another visit."""
    scopes = 0
    for place in net:
        if isinstance(place.role, ScopeEntry):
            scopes |= place.role.region
    if not scopes:
        return ahead
    joins = [(p.role.bit, p.regions & scopes) for p in net if isinstance(p.role, OrJoin)]
    visible = {
        regions: sum(bit for bit, around in joins if not around & ~regions)
        for regions in {place.regions for place in net}
    }
    return [own & visible[place.regions] for place, own in zip(net, ahead, strict=True)]


def _alike_at_all_stages(net: Net, joins: list[int]) -> list[int]:
    """Give all the wait states of a node the same joins.

    An engine cannot know that the test has passed over a non-interrupting event. So a join after
    that event waits for as long as the activity does.
    """
    of_node: dict[str, int] = {}
    for number, place in enumerate(net):
        if place.is_wait_state:
            of_node[place.node] = of_node.get(place.node, 0) | joins[number]
    pairs = zip(net, joins, strict=True)
    return [of_node[place.node] if place.is_wait_state else own for place, own in pairs]
