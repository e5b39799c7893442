"""Guards: what is understood, which paths they rule out, and the data that steers a test."""

import itertools
import random
from dataclasses import replace

import oracle
import pytest
from helpers import generated, priopath, runs, size, story, warned
from priopath import converters, core, exporters
from priopath.core.model.rules import Rules
from priopath.core.planning.plan import diagnosed


def data_of(suite, edge):
    test = next(test for test in suite.tests if edge in test.edges)
    return {name: value for entry in test.data for name, value in entry.values.items()}


@pytest.mark.parametrize(
    ("guard", "taken", "not_taken"),
    [
        ("${amount > 100}", {"amount": 101}, {"amount": 100}),
        ("#{100 ge amount}", {"amount": 100}, {"amount": 101}),
        ("${price < 9.99}", {"price": 9.98}, {"price": 9.99}),
        ("${x > 1 && x < 2}", {"x": 1.5}, {"x": 1}),
        ("${execution.getVariable('ok') == true}", {"ok": True}, {"ok": False}),
        ("${!order.paid}", {"order.paid": False}, {"order.paid": True}),
        ("${note != null}", {"note": "example-note"}, {"note": None}),
        ("${not empty items}", {"items": "example-items"}, {"items": ""}),
        ("= score in [1..5)", {"score": 1}, {"score": 5}),
        ("= score between 3 and 4", {"score": 3}, {"score": 2}),
        ('= not(`Risk Level` in ("a", "b"))', {"Risk Level": "other"}, {"Risk Level": "a"}),
        ("status = on hold", {"status": "on hold"}, {"status": "not on hold"}),
        ("0 < n <= 3", {"n": 3}, {"n": 0}),
        ("approved", {"approved": True}, {"approved": False}),
    ],
)
def test_example_values_lie_at_the_boundary(bpmn, guard, taken, not_taken):
    suite = core.generate(bpmn(f"start > a > xor; xor > end1 [{guard}]; xor > end2 [else]"))
    assert (data_of(suite, "xor_end1"), data_of(suite, "xor_end2")) == (taken, not_taken)


@pytest.mark.parametrize(
    "guard",
    [
        "${a ? b : c}",
        "${list.get(0).isEmpty()}",
        "${list.size() > 100000}",
        "${code.equals(5)}",
        "${execution.getVariable('a.b')}",
        "${" + "a." * 5000 + "b}",
        "= some x in y satisfies x",
        "yes",
        "the customer agrees",
        "${x + 1 > 2}",
        "${__import__('os')}",
        "${" + "(" * 10_000 + "x" + ")" * 10_000 + "}",
        "${" + "!" * 30_000 + "x}",
        "${x > 1e999}",
    ],
    ids=lambda guard: guard[:20],
)
def test_anything_else_is_opaque_and_possible(bpmn, guard):
    suite = core.generate(
        bpmn(
            f"start > xor1 > a [{guard}]; a > xor2; xor1 > end [else]; xor2 > end1 [{guard}]; "
            "xor2 > end2 [else]"
        )
    )
    assert not suite.uncovered
    assert not any(test.data for test in suite.tests)


TWICE = (
    "start > xor1; xor1 > {0} [${{x > 5}}]; xor1 > end [else]; {0} > xor2; "
    "xor2 > end1 [${{x < 3}}]; xor2 > end2 [else]"
)


def test_an_activity_may_change_a_variable_unless_it_is_fixed(bpmn):
    process = bpmn(TWICE.format("a"))
    assert not core.generate(process).uncovered
    suite = core.generate(process, rules=Rules(fixed=("x", "y")))
    assert warned(suite) == [("impossible-flow", "xor2_end1"), ("unknown-variable", "y")]


def test_an_impossible_path_fails_strict_only_if_a_flow_can_never_be_taken(bpmn_file):
    never, sometimes = (
        bpmn_file(TWICE.format("xor9")),
        bpmn_file(TWICE.format("xor9") + "; start2 > xor2"),
    )
    assert [
        priopath("generate", p, "--strict", "--tdl", "3", "--out", "-").returncode
        for p in (never, sometimes)
    ] == [1, 0]
    [lost] = generated(sometimes, "--tdl", "3")[0]["requirements"]["uncovered"]
    assert (
        lost["reason"]
        == "the guards clash: it needs ${x > 5} (xor1_xor9) true and ${x < 3} (xor2_end1) true"
    )
    [plain] = generated(never, "--ignore-guards")
    assert (plain["warnings"], plain["requirements"]["uncovered"], plain["tests"][0]["data"]) == (
        [],
        [],
        [],
    )


def test_check_names_values_that_no_branch_takes(bpmn_file):
    gap = bpmn_file("start > xor; xor > end1 [${n > 10}]; xor > end2 [${n < 10}]")
    whole = bpmn_file("start > xor; xor > end1 [${n >= 10}]; xor > end2 [${n <= 9}]")
    assert "no branch is taken when n = 10." in priopath("check", gap).stdout
    assert priopath("check", whole, "--strict").returncode == 0


@pytest.mark.parametrize(
    ("first", "second", "overlap"),
    [
        ("n > 1000", "n > 100", "n = 1001"),
        ("urgent", "n > 100", "n = 101, urgent = true"),
        ("n > 100", "n <= 100", None),
        ("n > 100", "n > 100 || f()", None),
    ],
)
def test_check_alone_warns_of_guards_that_overlap(bpmn_file, first, second, overlap):
    path = bpmn_file(
        f"start > xor > end1 [${{{first}}}]; xor > end2 [${{{second}}}]; xor > end [else]"
    )
    said = priopath("check", path).stdout
    assert ("their order decides" in said) == bool(overlap)
    assert not overlap or f"xor_end1 and xor_end2 are both true when {overlap}," in said
    assert "overlapping-guards" not in dict(warned(core.generate(converters.read(path)[0])))


def test_guards_may_overlap_where_the_model_ranks_them(bpmn):
    process = bpmn("start > xor > end1 [${n > 1000}]; xor > end2 [${n > 100}]; xor > end [else]")
    assert warned(diagnosed(process, False)) == [("overlapping-guards", "xor")]
    flows = tuple(replace(flow, rank=rank) for rank, flow in enumerate(process.flows))
    assert warned(diagnosed(replace(process, flows=flows), False)) == []


def test_the_guards_of_an_inclusive_split_are_decided_together(bpmn):
    flows = (
        "start > or1; or1 > a [${x > 5}]; or1 > b [${x < 3}]; or1 > c [${x > 4}]; a > or2; "
        "b > or2; c > or2 > end"
    )
    suite = core.generate(bpmn(flows), tdl=1)
    assert runs(suite) == [
        "start_or1 or1_a or1_c a_or2 c_or2 or2_end",
        "start_or1 or1_b b_or2 or2_end",
    ]


def test_choices_just_after_a_fork_see_the_same_values(bpmn):
    choices = [
        f"and > xor{i}; xor{i} > a{i} [${{x == {i}}}]; xor{i} > end{i} [else]" for i in (1, 2)
    ]
    assert not any(
        "xor1_a1" in run and "xor2_a2" in run
        for run in runs(core.generate(bpmn(";".join(["start > and", *choices]))))
    )


def test_a_join_changes_no_value(bpmn):
    flows = (
        "start > and1 > a > and2; and1 > b > xor1; xor1 > xor2 [${x > 5}]; xor1 > xor9 [else]; "
        "xor9 > xor2 > and2 > xor3;"
    )
    suite = core.generate(bpmn(flows + "xor3 > end1 [${x < 3}]; xor3 > end2 [else]"))
    assert not any("xor1_xor2" in run and "xor3_end1" in run for run in runs(suite))
    assert not suite.uncovered


def test_a_choice_with_too_many_dnf_clauses_still_gets_data_that_steers_it(bpmn):
    branches = [f"xor > end{i} [${{a{i} > 0 && b{i} > 0}}]" for i in range(30)]
    suite = core.generate(bpmn(";".join(["start > xor", *branches])))
    values = data_of(suite, "xor_end29")
    assert [values[f"a{i}"] > 0 and values[f"b{i}"] > 0 for i in range(30)] == [False] * 29 + [True]
    assert not any(test.needs for test in suite.tests)


def test_data_is_shown_at_the_step_before_the_decision(bpmn):
    suite = core.generate(bpmn("start > a > b > xor; xor > end1 [${n > 100}]; xor > end2 [else]"))
    assert story(suite)[0][2] == '"b" is done:'
    for name in ("testrail", "testrail-text", "xray", "markdown", "html"):
        assert "n = 101" in exporters.render(suite, name)


def random_guard(rng, depth=2):
    if depth == 0 or rng.random() < 0.5:
        return (
            f"{rng.choice('xy')} {rng.choice(['<', '<=', '>', '>=', '==', '!='])} "
            f"{rng.choice([0, 2])}"
        )
    return (
        f"{rng.choice(['', 'not '])}({random_guard(rng, depth - 1)} {rng.choice(['and', 'or'])} "
        f"{random_guard(rng, depth - 1)})"
    )


@pytest.mark.parametrize("seed", range(80))
def test_against_every_assignment_of_small_domains(bpmn, seed):
    rng = random.Random(seed)
    names = ["start", *(rng.choice(["xor", "xor", "t"]) + str(i) for i in range(4)), "end1", "end2"]
    branches = {}
    for index, name in enumerate(names[:-2]):
        others = (
            rng.sample(names[index + 2 :], min(2, len(names) - index - 2)) if "xor" in name else []
        )
        targets = rng.sample([names[index + 1], *others], len(others) + 1)
        branches[name] = [(t, random_guard(rng) if t != targets[-1] else "") for t in targets]
    fixed = ("x",) * (seed % 2)
    valuations = [{"x": x, "y": y} for x, y in itertools.product(range(-1, 4), repeat=2)]

    def step(node, values):
        return next(t for t, guard in branches[node] if not guard or eval(guard, {}, values))

    def walks(node, current):
        if node not in branches:
            return {()}
        if node[0] == "t":
            current = [
                v for v in valuations if any(all(v[f] == old[f] for f in fixed) for old in current)
            ]
        onward = {
            target: [v for v in current if step(node, v) == target] for target, _ in branches[node]
        }
        return {
            (f"{node}_{t}", *rest) for t, left in onward.items() if left for rest in walks(t, left)
        }

    flows = [
        f"{n} > {t}" + (f" [${{{g}}}]" if g else " [else]" * ("xor" in n))
        for n in branches
        for t, g in branches[n]
    ]
    process = bpmn(";".join(flows))
    paths = oracle.required_paths(
        {f.id: (f.source, f.target, "low") for f in process.flows}, 2, "low"
    )
    tests = {
        frozenset(oracle.contained(paths, walk)): len(walk) for walk in walks("start", valuations)
    }
    possible, best = oracle.best_cover(tests)
    suite = core.generate(process, rules=Rules(fixed=fixed))
    assert ({lost.requirement.edges for lost in suite.uncovered}, size(suite)) == (
        paths - possible,
        best,
    )
    for test in suite.tests:
        values = {}
        for index, edge in enumerate(test.edges):
            values |= next((entry.values for entry in test.data if entry.step == index), {})
            assert step(process.flow[edge].source, values) == process.flow[edge].target
