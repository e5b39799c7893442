"""The suite is valid and as small as exhaustive search finds."""

import itertools
import random

import oracle
import pytest
from helpers import CORPUS, SAMPLES, as_process, needs_corpus, random_graph, size, warned
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from priopath import converters, core
from priopath.core.model.rules import Rule, Rules
from priopath.core.solvers import ALGORITHMS
from priopath.core.solvers.optimal import circulation
from shorthand import event, services

[EXAMPLE] = converters.read(SAMPLES / "running-example.bpmn")


@pytest.mark.parametrize(
    ("tdl", "sizes"),
    [
        (1, [(17, 2), (19, 2), (32, 3)]),
        (2, [(25, 3), (30, 3), (61, 6)]),
        (3, [(25, 3), (42, 4), (93, 9)]),
    ],
)
def test_running_example(tdl, sizes):
    suites = [core.generate(EXAMPLE, tdl=tdl, ptl=ptl) for ptl in oracle.LEVELS]
    assert [size(suite) for suite in suites] == sizes
    assert all(suite.optimal and suite.lower_bound == suite.steps for suite in suites)
    assert tdl != 2 or [len(suite.requirements) for suite in suites] == [6, 9, 28]


@needs_corpus
@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("camunda7/hocs-MPAM", [(682, 12), (815, 15), (1613, 19)]),
        ("camunda7/hocs-MPAM_DRAFT", [(258, 12), (286, 14), (286, 14)]),
        ("flowable/multiapps-deploy-app", [(102, 3), (180, 6), (273, 9)]),
    ],
)
def test_production_models_by_structure(name, sizes):
    [process] = converters.read(CORPUS / "bpmn" / f"{name}.bpmn")
    assert [size(core.generate(process, tdl=tdl, ignore_guards=True)) for tdl in (1, 2, 3)] == sizes


def covered_by(suite, edges, paths):
    for test in suite.tests:
        nodes = [0, *(edges[edge][1] for edge in test.edges)]
        assert [edges[edge][0] for edge in test.edges] == nodes[:-1]
        assert all(source != nodes[-1] for source, _, _ in edges.values())
    return set().union(*(oracle.contained(paths, test.edges) for test in suite.tests))


seeds, depths, levels = st.integers(0, 10**6), st.integers(1, 3), st.sampled_from(oracle.LEVELS)


@settings(max_examples=150)
@given(seeds, depths, levels)
def test_multigraphs_with_loops(seed, tdl, ptl):
    edges = random_graph(seed)
    paths = oracle.required_paths(edges, tdl, ptl)
    assume(len(paths) <= 11)
    suite = core.generate(as_process(edges), tdl=tdl, ptl=ptl)
    assert {r.edges for r in suite.requirements} == paths == covered_by(suite, edges, paths)
    assert size(suite) == oracle.best_cover(oracle.one_token_tests(edges, paths))[1]
    assert suite.optimal


@settings(max_examples=150)
@given(seeds, st.integers(1, 2), st.none() | st.integers(3, 9))
def test_rules_and_length_limit(seed, tdl, limit):
    edges, rng = random_graph(seed), random.Random(seed)
    paths = oracle.required_paths(edges, tdl, "low")
    assume(len(paths) <= 11)
    elements = [*edges, *sorted({edge[1] for edge in edges.values()})]
    drawn = [(*rng.sample(elements, 2), rng.random() < 0.5) for _ in range(rng.randint(0, 3))]
    rules = [
        Rule(str(a), **{"requires" if needs else "excludes": (str(b),)}) for a, b, needs in drawn
    ]

    def obeys(visited):
        return all(a not in visited or (b in visited) == needs for a, b, needs in drawn)

    named = {element for rule in drawn for element in rule[:2]}
    lone = {(edge,) for edge in edges}  # a flow is still tested where its paths cannot be
    tests = oracle.one_token_tests(edges, paths | lone, named, obeys)
    possible, best = oracle.best_cover({c: n for c, n in tests.items() if n <= (limit or n)})
    suite = core.generate(
        as_process(edges), tdl=tdl, ptl="low", rules=Rules(rules=tuple(rules)), max_steps=limit
    )
    assert covered_by(suite, edges, paths | lone) == possible
    assert {lost.requirement.edges for lost in suite.uncovered} == paths - possible
    assert all(obeys({*t.edges, *(edges[edge][1] for edge in t.edges)}) for t in suite.tests)
    assert (size(suite), suite.optimal) == (best, True)


def random_blocks(rng, source, target, depth, flows, numbers):
    """Nested choices, forks and inclusive splits from one node to another."""
    if depth == 0 or rng.random() < 0.3:
        task = f"t{next(numbers)}"
        flows.append(f"{source} > {task} > {target}")
        return "sequence", ("flow", f"{source}_{task}"), ("flow", f"{task}_{target}")
    kind = rng.choice(["xor", "and", "or"])
    split, join = f"{kind}{next(numbers)}", f"{kind}{next(numbers)}"
    branches = [random_blocks(rng, split, join, depth - 1, flows, numbers) for _ in range(2)]
    flows.append(f"{source} > {split}")
    if rng.random() < 0.4:
        remainder = random_blocks(rng, join, target, 1, flows, numbers)
    else:
        flows.append(f"{join} > {target}")
        remainder = "flow", f"{join}_{target}"
    return "sequence", ("flow", f"{source}_{split}"), (kind, *branches), remainder


@pytest.mark.parametrize("seed", range(60))
def test_nested_forks_and_inclusive_splits(bpmn, seed):
    flows, tdl = [], 1 + seed % 4
    blocks = random_blocks(random.Random(seed), "start", "end", 2, flows, itertools.count())
    process = bpmn(";".join(flows))
    paths = oracle.required_paths(
        {f.id: (f.source, f.target, "low") for f in process.flows}, tdl, "low"
    )
    tests = {
        frozenset(seen & paths): length for length, seen, _ in oracle.block_runs(blocks, {()}, tdl)
    }
    suite = core.generate(process, tdl=tdl)
    assert oracle.best_cover(tests) == (paths, size(suite))
    assert not suite.uncovered


def random_race(rng):
    """Parallel branches with automatic tasks, paths to a terminate end, and one signal."""
    numbers, flows, boundaries = itertools.count(1), [], {}
    kinds = ["user", "user", "service", "xor"]
    branches = [rng.choices(kinds, k=rng.randint(1, 2)) for _ in range(rng.randint(2, 3))]
    if rng.random() < 0.6:
        thrower, catcher = rng.sample(branches, 2)
        thrower.insert(rng.randint(0, len(thrower)), "throw")
        catcher.insert(rng.randint(0, len(catcher)), rng.choice(["catch", "host"]))
    for branch in branches:
        before = "and1"
        for kind in branch:
            node = f"{kind.replace('host', 'user')}{next(numbers)}"
            flows.append((before, node))
            before = node
            if kind == "xor":
                flows.append((node, f"stop{next(numbers)}"))
            elif kind == "host":
                boundaries[node] = "halt"
                flows.append(("halt", rng.choice(["stop0", "end0"])))
        flows.append((before, rng.choice(["and2", "and2", "end1", "stop0"])))
    if any(target == "and2" for _, target in flows):
        flows.append(("and2", "end2"))
    return {f"{a}_{b}": (a, b) for a, b in [("start", "and1"), *flows]}, boundaries


def race_xml(flows, boundaries):
    heard = 'signal signalRef="s"'
    forms = {
        "service": services,
        "stop": lambda name: event("end", name, "terminate"),
        "throw": lambda name: event("intermediateThrow", name, heard),
        "catch": lambda name: event("intermediateCatch", name, heard),
        "halt": lambda name: event("boundary", name, heard, attachedToRef=next(iter(boundaries))),
    }
    nodes = dict.fromkeys(node for ends in flows.values() for node in ends)
    kinds = {node: node.rstrip("0123456789") for node in nodes}
    return "".join(forms[kind](node) for node, kind in kinds.items() if kind in forms)


def check_race(bpmn, seed):
    """Whether the model was compared: the oracle neither repairs one nor sends a signal."""
    (flows, boundaries), tdl = random_race(random.Random(seed)), 1 + seed % 3
    text = ";".join(" > ".join(ends) for ends in flows.values())
    process = bpmn(text, race_xml(flows, boundaries), '<signal id="s" name="Go"/>')
    suite = core.generate(process, tdl=tdl)
    hosts = {name: host for host, name in boundaries.items()}
    edges = {flow: (hosts.get(a, a), b, "low") for flow, (a, b) in flows.items()}
    paths = oracle.required_paths(edges, tdl, "low") | {(flow,) for flow in flows}
    possible, best = oracle.best_cover(oracle.engine_tests(flows, boundaries, paths, tdl))
    heard = [(flow,) for flow, (a, _) in flows.items() if a.startswith(("catch", "halt"))]
    if not possible.issuperset(heard) or "join-never-fires" in dict(warned(suite)):
        return False
    lost = {gap.requirement.edges for gap in suite.uncovered}
    assert lost == {required.edges for required in suite.requirements} - possible, seed
    assert (size(suite), suite.optimal) == (best, True), seed
    return True


def test_races_signals_and_automatic_tasks(bpmn):
    assert sum(check_race(bpmn, seed) for seed in range(200)) > 120


@settings(max_examples=40)
@given(seeds, st.integers(1, 2), levels, st.sampled_from(["atomic", "sequence"]))
def test_no_algorithm_beats_optimal(seed, tdl, ptl, conversion):
    edges = random_graph(seed, extra=3)
    process, paths = as_process(edges), oracle.required_paths(edges, tdl, ptl)
    best = core.generate(process, tdl=tdl, ptl=ptl)
    for name in ALGORITHMS:
        suite = core.generate(process, tdl=tdl, ptl=ptl, algorithm=name, conversion=conversion)
        assert covered_by(suite, edges, paths) == paths
        assert suite.lower_bound <= best.steps
        assert size(best) <= size(suite)


def test_a_solver_out_of_work_still_gives_a_valid_suite_and_a_true_bound(monkeypatch):
    graphs = [random_graph(seed, inner=25, extra=14) for seed in range(25)]
    least = [core.generate(as_process(edges), ptl="high").steps for edges in graphs]
    monkeypatch.setattr(circulation, "CUTTING_WORK", (0,))
    monkeypatch.setattr(circulation, "INTEGER_WORK", 0)
    monkeypatch.setattr(circulation, "ROUNDING_WORK", 0)
    suites = [core.generate(as_process(edges), ptl="high") for edges in graphs]
    for edges, suite, length in zip(graphs, suites, least, strict=True):
        paths = oracle.required_paths(edges, 2, "high")
        assert covered_by(suite, edges, paths) == paths
        assert suite.lower_bound <= length <= suite.steps
        assert not suite.optimal or suite.steps == length
    assert not all(suite.optimal for suite in suites)
