"""Each check of the verifier, tripped by a forged test that has one fault."""

import ast
from dataclasses import replace

import pytest
from forging import BEGIN, forge, problem
from helpers import ROOT
from priopath.core.errors import VerificationError
from priopath.core.model.process import Priority
from priopath.core.model.rules import Constraint
from priopath.core.model.suite import Requirement
from priopath.core.verify import Verifier


def sub_process(name, inside, given=""):
    return f'<subProcess id="{name}" {given}>{inside}</subProcess>'


def error(tag, name, code="", given=""):
    reference = f'errorRef="{code}"' if code else ""
    return f'<{tag}Event id="{name}" {given}><errorEventDefinition {reference}/></{tag}Event>'


def boundary(name, host, code=""):
    return error("boundary", name, code, f'attachedToRef="{host}"')


ERRORS = '<error id="A" errorCode="A"/><error id="B" errorCode="B"/>'
LINE = ("start > a > end",)
CHOICE = ("start > xor > end1; xor > end2",)
FORK = ("start > and > end1; and > end2",)
JOIN = ("start > and1 > a > and2 > end; and1 > b > and2",)
MERGE = ("start > and > a > xor > end; and > b > xor",)
INCLUSIVE_JOIN = ("start > and > a > or > end; and > b > or",)
DEFAULT = ("start > or; or > end1 [${f()}]; or > end2 [else]",)
UNGUARDED = ("start > or; or > end1 [${f()}]; or > end2",)
TWO_STARTS = ("start > end1; start2 > end2",)
NESTED = (
    "start > s > end; in > and > out1; and > out2",
    sub_process(
        "s",
        '<startEvent id="in"/><parallelGateway id="and"/><endEvent id="out1"/>'
        '<endEvent id="out2"/>',
    ),
)
TERMINATE = (
    "start > and > stop; and > end",
    '<endEvent id="stop"><terminateEventDefinition/></endEvent>',
)
TIMER = (
    "start > a > b > end1; late > end2",
    '<boundaryEvent id="late" attachedToRef="b" cancelActivity="false">'
    "<timerEventDefinition/></boundaryEvent>",
)
INSIDE = "start_s ENTER:s>in in_and and_out1 and_out2 LEAVE:out1>s"
NO_SUCH_MOVE = "it makes a move that the model does not have"


@pytest.mark.parametrize(
    ("model", "run", "expected"),
    [
        (LINE, "start_a a_end END:end>", None),
        (LINE, "start_a a_end", "tokens are left"),
        (LINE, "a_end END:end>", "no token is there"),
        (LINE, "start_a END:a>", NO_SUCH_MOVE),
        (LINE, "start_a JUMP:a>end END:end>", NO_SUCH_MOVE),
        (LINE, "start_a FLOW:a>end END:end>", NO_SUCH_MOVE),
        (LINE, "start_a ENTER:a>end END:end>", NO_SUCH_MOVE),
        (LINE, "start_a a_end LEAVE:end>a a_end END:end>", NO_SUCH_MOVE),
        (CHOICE, "start_xor xor_end1 xor_end2 END:end1> END:end2>", "no token is there"),
        (FORK, "start_and and_end1 and_end2 END:end1> END:end2>", None),
        (FORK, "start_and and_end1 END:end1>", "a split leaves out a branch"),
        (
            FORK,
            "start_and and_end1 END:end1> and_end1 and_end2 END:end1> END:end2>",
            "a split takes too many branches",
        ),
        (JOIN, "start_and1 and1_a and1_b a_and2 b_and2 and2_end END:end>", None),
        (JOIN, "start_and1 and1_a and1_b a_and2 and2_end", "a join lacks a branch"),
        (MERGE, "start_and and_a and_b a_xor b_xor xor_end END:end>", "a merge joins tokens"),
        (INCLUSIVE_JOIN, "start_and and_a and_b a_or b_or or_end END:end>", None),
        (
            INCLUSIVE_JOIN,
            "start_and and_a and_b a_or or_end END:end> b_or or_end END:end>",
            "a join does not wait for a branch",
        ),
        (DEFAULT, "start_or or_end2 END:end2>", None),
        (
            DEFAULT,
            "start_or or_end1 or_end2 END:end1> END:end2>",
            "a split takes too many branches",
        ),
        (UNGUARDED, "start_or or_end2 END:end2>", None),
        (UNGUARDED, "start_or or_end1 END:end1>", "a split leaves out a branch"),
        (
            TWO_STARTS,
            "START:>start2 start_end1 start2_end2 END:end1> END:end2>",
            "a split takes too many branches",
        ),
        (NESTED, f"{INSIDE} LEAVE:out2>s s_end END:end>", None),
        (NESTED, f"{INSIDE} s_end END:end>", "a sub-process ends with tokens inside"),
        (NESTED, f"{INSIDE} END:out2> s_end END:end>", NO_SUCH_MOVE),
        (NESTED, "start_s s_end END:end>", "a sub-process is skipped"),
        (TERMINATE, "start_and and_stop and_end END:stop>", None),
        (TERMINATE, "start_and and_stop END:stop>", None),
        (TERMINATE, "start_and and_stop and_end END:stop> END:end>", "no token is there"),
        (
            TERMINATE,
            "start_and and_stop END:stop> and_end END:end>",
            "an interrupted token moves on",
        ),
        (TIMER, "start_a a_b EVENT:b>late late_end2 END:end2> b_end1 END:end1>", None),
        (TIMER, "start_a a_b EVENT:b>late late_end2 END:end2>", "tokens are left"),
        (TIMER, "start_a EVENT:a>late late_end2 END:end2> a_b b_end1 END:end1>", NO_SUCH_MOVE),
    ],
)
def test_every_token_is_accounted_for(bpmn, model, run, expected):
    process = bpmn(*model)
    assert problem(process, forge(process, BEGIN + run)) == expected


def test_the_edges_are_the_flows_of_the_run(bpmn):
    process = bpmn(*LINE)
    test = replace(forge(process, BEGIN + "start_a a_end END:end>"), edges=("start_a",))
    assert problem(process, test) == "its edges are not the flows of its run"


def test_only_a_start_needs_no_token(bpmn):
    process = bpmn(*LINE)
    test = forge(process, "start_a a_end END:end>")
    (first, _), *others = test.events
    events = ((first, ()), *others)
    assert problem(process, replace(test, events=events)) == "no token is there"


def test_a_split_gives_only_its_own_branches(bpmn):
    process = bpmn(*JOIN)
    test = forge(process, BEGIN + "start_and1 and1_a b_and2")
    (_, after), (last, _) = test.events[-2:]
    events = (*test.events[:-1], (last, after))
    assert problem(process, replace(test, events=events)) == "a branch is not of its split"


THROWING = '<startEvent id="in"/>' + error("end", "fail", "A")
HANDLER = sub_process(
    "h", error("start", "handle", "A") + '<endEvent id="handled"/>', 'triggeredByEvent="true"'
)
THROW = BEGIN + "start_s ENTER:s>in in_fail "
WRONG_CATCHER = "a throw goes to the wrong catcher"


@pytest.mark.parametrize(
    ("ending", "expected"),
    [
        ("CATCH:fail>same same_end END:end>", None),
        ("CATCH:fail>any any_end END:end>", WRONG_CATCHER),
        ("CATCH:fail>other other_end END:end>", WRONG_CATCHER),
        ("END:fail>", "a throw passes its catcher by"),
        ("LEAVE:fail>s s_end END:end>", "a throw passes its catcher by"),
    ],
)
def test_an_error_goes_to_the_catcher_with_its_code(bpmn, ending, expected):
    catchers = boundary("any", "s") + boundary("other", "s", "B") + boundary("same", "s", "A")
    flows = "start > s > end; in > fail; any > end; other > end; same > end"
    process = bpmn(flows, sub_process("s", THROWING) + catchers, ERRORS)
    assert problem(process, forge(process, THROW + ending)) == expected


def test_an_error_that_nothing_catches_ends_the_process(bpmn):
    xml = sub_process("s", THROWING) + boundary("other", "s", "B")
    process = bpmn("start > s > end; in > fail; other > end", xml, ERRORS)
    assert problem(process, forge(process, THROW + "END:fail>")) is None


def test_only_a_throw_is_caught(bpmn):
    process = bpmn("start > a > end; any > end", boundary("any", "a"))
    test = forge(process, BEGIN + "start_a CATCH:a>any any_end END:end>")
    assert problem(process, test) == WRONG_CATCHER


def test_a_throw_is_caught_once(bpmn):
    definition = "<escalationEventDefinition/>"
    inside = f'<startEvent id="in"/><endEvent id="fail">{definition}</endEvent>'
    catchers = "".join(
        f'<boundaryEvent id="{name}" attachedToRef="s" cancelActivity="false">{definition}'
        "</boundaryEvent>"
        for name in ("one", "two")
    )
    flows = "start > s > end; in > fail; one > end; two > end"
    process = bpmn(flows, sub_process("s", inside) + catchers)
    once = THROW + "CATCH:fail>one one_end END:end> "
    remainder = "LEAVE:fail>s s_end END:end>"
    assert problem(process, forge(process, once + remainder)) is None
    twice = forge(process, once + "CATCH:fail>two two_end END:end> " + remainder)
    assert problem(process, twice) == "a throw is caught twice"


def test_an_event_sub_process_catches_before_the_boundary_event(bpmn):
    xml = sub_process("s", THROWING + HANDLER) + boundary("same", "s", "A")
    process = bpmn("start > s > end; in > fail; handle > handled; same > end", xml, ERRORS)
    handled = "CATCH:fail>handle handle_handled LEAVE:handled>h LEAVE:h>s s_end END:end>"
    assert problem(process, forge(process, THROW + handled)) is None
    passed_on = forge(process, THROW + "CATCH:fail>same same_end END:end>")
    assert problem(process, passed_on) == WRONG_CATCHER


def test_the_nearest_scope_catches_even_with_a_catch_all(bpmn):
    inner = '<startEvent id="go"/><endEvent id="out"/>' + sub_process("s", THROWING)
    xml = sub_process("o", inner + boundary("near", "s")) + boundary("far", "o", "A")
    flows = "start > o > end; go > s > out; in > fail; near > out; far > end"
    process = bpmn(flows, xml, ERRORS)
    throw = BEGIN + "start_o ENTER:o>go go_s ENTER:s>in in_fail "
    near = forge(process, throw + "CATCH:fail>near near_out LEAVE:out>o o_end END:end>")
    far = forge(process, throw + "CATCH:fail>far far_end END:end>")
    assert (problem(process, near), problem(process, far)) == (None, WRONG_CATCHER)


def test_the_length_limit_and_the_rules_hold(bpmn):
    process = bpmn(*CHOICE)
    test = forge(process, BEGIN + "start_xor xor_end1 END:end1>")
    assert problem(process, test, max_steps=2) is None
    assert problem(process, test, max_steps=1) == "it is too long"

    def said(first, second, requires):
        rule = Constraint(process.node[first], process.node[second], requires)
        return problem(process, test, constraints=[rule])

    assert said("xor", "end1", True) is None
    assert said("end2", "xor", False) is None
    assert said("xor", "end2", True) == 'it breaks the rule if "xor" requires "end2"'
    assert said("end1", "end1", False) == 'it breaks the rule never "end1"'


def test_a_path_is_covered_by_one_token_and_is_either_covered_or_listed(bpmn):
    process = bpmn(*JOIN)
    paths = [("and1_a", "a_and2", "and2_end"), ("and1_a", "and1_b")]
    verifier = Verifier(process, requirements=[Requirement(path, Priority.LOW) for path in paths])
    test = forge(process, BEGIN + "start_and1 and1_a and1_b a_and2 b_and2 and2_end END:end>")
    test = replace(test, covers=verifier.covers(test.events))
    assert test.covers == (0,)
    verifier.verify_coverage([test], {1})
    for uncovered in (set(), {0, 1}):
        with pytest.raises(VerificationError, match="wrong coverage"):
            verifier.verify_coverage([test], uncovered)


def test_the_verifier_imports_only_the_model_and_the_errors():
    imported = set()
    for path in (ROOT / "core" / "verify").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level > 1:
                imported.add("." * node.level + (node.module or "").partition(".")[0])
    assert imported == {"..model", "..errors"}


def test_an_error_that_a_non_interrupting_event_catches_ends_no_other_token(bpmn):
    process = bpmn(
        "start > and > fail; and > end; handle > handled",
        error("end", "fail", "A") + HANDLER,
        ERRORS,
    )
    nodes = tuple(replace(node, interrupting=node.id != "handle") for node in process.nodes)
    process = replace(process, nodes=nodes)
    run = (
        "start_and and_fail and_end CATCH:fail>handle END:fail> END:end> "
        "handle_handled LEAVE:handled>h END:h>"
    )
    assert problem(process, forge(process, BEGIN + run)) is None
