"""The tester acts, and then the process runs by itself until it waits. All else follows."""

from dataclasses import replace
from functools import partial

import pytest
from helpers import runs, warned
from priopath import core
from priopath.core.model.execution import Vendor
from priopath.core.model.rules import Rule, Rules
from shorthand import IN, OUT, event, executable, inside, scripts, services, timer

STOP = event("end", "stop", "terminate")
SIGNAL = '<signal id="s" name="Go"/>'


@pytest.fixture
def model(tmp_path):
    return partial(executable, tmp_path)


def lost(suite):
    """The flows that no test takes."""
    return set(suite.process.flow) - {edge for test in suite.tests for edge in test.edges}


# Races


def test_each_winner_of_a_race_has_a_test_in_which_it_acts_last(model):
    flows = "start > and > a > save1 > stop; and > b > save2 > stop; and > late > stop"
    xml = STOP + services("save1", "save2") + timer("intermediateCatch", "late", "P9D")
    suite = core.generate(model(flows, xml))
    assert scripts(suite) == [
        "start [a b late] | a > save1 stop []",
        "start [a b late] | b > save2 stop []",
        "start [a b late] | late > stop []",
    ]
    assert (warned(suite), suite.uncovered) == ([], ())


def test_the_branch_beside_a_winner_goes_first(model):
    suite = core.generate(model("start > and > a > stop; and > b > c > end", STOP))
    assert scripts(suite) == ["start [a b] | b [a c] | c > end [a] | a > stop []"]


def test_of_branches_with_no_wait_state_the_first_in_the_file_wins(model):
    suite = core.generate(model("start > and > x > stop; and > y > end", STOP + services("x", "y")))
    assert scripts(suite) == ["start > x stop []"]
    assert ("never-taken", "and_y") in warned(suite)


def test_an_event_that_terminates_takes_its_activity_along(model):
    ask = event("boundary", "ask", "message", attachedToRef="a", cancelActivity="false")
    assert scripts(core.generate(model("start > a > end; ask > stop", ask + STOP))) == [
        "start [a] | a > end []",
        "start [a] | ask@a > stop []",
    ]


def test_a_winner_that_can_still_reach_an_inclusive_join_holds_it_up(bpmn):
    flows = "start > and > a > xor > stop; xor > or > c > end; and > b > or"
    assert scripts(core.generate(bpmn(flows, STOP))) == [
        "start [a b] | a > stop []",
        "start [a b] | a [b] | b [c] | c > end []",
    ]


@pytest.mark.parametrize(("is_for_all", "after"), [("true", "[]"), ("false", "[b] | b > end []")])
def test_terminate_all_ends_the_process_from_inside_a_sub_process(model, is_for_all, after):
    stop = event("end", "stop", f'terminate f:terminateAll="{is_for_all}"')
    stop = stop.replace(" f:", ' xmlns:f="http://flowable.org/bpmn" f:')
    process = model("start > sub > b > end; in > a > stop", inside("sub", IN, "a", stop))
    assert scripts(core.generate(process)) == [f"start [a] | a > stop {after}"]


def test_a_sub_process_goes_on_although_a_loser_waits_beside_it(model):
    inner = inside("inner", event("start", "in2"), "b", event("end", "out2"))
    xml = inside("sub", IN, '<parallelGateway id="fork"/>', "a", inner, "c", OUT) + STOP
    flows = (
        "start > and > sub > end; and > d > stop; in > fork > a > out; fork > inner > c > out; "
        "in2 > b > out2"
    )
    rules = Rules(rules=(Rule("d_stop", requires=("b_out2",), excludes=("a_out",)),))
    suite = core.generate(model(flows, xml), rules=rules)
    [lost_race] = [test for test in suite.tests if "d_stop" in test.edges]
    assert "inner_c" in lost_race.edges


# Automatic tasks


def test_an_automatic_task_waits_for_no_person(model):
    flows = "start > and1 > a > and2 > end; and1 > x > y > and2"
    assert scripts(core.generate(model(flows, services("x", "y")))) == [
        "start > x y [a] | a > end []"
    ]


@pytest.mark.parametrize(
    ("interrupts", "expected"),
    [
        ("true", ["start > x end1 []", "start [x] | late@x > end2 []"]),
        ("false", ["start [x] | late@x > end2 [x] | x (held) > end1 []"]),
    ],
)
def test_it_is_held_only_for_its_own_event(model, interrupts, expected):
    late = timer("boundary", "late", "PT1H", attachedToRef="x", cancelActivity=interrupts)
    suite = core.generate(model("start > x > end1; late > end2", services("x") + late))
    assert scripts(suite) == expected


def test_or_as_the_first_task_of_a_scope_with_no_wait_state(model):
    xml = inside("sub", IN, services("x", "y"), OUT)
    xml += timer("boundary", "late", "PT1H", attachedToRef="sub")
    assert scripts(
        core.generate(model("start > sub > end1; in > x > y > out; late > end2", xml))
    ) == ["start > x y out end1 []", "start [x] | late@x > end2 []"]


# Events on scopes


def test_an_event_on_a_sub_process_fires_at_its_first_wait_state_with_the_data_to_get_there(model):
    xml = inside("sub", IN, '<exclusiveGateway id="if" default="if_out"/>', "a", "b", OUT)
    xml += timer("boundary", "late", "P1D", attachedToRef="sub")
    flows = "start > sub > end1; in > if > a [${needed}]; a > b > out; if > out; late > end2"
    suite = core.generate(model(flows, xml))
    assert "start [a] | late@a > end2 []" in scripts(suite)
    [test] = [test for test in suite.tests if "late_end2" in test.edges]
    assert test.edges == ("start_sub", "in_if", "if_a", "late_end2")
    assert test.script[0].data == {"needed": True}


def test_an_event_sub_process_starts_at_the_first_wait_state_and_not_at_a_service(model):
    start = event("start", "ask", "message", isInterrupting="false")
    xml = services("x") + inside("h", start, OUT, given='triggeredByEvent="true"')
    assert scripts(core.generate(model("start > x > a > b > end; ask > out", xml))) == [
        "start > x [a] | ask@a > out [a] | a [b] | b > end []"
    ]


def test_a_conditional_event_fires_on_entry_if_the_flow_into_it_needs_its_condition(model):
    condition = (
        "<conditionalEventDefinition><condition>${full}</condition></conditionalEventDefinition>"
    )
    xml = inside("sub", IN, "a", OUT)
    xml += f'<boundaryEvent id="when" attachedToRef="sub">{condition}</boundaryEvent>'
    flows = "start > xor > sub [${full}]; xor > end [else]; sub > end1; in > a > out; when > end2"
    assert scripts(core.generate(model(flows, xml))) == ["start > end []", "start > end2 []"]


def test_an_error_comes_from_an_activity_and_not_from_a_wait(model):
    xml = inside("sub", IN, timer("intermediateCatch", "wait", "P1D"), services("x"), OUT)
    xml += event("boundary", "caught", "error", attachedToRef="sub")
    suite = core.generate(model("start > sub > end1; in > wait > x > out; caught > end2", xml))
    assert "start [wait] | wait > x!caught end2 []" in scripts(suite)


def test_a_handler_may_pass_its_error_on(model):
    handler = event("start", "handle", "error"), event("end", "again", "error")
    xml = inside(
        "sub", IN, services("x"), OUT, inside("h", *handler, given='triggeredByEvent="true"')
    )
    xml += event("boundary", "caught", "error", attachedToRef="sub")
    flows = "start > sub > end1; in > x > out; handle > again; caught > end2"
    suite = core.generate(model(flows, xml))
    assert "start > x!handle again end2 []" in scripts(suite)
    assert warned(suite) == []


def test_a_thrower_goes_on_before_the_event_that_catches_it_without_interrupting(model):
    xml = inside("sub", IN, event("intermediateThrow", "up", "escalation"), OUT) + STOP
    xml += event("boundary", "seen", "escalation", attachedToRef="sub", cancelActivity="false")
    suite = core.generate(model("start > sub > end; in > up > out; seen > stop", xml))
    assert scripts(suite) == ["start > up out end stop []"]
    suite = core.generate(model("start > sub > stop; in > up > out; seen > a > end", xml))
    assert scripts(suite) == ["start > up out stop []"]
    suite = core.generate(model("start > sub > and > a; and > b; in > up > out; seen > stop", xml))
    assert runs(suite) == ["start_sub in_up up_out sub_and and_a and_b seen_stop"]


@pytest.mark.parametrize(
    ("thrown", "catchers"),
    [("a", ["onA"]), ("c", ["any"]), ("", ["any"]), ("${code}", ["any", "onA", "onB"])],
)
def test_which_catchers_an_error_code_can_reach(model, thrown, catchers):
    xml = inside("sub", IN, event("end", "fail", 'error errorRef="T"'))
    for name, reference in (("onA", 'errorRef="A"'), ("onB", 'errorRef="B"'), ("any", "")):
        xml += event("boundary", name, f"error {reference}", attachedToRef="sub")
    errors = [("A", "a"), ("B", "b"), ("T", thrown)]
    top = "".join(f'<error id="{name}" errorCode="{code}"/>' for name, code in errors)
    suite = core.generate(
        model("start > sub; in > fail; onA > end; onB > end; any > end", xml, top)
    )
    assert runs(suite) == [f"start_sub in_fail {catcher}_end" for catcher in catchers]


# Signals


def signal(tag, name, **attributes):
    return event(tag, name, 'signal signalRef="s"', **attributes)


def test_a_catcher_gets_in_place_before_the_signal_is_thrown(model):
    xml = signal("intermediateThrow", "send") + signal("intermediateCatch", "hear")
    flows = "start > and > a > send > end1; and > b > hear > end2"
    assert scripts(core.generate(model(flows, xml, SIGNAL))) == [
        "start [a b] | b [a hear] | a > send end2 end1 []"
    ]


def test_a_signal_reaches_every_catcher_that_waits(model):
    xml = signal("end", "send") + signal("intermediateCatch", "hear")
    xml += signal("boundary", "halt", attachedToRef="b")
    flows = "start > and > a > send; and > hear > end1; and > b > end2; halt > end3"
    assert scripts(core.generate(model(flows, xml, SIGNAL))) == [
        "start [a hear b] | a > send end3 end1 []",
        "start [a hear b] | b > end2 [a hear] | a > send end1 []",
    ]


def test_a_winner_does_not_sleep_through_a_signal(model):
    xml = signal("end", "send") + signal("boundary", "halt", attachedToRef="b") + STOP
    suite = core.generate(model("start > and > a > send; and > b > stop; halt > end", xml, SIGNAL))
    assert scripts(suite) == ["start [a b] | a > send end []", "start [a b] | b > stop []"]


def test_the_thrower_goes_on_before_the_branch_that_it_wakes(model):
    xml = signal("intermediateThrow", "send") + signal("intermediateCatch", "hear") + STOP
    flows = "start > and > a > send > end; and > hear > stop"
    assert scripts(core.generate(model(flows, xml, SIGNAL))) == [
        "start [a hear] | a > send end stop []"
    ]


def test_a_held_task_throws_its_signal_once_the_other_branches_wait(model):
    xml = services("x", "y") + signal("end", "send") + signal("intermediateCatch", "hear")
    xml += event("boundary", "ask", "message", attachedToRef="x", cancelActivity="false")
    flows = "start > and > x > send; and > y > hear > end1; ask > end2"
    assert scripts(core.generate(model(flows, xml, SIGNAL))) == [
        "start > y [x hear] | ask@x > end2 [x hear] | x (held) > send end1 []"
    ]


def test_a_signal_is_not_kept_so_the_tester_sends_it_to_a_later_catcher(model):
    xml = signal("intermediateThrow", "send") + signal("intermediateCatch", "hear")
    assert scripts(core.generate(model("start > send > hear > end", xml, SIGNAL))) == [
        "start > send [hear] | hear > end []"
    ]


def test_a_signal_with_no_name_matches_nothing(model):
    xml = event("end", "send", "signal") + event("intermediateCatch", "hear", "signal")
    assert scripts(core.generate(model("start > and > hear > end; and > send", xml))) == [
        "start > send [hear] | hear > end []"
    ]


# Timers


def test_timers_that_start_together_fire_in_order(model):
    xml = timer("boundary", "late", "P3D", attachedToRef="a")
    xml += timer("boundary", "soon", "PT24H", attachedToRef="a", cancelActivity="false")
    assert scripts(core.generate(model("start > a > end1; late > end2; soon > end3", xml))) == [
        "start [a] | a > end1 []",
        "start [a] | soon@a > end3 [a] | late@a > end2 []",
    ]


@pytest.mark.parametrize(
    ("first", "second", "impossible"),
    [
        ("P1W", "P6D", {"t1_end"}),
        ("PT90M", "PT2H", {"t2_end"}),
        ("P1D", "PT24H", set()),
        ("P1D", "${deadline}", set()),
    ],
)
def test_a_timer_that_can_never_win_is_impossible(model, first, second, impossible):
    xml = timer("boundary", "t1", first, attachedToRef="a")
    xml += timer("boundary", "t2", second, attachedToRef="a")
    suite = core.generate(model("start > a > end; t1 > end; t2 > end", xml))
    assert lost(suite) == impossible
    assert warned(suite) == [("impossible-flow", flow) for flow in impossible]
    assert all(gap.impossible for gap in suite.uncovered)


def test_timers_in_parallel_branches_fire_in_order_too(model):
    xml = timer("intermediateCatch", "long", "P2D") + timer("intermediateCatch", "short", "P1D")
    assert scripts(core.generate(model("start > and > long > end1; and > short > end2", xml))) == [
        "start [long short] | short > end2 [long] | long > end1 []"
    ]


# Compensation, and ad-hoc sub-processes


def compensable(task, handler):
    return (
        event("boundary", f"on_{task}", "compensate", attachedToRef=task)
        + f'<association sourceRef="on_{task}" targetRef="{handler}"/>'
    )


def test_compensation_undoes_what_was_completed_and_the_last_first(model):
    xml = services("x", "y", "z") + event("boundary", "full", "error", attachedToRef="z")
    for task in "xyz":
        xml += compensable(task, f"un{task}")
        xml += f'<serviceTask id="un{task}" isForCompensation="true"/>'
    xml += event("intermediateThrow", "undo", "compensate")
    suite = core.generate(model("start > x > y > z > end1; full > undo > end2", xml))
    assert scripts(suite) == ["start > x y z end1 []", "start > x y z!full undo uny unx end2 []"]


def test_an_error_that_is_not_declared_has_its_reference_for_a_code(model):
    xml = inside("sub", IN, event("end", "fail", 'error errorRef="late"'))
    for code in ("lost", "late"):
        xml += event("boundary", code, f'error errorRef="{code}"', attachedToRef="sub")
    suite = core.generate(model("start > sub; in > fail; lost > end1; late > end2", xml))
    assert runs(suite) == ["start_sub in_fail late_end2"]


@pytest.mark.parametrize(("interrupts", "expected"), [("false", "next_out"), ("true", "far_end2")])
def test_only_a_handler_that_runs_beside_its_scope_throws_to_another(model, interrupts, expected):
    given, up = 'triggeredByEvent="true"', event("end", "up", "escalation")
    first = inside(
        "h1", event("start", "ask", "message", isInterrupting=interrupts), up, given=given
    )
    second = inside("h2", event("start", "next", "escalation"), OUT, given=given)
    xml = inside("sub", IN, "a", first, second)
    xml += event("boundary", "far", "escalation", attachedToRef="sub")
    suite = core.generate(model("start > sub > end; in > a; ask > up; next > out; far > end2", xml))
    [test] = [test for test in suite.tests if "ask_up" in test.edges]
    assert test.edges[test.edges.index("ask_up") + 1] == expected


def test_a_task_that_was_held_for_an_event_sub_process_can_still_end_the_process(model):
    ask = event("start", "ask", "message", isInterrupting="false")
    xml = services("x") + STOP + inside("h", ask, OUT, given='triggeredByEvent="true"')
    suite = core.generate(model("start > x > stop; ask > out", xml))
    assert (runs(suite), warned(suite)) == (["start_x ask_out x_stop"], [])


def test_an_event_sub_process_undoes_what_the_process_had_done(model):
    handler = event("start", "failed", "error"), event("end", "undo", "compensate")
    xml = services("x") + event("end", "fail", "error") + compensable("x", "unx")
    xml += '<serviceTask id="unx" isForCompensation="true"/>'
    xml += inside("h", *handler, given='triggeredByEvent="true"')
    assert scripts(core.generate(model("start > x > fail; failed > undo", xml))) == [
        "start > x fail undo unx []"
    ]


def test_a_handler_of_a_whole_sub_process_can_start_the_handlers_inside_it(model):
    steps = event("start", "asked", "compensate"), event("end", "pass_on", "compensate")
    own = compensable("x", "unx") + '<serviceTask id="unx" isForCompensation="true"/>'
    handler = inside("h", *steps, given='triggeredByEvent="true"')
    xml = inside("sub", IN, services("x"), OUT, own, handler) + event("end", "undo", "compensate")
    suite = core.generate(model("start > sub > undo; in > x > out; asked > pass_on", xml))
    assert lost(suite) == set()
    assert "unx" in {entry.element for entry in suite.tests[0].script[0].then}
    assert warned(suite) == []


@pytest.mark.parametrize(("tag", "waits"), [("userTask", True), ("serviceTask", False)])
def test_flowable_does_not_wait_for_a_handler(model, tag, waits):
    xml = f'<{tag} id="una" isForCompensation="true"/>' + compensable("a", "una")
    process = model("start > a > undo", xml + event("end", "undo", "compensate"))
    assert warned(core.generate(process)) == []
    on_flowable = core.generate(replace(process, vendor=Vendor.FLOWABLE))
    assert warned(on_flowable) == []
    assert [hint.element for hint in on_flowable.process.hints] == ["una"] * waits
    assert bool(on_flowable.tests) != waits


def test_a_throw_in_a_sub_process_undoes_nothing_of_an_earlier_visit(model):
    work = (
        services("x"),
        compensable("x", "unx"),
        '<serviceTask id="unx" isForCompensation="true"/>',
    )
    xml = inside(
        "sub", IN, *work, '<exclusiveGateway id="if"/>', event("end", "undo", "compensate"), OUT
    )
    flows = "start > xor1 > sub > a > xor2 > end; xor2 > xor1; in > x > if > out; if > undo"
    assert scripts(core.generate(model(flows, xml))) == [
        "start > x undo unx [a] | a > x out [a] | a > end []"
    ]


def test_a_throw_undoes_nothing_in_a_sub_process_that_is_still_running(model):
    work = (
        services("x"),
        compensable("x", "unx"),
        '<serviceTask id="unx" isForCompensation="true"/>',
    )
    xml = inside("sub", IN, *work, "a", OUT) + event("end", "undo", "compensate") + services("y")
    flows = "start > and > sub > end; in > x > a > out; and > y > undo"
    assert scripts(core.generate(model(flows, xml))) == ["start > x y undo [a] | a > out end []"]


def test_work_comes_before_its_compensation_in_a_parallel_branch(model):
    xml = (
        services("x") + compensable("x", "unx") + '<serviceTask id="unx" isForCompensation="true"/>'
    )
    process = model("start > and > x > end; and > undo", xml + event("end", "undo", "compensate"))
    assert scripts(core.generate(process)) == ["start > x end undo unx []"]


def test_the_flows_in_a_handler_are_steps(model):
    xml = inside("refund", IN, "b", OUT, given='isForCompensation="true"')
    xml += compensable("a", "refund") + event("intermediateThrow", "undo", "compensate")
    suite = core.generate(model("start > a > undo > end; in > b > out", xml))
    assert runs(suite) == ["start_a a_undo in_b b_out undo_end"]
    assert warned(suite) == []


def test_an_ad_hoc_sub_process_can_leave_out_the_chain_that_escalates(model):
    tools = services("x", "y"), event("end", "up", "escalation")
    xml = inside("sub", *tools, tag="adHocSubProcess")
    xml += event("boundary", "seen", "escalation", attachedToRef="sub")
    suite = core.generate(model("start > sub > end1; y > up; seen > end2", xml))
    assert runs(suite) == ["start_sub sub_end1", "start_sub y_up seen_end2"]
    assert "x" in {entry.element for test in suite.tests for entry in test.script[0].then}


# Loops with no exit


def test_a_loop_that_another_branch_ends_is_no_fault(model):
    suite = core.generate(model("start > and > a > b > a; and > c > stop", STOP))
    assert (warned(suite), suite.uncovered) == ([], ())
    assert scripts(suite)[0].endswith("| c > stop []")


def test_nor_is_one_that_an_event_ends(model):
    xml = inside("sub", IN, "a", "b") + event("boundary", "halt", "message", attachedToRef="sub")
    suite = core.generate(model("start > sub; in > a > b > a; halt > end", xml))
    assert (warned(suite), lost(suite)) == ([], set())


def test_a_scope_with_an_endless_loop_never_finishes(model):
    suite = core.generate(model("start > sub > end; in > a > b > a", inside("sub", IN, "a", "b")))
    assert scripts(suite) == ["start [a] | a [b] | b [a]"]
    assert warned(suite) == [("never-ends", "b_a"), ("never-taken", "sub_end")]


# Choices and joins


@pytest.mark.parametrize(
    ("flows", "shadowed"),
    [
        ("start > xor > end1; xor > end2 [${x > 1}]", "xor_end2"),
        ("start > or > end1; or > end2 [${x > 1}]; or > end3 [else]", "or_end3"),
    ],
)
def test_an_engine_takes_an_unguarded_flow_for_true_and_a_reader_does_not(
    model, bpmn, flows, shadowed
):
    suite = core.generate(model(flows))
    assert (lost(suite), warned(suite)) == ({shadowed}, [("impossible-flow", shadowed)])
    assert lost(core.generate(bpmn(flows))) == set()


@pytest.mark.parametrize("gateway", ["xor", "or1"])
def test_a_branch_that_turns_away_from_an_inclusive_join_goes_first(model, gateway):
    flows = (
        f"start > and > a > or2 > end1; and > b > {gateway}; "
        f"{gateway} > or2 [${{kept}}]; {gateway} > end2 [${{!kept}}]"
    )
    assert "start [a b] | b > end2 [a] | a > end1 []" in scripts(core.generate(model(flows)))


def test_camunda_7_joins_an_inclusive_block_in_a_parallel_loop_only_if_it_is_full(model, bpmn):
    flows = (
        "start > xor1 > and1 > or1; or1 > a [${a}]; or1 > b [${b}]; a > or2; b > or2 > and2; "
        "and1 > c > and2 > d > xor2 > xor1 [${again}]; xor2 > end [else]"
    )
    assert warned(core.generate(model(flows))) == [("join-can-block", "or2")]
    [test] = core.generate(model(flows)).tests
    assert test.edges.count("or1_a") == test.edges.count("or1_b") == 2
    on_flowable = core.generate(replace(model(flows), vendor=Vendor.FLOWABLE))
    assert (on_flowable.tests, warned(on_flowable)[0]) == ((), ("join-can-block", "or1"))
    [test] = core.generate(bpmn(flows)).tests
    assert test.edges.count("or1_a") == test.edges.count("or1_b") == 1


def test_a_held_task_keeps_an_inclusive_join_waiting(model):
    xml = inside("sub", IN, services("x"), OUT)
    xml += timer("boundary", "late", "PT1H", attachedToRef="sub")
    flows = "start > and > sub > or > end1; and > a > or; in > x > out; late > end2"
    assert "start [x a] | late@x > end2 [a] | a > end1 []" in scripts(
        core.generate(model(flows, xml))
    )


def test_links_whose_names_differ_in_case_are_two(model):
    xml = ""
    for number, name in enumerate("Aa"):
        xml += event("intermediateThrow", f"go{number}", f'link name="{name}"')
        xml += event("intermediateCatch", f"at{number}", f'link name="{name}"')
    suite = core.generate(model("start > xor > go0; xor > go1; at0 > end0; at1 > end1", xml))
    assert runs(suite) == ["start_xor xor_go0 at0_end0", "start_xor xor_go1 at1_end1"]


def test_a_second_test_with_the_same_flows_has_an_id_of_its_own(model):
    xml = inside("sub", IN, "a", OUT)
    for name in ("one", "two"):
        xml += event("boundary", name, "message", attachedToRef="sub")
    suite = core.generate(model("start > sub > end; in > a > out", xml), criterion="nodes")
    assert runs(suite).count("start_sub in_a") == 2
    assert len({test.id for test in suite.tests}) == 3
