"""Prefix graph: order the requirements by a cycle cover of their overlaps.

Li, Li and Offutt, "Better Algorithms to Minimize the Cost of Test Paths" (ICST 2012). A cheapest
cycle cover is a matching of each requirement to its successor with the greatest total overlap.
"""

from ..problem import Problem, Solution
from .overlaps import check_size, outermost, overlaps, split_into_tests


def solve(problem: Problem) -> Solution:
    import networkx as nx

    check_size(problem)
    number = outermost(problem.targets)
    # The matching as a flow. A requirement that nothing follows is matched through "rest".
    network: nx.DiGraph[tuple[str, int]] = nx.DiGraph()
    rest = ("rest", 0)
    network.add_node(rest)
    for target in number.values():
        network.add_node(("before", target), demand=-1)
        network.add_node(("after", target), demand=1)
        network.add_edges_from([(("before", target), rest), (rest, ("after", target))])
    for first, second, shared in overlaps(problem.process, number):
        network.add_edge(("before", number[first]), ("after", number[second]), weight=-1 - shared)
    flow = nx.min_cost_flow(network)
    successor = {}
    for target in number.values():
        for (side, other), amount in flow["before", target].items():
            if amount and side == "after":
                successor[target] = other
    followers = set(successor.values())
    sequence: dict[int, None] = {}
    for target in sorted(
        number.values(), key=lambda target: target in followers
    ):  # chains, then cycles
        while target not in sequence:
            sequence[target] = None
            target = successor.get(target, target)
    return split_into_tests(problem, list(sequence))
