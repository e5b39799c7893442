"""Joins, events and choices, where several of them meet in one run."""

import pytest
from helpers import warned
from priopath import core
from shorthand import IN, OUT, event, executable, inside, scripts, services, timer

STOP = event("end", "stop", "terminate")
GO, SIGNAL = 'signal signalRef="s"', '<signal id="s" name="Go"/>'


@pytest.fixture
def suite_of(tmp_path):
    return lambda *model: core.generate(executable(tmp_path, *model))


# Inclusive joins


def test_an_inclusive_join_does_not_wait_for_the_tokens_of_another(suite_of):
    flows = "start > and; and > a > or1; and > b > or1 > end1; and > c > or2; and > d > or2 > end2"
    assert scripts(suite_of(flows)) == [
        "start [a b c d] | a [b c d] | b > end1 [c d] | c [d] | d > end2 []"
    ]


def test_a_branch_that_a_boundary_event_takes_away_goes_first(suite_of):
    flows = "start > and > a > or > end1; and > b > or; halt > c > end2"
    suite = suite_of(flows, event("boundary", "halt", "message", attachedToRef="b"))
    [test] = [test for test in suite.tests if "halt_c" in test.edges]
    actions = [step.element for step in test.script]
    assert actions.index("halt") < actions.index("a")
    assert [entry.element for entry in test.script[actions.index("a")].then] == ["end1"]


def test_a_join_fires_as_soon_as_the_last_branch_has_turned_away(bpmn):
    flows = "start > and > or > end1; and > a > xor > or; xor > x > b > end2"
    assert scripts(core.generate(bpmn(flows, services("x")))) == [
        "start [a] | a > end1 []",
        "start [a] | a > x end1 [b] | b > end2 []",
    ]


@pytest.mark.parametrize(
    ("branches", "warnings"),
    [("and > or; and > xor", ["join-can-block", "never-taken"]), ("and > xor; and > or", [])],
)
def test_with_no_wait_state_the_order_in_the_file_decides_whether_camunda_7_hangs(
    suite_of, branches, warnings
):
    flows = f"start > and; {branches}; xor > or [${{kept}}]; xor > end2 [else]; or > end1"
    assert [code for code, _ in warned(suite_of(flows))] == warnings


def test_a_join_waits_while_the_event_of_a_sub_process_can_still_lead_to_it(bpmn):
    xml = inside("sub", IN, "b", OUT) + event("boundary", "halt", "message", attachedToRef="sub")
    flows = "start > and > a > or > end1; and > sub > end2; in > b > out; halt > or"
    for test in core.generate(bpmn(flows, xml)).tests:
        assert test.edges.count("or_end1") == 1
        assert [entry.element for entry in test.script[-1].then] == ["end1"]


# Several events at one wait state


def test_two_events_that_do_not_interrupt_fire_in_one_visit(suite_of):
    xml = "".join(
        event("boundary", name, "message", attachedToRef="a", cancelActivity="false")
        for name in ("ask", "send")
    )
    assert scripts(suite_of("start > a > end; ask > end1; send > end2", xml)) == [
        "start [a] | ask@a > end1 [a] | send@a > end2 [a] | a > end []"
    ]


def test_a_message_can_come_before_any_timer(suite_of):
    xml = timer("boundary", "soon", "P1D", attachedToRef="a", cancelActivity="false")
    xml += timer("boundary", "late", "P2D", attachedToRef="a")
    xml += event("boundary", "halt", "message", attachedToRef="a")
    suite = suite_of("start > a > end; soon > end1; late > end2; halt > end3", xml)
    assert "start [a] | halt@a > end3 []" in scripts(suite)


def test_an_event_on_a_task_takes_only_one_of_two_tokens_there(suite_of):
    flows = "start > and > x > a > end1; and > y > a; halt > end2"
    xml = services("x", "y") + event("boundary", "halt", "message", attachedToRef="a")
    for test in suite_of(flows, xml).tests:
        assert [step.waiting for step in test.script] == [("a", "a"), ("a",), ()]


def test_an_error_that_is_not_thrown_comes_while_a_person_works(suite_of):
    xml = inside("sub", IN, "a", OUT) + event("boundary", "caught", "error", attachedToRef="sub")
    assert scripts(suite_of("start > sub > end1; in > a > out; caught > end2", xml)) == [
        "start [a] | a > out end1 []",
        "start [a] | caught@a > end2 []",
    ]


# Races with signals and held tasks


def test_a_signal_wins_a_race_through_the_branch_that_it_wakes(suite_of):
    xml = event("end", "send", GO) + event("intermediateCatch", "hear", GO) + STOP
    flows = "start > and > b > stop; and > a > send; and > hear > stop"
    assert scripts(suite_of(flows, xml, SIGNAL)) == [
        "start [b a hear] | a > send stop []",
        "start [b a hear] | b > stop []",
    ]


def test_a_catcher_that_the_thrower_gets_to_in_the_same_step_has_missed_the_signal(suite_of):
    xml = event("intermediateThrow", "send", GO) + event("intermediateCatch", "hear", GO)
    assert scripts(suite_of("start > a > send > hear > end", xml, SIGNAL)) == [
        "start [a] | a > send [hear] | hear > end []"
    ]


def test_a_branch_may_lose_to_the_event_of_the_sub_process_beside_it(suite_of):
    xml = inside("sub", IN, "a", OUT) + event("boundary", "halt", "message", attachedToRef="sub")
    flows = "start > and > b > stop; and > sub > end; in > a > out; halt > stop"
    assert scripts(suite_of(flows, xml + STOP)) == [
        "start [b a] | a > out end [b] | b > stop []",
        "start [b a] | halt@a > stop []",
    ]


def test_a_held_task_completes_before_a_person_ends_the_process(suite_of):
    ask = event("boundary", "ask", "message", attachedToRef="x", cancelActivity="false")
    flows = "start > and > a > stop; and > x > b > stop; ask > end"
    suite = suite_of(flows, services("x") + ask + STOP)
    [test] = [test for test in suite.tests if "ask_end" in test.edges]
    assert [step.element for step in test.script[:3]] == ["start", "ask", "x"]
    assert warned(suite) == []


def test_compensation_leaves_the_branch_beside_it_alone(suite_of):
    xml = event("boundary", "on_x", "compensate", attachedToRef="x") + services("x")
    xml += '<serviceTask id="unx" isForCompensation="true"/>'
    xml += '<association sourceRef="on_x" targetRef="unx"/>' + event("end", "undo", "compensate")
    assert scripts(suite_of("start > and > a > end; and > x > undo", xml)) == [
        "start > x undo unx [a] | a > end []"
    ]


def test_two_visits_to_a_sub_process_each_have_their_own_end(suite_of):
    xml = inside("sub", IN, "a", STOP) + services("x", "y")
    [test] = suite_of("start > and > x > sub > end; and > y > sub; in > a > stop", xml).tests
    assert [step.waiting for step in test.script] == [("a", "a"), ("a",), ()]
    assert test.edges.count("sub_end") == 2


# What the tester must bring about


def asked(suite):
    """By each test's last flow, its choices and its needs."""
    return {
        test.edges[-1]: (
            [choice for step in test.script for choice in step.choices],
            [(need.element, need.holds) for need in test.needs],
        )
        for test in suite.tests
    }


def test_a_choice_that_no_data_steers_is_reported_also_straight_after_a_task(bpmn):
    assert asked(core.generate(bpmn("start > a > end1 [${f()}]; a > end2 [else]"))) == {
        "a_end1": (["a_end1"], [("a_end1", True)]),
        "a_end2": (["a_end2"], [("a_end1", False)]),
    }


def test_a_branch_needs_the_unread_guards_before_it_to_be_false(bpmn):
    flows = "start > xor > end1 [${x}]; xor > end2 [${f()}]; xor > end3 [${y}]; xor > end4 [else]"
    assert asked(core.generate(bpmn(flows))) == {
        "xor_end1": ([], []),
        "xor_end2": (["xor_end2"], [("xor_end2", True)]),
        "xor_end3": (["xor_end3"], [("xor_end2", False)]),
        "xor_end4": (["xor_end4"], [("xor_end2", False)]),
    }


def test_of_an_inclusive_split_only_the_branches_with_unread_guards_are_choices(bpmn):
    [test] = core.generate(bpmn("start > or > a; or > b [${f()}]; or > c [${x}]")).tests
    assert test.script[0].choices == ("or_b",)


def test_an_answer_in_words_is_a_choice_and_no_need(bpmn):
    assert asked(core.generate(bpmn("start > xor > end1 [yes]; xor > end2 [no]"))) == {
        "xor_end1": (["xor_end1"], []),
        "xor_end2": (["xor_end2"], []),
    }


def test_the_event_that_comes_at_a_gateway_is_no_choice(bpmn):
    xml = event("intermediateCatch", "one", "message") + event("intermediateCatch", "two", "timer")
    process = bpmn(
        "start > gate > one > end; gate > two > end", xml + '<eventBasedGateway id="gate"/>'
    )
    assert asked(core.generate(process)) == {"one_end": ([], []), "two_end": ([], [])}
