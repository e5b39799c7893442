"""The verifier's checks of a script. Each is tripped by a real test with one thing changed."""

from dataclasses import replace

import pytest
from forging import BEGIN, forge, problem
from priopath import core
from priopath.core.model.script import Action, Consequence
from shorthand import IN, OUT, event, inside, services


def changed(test, number, **values):
    script = list(test.script)
    script[number] = replace(script[number], **values)
    return replace(test, script=tuple(script))


def merged(test, number):
    """The test with one action left out, so that what follows it seems to come by itself."""
    first, second = test.script[number - 1 : number + 1]
    both = replace(
        first,
        then=first.then + second.then,
        flows=first.flows + second.flows,
        waiting=second.waiting,
    )
    script = (*test.script[: number - 1], both, *test.script[number + 1 :])
    firsts = test.first_events[:number] + test.first_events[number + 1 :]
    return replace(test, script=script, first_events=firsts)


@pytest.mark.parametrize(
    ("number", "values", "expected"),
    [
        (0, {}, None),
        (0, {"flows": ()}, "its script has other flows than its run"),
        (0, {"action": Action.COMPLETE}, "its script does not start once"),
        (1, {"action": Action.START}, "its script does not start once"),
        (1, {"element": "b"}, "its script acts on b, which is not waiting"),
        (1, {"held": True}, "its script is wrong to hold a"),
        (0, {"waiting": ()}, "its script does not say that a is waiting"),
        (0, {"waiting": ("a", "b")}, "its script says that b is waiting, which it is not"),
        (0, {"waiting": ("a", "a")}, "its script says that a is waiting, which it is not"),
        (1, {"then": ()}, "its script leaves something out"),
        (2, {"then": ()}, "its script leaves something out"),
        (0, {"then": (Consequence("x"),)}, "its script has x, which does not happen"),
        (0, {"then": (Consequence("end"),)}, "its script has end, which does not happen"),
    ],
)
def test_a_script_reports_what_happens(bpmn, number, values, expected):
    process = bpmn("start > a > x > b > end", services("x"))
    [test] = core.generate(process).tests
    assert problem(process, changed(test, number, **values)) == expected


def test_what_waits_does_not_go_on_by_itself(bpmn):
    process = bpmn("start > a > b > end")
    [test] = core.generate(process).tests
    assert problem(process, merged(test, 2)) == "something that waits goes on by itself"


def test_nor_does_an_event_fire_by_itself(bpmn):
    process = bpmn("start > a; late > end", event("boundary", "late", "timer", attachedToRef="a"))
    [test] = [test for test in core.generate(process).tests if "late_end" in test.edges]
    assert problem(process, merged(test, 1)) == "an event fires by itself"


def test_an_automatic_task_does_not_wait_for_a_person(bpmn):
    flows = "start > and > a > end1; and > x > end2"
    [test] = core.generate(bpmn(flows)).tests
    assert [step.element for step in test.script] == ["start", "a", "x"]
    assert problem(bpmn(flows, services("x")), test) == (
        "an automatic task waits while its script acts on a"
    )


def test_an_automatic_task_is_held_only_for_an_event(bpmn):
    [test] = core.generate(bpmn("start > x > end")).tests
    process = bpmn("start > x > end", services("x"))
    assert problem(process, changed(test, 1, held=True)) == "its script holds x for no event"


def test_a_signal_reaches_what_waits_for_it(bpmn):
    flows = "start > and > a > send; and > hear > end"

    def hearing(signal):
        xml = event("end", "send", 'signal signalRef="s"')
        xml += event("intermediateCatch", "hear", f'signal signalRef="{signal}"')
        return bpmn(flows, xml, '<signal id="s" name="Go"/><signal id="t" name="Other"/>')

    [test] = core.generate(hearing("t")).tests
    assert problem(hearing("s"), test) == "hear does not hear the signal of send"


def test_a_sub_process_that_is_done_goes_on(bpmn):
    xml = inside("sub", IN, OUT) + event("end", "stop", "terminate")
    process = bpmn("start > and > sub > end; and > a > stop; in > out", xml)
    run = "start_and and_sub ENTER:sub>in in_out LEAVE:out>sub and_a a_stop END:stop>"
    assert problem(process, forge(process, BEGIN + run)) == "a sub-process that is done waits"


def test_nothing_happens_after_its_scope_has_ended(bpmn):
    process = bpmn("start > and > a > stop; and > b > end", event("end", "stop", "terminate"))
    begin, stop, other = BEGIN + "start_and and_a and_b ", "a_stop END:stop> ", "b_end END:end> "
    assert problem(process, forge(process, begin + other + stop)) is None
    assert problem(process, forge(process, begin + stop + other)) == "no token is there"


def test_an_event_fires_only_on_a_scope_that_runs(bpmn):
    late = event("boundary", "late", "timer", attachedToRef="sub", cancelActivity="false")
    process = bpmn("start > sub > end1; in > out; late > end2", inside("sub", IN, OUT) + late)
    run = "start_sub ENTER:sub>in in_out LEAVE:out>sub sub_end1 END:end1> EVENT:sub>late"
    assert problem(process, forge(process, BEGIN + run)) == (
        "an event fires on a scope that is not running"
    )


@pytest.mark.parametrize(
    ("done", "undone", "expected"),
    [
        ("start_xor xor_a a_b b_undo", "unb una", None),
        ("start_xor xor_a a_b b_undo", "una unb", "it compensates in the wrong order"),
        ("start_xor xor_a a_b b_undo", "unb", "it leaves out a compensation"),
        ("start_xor xor_b b_undo", "unb", None),
        ("start_xor xor_b b_undo", "unb una", "it compensates what it has not completed"),
    ],
)
def test_compensation(bpmn, done, undone, expected):
    xml = event("intermediateThrow", "undo", "compensate")
    for task in "ab":
        xml += event("boundary", f"on_{task}", "compensate", attachedToRef=task)
        xml += f'<task id="un{task}" isForCompensation="true"/>'
        xml += f'<association sourceRef="on_{task}" targetRef="un{task}"/>'
    process = bpmn("start > xor > a > b > undo > end; xor > b", xml)
    hops = [f"COMPENSATE:undo>{name}" for name in undone.split()]
    hops += [f"END:{name}>" for name in undone.split()]
    test = forge(process, f"{BEGIN}{done} {' '.join(hops)} undo_end END:end>")
    assert problem(process, test) == expected


def test_a_task_that_runs_twice_is_reported_twice(bpmn):
    process = bpmn("start > and > x > end; and > y > x", services("x", "y"))
    [test] = core.generate(process).tests
    then = list(test.script[0].then)
    then.remove(Consequence("x"))
    assert Consequence("x") in then
    assert problem(process, changed(test, 0, then=tuple(then))) == "its script leaves something out"


def test_a_script_starts_with_its_start(bpmn):
    process = bpmn("start > a > end")
    [test] = core.generate(process).tests
    late = changed(changed(test, 0, action=Action.COMPLETE), 1, action=Action.START)
    assert problem(process, late) == "its script does not start once"


def test_no_token_waits_at_a_fork(bpmn):
    process = bpmn("start > and1 > a > stop; and1 > and2 > b", event("end", "stop", "terminate"))
    test = forge(process, BEGIN + "start_and1 and1_a and1_and2 a_stop END:stop>")
    assert problem(process, test) == "its script does not say that and2 is waiting"
