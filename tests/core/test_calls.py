"""From end to end, a callee runs inside its caller's test."""

from dataclasses import replace

import pytest
from helpers import generated, priopath
from priopath import converters, core
from priopath.core.errors import VerificationError
from priopath.core.model.rules import Rules
from priopath.core.verify import Verifier
from shorthand import event
from systems import call, process, random_system, shop, users, write

GUARDED = "start > c > xor; xor > end [${x > 5}]; xor > end2 [else]"
CHOOSING = "start > xor; xor > end [${x > 5}]; xor > end2 [else]"


@pytest.fixture
def suites(tmp_path):
    def run(models, **options):
        files = sorted(write(tmp_path / "models", models).iterdir())
        processes = [each for file in files for each in converters.read(file)]
        done = core.generate_all(processes, **{"end_to_end": True} | options)
        assert not done.errors
        return {suite.process.id: suite for suite in done.suites}

    return run


def given(suite, flow):
    """Where the first test with a flow gives which values."""
    test = next(test for test in suite.tests if flow in test.edges)
    entries = [each for step in test.script for each in (step, *step.then)]
    return {each.element: dict(each.data) for each in entries if each.data}


def taken(suite):
    return {flow for test in suite.tests for flow in test.edges}


def test_a_caller_requires_its_own_paths_and_each_end_of_its_callee(suites):
    found, plain = suites(shop()), suites(shop(), end_to_end=False)
    order = found["order"]
    assert not order.uncovered
    assert not order.process.diagnostics
    assert {each.node for each in order.requirements} == {"", "pay/end", "pay/refused"}
    assert not any("/" in flow for each in order.requirements for flow in each.edges)
    assert all(taken(plain[name]) <= taken(found[name]) for name in plain)
    assert found["checking"] == plain["checking"]


def test_a_value_is_given_on_its_side_of_the_mapping(suites):
    values = given(suites(shop())["order"], "xor_end")
    assert values == {
        "take": {"total": 1},
        "pay/check/look": {"fine": True},
        "pay/book": {"ok": True},
    }


@pytest.mark.parametrize(
    ("mappings", "place", "name"),
    [
        (["out x"], "c/work", "x"),
        (["out x=y"], "c/work", "y"),
        (["out all"], "c/work", "x"),
        (["in all"], "start", "x"),
        ([], "start", "x"),
    ],
)
def test_a_callee_sets_only_what_is_handed_back(suites, mappings, place, name):
    caller = process("a", GUARDED, call("c", "b", *mappings))
    suite = suites({"a": caller, "b": process("b", "start > work > end", users("work"))})["a"]
    assert given(suite, "xor_end") == {place: {name: 6}}


@pytest.mark.parametrize(
    ("mappings", "place", "name"),
    [
        (["in x"], "start", "x"),
        (["in x=y"], "start", "y"),
        (["in all"], "start", "x"),
        ([], "c", "x"),
    ],
)
def test_a_callee_sees_only_what_is_handed_in(suites, mappings, place, name):
    caller = process("a", "start > c > end", call("c", "b", *mappings))
    suite = suites({"a": caller, "b": process("b", CHOOSING)})["a"]
    assert given(suite, "c/xor_end") == {place: {name: 6}}


def test_a_parameter_of_a_call_is_not_handed_in(suites):
    parameter = '<own:inputOutput><own:inputParameter name="x">${9}</own:inputParameter>'
    xml = call("c", "b").replace("</ext", f"{parameter}</own:inputOutput></ext")
    models = {"a": process("a", "start > c > end", xml), "b": process("b", CHOOSING)}
    assert {"c/xor_end", "c/xor_end2"} <= taken(suites(models)["a"])
    models["a"] = models["a"].replace("</ext", '<own:in variables="all"/></ext')
    suite = suites(models)["a"]
    assert "c/xor_end2" not in taken(suite)
    assert not suite.process.diagnostics


def test_a_value_that_is_handed_in_keeps_its_value_in_the_caller(suites):
    """The short way through the callee needs a small x, so a large one has to take the long way."""
    callee = "start > xor; xor > work [${y > 5}]; xor > end [else]; work > more > end"
    models = {
        "a": process("a", GUARDED, call("c", "b", "in y=x")),
        "b": process("b", callee, users("work", "more")),
    }
    assert given(suites(models)["a"], "xor_end") == {"start": {"x": 6}}


def test_a_flow_that_needs_a_value_which_never_comes_back_keeps_its_test(suites):
    flows = "start > c > xor; xor > end [${done}]; xor > c [else]"
    callee = process("b", "start > work > end", users("work"))
    suite = suites({"a": process("a", flows, call("c", "b")), "b": callee})["a"]
    assert not suite.uncovered
    assert given(suite, "xor_c") == {"start": {"done": False}, "c": {"done": True}}


def test_a_call_whose_callee_gives_a_flow_no_chance_stays_one_step(suites):
    boundary = event("boundary", "down", 'error errorRef="e2"', attachedToRef="c")
    caller = process(
        "a", "start > c > d > end; down > end2", call("c", "b") + call("d", "b") + boundary
    )
    suite = suites({"a": caller, "b": process("b", "start > end")})["a"]
    assert taken(suite) == {"start_c", "c_d", "d/start_end", "d_end", "down_end2"}
    assert [(each.code, each.element) for each in suite.process.hints] == [("call-not-run", "c")]


def test_a_variable_names_a_callee_if_a_mapping_or_the_rules_fix_it(suites):
    models = {
        "a": process("a", "start > c > end", call("c", "stage", "in which:b")),
        "stage": process("stage", "start > c > end", call("c", "${which}")),
        "b": process("b", "start > work > end"),
    }
    found = suites(models)
    assert "c/c/start_work" in taken(found["a"])
    assert taken(found["stage"]) == {"start_c", "c_end"}
    assert not found["stage"].process.warnings
    assert "c/start_work" in taken(suites(models, rules=Rules(values={"which": "b"}))["stage"])


def test_a_step_says_its_process_and_instance(tmp_path):
    caller = process("a", "start > c > own > d > end", call("c", "b") + call("d", "b"))
    write(tmp_path, {"a": caller, "b": process("b", "start > work > end")})
    [test] = generated(tmp_path, "--end-to-end", "--process", "a")[0]["tests"]
    where = [(step["process"], step["instance"]) for step in test["script"]]
    assert where == [("a", 1), ("b", 1), ("a", 1), ("b", 2)]


def test_a_recursive_call_stays_one_step(suites):
    models = {n: process(n, "start > c > end", call("c", other)) for n, other in ("ab", "ba")}
    [warning] = suites(models)["a"].process.warnings
    assert (warning.code, warning.element) == ("recursive-call", "c/c")


@pytest.mark.parametrize("option", ["end_to_end", "expand_calls"])
def test_calls_that_multiply_are_cut_off_and_leave_the_others_whole(suites, option):
    models = shop() | {"p30": process("p30", "start > end")}
    for n in range(30):
        calls = call("c", f"p{n + 1}") + call("d", f"p{n + 1}")
        models[f"p{n}"] = process(f"p{n}", "start > c > d > end", calls)
    found = suites(models, **{"end_to_end": False, option: True})
    assert sum(len(suite.process.nodes) for suite in found.values()) < 3_000
    assert [each.code for each in found["p0"].process.warnings] == ["call-too-deep"]
    assert not found["p28"].process.warnings
    assert "pay/check/look" in found["order"].process.node


def test_the_verifier_refuses_a_value_on_the_wrong_side(suites):

    callee = process("b", "start > work > end", users("work"))
    suite = suites({"a": process("a", GUARDED, call("c", "b")), "b": callee})["a"]
    verifier, test = Verifier(suite.process, requirements=suite.requirements), suite.tests[0]
    verifier.verify(test)
    start, work = test.script
    forged = replace(start, data={}), replace(work, data=start.data)
    with pytest.raises(VerificationError, match="lacks a value"):
        verifier.verify(replace(test, script=forged))


def test_a_rerun_changes_no_byte(tmp_path):
    write(tmp_path / "models", shop())
    files = []
    for _ in range(2):
        done = priopath("generate", "models", "--end-to-end", "--out", "out", cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        files.append({path: path.read_bytes() for path in (tmp_path / "out").iterdir()})
    assert files[0] == files[1]


@pytest.mark.parametrize("seed", range(40))
def test_no_flow_is_lost_whatever_the_mappings(suites, seed):
    models = random_system(seed)
    found, plain = suites(models), suites(models, end_to_end=False)
    for name, suite in plain.items():
        assert taken(suite) <= taken(found[name])
        assert not any(test.needs for test in found[name].tests)


@pytest.mark.parametrize(
    "options",
    [
        {"rules": Rules(fixed=("x",))},
        {"conditions": True},
        {"criterion": "nodes"},
        {"criterion": "prime"},
        {"tdl": 3},
        {"algorithm": "pct"},
        {"ignore_guards": True},
    ],
    ids=str,
)
def test_other_criteria_give_verified_tests_through_the_callees(suites, options):
    for seed in range(4):
        suite = suites(random_system(seed), **options)[f"S{seed}L0"]
        assert any(flow.startswith("c/c/") for flow in taken(suite))
