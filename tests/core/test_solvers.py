"""The exact solver under a length limit, and beside another user of HiGHS."""

import random
import subprocess
import sys
from collections import deque
from itertools import pairwise

import highspy
import oracle
import pytest
from helpers import SAMPLES, as_process, size
from priopath import core
from priopath.core.planning.length import within
from priopath.core.semantics.reachability import (
    FINISH,
    START,
    Arc,
    ReachabilityGraph,
    covered,
    length_of,
)
from priopath.core.solvers import ALGORITHMS
from priopath.core.solvers.optimal import branching, highs, length_limit
from priopath.core.solvers.problem import Problem

HOST = """
import sys, highspy
from priopath import converters, core

def use_highs():
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 3)
    solver.minimize(solver.addVariable(lb=7))
    assert solver.getObjectiveValue() == 7

for action in sys.argv[2:]:
    if action == "highs":
        use_highs()
    else:
        [process] = converters.read(sys.argv[1])
        print([test.edges for test in core.generate(process, ptl="low").tests])
"""


@pytest.mark.slow
def test_a_program_may_use_highs_with_other_threads_before_and_after():
    def output(*actions):
        command = [sys.executable, "-c", HOST, SAMPLES / "running-example.bpmn", *actions]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    alone = output("generate")
    assert alone.startswith("[(")
    assert output("highs", "generate", "highs") == alone
    assert output("generate", "highs", "generate") == 2 * alone


def test_highs_knows_each_option_that_bounds_its_work():
    """HiGHS ignores an option that it does not know, and would then work without limit."""
    solver = highspy.Highs()
    for option, value in highs._OPTIONS.items():
        assert solver.setOptionValue(option, value) == highspy.HighsStatus.kOk, option


def stages(*kinds):
    """A choice for each tuple of branch lengths. A list is a choice that can be made again."""
    pairs, at, last = [(0, 1)], 1, 1
    for lengths in kinds:
        join = last = last + 1
        for length in lengths:
            nodes = [at, *range(last + 1, last + length), join]
            last += length - 1
            pairs += pairwise(nodes)
        last += 1
        pairs += [(join, at), (join, last)] if isinstance(lengths, list) else [(join, last)]
        at = last
    return {f"e{number}": (*pair, "low") for number, pair in enumerate(pairs)}


def test_long_branches_that_do_not_fit_together_get_a_test_each():
    """The shortest test has 17 flows. A long branch adds 3, so only two of the eight fit in 24."""
    suite = core.generate(as_process(stages(*[(1, 4)] * 8)), tdl=1, max_steps=24)
    assert (size(suite), suite.lower_bound, suite.optimal) == ((4 * 23, 4), 92, True)


def test_rounds_of_a_loop_are_packed_into_the_fewest_tests():
    """A test has 1 flow, and each round 1 more than its branch. 3 + 9, 4 + 8 and 5 + 7 fit."""
    suite = core.generate(as_process(stages([2, 3, 4, 6, 7, 8])), tdl=1, max_steps=13)
    assert (size(suite), suite.optimal) == ((3 * 13, 3), True)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_two_hundred_flows_come_close_to_their_bound(seed):
    rng = random.Random(seed)
    kinds = [
        rng.choice([tuple, tuple, tuple, list])(rng.randint(1, 9) for _ in range(rng.randint(2, 3)))
        for _ in range(15)
    ]
    process = as_process(stages(*kinds))
    free = core.generate(process, tdl=1)
    limit = max(len(test.edges) for test in free.tests) * 9 // 10
    suite = core.generate(process, tdl=1, max_steps=limit)
    assert not suite.uncovered
    assert max(len(test.edges) for test in suite.tests) <= limit
    assert free.steps <= suite.lower_bound <= suite.steps <= 1.05 * suite.lower_bound


def random_reachability_graph(rng):
    """A chain with jumps either way. Some arcs, and so some loops, take no flow."""
    inner = list(range(2, rng.randint(5, 9)))
    chain = [START, *inner, FINISH]
    pairs = list(pairwise(chain))
    pairs += [(rng.choice(inner), rng.choice(inner)) for _ in range(7)]
    arcs = [[] for _ in chain]
    for source, target in pairs:
        covers = (rng.randrange(9),) if rng.random() < 0.8 else ()
        cost = int(source == START or rng.random() < 0.7)
        arcs[source].append(Arc(source, target, cost, None, covers))
    return ReachabilityGraph([()] * len(arcs), arcs)


def least_size(graph, limit):
    """By trying every test."""
    seen = {(START, 0, frozenset())}
    queue, tests = deque(seen), {}
    while queue:
        state, taken, covers = queue.popleft()
        if state == FINISH:
            tests[covers] = min(taken, tests.get(covers, taken))
        for arc in graph.arcs[state]:
            after = arc.target, taken + arc.cost, covers.union(arc.covers)
            if after[1] <= limit and after not in seen:
                seen.add(after)
                queue.append(after)
    return oracle.best_cover(tests)[1]


def limited_solutions(seeds):
    """Each solution that the limit changed, checked, with its size and the least possible one."""
    for seed in seeds:
        rng = random.Random(seed)
        graph = random_reachability_graph(rng)
        limit = graph.to_finish.costs[START] + rng.randint(1, 4)
        graph = within(graph, limit)
        problem = Problem(None, graph, dict.fromkeys(graph.covering, ()), (), ())
        free = ALGORITHMS["optimal"].solve(problem)
        if all(length_of(walk) <= limit for walk in free.walks):
            continue
        solution = ALGORITHMS["optimal"].shorten(problem, free, limit)
        for walk in solution.walks:
            assert [START, *(arc.target for arc in walk)] == [*(a.source for a in walk), FINISH]
            assert length_of(walk) <= limit
        assert set().union(*map(covered, solution.walks)) == set(problem.targets)
        found = sum(map(length_of, solution.walks)), len(solution.walks)
        yield solution, found, least_size(graph, limit)


@pytest.mark.parametrize("retries", [0, length_limit.MAX_RETRIES])
def test_a_limited_suite_is_as_small_as_exhaustive_search_finds(monkeypatch, retries):
    monkeypatch.setattr(length_limit, "MAX_RETRIES", retries)
    results = list(limited_solutions(range(200)))
    assert len(results) > 50
    for solution, found, least in results:
        assert (found, solution.lower_bound, solution.optimal) == (least, least[0], True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "value"), [("MAX_COPIES", 0), ("BRANCHING_WORK", 1), ("BRANCHING_WORK", 700_000)]
)
def test_a_search_that_stops_early_still_gives_a_true_bound(monkeypatch, name, value):
    monkeypatch.setattr(branching, name, value)
    results = list(limited_solutions(range(200)))
    for solution, found, least in results:
        assert solution.lower_bound <= least[0]
        assert found == least or not solution.optimal
    assert not all(solution.optimal for solution, _, _ in results)
