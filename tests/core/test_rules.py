"""Rules, the length limit, and the order of the tests."""

import random

import pytest
from helpers import SAMPLES, generated, priopath, refusal, runs
from priopath import converters, core
from priopath.core.model.rules import Rule, Rules, Scenario

ORDER = SAMPLES / "order-fulfilment.bpmn"
CHOICES = "start > xor1 > a > xor2 > c > end; xor1 > b > xor2; xor2 > d > end"


def test_the_sample_rules_are_obeyed_and_what_they_forbid_is_listed():
    [process] = generated(ORDER, "--ptl", "low", "--rules", SAMPLES / "order-fulfilment.rules.toml")
    for edges in (set(test["edges"]) for test in process["tests"]):
        assert "by_voucher" not in edges
        assert "by_invoice" not in edges or "valuable" in edges
        assert not {"by_card", "missing"} <= edges
    [happy] = [test for test in process["tests"] if test["title"] == "Happy path"]
    assert {"usual", "by_card"} <= set(happy["edges"])
    assert {lost["reason"] for lost in process["requirements"]["uncovered"]} == {
        'the rules forbid it: never "Redeem voucher"'
    }


def test_a_scenario_counts_toward_the_rest_and_may_cross_parallel_branches(bpmn):
    pinned = Rules(scenarios=(Scenario("Mine", ("b", "c")),))
    assert runs(core.generate(bpmn(CHOICES), tdl=1, rules=pinned)) == [
        "start_xor1 xor1_a a_xor2 xor2_d d_end",
        "start_xor1 xor1_b b_xor2 xor2_c c_end",
    ]
    [test] = core.generate(bpmn("start > and > c > end1; and > b > end2"), rules=pinned).tests
    assert (test.title, test.edges[-2:]) == ("Mine", ("b_end2", "c_end1"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('never = ["Pay by crad"]', 'Did you mean "Pay by card"'),
        ('never = ["yes"]', "available, valuable"),
        ('nevr = ["x"]', 'Did you mean "never"'),
        ('[[rule]]\nif = "Pack order"\nrequire = ["x"]', 'rule 1: unknown key "require"'),
        ('[[rule]]\nif = "Pack order"\nnever = ["x"]', "Move it above"),
        ('[rule]\nif = "Pack order"', "[[rule]]"),
        ("never = [“Pack order”]", "straight quotes"),
        (
            '[[scenario]]\nname = "Back"\nthrough = ["Ship order", "Enter order"]',
            '"Back" cannot be run',
        ),
        (
            'never = ["large"]\n[[scenario]]\nname = "Big"\nthrough = ["Approve large order"]',
            'never "large"',
        ),
    ],
)
def test_a_bad_rule_is_an_error_with_its_cure(tmp_path, text, expected):
    (tmp_path / "r.toml").write_text(text, encoding="utf-16")
    line = refusal(priopath("generate", ORDER, "--rules", tmp_path / "r.toml", "--out", "-"))
    assert "r.toml" in line
    assert expected in line


def test_a_rule_goes_to_the_processes_that_have_its_elements(tmp_path):
    (tmp_path / "r.toml").write_text('never = "Redeem voucher"')
    order, claim = generated(
        ORDER, SAMPLES / "insurance-claim.bpmn", "--ptl", "low", "--rules", tmp_path / "r.toml"
    )
    assert (bool(order["requirements"]["uncovered"]), claim["requirements"]["uncovered"]) == (
        True,
        [],
    )


def tied_choices(bpmn, seed, choices, count):
    """A row of choices, and rules that each tie an early branch to a late one."""
    rng, half = random.Random(seed), choices // 2
    flows = [f"xor{i} > {side}{i} > xor{i + 1}" for i in range(choices) for side in "ab"]
    pairs = []
    for _ in range(count):
        early, late = rng.randrange(half), f"{rng.choice('ab')}{rng.randrange(half + 1, choices)}"
        pairs.append((f"a{early}", late, rng.random() < 0.5))
    rules = [Rule(a, **{"requires" if needs else "excludes": (b,)}) for a, b, needs in pairs]
    process = bpmn(";".join([f"start > xor0; xor{choices} > end", *flows]))
    return process, Rules(rules=tuple(rules)), pairs


@pytest.mark.slow
def test_forty_rules_that_interact_lose_only_what_they_forbid(bpmn):
    process, rules, _ = tied_choices(bpmn, 1, 60, 40)
    suite = core.generate(process, rules=rules)
    assert [lost.reason.partition(":")[0] for lost in suite.uncovered] == ["the rules forbid it"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "options"), [(0, {}), (1, {"max_steps": 78}), (2, {"algorithm": "sc"})]
)
def test_under_too_many_rules_a_sample_of_the_runs_is_used(bpmn, seed, options):
    process, rules, pairs = tied_choices(bpmn, seed, 37, 20)
    suite = core.generate(process, rules=rules, **options)
    again = core.generate(process, rules=rules, keep=suite, **options)
    assert runs(again) == runs(suite)
    for test in suite.tests:
        visited = {edge.partition("_")[2] for edge in test.edges}
        assert all(a not in visited or (b in visited) == needs for a, b, needs in pairs)
    assert all(lost.reason.startswith("the rules forbid it: if") for lost in suite.uncovered)
    assert suite.lower_bound <= suite.steps
    assert not suite.optimal


def test_a_path_that_cannot_fit_is_listed_with_the_length_that_it_needs(bpmn):
    suite = core.generate(bpmn("start > xor > end; xor > a > b > end"), tdl=1, max_steps=3)
    assert runs(suite) == ["start_xor xor_end"]
    assert all("takes 4 flows" in lost.reason for lost in suite.uncovered)
    assert len(suite.uncovered) == 3


def test_loops_are_shared_out_evenly(bpmn):
    loops = [f"xor > a{i} > xor" for i in range(9)]
    suite = core.generate(
        bpmn(";".join(["start > xor > end1; xor > end2; xor > end3", *loops])), tdl=1
    )
    assert [len(test.edges) for test in suite.tests] == [8, 8, 8]


def test_tests_come_in_order_of_value():
    suite = core.generate(converters.read(SAMPLES / "running-example.bpmn")[0], tdl=3, ptl="low")
    done = set()
    for index, test in enumerate(suite.tests):

        def value(other):
            return -["high", "medium", "low"].index(other.priority), len(
                set(other.covers) - done
            ) / len(other.edges)

        assert value(test) == max(map(value, suite.tests[index:]))
        done.update(test.covers)


def test_one_order_of_branches_serves_several_scenarios(bpmn):
    pinned = Rules(scenarios=(Scenario("One", ("b", "c")), Scenario("Two", ("a", "b"))))
    suite = core.generate(bpmn("start > and > c > end; and > b > end; and > a > end"), rules=pinned)
    assert {test.edges[-3:] for test in suite.tests} == {("a_end", "b_end", "c_end")}
