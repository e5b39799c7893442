"""The mutants that a suite's data kills, and the visits that --conditions adds."""

import itertools
import random

import pytest
from helpers import generated, priopath
from priopath import core
from priopath.core.model.rules import Rules

EITHER = "start > xor; xor > end1 [${a || b}]; xor > end2 [else]"


def visits(suite):
    return [step.data for test in suite.tests for step in test.script if step.data]


def test_visits_to_one_gateway_use_different_values_at_no_cost(bpmn):
    flows = "start1 > xor; start2 > xor; xor > end1 [${a || b}]; xor > end2 [else]"
    suite = core.generate(bpmn(flows))
    assert suite.steps == core.generate(bpmn(flows), ignore_guards=True).steps
    assert {(True, False), (False, True)} < {(data["a"], data["b"]) for data in visits(suite)}
    assert suite.mutants == (3, ())


def test_the_summary_and_the_json_say_what_is_left(bpmn_file):
    path = bpmn_file(EITHER)
    [result] = generated(path)
    assert result["slips"] == {
        "total": 3,
        "exposed": 2,
        "unexposed": [{"edge": "xor_end1", "kind": "a term left out", "guard": "a"}],
    }
    assert "2 of 3 mutants of the guards killed;" in priopath("generate", path, "--out", "-").stderr
    [result] = generated(path, "--conditions")
    assert (result["slips"]["exposed"], len(result["tests"])) == (3, 3)
    assert result["criteria"]["conditions"]


@pytest.mark.parametrize("algorithm", ["optimal", "ppt", "pct", "sc"])
def test_conditions_tries_both_sides_of_each_bound(bpmn, algorithm):
    process = bpmn("start > xor; xor > end1 [=n in [10..20]]; xor > end2 [else]")
    suite = core.generate(process, conditions=True, algorithm=algorithm)
    assert {data["n"] for data in visits(suite)} == {9, 10, 20, 21}


def test_a_mutant_that_no_run_can_kill_stays_listed(bpmn):
    flows = (
        "start > xor1 > xor2 [${n > 100}]; xor1 > end [else]; xor2 > end1 [${n > 5 && ok}];"
        "xor2 > end2 [else]"
    )
    suite = core.generate(bpmn(flows), conditions=True)
    left = {mutant.guard for mutant in suite.mutants.surviving}
    assert left == {"ok", "n >= 5 and ok", "n > 4 and ok", "n > 6 and ok"}
    assert not suite.uncovered


def test_conditions_adds_to_kept_tests_only_what_their_values_leave(bpmn):
    earlier = core.generate(bpmn(EITHER))
    suite = core.generate(bpmn(EITHER), keep=earlier, conditions=True)
    assert (len(suite.changes.kept), len(suite.changes.added), suite.mutants.surviving) == (
        2,
        1,
        (),
    )
    assert all(data in visits(suite) for data in visits(earlier))


def test_conditions_obeys_the_rules_and_the_length_limit(bpmn):
    flows = "start > a > xor; xor > a [${x || y || z}]; xor > b [${w > 1}]; xor > end [else]"
    suite = core.generate(bpmn(flows), conditions=True, max_steps=5, rules=Rules(never=("b",)))
    assert max(len(test.edges) for test in suite.tests) == 5
    assert {mutant.flow for mutant in suite.mutants.surviving} == {"xor_b"}


def mutants_of(terms, joins):
    """Python's own text of `t0 j0 t1 j1 t2` and its mutants. A term is (name, operator, bound)."""

    def text(terms, joins):
        words = [" ".join(map(str, term)) for term in terms]
        return " ".join(itertools.chain(*zip(words, [*joins, ""], strict=True)))

    yield text(terms, joins)
    for at, (name, operator, bound) in enumerate(terms):
        neighbour = operator[0] if "=" in operator else operator + "="
        for term in (
            (name, neighbour, bound),
            (name, operator, bound - 1),
            (name, operator, bound + 1),
        ):
            yield text([*terms[:at], term, *terms[at + 1 :]], joins)
        yield text(terms[:at] + terms[at + 1 :], joins[1:])
    for at, join in enumerate(joins):
        yield text(terms, [*joins[:at], "or" if join == "and" else "and", *joins[at + 1 :]])


@pytest.mark.parametrize("seed", range(20))
def test_conditions_takes_as_few_visits_as_brute_force(bpmn, seed):
    rng = random.Random(seed)
    terms = [
        (rng.choice("xy"), rng.choice(["<", "<=", ">", ">="]), rng.choice([0, 4])) for _ in "123"
    ]
    guard, *mutants = mutants_of(terms, [rng.choice(["and", "or"])] * 2)

    def outcome_and_kills(values):
        taken = eval(guard, {}, values)
        return frozenset(
            [taken, *(mutant for mutant in mutants if eval(mutant, {}, values) != taken)]
        )

    outcomes = {
        outcome_and_kills({"x": x, "y": y}) for x, y in itertools.product(range(-2, 7), repeat=2)
    }
    everything = frozenset().union(*outcomes)
    choices = (some for size in range(1, 9) for some in itertools.combinations(outcomes, size))
    fewest = next(len(some) for some in choices if frozenset().union(*some) == everything)
    process = bpmn(f"start > xor; xor > end1 [${{{guard.strip()}}}]; xor > end2 [else]")
    suite = core.generate(process, conditions=True)
    assert frozenset().union(*map(outcome_and_kills, visits(suite))) == everything
    assert (len(suite.tests), suite.optimal) == (fewest, True)


def test_a_check_for_null_that_is_left_out_is_killed_by_null(bpmn):
    process = bpmn("start > xor; xor > end1 [${!empty f && f}]; xor > end2 [else]")
    assert {data["f"] for data in visits(core.generate(process, conditions=True))} == {
        True,
        False,
        None,
    }


def test_in_a_guard_with_too_many_combinations_each_comparison_still_gets_to_decide(bpmn):
    guard = " || ".join(f"a{n} && b{n}" for n in range(10))
    suite = core.generate(
        bpmn(f"start > xor > end1 [${{{guard}}}]; xor > end2 [else]"), conditions=True
    )
    true = [[n for n in range(10) if data[f"a{n}"] and data[f"b{n}"]] for data in visits(suite)]
    assert all([n] in true for n in range(10))
    assert suite.mutants == (49, ())
