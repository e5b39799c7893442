"""Which event catches a throw, where a scope's events fire, and where a call begins."""

import itertools

from helpers import runs
from priopath import core
from priopath.core.link.calls import expand_calls

ERRORS = '<error id="A" errorCode="A"/><error id="B" errorCode="B"/>'


def sub_process(name, inside, given=""):
    return f'<subProcess id="{name}" {given}>{inside}</subProcess>'


def error(tag, name, code="A", given=""):
    reference = f'errorRef="{code}"' if code else ""
    return f'<{tag}Event id="{name}" {given}><errorEventDefinition {reference}/></{tag}Event>'


def boundary(name, host, code="A"):
    return error("boundary", name, code, f'attachedToRef="{host}"')


def message(tag, name):
    return f'<{tag}Event id="{name}"><messageEventDefinition/></{tag}Event>'


def handler(start):
    return sub_process("h", start + '<endEvent id="handled"/>', 'triggeredByEvent="true"')


THROWING = '<startEvent id="in"/><userTask id="work"/>' + error("end", "fail")


def after_the_throw(process):
    """The flows that any test takes straight after the error is thrown."""
    following = set()
    for test in core.generate(process).tests:
        following.update(b for a, b in itertools.pairwise(test.edges) if a == "work_fail")
    return following


def test_the_nearest_scope_catches(bpmn):
    inner = '<startEvent id="go"/><endEvent id="out"/>' + sub_process("s", THROWING)
    xml = sub_process("o", inner + boundary("near", "s")) + boundary("far", "o")
    flows = "start > o > end; go > s > out; in > work > fail; near > out; far > end"
    assert after_the_throw(bpmn(flows, xml, ERRORS)) == {"near_out"}


def test_an_error_passes_a_scope_that_catches_another_code(bpmn):
    inner = '<startEvent id="go"/><endEvent id="out"/>' + sub_process("s", THROWING)
    xml = sub_process("o", inner + boundary("near", "s", "B")) + boundary("far", "o")
    flows = "start > o > end; go > s > out; in > work > fail; near > out; far > end"
    assert after_the_throw(bpmn(flows, xml, ERRORS)) == {"far_end"}


def test_an_event_sub_process_catches_before_the_boundary_event(bpmn):
    xml = sub_process("s", THROWING + handler(error("start", "handle"))) + boundary("border", "s")
    flows = "start > s > end; in > work > fail; handle > handled; border > end"
    assert after_the_throw(bpmn(flows, xml, ERRORS)) == {"handle_handled"}


def test_the_same_code_catches_before_a_catch_all(bpmn):
    xml = sub_process("s", THROWING) + boundary("any", "s", "") + boundary("same", "s")
    flows = "start > s > end; in > work > fail; any > end; same > end"
    assert after_the_throw(bpmn(flows, xml, ERRORS)) == {"same_end"}


def test_an_event_sub_process_fires_while_a_token_waits_at_a_catch_event(bpmn):
    xml = message("intermediateCatch", "reply") + handler(message("start", "withdrawn"))
    process = bpmn("start > reply > a > end; withdrawn > handled", xml)
    assert runs(core.generate(process)) == [
        "start_reply reply_a a_end",
        "start_reply withdrawn_handled",
    ]


def test_a_call_enters_by_the_plain_start_and_not_by_a_message(bpmn):
    caller = bpmn("start > call > end", '<callActivity id="call" calledElement="p"/>')
    callee = bpmn("mail > b > end; start > a > end", message("start", "mail"))
    suite = core.generate(expand_calls(caller, [callee]))
    assert runs(suite) == ["start_call call/start_a call/a_end call_end"]
    assert not suite.uncovered


def test_an_error_event_interrupts_even_if_the_file_says_that_it_does_not(bpmn):
    xml = '<userTask id="a"/>' + error(
        "boundary", "b", given='attachedToRef="a" cancelActivity="0"'
    )
    suite = core.generate(bpmn("start > a > end; b > end2", xml, ERRORS))
    assert runs(suite) == ["start_a a_end", "start_a b_end2"]
