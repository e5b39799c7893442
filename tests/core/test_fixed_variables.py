"""Fixed variables whose possible values are too many for a monitor to remember."""

import itertools
import operator
import random

import pytest
from priopath import core
from priopath.core.model.rules import Rules, Scenario
from priopath.core.planning import layers
from priopath.core.planning.data import fixed_values
from priopath.core.semantics.reachability import ExplosionError

OPERATORS = {">": operator.gt, "<": operator.lt, "==": operator.eq}


def decisions(seed, count, variables, values):
    """A row of decisions, each of which may jump ahead: its variable, operator, bound and jump."""
    rng = random.Random(seed)
    return [
        (
            rng.randrange(variables),
            rng.choice(list(OPERATORS)),
            2 * rng.randrange(values),
            min(count, n + rng.randint(1, 4)),
        )
        for n in range(count)
    ]


def drawn(row):
    flows = ["start > xor0", f"xor{len(row)} > end"]
    for n, (variable, sign, bound, jump) in enumerate(row):
        flows += [f"xor{n} > a{n} [${{v{variable} {sign} {bound}}}]", f"xor{n} > b{n} [else]"]
        flows += [f"a{n} > xor{jump}", f"b{n} > xor{n + 1}"]
    return ";".join(flows)


def run_with(row, values):
    flows, n = ["start_xor0"], 0
    while n < len(row):
        variable, sign, bound, jump = row[n]
        task, following = ("a", jump) if OPERATORS[sign](values[variable], bound) else ("b", n + 1)
        flows += [f"xor{n}_{task}{n}", f"{task}{n}_xor{following}"]
        n = following
    return (*flows, f"xor{n}_end")


def all_runs(row, variables, values):
    return {run_with(row, v) for v in itertools.product(range(-1, 2 * values), repeat=variables)}


def pairs_in(runs):
    return {pair for run in runs for pair in itertools.pairwise(run)}


def covered(suite):
    return {r.edges for r in suite.requirements} - {u.requirement.edges for u in suite.uncovered}


def fixing(variables, **more):
    return Rules(fixed=tuple(f"v{n}" for n in range(variables)), **more)


@pytest.fixture
def as_if_large(monkeypatch):
    """The monitor that remembers fixed values has too many states, however small the model."""
    real = layers.guard_monitor

    def monitor(*args, checks_fixed, **options):
        if checks_fixed:
            raise ExplosionError
        return real(*args, checks_fixed=checks_fixed, **options)

    monkeypatch.setattr(layers, "guard_monitor", monitor)


@pytest.mark.slow
def test_a_large_model_has_all_covered_that_any_values_cover(bpmn):
    row = decisions(1, 150, 2, 20)
    process = bpmn(drawn(row))
    suite, possible = core.generate(process, rules=fixing(2)), all_runs(row, 2, 20)
    assert {test.edges for test in suite.tests} <= possible
    assert covered(suite) == pairs_in(possible)
    assert suite.uncovered
    assert all(lost.impossible for lost in suite.uncovered)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("limit", ["", "never", "length"])
def test_coverage_and_its_reasons_against_all_values(seed, limit, bpmn, as_if_large):
    row = decisions(seed, 14, 3, 3)
    process, possible = bpmn(drawn(row)), all_runs(row, 3, 3)
    rules = fixing(3, never=("a5",) if limit == "never" else ())
    most = sorted(map(len, possible))[len(possible) // 2] if limit == "length" else None
    allowed = {run for run in possible if len(run) <= (most or len(run))}
    allowed = {run for run in allowed if not (rules.never and "xor5_a5" in run)}
    suite = core.generate(process, rules=rules, max_steps=most)
    assert {test.edges for test in suite.tests} <= allowed
    assert covered(suite) == pairs_in(allowed)
    assert core.generate(process, rules=rules, max_steps=most, keep=suite).changes.touched == ()
    for lost in suite.uncovered:
        assert not (lost.impossible and lost.requirement.edges in pairs_in(possible))
        assert limit or lost.impossible


def test_what_is_not_found_is_not_called_impossible(bpmn, as_if_large, monkeypatch):
    monkeypatch.setattr(fixed_values, "MAX_TRIED", 1)
    monkeypatch.setattr(fixed_values, "MAX_ROUNDS", 1)
    row = decisions(3, 30, 3, 4)
    suite, possible = (
        core.generate(bpmn(drawn(row)), rules=fixing(3)),
        pairs_in(all_runs(row, 3, 4)),
    )
    missed = [lost for lost in suite.uncovered if lost.requirement.edges in possible]
    assert missed
    assert all("too many values to try" in lost.reason and not lost.impossible for lost in missed)


def test_forty_variables_that_must_all_be_right(bpmn, as_if_large):
    gates = [
        f"xor{n} > xor{n + 1} [${{v{n % 40} == {n % 40}}}]; xor{n} > end [else]" for n in range(80)
    ]
    suite = core.generate(
        bpmn(";".join(["start > xor0", *gates, "xor80 > end1"])), rules=fixing(40)
    )
    assert len(suite.tests) == 41
    assert [lost.impossible for lost in suite.uncovered] == [True] * 40


def test_a_scenario_is_run_and_tests_with_changing_values_are_dropped(bpmn, as_if_large):
    row = decisions(2, 14, 2, 3)
    process, possible = bpmn(drawn(row)), all_runs(row, 2, 3)
    through = max(possible)[1:-1:4]
    rules = fixing(2, scenarios=(Scenario("Mine", through),))
    suite = core.generate(process, rules=rules, keep=core.generate(process, ignore_guards=True))
    assert {reason for _, reason in suite.changes.dropped} == {"its guards clash"}
    assert {test.edges for test in suite.tests} <= possible
    [mine] = [test for test in suite.tests if test.title == "Mine"]
    assert set(through) <= set(mine.edges)
