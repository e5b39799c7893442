"""Parallel splits that are not drawn as they are meant."""

import pytest
from helpers import warned
from priopath import core
from priopath.core.planning.plan import diagnosed
from shorthand import event


def codes(process):
    return [warning.code for warning in diagnosed(process, ignore_guards=False).warnings]


@pytest.mark.parametrize(
    ("first", "second", "is_fault"),
    [("Yes", "no", True), ("paid", "not paid", True), ("goods", "bill", False), ("y", "y", False)],
)
def test_answers_on_a_parallel_split(bpmn, first, second, is_fault):
    xml = f'<sequenceFlow id="f" name="{first}" sourceRef="and" targetRef="a"/>'
    xml += f'<sequenceFlow id="g" name="{second}" sourceRef="and" targetRef="b"/>'
    process = bpmn("start > and; a > and2; b > and2 > end", xml)
    assert codes(process) == ["answers-on-parallel"] * is_fault


@pytest.mark.parametrize(
    ("rest", "is_fault"),
    [
        ("a > c; b > c > end", True),
        ("a > xor; b > xor > c > end", True),
        ("a > and2 > d > and3 > c; and2 > e > and3; b > c > end", True),
        ("a > and2; b > and2 > c > end", False),
        ("a > or; b > or > c > end", False),
        ("a > end; b > end", False),
        ("a > xor > c; xor > end; b > c > end", False),
        ("a > c; b > c > halt", False),
    ],
)
def test_branches_that_merge_unjoined(bpmn, rest, is_fault):
    xml = event("end", "halt", "terminate") if "halt" in rest else ""
    assert codes(bpmn(f"start > and > a; and > b; {rest}", xml)) == ["unjoined-split"] * is_fault


def test_a_flow_that_is_drawn_twice_puts_no_question_twice(bpmn):
    twin = '<sequenceFlow id="twin" sourceRef="a" targetRef="xor"/>'
    suite = core.generate(bpmn("start > a > xor > b > end; xor > end", twin))
    assert [len(test.script[1].choices) for test in suite.tests] == [1, 1]
    assert [code for code, _ in warned(suite)] == ["double-flow"]
