"""The hand-written graph searches, against networkx."""

import random

import networkx as nx
import pytest
from priopath.core.graphs import components, postorder


def random_digraph(seed):
    """Sparse to dense, with self-loops, and with vertices and edges in no particular order."""
    rng = random.Random(seed)
    vertices = rng.sample(range(100), rng.randint(1, 30))
    graph = nx.DiGraph()
    graph.add_nodes_from(vertices)
    for _ in range(rng.randint(0, 3 * len(vertices))):
        graph.add_edge(rng.choice(vertices), rng.choice(vertices))
    return graph


@pytest.fixture(scope="module")
def graphs():
    return [random_digraph(seed) for seed in range(300)]


def test_components_are_those_of_networkx(graphs):
    for graph in graphs:
        members = {}
        for vertex, number in components(graph, graph.successors).items():
            members.setdefault(number, []).append(vertex)
        expected = nx.strongly_connected_components(graph)
        assert sorted(map(sorted, members.values())) == sorted(map(sorted, expected))


def test_a_component_is_numbered_after_all_that_it_leads_to(graphs):
    for graph in graphs:
        number = components(graph, graph.successors)
        assert all(number[source] >= number[target] for source, target in graph.edges)


def test_postorder_is_that_of_networkx(graphs):
    for graph in graphs:
        start = next(iter(graph))
        expected = {vertex: n for n, vertex in enumerate(nx.dfs_postorder_nodes(graph, start))}
        assert postorder(start, graph.successors) == expected
