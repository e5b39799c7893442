"""Races, timers, conditions and compensation, where they cross the border of a sub-process."""

import pytest
from helpers import warned
from priopath import core
from shorthand import IN, OUT, event, executable, inside, scripts, services, timer

STOP = event("end", "stop", "terminate")
FORK = '<parallelGateway id="fork"/>'
HANDLER = 'triggeredByEvent="true"'


@pytest.fixture
def suite_of(tmp_path):
    return lambda *model: core.generate(executable(tmp_path, *model))


def actions(suite):
    return sorted(" ".join(step.element for step in test.script) for test in suite.tests)


# Races


def test_a_race_in_a_sub_process_leaves_the_branch_beside_it_alone(suite_of):
    flows = "start > and > sub > end1; and > c > end2; in > fork > a > stop; fork > b > stop"
    assert scripts(suite_of(flows, inside("sub", IN, FORK, "a", "b", STOP))) == [
        "start [a b c] | a > stop end1 [c] | c > end2 []",
        "start [a b c] | b > stop end1 [c] | c > end2 []",
    ]


def test_a_winner_ends_the_tokens_in_a_sub_process_beside_it(suite_of):
    flows = "start > and > sub > stop; and > c > stop; in > fork > a > out; fork > b > out"
    assert scripts(suite_of(flows, inside("sub", IN, FORK, "a", "b", OUT) + STOP)) == [
        "start [a b c] | a > out [b c] | b > out stop []",
        "start [a b c] | c > stop []",
    ]


def test_a_race_within_a_race(suite_of):
    xml = inside("sub", IN, FORK, "a", "b", event("end", "won", "terminate")) + STOP
    flows = "start > and > sub > stop; and > c > stop; in > fork > a > won; fork > b > won"
    assert scripts(suite_of(flows, xml)) == [
        "start [a b c] | a > won stop []",
        "start [a b c] | b > won stop []",
        "start [a b c] | c > stop []",
    ]


def test_an_error_ends_every_scope_up_to_its_catcher(suite_of):
    inner = inside("inner", event("start", "go"), "a", event("end", "fail", "error"))
    xml = inside("sub", IN, FORK, inner, "b", STOP)
    xml += event("boundary", "caught", "error", attachedToRef="sub")
    flows = "start > sub > end1; in > fork > inner; fork > b > stop; go > a > fail; caught > end2"
    assert scripts(suite_of(flows, xml)) == [
        "start [a b] | a > fail end2 []",
        "start [a b] | b > stop end1 []",
    ]


def test_a_boundary_event_ends_all_branches_inside(suite_of):
    xml = inside("sub", IN, FORK, "a", "b", OUT)
    xml += event("boundary", "halt", "message", attachedToRef="sub")
    flows = "start > sub > end1; in > fork > a > out; fork > b > out; halt > end2"
    assert scripts(suite_of(flows, xml)) == [
        "start [a b] | a > out [b] | b > out end1 []",
        "start [a b] | halt@a > end2 []",
    ]


def test_a_sub_process_waits_for_its_own_event_sub_process(suite_of):
    ask = event("start", "ask", "message", isInterrupting="false")
    xml = inside("sub", IN, "a", OUT, inside("h", ask, "b", event("end", "sent"), given=HANDLER))
    assert scripts(suite_of("start > sub > end; in > a > out; ask > b > sent", xml)) == [
        "start [a] | ask@a [a b] | b > sent [a] | a > out end []"
    ]


def test_a_branch_with_no_wait_state_keeps_its_place_in_a_race_though_it_loops_back(suite_of):
    flows = "start > xor1 > and > xor2 > stop [${over}]; xor2 > a [else]; a > xor1; and > x > end"
    [script] = scripts(suite_of(flows, STOP + services("x")))
    assert script.endswith("| a > stop []")


def test_the_sender_of_a_message_goes_before_the_branch_that_awaits_it(suite_of):
    xml = event("intermediateCatch", "hear", 'message messageRef="m"')
    xml += event("end", "send", 'message messageRef="m"')
    flows = "start > and > hear > end; and > a > send"
    assert actions(suite_of(flows, xml, '<message id="m" name="Go"/>')) == ["start a hear"]


# Errors and signals on scopes


@pytest.mark.parametrize(
    ("nearer", "failing"), [("", "y"), ('errorRef="A"', "y"), ('errorRef="B"', "x")]
)
def test_a_scope_gets_its_error_from_a_task_that_does_not_catch_it_itself(
    suite_of, nearer, failing
):
    near = event("boundary", "near", f"error {nearer}", attachedToRef="x")
    xml = inside("sub", IN, services("x", "y"), near, OUT)
    xml += event("boundary", "far", 'error errorRef="A"', attachedToRef="sub")
    flows = "start > sub > end1; in > x > y > out; near > stop; far > end2"
    xml = xml.replace("</subProcess>", f"{STOP}</subProcess>")
    suite = suite_of(flows, xml, '<error id="A" errorCode="a"/><error id="B" errorCode="b"/>')
    [far] = [script for script in scripts(suite) if "end2" in script]
    assert far.endswith(f" {failing}!far end2 []")


def test_or_from_a_task_of_the_handler_that_catches_all_others(suite_of):
    handler = event("start", "handle", "error"), services("y"), event("end", "handled")
    xml = inside("sub", IN, services("x"), OUT, inside("h", *handler, given=HANDLER))
    xml += event("boundary", "far", "error", attachedToRef="sub")
    flows = "start > sub > end1; in > x > out; handle > y > handled; far > end2"
    assert "start > x!handle y!far end2 []" in scripts(suite_of(flows, xml))


def test_an_error_with_no_code_passes_a_catcher_whose_code_is_an_expression(suite_of):
    xml = inside("sub", IN, event("end", "fail", "error"))
    xml += event("boundary", "caught", 'error errorRef="A"', attachedToRef="sub")
    flows = "start > sub; in > fail; caught > end"
    suite = suite_of(flows, xml, '<error id="A" errorCode="${code}"/>')
    assert scripts(suite) == ["start > fail []"]


def test_an_escalation_that_nothing_throws_comes_while_a_person_works(suite_of):
    xml = inside("sub", IN, services("x"), "a", OUT)
    xml += event("boundary", "up", "escalation", attachedToRef="sub")
    suite = suite_of("start > sub > end1; in > x > a > out; up > end2", xml)
    assert "start > x [a] | up@a > end2 []" in scripts(suite)


@pytest.mark.parametrize(
    ("interrupts", "expected"),
    [
        (
            "true",
            ["start [a b] | a > out end1 [b] | b > send []", "start [a b] | b > send end2 []"],
        ),
        ("false", ["start [a b] | b > send end2 [a] | a > out end1 []"]),
    ],
)
def test_a_signal_from_outside_reaches_a_sub_process_while_it_runs(suite_of, interrupts, expected):
    go = 'signal signalRef="s"'
    xml = inside("sub", IN, "a", OUT) + event("end", "send", go)
    xml += event("boundary", "hear", go, attachedToRef="sub", cancelActivity=interrupts)
    flows = "start > and > sub > end1; and > b > send; in > a > out; hear > end2"
    assert scripts(suite_of(flows, xml, '<signal id="s" name="Go"/>')) == expected


def test_an_event_sub_process_hears_a_signal_that_comes_after_the_first_wait_state(suite_of):
    go = 'signal signalRef="s"'
    xml = inside("h", event("start", "hear", go, isInterrupting="false"), OUT, given=HANDLER)
    xml += event("intermediateThrow", "send", go)
    suite = suite_of("start > a > send > b > end; hear > out", xml, '<signal id="s" name="Go"/>')
    assert scripts(suite) == ["start [a] | a > send out [b] | b > end []"]


# Timers


def timers_in_and_on_a_scope(inner, outer, **attributes):
    xml = inside("sub", IN, timer("intermediateCatch", "wait", inner), OUT)
    xml += timer("boundary", "late", outer, attachedToRef="sub", **attributes)
    return "start > sub > end1; in > wait > out; late > end2", xml


@pytest.mark.parametrize(
    ("inner", "outer", "expected"),
    [
        ("P1D", "P2D", "start [wait] | wait > out end1 []"),
        ("P2D", "P1D", "start [wait] | late@wait > end2 []"),
    ],
)
def test_the_earlier_timer_wins_across_a_border(suite_of, inner, outer, expected):
    assert scripts(suite_of(*timers_in_and_on_a_scope(inner, outer))) == [expected]


def test_an_earlier_timer_that_does_not_interrupt_fires_first(suite_of):
    suite = suite_of(*timers_in_and_on_a_scope("P2D", "P1D", cancelActivity="false"))
    assert scripts(suite) == ["start [wait] | late@wait > end2 [wait] | wait > out end1 []"]


def test_a_timer_on_a_scope_fires_at_the_wait_state_after_an_earlier_timer(suite_of):
    xml = inside("sub", IN, timer("intermediateCatch", "wait", "P1D"), "a", OUT)
    xml += timer("boundary", "late", "P2D", attachedToRef="sub")
    suite = suite_of("start > sub > end1; in > wait > a > out; late > end2", xml)
    assert actions(suite) == ["start wait a", "start wait late"]


def test_a_timer_that_starts_later_is_not_compared(suite_of):
    xml = timer("intermediateCatch", "long", "P2D") + timer("intermediateCatch", "short", "P1D")
    suite = suite_of("start > and > long > stop; and > a > short > stop", xml + STOP)
    assert actions(suite) == ["start a short", "start long"]


def test_timers_do_not_change_the_turn_of_another_branch(suite_of):
    xml = timer("intermediateCatch", "long", "P2D") + timer("intermediateCatch", "short", "P1D")
    suite = suite_of("start > and > a > end; and > long > end; and > short > end", xml)
    assert actions(suite) == ["start a short long"]


def test_a_losing_branch_keeps_its_timer_running(suite_of):
    xml = timer("intermediateCatch", "short", "P1D") + timer("intermediateCatch", "long", "P2D")
    for branches in ("short > stop; and > long > stop", "long > stop; and > short > stop"):
        assert actions(suite_of("start > and > " + branches, xml + STOP)) == ["start short"]


@pytest.mark.parametrize(
    ("first", "second", "winners"),
    [
        ("P1Y", "P364D", "2"),
        ("P1M", "P30D", "12"),
        ("PT1M", "PT60S", "12"),
        ("PT1,5H", "PT91M", "1"),
        ("PT1S", "PT0S", "2"),
        ("R3/P1D", "P2D", "1"),
        ('="P2D"', '=duration("P1D")', "2"),
        ("2040-01-02T00:00:00Z", "2040-01-01T00:00:00", "2"),
        ("2040-01-01T12:00:00+05:00", "2040-01-01T10:00:00Z", "1"),
        ("2040-01-01T00:00:00Z", "P1D", "12"),
        ("2040-01-01T00:00:00Z", "2040-13-01", "12"),
    ],
)
def test_which_settings_can_be_compared(suite_of, first, second, winners):
    xml = ""
    for name, setting in (("t1", first), ("t2", second)):
        own = timer("intermediateCatch", name, setting)
        xml += own.replace("timeDuration", "timeDate") if setting[0].isdigit() else own
    suite = suite_of(
        "start > gate > t1 > end; gate > t2 > end", xml + '<eventBasedGateway id="gate"/>'
    )
    assert actions(suite) == [f"start t{number}" for number in winners]


# Conditional events


def conditional(tag, name, **attributes):
    definition = "<conditionalEventDefinition><condition>${full}</condition>"
    return event(tag, name, **attributes).replace(
        "></", f">{definition}</conditionalEventDefinition></"
    )


GUARDED = "start > xor > {} [${{full}}]; xor > end [else]; "


def test_a_condition_that_holds_already_lets_its_token_pass(suite_of):
    suite = suite_of(
        GUARDED.format("when") + "when > end1", conditional("intermediateCatch", "when")
    )
    assert scripts(suite) == ["start > end []", "start > end1 []"]


@pytest.mark.parametrize("host", ['<userTask id="a"/>', services("a")])
def test_it_interrupts_a_task_on_entry(suite_of, host):
    xml = host + conditional("boundary", "when", attachedToRef="a")
    suite = suite_of(GUARDED.format("a") + "a > end1; when > end2", xml)
    assert scripts(suite) == ["start > end []", "start > end2 []"]


def test_or_starts_a_branch_beside_the_task(suite_of):
    xml = conditional("boundary", "when", attachedToRef="a", cancelActivity="false")
    suite = suite_of(GUARDED.format("a") + "a > end1; when > end2", xml)
    assert scripts(suite) == ["start > end []", "start > end2 [a] | a > end1 []"]


def test_a_test_in_which_it_does_not_fire_keeps_the_condition_false(suite_of):
    xml = inside("sub", IN, "a", OUT) + conditional("boundary", "when", attachedToRef="sub")
    suite = suite_of("start > sub > end1; in > a > out; when > end2", xml)
    values = {
        test.edges[-1]: [step.data["full"] for step in test.script if step.data]
        for test in suite.tests
    }
    assert (set(values["sub_end1"]), values["when_end2"][-1]) == ({False}, True)


# Transactions and compensation


def compensable(task):
    return (
        event("boundary", f"on_{task}", "compensate", attachedToRef=task)
        + f'<serviceTask id="un{task}" isForCompensation="true"/>'
        + f'<association sourceRef="on_{task}" targetRef="un{task}"/>'
    )


def transaction(*nodes):
    cancelled = event("boundary", "cancelled", "cancel", attachedToRef="sub")
    return (
        inside("sub", IN, event("end", "cancel", "cancel"), *nodes, tag="transaction") + cancelled
    )


def test_a_cancel_end_undoes_the_last_first_and_then_leaves_by_the_border(suite_of):
    xml = transaction(services("x", "y"), compensable("x"), compensable("y"))
    suite = suite_of("start > sub; in > x > y > cancel; cancelled > end", xml)
    assert scripts(suite) == ["start > x y cancel uny unx end []"]


def test_it_ends_the_other_branches_and_does_not_undo_their_unfinished_work(suite_of):
    xml = transaction(FORK, "a", "b", STOP, compensable("a"), compensable("b"))
    flows = "start > sub > end1; in > fork > a > cancel; fork > b > stop; cancelled > end2"
    assert scripts(suite_of(flows, xml)) == [
        "start [a b] | a > cancel una end2 []",
        "start [a b] | b > stop end1 []",
    ]


def test_the_other_branches_end_before_a_handler_waits(suite_of):
    handler = compensable("a").replace("serviceTask", "userTask")
    flows = "start > sub > end1; in > fork > a > cancel; fork > b > stop; cancelled > end2"
    suite = suite_of(flows, transaction(FORK, "a", "b", STOP, handler))
    [test] = [test for test in suite.tests if "cancelled_end2" in test.edges]
    assert [step.waiting for step in test.script] == [("a", "b"), ("una",), ()]


def test_a_throw_that_names_an_activity_undoes_only_that(suite_of):
    xml = services("x", "y") + compensable("x") + compensable("y")
    xml += event("intermediateThrow", "undo", 'compensate activityRef="x"')
    assert scripts(suite_of("start > x > y > undo > end", xml)) == ["start > x y undo unx end []"]


def test_nothing_is_undone_twice(suite_of):
    xml = services("x") + compensable("x") + event("intermediateThrow", "undo", "compensate")
    suite = suite_of("start > x > undo > again", xml + event("end", "again", "compensate"))
    assert scripts(suite) == ["start > x undo unx again []"]


def test_work_that_was_done_twice_is_undone_twice(suite_of):
    xml = compensable("a") + event("end", "undo", "compensate")
    assert scripts(suite_of("start > a > xor > undo; xor > a", xml)) == [
        "start [a] | a [a] | a > undo una una []"
    ]


@pytest.mark.parametrize(("own", "handler"), [("", "unx"), (compensable("sub"), "unsub")])
def test_a_finished_sub_process_is_undone_by_its_own_handler_or_else_by_those_inside(
    suite_of, own, handler
):
    xml = inside("sub", IN, services("x"), compensable("x"), OUT) + own
    suite = suite_of("start > sub > undo; in > x > out", xml + event("end", "undo", "compensate"))
    assert scripts(suite) == [f"start > x out undo {handler} []"]


def test_the_work_in_an_interrupted_sub_process_is_not_undone(suite_of):
    xml = inside("sub", IN, services("x"), compensable("x"), event("end", "fail", "error"))
    xml += event("boundary", "caught", "error", attachedToRef="sub")
    xml += event("end", "undo", "compensate")
    suite = suite_of("start > sub; in > x > fail; caught > undo", xml)
    assert scripts(suite) == ["start > x fail undo []"]


def test_an_error_that_leads_to_compensation_also_comes_where_there_is_work_to_undo(suite_of):
    handler = event("start", "failed", "error"), event("end", "undo", "compensate")
    xml = services("x", "y") + inside("h", *handler, given=HANDLER)
    xml += event("boundary", "on_x", "compensate", attachedToRef="x")
    xml += inside("unx", IN, OUT, given='isForCompensation="true"')
    xml += '<association sourceRef="on_x" targetRef="unx"/>'
    suite = suite_of("start > x > y > end; failed > undo; in > out", xml)
    assert scripts(suite) == ["start > x y end []", "start > x y!failed undo out []"]
    assert warned(suite) == []


def test_an_event_sub_process_may_run_twice_at_once(bpmn):
    starts = "".join(
        f'<startEvent id="{name}" isInterrupting="false"><messageEventDefinition/></startEvent>'
        f'<sequenceFlow id="{name}_b" sourceRef="{name}" targetRef="b"/>'
        for name in ("mail", "call")
    )
    xml = f'<subProcess id="asks" triggeredByEvent="true">{starts}<userTask id="b"/></subProcess>'
    suite = core.generate(bpmn("start > and > a > end; and > c > stop", xml))
    assert not suite.uncovered
    assert {"mail_b", "call_b"} <= {flow for test in suite.tests for flow in test.edges}
