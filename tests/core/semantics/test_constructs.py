"""What each construct means."""

import re

import pytest
from helpers import generated, runs, warned
from priopath import core, exporters
from shorthand import IN, OUT, event, inside, scripts


def test_a_fork_takes_all_branches_and_the_join_waits(bpmn):
    suite = core.generate(bpmn("start > and1 > a > and2 > end; and1 > b > and2"))
    assert runs(suite) == ["start_and1 and1_a and1_b a_and2 b_and2 and2_end"]
    assert scripts(suite) == ["start [a b] | a [b] | b > end []"]


def test_unguarded_flows_out_of_a_task_fork_and_flows_into_one_merge(bpmn):
    [run] = runs(core.generate(bpmn("start > a > b > d > end; a > c > d")))
    assert run.split().count("d_end") == 2


def test_an_inclusive_split_takes_some_branches_or_the_default_alone(bpmn):
    flows = (
        "start > or1; or1 > a [${f()}]; or1 > b [${g()}]; or1 > c [else]; a > or2; b > or2; "
        "c > or2 > end"
    )
    assert runs(core.generate(bpmn(flows), tdl=1)) == [
        "start_or1 or1_a or1_b a_or2 b_or2 or2_end",
        "start_or1 or1_c c_or2 or2_end",
    ]


def test_nested_inclusive_joins_in_a_loop_fire_from_the_inside_out(bpmn):
    flows = (
        "start > xor0 > and > a > or4 > xor1 > end; and > or2 > b > or3 > or4; "
        "or2 > c > or3; xor1 > xor0"
    )
    assert all(run.count("xor1_end") == 1 for run in runs(core.generate(bpmn(flows))))


def test_of_two_ends_that_cut_each_other_off_either_can_be_first(bpmn):
    ends = event("end", "stop", "terminate"), event("end", "oops", "error")
    xml = inside("sub", IN, '<parallelGateway id="and"/>', "a", "b", *ends)
    xml += event("boundary", "caught", "error", attachedToRef="sub")
    suite = core.generate(
        bpmn("start > sub > end; in > and > a > stop; and > b > oops; caught > end2", xml)
    )
    assert sorted(test.edges[-2:] for test in suite.tests) == [
        ("a_stop", "sub_end"),
        ("b_oops", "caught_end2"),
    ]


def test_an_unguarded_flow_beside_guarded_ones_is_always_taken(bpmn):
    process = bpmn("start > a > end1; a > end2 [${x > 1}]; a > end3 [${x < 1}]")
    assert runs(core.generate(process)) == ["start_a a_end1 a_end2", "start_a a_end1 a_end3"]


def test_one_start_for_each_test_and_without_any_all_first_nodes_together(bpmn):
    assert runs(core.generate(bpmn("start1 > a > end; start2 > a"))) == [
        "start1_a a_end",
        "start2_a a_end",
    ]
    suite = core.generate(bpmn("a > and > end; b > and"))
    assert (runs(suite), warned(suite)) == (["a_and b_and and_end"], [("no-start", "a")])


def test_paths_run_through_a_sub_process_and_its_boundary(bpmn):
    xml = inside("sub", IN, "a", OUT) + event("boundary", "late", "timer", attachedToRef="sub")
    suite = core.generate(bpmn("start > sub > end; in > a > out; late > end2", xml))
    assert runs(suite) == ["start_sub in_a a_out sub_end", "start_sub in_a late_end2"]
    assert {("start_sub", "in_a"), ("a_out", "sub_end")} < {r.edges for r in suite.requirements}
    assert "start [a] | late@a > end2 []" in scripts(suite)


def test_a_non_interrupting_event_adds_a_token(bpmn):
    xml = event("boundary", "ask", "message", attachedToRef="a", cancelActivity="false")
    suite = core.generate(bpmn("start > a > end; ask > b > end2", xml))
    assert runs(suite) == ["start_a ask_b b_end2 a_end"]
    assert scripts(suite) == ["start [a] | ask@a [a b] | b > end2 [a] | a > end []"]


@pytest.mark.parametrize(
    ("interrupting", "expected"),
    [("true", ["start_a a_end", "start_a in_b b_out"]), ("false", ["start_a in_b b_out a_end"])],
)
def test_an_event_sub_process_replaces_its_scope_or_runs_beside_it(bpmn, interrupting, expected):
    start = event("start", "in", "signal", isInterrupting=interrupting)
    xml = inside("handler", start, "b", OUT, given='triggeredByEvent="true"')
    suite = core.generate(bpmn("start > a > end; in > b > out", xml))
    assert (runs(suite), warned(suite)) == (expected, [])


def test_an_error_goes_to_the_nearest_catcher_that_matches(bpmn):
    inner = inside("inner", event("start", "in2"), "a", event("end", "oops", 'error errorRef="B"'))
    xml = inside(
        "outer",
        IN,
        inner,
        event("boundary", "onA", 'error errorRef="A"', attachedToRef="inner"),
        OUT,
    )
    xml += event("boundary", "any", "error", attachedToRef="outer")
    xml += event("boundary", "onB", 'error errorRef="B"', attachedToRef="outer")
    flows = "start > outer > end; in > inner; in2 > a > oops; onA > out; any > end2; onB > end3"
    suite = core.generate(
        bpmn(flows, xml, '<error id="A" errorCode="a"/><error id="B" errorCode="b"/>')
    )
    assert "start_outer in_inner in2_a a_oops onB_end3" in runs(suite)
    assert "start [a] | onA@a > out end []" in scripts(suite)


def test_an_uncaught_error_ends_the_test(bpmn):
    xml = inside("sub", IN, '<exclusiveGateway id="x"/>', event("end", "oops", "error"), OUT)
    suite = core.generate(bpmn("start > sub > end; in > x > out; x > oops", xml))
    assert "start_sub in_x x_oops" in runs(suite)
    assert warned(suite) == [("uncaught-error", "oops")]


def test_a_non_interrupting_escalation_is_caught_and_the_thrower_goes_on(bpmn):
    xml = inside("sub", IN, event("intermediateThrow", "up", "escalation"), OUT)
    xml += event("boundary", "seen", "escalation", attachedToRef="sub", cancelActivity="false")
    [run] = runs(core.generate(bpmn("start > sub > end; in > up > out; seen > end2", xml)))
    assert sorted(run.split()) == ["in_up", "seen_end2", "start_sub", "sub_end", "up_out"]


def test_a_terminate_end_ends_only_its_scope(bpmn):
    xml = inside("sub", IN, event("end", "stop", "terminate"))
    assert runs(core.generate(bpmn("start > sub > end; in > stop", xml))) == [
        "start_sub in_stop sub_end"
    ]


def test_links_jump_at_no_cost(bpmn):
    xml = event("intermediateThrow", "go", 'link name="A"') + event(
        "intermediateCatch", "here", 'link name="A"'
    )
    suite = core.generate(bpmn("start > go; here > end", xml))
    assert [r.edges for r in suite.requirements] == [("start_go", "here_end")]
    assert warned(suite) == []


def test_markers_compensation_and_messages_are_mentioned(bpmn):
    xml = (
        '<task id="book" name="Book"><multiInstanceLoopCharacteristics isSequential="true"/></task>'
    )
    xml += event("boundary", "c", "compensate", attachedToRef="book") + event(
        "intermediateThrow", "undo", "compensate"
    )
    xml += (
        '<task id="refund" name="Refund" isForCompensation="true"/>'
        '<association sourceRef="c" targetRef="refund"/>'
    )
    top = (
        '<collaboration><participant id="h" name="Hotel"/>'
        '<messageFlow name="Booking" sourceRef="book" targetRef="h"/></collaboration>'
    )
    suite = core.generate(bpmn("start > book > undo > end", xml, top))
    assert scripts(suite) == ["start [book] | book > undo [refund] | refund > end []"]
    assert re.search("Booking.* to Hotel", exporters.render(suite, "markdown"))
    assert warned(suite) == []


def test_an_ad_hoc_sub_process_runs_each_chain_once(bpmn):
    suite = core.generate(
        bpmn("start > sub > end; a > b; c > d", inside("sub", *"abcd", tag="adHocSubProcess"))
    )
    assert (runs(suite), warned(suite)) == (["start_sub a_b c_d sub_end"], [])


def test_calls_expand_from_other_files_and_recursion_stays_one_step(bpmn_file):
    caller = bpmn_file("start > pay > end", '<callActivity id="pay" calledElement="q"/>')
    callee = bpmn_file("start > again > end", '<callActivity id="again" calledElement="q"/>')
    callee.write_text(callee.read_text().replace('id="p"', 'id="q"'))
    [process] = generated(caller, callee, "--expand-calls", "--process", "p")
    assert process["tests"][0]["edges"] == [
        "start_pay",
        "pay/start_again",
        "pay/again_end",
        "pay_end",
    ]
    assert [(w["code"], w["element"]) for w in process["warnings"]] == [
        ("recursive-call", "pay/again")
    ]
    assert generated(caller, "--expand-calls")[0]["warnings"][0]["code"] == "call-not-found"
