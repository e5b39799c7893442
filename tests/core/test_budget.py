"""A budget buys what an exhaustive search would."""

import random
from dataclasses import replace

import pytest
from priopath import core
from priopath.core.errors import PriopathError
from priopath.core.model.effort import Budget, budget_of
from priopath.core.model.process import RANK, Priority

FORK = "start > a > xor; xor > b > c > d > end1; xor > end2"


def block(rng, names, size):
    """Flows from a first to a last node, with choices, loops and parallel branches."""
    kind = rng.choice(["row", "xor", "loop", "and"]) if size > 1 else "task"
    if kind == "task":
        name = f"a{next(names)}"
        return name, name, []
    (first, last, flows), (other, end, more) = (block(rng, names, size // 2) for _ in "ab")
    if kind == "row":
        return first, end, [*flows, *more, f"{last} > {other}"]
    split, join = (f"{'and' if kind == 'and' else 'xor'}{next(names)}" for _ in "ab")
    there = f"{split} > {first}; {last} > {join}"
    if kind == "loop":
        return split, join, [*flows, *more, there, f"{join} > {other}; {end} > {split}"]
    return split, join, [*flows, *more, there, f"{split} > {other}; {end} > {join}"]


def random_process(bpmn, rng, name):
    first, last, flows = block(rng, iter(range(99)), rng.choice([2, 4, 4]))
    process = bpmn("; ".join([f"start > {first}", *flows, f"{last} > end"]))
    marked = tuple(replace(f, priority=rng.choice([*Priority, None])) for f in process.flows)
    timed = tuple(replace(n, minutes=rng.choice([None, 1, 3.5])) for n in process.nodes)
    return replace(process, id=name, flows=marked, nodes=timed)


def runs_of(process, budget):
    """By what they cover, the least effort of the runs within the budget, by playing tokens."""
    paths = core.generate(process, ptl="low").requirements
    number = {path.edges: at for at, path in enumerate(paths)}
    least, seen = {}, {}
    pending = [
        ((f.id,), frozenset(), budget.effort(process, "start")) for f in process.outgoing["start"]
    ]
    while pending:
        tokens, covered, effort = pending.pop()
        if effort > budget.limit or seen.get((tokens, covered), 1e9) <= effort:
            continue
        seen[tokens, covered] = effort
        if not tokens:
            least[covered] = effort
        for node in {process.flow[token].target for token in tokens}:
            is_and = node.startswith("and")
            arrived = [flow.id for flow in process.incoming[node] if flow.id in tokens]
            if is_and and len(arrived) < len(process.incoming[node]):
                continue
            flows = [flow.id for flow in process.outgoing[node]]
            for taken in [flows] if is_and or not flows else [[flow] for flow in flows]:
                left = tuple(sorted({*tokens, *taken} - {*arrived}))
                new = {number[before, after] for before in arrived for after in taken}
                cost = budget.effort(process, node) if node[1].isdigit() else 0
                pending.append((left, covered | new, effort + cost))
            break  # the order of parallel branches changes no path
    return {frozenset((process.id, n, paths[n].priority) for n in c): e for c, e in least.items()}


def exhaustive(processes, budget):
    runs = [run for process in processes for run in runs_of(process, budget).items()]
    least = {frozenset(): 0}
    for covered, effort in runs:
        for before, spent in list(least.items()):
            if spent + effort <= min(budget.limit, least.get(before | covered, 1e9)):
                least[before | covered] = spent + effort
    return max(
        (tuple(sum(each[2] is level for each in covered) for level in Priority), -effort)
        for covered, effort in least.items()
    )


def bought(suites, budget):
    paths, effort = [0, 0, 0], 0
    for suite in suites:
        for number in {number for test in suite.tests for number in test.covers}:
            paths[RANK[suite.requirements[number].priority]] += 1
        steps = [step for test in suite.tests for step in test.script]
        effort += sum(budget.effort(suite.process, step.element) for step in steps)
    return tuple(paths), -effort


@pytest.mark.parametrize("seed", range(40))
def test_it_equals_an_exhaustive_search(bpmn, seed):
    rng = random.Random(seed)
    processes = [random_process(bpmn, rng, f"p{n}") for n in range(1 + seed % 3)]
    actions = rng.randint(2, 5 + 4 * len(processes))
    text = f"{2 * actions}m" if seed % 2 else actions
    suites = core.generate_all(processes, budget=text).suites
    assert bought(suites, budget_of(text)) == exhaustive(processes, budget_of(text))
    assert all(suite.optimal for suite in suites)


def test_what_is_left_out_is_listed_with_the_budget_that_would_cover_it(bpmn):
    process = bpmn(FORK)
    flows = [replace(f, priority=Priority.HIGH if f.id == "a_xor" else None) for f in process.flows]
    suite = core.generate(replace(process, flows=tuple(flows)), budget=4)
    assert [test.edges[-1] for test in suite.tests] == ["xor_end2"]
    assert {(lost.reason, lost.is_over_budget) for lost in suite.uncovered} == {
        ("the budget leaves it out", True)
    }
    assert suite.spending.needed == (7, 7, 7)
    assert suite.spending.further[-1] == (7, suite.spending.coverable)


def test_with_a_suite_to_keep_it_chooses_among_its_tests(bpmn):
    process = bpmn("start > xor1 > a > xor2; xor2 > b > xor1; xor2 > end")
    full = core.generate(process)
    assert core.generate(process, budget=2).tests
    assert not core.generate(process, budget=2, keep=full).tests
    assert core.generate(process, budget=99, keep=full).tests == full.tests


def test_no_test_is_over_the_length_limit(bpmn):
    process = bpmn("start > xor1 > a > xor2; xor2 > b > xor1; xor2 > c > xor1; xor2 > end")
    suite = core.generate(process, budget=99, max_steps=8)
    assert [len(test.edges) for test in suite.tests] == [8, 8]
    assert suite.optimal


@pytest.mark.parametrize(
    ("text", "limit"), [("90m", 5400), (" 6 H", 21600), ("1,5h", 5400), ("1h30min", 5400)]
)
def test_a_time_is_read_as_it_is_typed(text, limit):
    assert budget_of(text) == Budget(limit, is_time=True)


@pytest.mark.parametrize("text", ["", "0", "-3", "1.5", "2d", "h"])
def test_anything_else_is_refused(text):
    with pytest.raises(PriopathError, match="such as 90m or 6h"):
        budget_of(text)
