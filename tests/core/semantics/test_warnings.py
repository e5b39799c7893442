"""What a warning says, and the reason that is given for each flow that no test takes."""

import pytest
from helpers import runs, warned
from priopath import core
from priopath.core.planning.plan import diagnosed
from shorthand import IN, OUT, event, executable, inside, services, timer

STOP = event("end", "stop", "terminate")


def reasons(suite):
    return {lost.requirement.edges[0]: lost.reason for lost in suite.uncovered}


def generate(process):
    return core.generate(process, tdl=1)


def test_a_part_that_nothing_reaches_has_one_warning_at_its_first_node(bpmn):
    suite = generate(bpmn("start > end; b > c > end; a > b"))
    assert warned(suite) == [("unreachable", "a")]
    assert suite.process.warnings[0].message.startswith("no run reaches this node.")
    reason = 'no run reaches "a"; connect it or remove it'
    assert reasons(suite) == {"a_b": reason, "b_c": reason, "c_end": reason}
    assert not any(lost.impossible for lost in suite.uncovered)


def test_each_such_part_has_its_own(bpmn):
    suite = generate(bpmn("start > end; a > b > end; c > d > c"))
    assert warned(suite) == [("unreachable", "a"), ("unreachable", "c")]


@pytest.mark.parametrize(
    ("flows", "xml", "name"),
    [
        (
            "start > sub > end; in > out; late > end",
            inside("sub", IN, OUT) + event("boundary", "late", "timer", attachedToRef="sub"),
            "late",
        ),
        (
            "start > end; in > out",
            inside("h", event("start", "in", "message"), OUT, given='triggeredByEvent="true"'),
            "h",
        ),
    ],
)
def test_an_event_on_a_scope_with_nothing_to_wait_at_never_fires(bpmn, flows, xml, name):
    suite = generate(bpmn(flows, xml))
    assert warned(suite) == [("unreachable", name)]
    assert suite.process.warnings[0].message.startswith("this event never fires")
    assert list(reasons(suite).values()) == [f'"{name}" never fires']


def test_a_branch_that_always_loses_is_warned_of_once_at_its_flow(bpmn):
    suite = generate(bpmn("start > and > stop; and > x > end", STOP + services("x")))
    assert warned(suite) == [("never-taken", "and_x")]
    assert reasons(suite) == {
        "and_x": 'an error, a signal or an end always cuts in before the flow from "and" to "x"',
        "x_end": 'no run gets as far as "x"',
    }


def test_a_sub_process_that_always_fails(bpmn):
    xml = inside("sub", IN, event("end", "fail", "error"))
    xml += event("boundary", "caught", "error", attachedToRef="sub")
    suite = generate(bpmn("start > sub > end; in > fail; caught > end", xml))
    assert warned(suite) == [("never-taken", "sub_end")]
    assert reasons(suite) == {"sub_end": '"sub" never comes to its normal end'}


def test_a_flow_whose_every_run_gets_stuck_names_the_join(bpmn):
    suite = generate(bpmn("start > and1 > xor > and2 > end; and1 > and2; xor > end2"))
    assert warned(suite) == [("join-can-block", "and2"), ("never-taken", "xor_end2")]
    assert reasons(suite) == {"xor_end2": 'every run from "xor" to "end2" gets stuck at "and2"'}


def test_a_join_that_a_race_cuts_off_does_not_block(bpmn):
    suite = generate(bpmn("start > and1 > xor > and2 > end; and1 > a > and2; xor > stop", STOP))
    assert warned(suite) == []


def test_of_two_joins_in_a_row_only_the_one_at_fault_becomes_a_merge(bpmn):
    flows = "start > and1 > xor > a > and2 > and3 > end; xor > b > and2; and1 > c > and3"
    suite = generate(bpmn(flows))
    assert warned(suite) == [("join-never-fires", "and2")]
    assert [run.count("and3_end") for run in runs(suite)] == [1, 1]


def test_all_that_follows_a_timer_that_never_wins_is_impossible(tmp_path):
    xml = timer("boundary", "soon", "P1D", attachedToRef="a")
    xml += timer("boundary", "late", "P2D", attachedToRef="a")
    flows = "start > a > d > end; soon > end; late > b > c > d"
    suite = generate(executable(tmp_path, flows, xml))
    assert warned(suite) == [("impossible-flow", "late_b")]
    reason = '"late" never runs out: an earlier timer always wins'
    assert reasons(suite) == {"late_b": reason, "b_c": reason, "c_d": reason}
    assert all(lost.impossible for lost in suite.uncovered)


def test_a_timer_that_never_wins_is_named_even_if_no_flow_leaves_it(tmp_path):
    xml = timer("intermediateCatch", "soon", "P1D") + timer("intermediateCatch", "late", "P2D")
    xml += '<eventBasedGateway id="g"/>'
    suite = generate(executable(tmp_path, "start > g > soon > end; g > late", xml))
    assert reasons(suite) == {"g_late": '"late" never runs out: an earlier timer always wins'}


def test_an_event_sub_process_whose_timer_never_wins_has_one_warning(tmp_path):
    given = 'triggeredByEvent="true"'
    xml = inside("h1", timer("start", "soon", "P1D"), event("end", "out1"), given=given)
    xml += inside("h2", timer("start", "late", "P2D"), event("end", "out2"), given=given)
    suite = generate(executable(tmp_path, "start > a > end; soon > out1; late > out2", xml))
    assert warned(suite) == [("impossible-flow", "late_out2")]


@pytest.mark.parametrize(
    ("handler", "flows", "warnings"),
    [
        (inside("una", IN, OUT, given='isForCompensation="true"'), "in > out", 1),
        ('<task id="una" isForCompensation="true"/>', "", 0),
    ],
)
def test_a_handler_that_never_runs_is_warned_of_if_it_has_flows(bpmn, handler, flows, warnings):
    xml = event("boundary", "on_a", "compensate", attachedToRef="a") + handler
    xml += '<association sourceRef="on_a" targetRef="una"/>'
    suite = generate(bpmn(f"start > a > end; {flows}", xml))
    assert warned(suite) == [("compensation", "una")] * warnings
    reason = '"una" runs only as compensation, and no run does that'
    assert list(reasons(suite).values()) == [reason] * warnings


@pytest.mark.parametrize(
    ("members", "flows", "expected"),
    [((IN, "a"), "in > a", [("dead-end", "a")]), (("a", "b"), "a > b", [])],
)
def test_a_sub_process_needs_an_end_only_if_it_has_a_start(bpmn, members, flows, expected):
    suite = generate(bpmn(f"start > sub > end; {flows}", inside("sub", *members)))
    assert warned(suite) == expected


def test_an_error_end_of_the_process_itself_needs_no_catcher(bpmn):
    assert warned(generate(bpmn("start > fail", event("end", "fail", "error")))) == []


def test_a_process_with_no_start_says_where_its_tests_begin(bpmn):
    [warning] = generate(bpmn("a > and > end; b > and")).process.warnings
    assert warning.message == 'there is no start event, so tests begin at "a", "b". Add one.'


def test_a_start_that_leads_nowhere_is_not_called_missing(bpmn):
    warning = generate(bpmn("a > end", event("start", "lone"))).process.warnings[0]
    assert warning.message.startswith("no flow leaves a start event, so tests begin at")


def test_a_loop_with_no_start_begins_at_its_first_node(bpmn):
    suite = generate(bpmn("a > xor > a; xor > end"))
    assert (runs(suite), warned(suite)) == (["a_xor xor_a a_xor xor_end"], [("no-start", "a")])


def test_of_two_endless_loops_in_a_row_tests_stop_only_in_the_last(bpmn):
    suite = generate(bpmn("start > a > xor > a; xor > b > c > b"))
    assert runs(suite) == ["start_a a_xor xor_a a_xor xor_b b_c c_b"]
    [warning] = suite.process.warnings
    assert (warning.code, warning.element) == ("never-ends", "c_b")
    assert 'tests stop after it returns to "b"' in warning.message


def test_a_loop_with_no_wait_state_stops_at_once(bpmn):
    suite = generate(bpmn("start > x > y > x", services("x", "y")))
    assert (runs(suite), warned(suite)) == (["start_x x_y y_x"], [("never-ends", "y_x")])


def test_a_loop_whose_only_exit_is_a_timer_that_never_wins(tmp_path):
    xml = timer("intermediateCatch", "soon", "P1D") + timer("intermediateCatch", "late", "P2D")
    flows = "start > gate > soon > gate; gate > late > end"
    suite = generate(executable(tmp_path, flows, xml + '<eventBasedGateway id="gate"/>'))
    assert sorted(warned(suite)) == [("impossible-flow", "late_end"), ("never-ends", "soon_gate")]
    assert set(reasons(suite)) == {"gate_late", "late_end"}


@pytest.mark.parametrize("is_executable", [True, False])
def test_only_an_engine_hangs_where_the_last_branch_must_turn_away(bpmn, tmp_path, is_executable):
    flows = "start > and > or > end1; and > a > xor > or [${kept}]; xor > end2 [else]"
    suite = generate(executable(tmp_path, flows) if is_executable else bpmn(flows))
    blocked = [("join-can-block", "or"), ("never-taken", "xor_end2")]
    assert warned(suite) == (blocked if is_executable else [])
    if is_executable:
        assert "only when a token arrives" in suite.process.warnings[0].message


@pytest.mark.parametrize(
    ("source", "target", "codes"),
    [("a", "b", ["double-flow"]), ("xor", "b", []), ("a", "and", []), ("and", "b", [])],
)
def test_check_warns_of_a_flow_that_is_drawn_twice(bpmn, source, target, codes):
    twin = f'<sequenceFlow id="twin" sourceRef="{source}" targetRef="{target}"/>'
    process = diagnosed(bpmn(f"start > {source} > {target} > end", twin), ignore_guards=False)
    assert [warning.code for warning in process.warnings] == codes


def test_a_loop_that_adds_tokens_to_many_branches_is_not_blamed_for_the_limit_on_states(bpmn):
    flows = "start > xor > take > and > xor9; xor9 > xor; xor9 > end; or > end"
    for n in range(6):
        onward = "xor" if n % 2 else "end"
        flows += f"; and > a{n} > xor{n}; xor{n} > b{n} > or; xor{n} > c{n} > {onward}"
    suite = core.generate(bpmn(flows))
    assert {warning.code for warning in suite.process.warnings} == {"token-cap"}
    assert not suite.uncovered
