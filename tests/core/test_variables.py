"""Where a variable may change between two choices, and which values are the same."""

import pytest
from helpers import runs, warned
from priopath import core
from priopath.core.link.calls import expand_calls
from shorthand import services

CALL = '<callActivity id="call" calledElement="p"/>'


def values_of_x(process, *flows):
    """The values that x has in turn, in the first test that takes all the flows; else None."""
    for test in core.generate(process, tdl=6).tests:
        if set(flows) <= set(test.edges):
            return [data.values["x"] for data in test.data]
    return None


@pytest.mark.parametrize(
    ("between", "values"),
    [
        ('<exclusiveGateway id="mid"/>', None),
        ('<userTask id="mid"/>', [6, 4]),
        (
            '<intermediateCatchEvent id="mid"><messageEventDefinition/></intermediateCatchEvent>',
            [6, 4],
        ),
    ],
)
def test_a_task_or_an_awaited_event_may_change_a_variable(bpmn, between, values):
    flows = (
        "start > xor1; xor1 > mid [${x > 5}]; xor1 > end1 [else]; "
        "mid > xor2; xor2 > end2 [${x < 5}]; xor2 > end3 [else]"
    )
    assert values_of_x(bpmn(flows, between), "xor1_mid", "xor2_end2") == values


def test_a_callee_does_not_begin_with_the_variables_of_its_caller(bpmn):
    caller = bpmn("start > xor; xor > call [${x > 5}]; xor > end1 [else]; call > end2", CALL)
    callee = bpmn("start > xor; xor > a [${x < 5}]; xor > b [else]; a > end; b > end")
    assert values_of_x(expand_calls(caller, [callee]), "xor_call", "call/xor_a") == [6, 4]


def test_a_caller_does_not_go_on_with_the_variables_of_its_callee(bpmn):
    caller = bpmn("start > call > xor; xor > end1 [${x < 5}]; xor > end2 [else]", CALL)
    callee = bpmn("start > a > xor; xor > end1 [${x > 5}]; xor > end2 [else]")
    assert values_of_x(expand_calls(caller, [callee]), "call/xor_end1", "xor_end1") == [6, 4]


@pytest.mark.parametrize(
    ("text", "literal", "is_same"),
    [("200", "200", True), ("true", "true", True), ("200", "404", False)],
)
def test_a_text_is_the_number_or_the_flag_that_it_spells(bpmn, text, literal, is_same):
    flows = (
        f"start > xor1; xor1 > xor2 [${{x == '{text}'}}]; xor1 > end1 [else]; "
        f"xor2 > end2 [${{x == {literal}}}]; xor2 > end3 [else]"
    )
    assert (values_of_x(bpmn(flows), "xor2_end2") is not None) == is_same


def given(suite, flow):
    """Who gives which values, in the first test that takes a flow."""
    test = next(test for test in suite.tests if flow in test.edges)
    entries = [entry for step in test.script for entry in (step, *step.then)]
    return [(entry.element, entry.data) for entry in entries if entry.data]


def mapped(name, target, source, tag="userTask"):
    mapping = f'<camunda:outputParameter name="{target}">{source}</camunda:outputParameter>'
    inner = f"<camunda:inputOutput>{mapping}</camunda:inputOutput>"
    return f'<{tag} id="{name}"><extensionElements>{inner}</extensionElements></{tag}>'


def conditional(name, guard):
    inner = (
        f"<conditionalEventDefinition><condition>{guard}</condition></conditionalEventDefinition>"
    )
    return f'<intermediateCatchEvent id="{name}">{inner}</intermediateCatchEvent>'


CHOICE = "xor; xor > end1 [${x > 5}]; xor > end2 [else]"


@pytest.mark.parametrize(
    ("before", "xml", "where"),
    [
        ("start > a > b > ", services("b"), "a"),
        ("start > a > b > ", services("a", "b"), "start"),
        ("start > a > b > ", '<serviceTask id="b" camunda:resultVariable="x"/>', "b"),
        ("start > a > b > ", mapped("b", "x", "${rate.of()}", "serviceTask"), "b"),
    ],
)
def test_a_value_stands_at_the_last_action_unless_the_model_says_who_sets_it(
    bpmn, before, xml, where
):
    assert given(core.generate(bpmn(before + CHOICE, xml)), "xor_end1") == [(where, {"x": 6})]


def test_a_fact_does_not_flip_at_an_automatic_task_to_save_steps(bpmn):
    flows = (
        "start > xor1 > pad [${fragile}]; xor1 > xor2 [else]; pad > xor2 > label > xor3;"
        "xor3 > stick [${fragile}]; xor3 > end [else]; stick > end"
    )
    suite = core.generate(bpmn(flows, services("pad", "label", "stick")))
    assert suite.optimal
    assert sorted(("xor1_pad" in run, "xor3_stick" in run) for run in runs(suite)) == [
        (False, False),
        (True, True),
    ]


def test_an_automatic_task_changes_a_value_where_a_loop_has_no_other_exit(bpmn):
    flows = "start > poll > xor; xor > poll [${!done}]; xor > end [${done}]"
    suite = core.generate(bpmn(flows, services("poll")))
    assert given(suite, "xor_poll") == [("start", {"done": False}), ("poll", {"done": True})]


def test_a_task_that_ends_at_a_join_changes_nothing_for_the_rest_of_its_split(bpmn):
    flows = (
        "start > xor > or1 [${x <= 1}]; xor > end1 [else]; or1 > a [${y}]; or1 > b [${x > 9}];"
        "a > or2; b > or2 > end"
    )
    suite = core.generate(bpmn(flows, services("a", "b")))
    assert warned(suite) == [("impossible-flow", "or1_b")]


def test_a_mapping_from_a_literal_assigns_it(bpmn):
    suite = core.generate(bpmn("start > a > " + CHOICE, mapped("a", "x", "${7}")))
    assert warned(suite) == [("impossible-flow", "xor_end2")]
    assert given(suite, "xor_end1") == []


def test_a_mapping_from_a_variable_is_steered_by_that_variable(bpmn):
    suite = core.generate(bpmn("start > a > " + CHOICE, mapped("a", "x", "${form.n}")))
    assert given(suite, "xor_end1") == [("a", {"form": {"n": 6}})]


def test_the_condition_of_an_event_holds_once_it_has_fired(bpmn):
    suite = core.generate(bpmn("start > a > paid > " + CHOICE, conditional("paid", "${x > 100}")))
    assert warned(suite) == [("impossible-flow", "xor_end2")]
    assert given(suite, "xor_end1") == [("a", {"x": 100}), ("paid", {"x": 101})]


def test_one_branch_does_not_fire_the_condition_that_another_awaits(bpmn):
    flows = "start > and > a > " + CHOICE + "; and > both > end"
    suite = core.generate(bpmn(flows, conditional("both", "${x == 6 or y}")))
    assert given(suite, "xor_end1")[1] == ("a", {"x": 7, "y": False})


def test_a_later_value_does_not_fire_an_event_again_whose_condition_still_holds(bpmn):
    event = conditional("low", "${short}").replace("intermediateCatchEvent", "boundaryEvent")
    event = event.replace(' id="low"', ' id="low" attachedToRef="a" cancelActivity="false"')
    suite = core.generate(bpmn("start > a > end; low > b > " + CHOICE, event))
    assert ("b", {"x": 6, "short": False}) in given(suite, "xor_end1")


def test_every_variable_of_a_gateway_has_a_value_and_the_later_guards_are_false(bpmn):
    flows = "start > xor > end1 [=urgent]; xor > end2 [=amount != 3]; xor > end3 [else]"
    assert given(core.generate(bpmn(flows)), "xor_end1") == [
        ("start", {"amount": 3, "urgent": True})
    ]


def test_a_condition_that_always_holds_fires_as_the_token_comes(bpmn):
    suite = core.generate(bpmn("start > wait > end", conditional("wait", "${true}")))
    [test] = suite.tests
    assert (test.edges, len(test.script)) == (("start_wait", "wait_end"), 1)
    assert not suite.process.warnings
