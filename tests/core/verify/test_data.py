"""The verifier's checks of a test's data, each tripped by a forged test."""

from dataclasses import replace
from datetime import date

import pytest
from forging import BEGIN, forge, problem
from priopath.core.errors import VerificationError
from priopath.core.model.script import Consequence, ManualPrecondition
from priopath.core.verify import Verifier
from shorthand import services

GUARDS = "start > {0}; {0} > end1 [${{x > 1}}]; {0} > end2 [${{y > 1}}]; {0} > end3 [else]"


@pytest.mark.parametrize(
    ("gateway", "ends", "values", "expected"),
    [
        ("xor", "end1", {"x": 2}, None),
        ("xor", "end1", {"x": 1}, "its data makes the guard of xor_end1 false"),
        ("xor", "end1", {}, "its data lacks a value for the guard of xor_end1"),
        ("xor", "end2", {"x": 1, "y": 2}, None),
        ("xor", "end2", {"x": 2, "y": 2}, "its data makes the guard of xor_end1 true"),
        ("xor", "end2", {"y": 2}, "its data lacks a value for the guard of xor_end1"),
        ("xor", "end3", {"x": 1, "y": 1}, None),
        ("xor", "end3", {"x": 1, "y": 2}, "its data makes the guard of xor_end2 true"),
        ("or", "end1", {"x": 2, "y": 1}, None),
        ("or", "end1", {"x": 2, "y": 2}, "its data makes the guard of or_end2 true"),
        ("or", "end1", {"x": 2}, "its data lacks a value for the guard of or_end2"),
        ("or", "end1 end2", {"x": 2, "y": 2}, None),
        ("or", "end1 end2", {"x": 2, "y": 1}, "its data makes the guard of or_end2 false"),
        ("or", "end3", {"x": 2, "y": 1}, "its data makes the guard of or_end1 true"),
    ],
)
def test_the_data_steers_each_choice(bpmn, gateway, ends, values, expected):
    process = bpmn(GUARDS.format(gateway))
    branches = " ".join(f"{gateway}_{end} END:{end}>" for end in ends.split())
    test = forge(process, f"{BEGIN} start_{gateway} {branches}", (0, values))
    assert problem(process, test) == expected
    assert problem(process, test, unsteered=process.flow) is None


def test_a_value_holds_from_its_flow_until_the_next_one(bpmn):
    process = bpmn(GUARDS.format("xor"))

    def said(*data):
        return problem(process, forge(process, BEGIN + "start_xor xor_end1 END:end1>", *data))

    assert said((0, {"x": 1}), (1, {"x": 2})) is None
    assert said((0, {"x": 2}), (1, {"x": 1})) == "its data makes the guard of xor_end1 false"
    assert said((2, {"x": 2})) == "its data lacks a value for the guard of xor_end1"


@pytest.mark.parametrize(
    ("guard", "true", "false"),
    [
        ("x > 5", [6, 5.5, "6"], [5, None, "many"]),
        ("x >= 5", [5, 6], [4]),
        ("x < 5", [4], [5, True]),
        ("x <= 5", [4, 5], [6]),
        ("x == 1", [1, 1.0, "1"], [2, True, None]),
        ("x == '200'", ["200", 200], ["0200", 201]),
        ("x != 'a'", ["b", None], ["a", 1]),
        ("x == null", [None], ["", 0, False]),
        ("x == false", [False, "false"], [True, 0, None]),
        ("x", [True], [False, "true", 1, None]),
        ("!x", [False, "no", None], [True, "true", 1]),
        ("x.size() > 1", [["a", "b"]], [["a"], "ab", None]),
        ("x < now()", [date(2001, 1, 1)], [date(2099, 1, 1), date(2030, 1, 1), None]),
        ("x > 1 && x < 3", [2], [1, 3]),
        ("x < 1 || x > 3", [0, 4], [2]),
    ],
)
def test_guards_mean_what_the_manual_says(bpmn, guard, true, false):
    process = bpmn(f"start > xor; xor > end1 [${{{guard}}}]; xor > end2 [else]")

    def is_taken(value):
        test = forge(process, BEGIN + "start_xor xor_end1 END:end1>", (0, {"x": value}))
        return problem(process, test) is None

    assert all(map(is_taken, true))
    assert not any(map(is_taken, false))


@pytest.mark.parametrize(
    ("guard", "end", "is_decided"),
    [("a || b", "end1", True), ("!a || b", "end2", False), ("!a && b", "end2", True)],
)
def test_a_value_is_missing_only_where_it_could_change_the_answer(bpmn, guard, end, is_decided):
    process = bpmn(f"start > xor; xor > end1 [${{{guard}}}]; xor > end2 [else]")
    test = forge(process, f"{BEGIN} start_xor xor_{end} END:{end}>", (0, {"a": True}))
    lacking = "its data lacks a value for the guard of xor_end1"
    assert problem(process, test) == (None if is_decided else lacking)


def test_the_data_in_the_script_must_steer_the_test_too(bpmn):
    process = bpmn(GUARDS.format("xor"))
    test = forge(process, BEGIN + "start_xor xor_end1 END:end1>", (0, {"x": 2}))

    def said(values):
        return problem(process, replace(test, script=(replace(test.script[0], data=values),)))

    assert said({"x": 1}) == "its script makes the guard of xor_end1 false"
    assert said({}) == "its script lacks a value for the guard of xor_end1"


def test_a_guard_that_the_values_leave_open_must_be_among_the_needs(bpmn):
    process = bpmn("start > xor; xor > end1 [${a || check()}]; xor > end2 [else]")
    test = forge(process, BEGIN + "start_xor xor_end1 END:end1>", (0, {"a": False}))
    assert problem(process, test) == "it does not say that it needs the guard of xor_end1"
    assert (
        problem(process, replace(test, needs=(ManualPrecondition("xor_end1", "${a || check()}"),)))
        is None
    )


def test_an_object_keeps_no_property_that_it_is_given_without(bpmn):
    process = bpmn("start > a > xor; xor > end1 [${order.total > 1}]; xor > end2 [else]")
    test = forge(process, BEGIN + "start_a a_xor xor_end1 END:end1>", (0, {"order.total": 2}))

    def said(*orders):
        steps = [replace(s, data={"order": o}) for s, o in zip(test.script, orders, strict=True)]
        return problem(process, replace(test, script=tuple(steps)))

    assert said({"paid": True}, {"total": 2}) is None
    assert (
        said({"total": 2}, {"paid": True}) == "its script lacks a value for the guard of xor_end1"
    )


@pytest.mark.parametrize(
    ("guard", "right", "wrong", "needs"),
    [
        ("x == 1", {"x": 1}, {"x": True}, ()),
        (
            "x || check()",
            {"x": False},
            {"x": False},
            (ManualPrecondition("xor_end1", "${x || check()}"),),
        ),
    ],
)
def test_a_right_test_does_not_vouch_for_a_wrong_one(bpmn, guard, right, wrong, needs):
    process = bpmn(f"start > xor; xor > end1 [${{{guard}}}]; xor > end2 [else]")
    run, verifier = BEGIN + "start_xor xor_end1 END:end1>", Verifier(process)
    verifier.verify(replace(forge(process, run, (0, right)), needs=needs))
    with pytest.raises(VerificationError, match="the guard of xor_end1"):
        verifier.verify(forge(process, run, (0, wrong)))


@pytest.mark.parametrize(
    ("task", "expected"), [("a", None), ("b", "its script makes the guard of xor_b false")]
)
def test_an_answer_counts_only_from_its_own_task_on(bpmn, task, expected):
    flows = "start > a > xor; xor > b [${x > 1}]; xor > end2 [else]; b > end1"
    process = bpmn(flows, services("a", "b"))
    run = "start_a a_xor xor_b b_end1 END:end1>"
    test = forge(process, BEGIN + run, (0, {"x": 2}))
    then = [Consequence(name, {"x": 2} if name == task else {}) for name in ("a", "b", "end1")]
    step = replace(test.script[0], data={"x": 1}, then=tuple(then), waiting=(), flows=test.edges)
    assert problem(process, replace(test, script=(step,), first_events=(0,))) == expected
