"""Forged tests of interruptions, scopes, joins and events, each beside the right one."""

from dataclasses import replace

import pytest
from forging import BEGIN, forge, problem
from priopath import converters, core
from priopath.core.errors import VerificationError
from priopath.core.model.script import Consequence, ManualPrecondition
from priopath.core.verify import Verifier
from shorthand import IN, OUT, activity, event, inside, services

NO_TOKEN = "no token is there"
NO_SUCH_MOVE = "it makes a move that the model does not have"
HANDLER = 'triggeredByEvent="true"'
FORK = '<parallelGateway id="fork"/>'


def judged(process, run):
    """The verdict on a run whose last action leaves nothing waiting, as an interruption may."""
    test = forge(process, BEGIN + run)
    script = (*test.script[:-1], replace(test.script[-1], waiting=()))
    return problem(process, replace(test, script=script))


@pytest.fixture
def uml(tmp_path):
    def read(flows, xml):
        (tmp_path / "model.xmi").write_text(activity(flows, xml), encoding="utf-8")
        return converters.read(tmp_path / "model.xmi")[0]

    return read


def region(members, edge):
    kind = 'xmi:type="uml:InterruptibleActivityRegion"'
    return f'<group {kind} xmi:id="r" node="{members}" interruptingEdge="{edge}"/>'


@pytest.mark.parametrize(
    ("members", "run", "expected"),
    [
        ("a b", "a_done1 END:done1>", None),
        ("a b", "a_done1 END:done1> b_done2 END:done2>", NO_TOKEN),
        ("a", "a_done1 END:done1>", "tokens are left"),
        ("a", "a_done1 END:done1> b_done2 END:done2>", None),
    ],
)
def test_an_interrupting_edge_ends_just_its_region(uml, members, run, expected):
    flows = "start > and; and > a; and > b; a > done1; b > done2"
    assert (
        judged(uml(flows, region(members, "a_done1")), f"start_and and_a and_b {run}") == expected
    )


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ("c_done END:done>", "", None),
        ("", "", "tokens are left"),
        ("c_done END:done>", "b_done END:done>", NO_TOKEN),
    ],
)
def test_so_does_the_event_of_a_region(uml, before, after, expected):
    flows = "start > and; and > a; and > b; and > c; a > done; b > done; c > done; stop > done2"
    xml = (
        region("a b stop", "stop_done2") + '<node xmi:type="uml:AcceptEventAction" xmi:id="stop"/>'
    )
    run = f"start_and and_a and_b and_c {before} EVENT:a>stop stop_done2 END:done2> {after}"
    assert judged(uml(flows, xml), run) == expected


@pytest.mark.parametrize(("flow", "expected"), [("and_b", None), ("and_c", NO_TOKEN)])
def test_only_the_paths_of_its_region_run_on_through_an_event(uml, flow, expected):
    flows = "start > and; and > a; and > b; and > c; a > done; b > done; c > done; stop > done2"
    stop = '<node xmi:type="uml:AcceptEventAction" xmi:id="stop"/>'
    process = uml(flows, region("a b stop", "stop_done2") + stop)
    run = "start_and and_a and_b and_c c_done END:done> EVENT:a>stop stop_done2 END:done2>"
    test = forge(process, BEGIN + run)
    events = list(test.events)
    hop, after = events[-2]
    events[-2] = hop, (*after, 1 + test.edges.index(flow))
    script = (*test.script[:-1], replace(test.script[-1], waiting=()))
    assert problem(process, replace(test, events=tuple(events), script=script)) == expected


@pytest.mark.parametrize(
    ("run", "expected"),
    [
        ("start_go JUMP:go>here here_end END:end>", None),
        ("start_go JUMP:go>end END:end>", NO_SUCH_MOVE),
        ("start_go COMPENSATE:go>here here_end END:end>", NO_SUCH_MOVE),
        ("start_go EVENT:go>here here_end END:end>", NO_SUCH_MOVE),
    ],
)
def test_a_link_leads_only_to_its_partner(bpmn, run, expected):
    xml = event("intermediateThrow", "go", 'link name="A"')
    xml += event("intermediateCatch", "here", 'link name="A"')
    assert judged(bpmn("start > go; here > end", xml), run) == expected


def test_a_flow_joins_its_own_ends(bpmn):
    process = bpmn("start > a > b > end")
    test = forge(process, BEGIN + "start_a a_b b_end END:end>")
    for ends in ({"source": "b"}, {"target": "end"}):
        events = list(test.events)
        hop, after = events[2]
        events[2] = hop._replace(**ends), after
        assert problem(process, replace(test, events=tuple(events))) == NO_SUCH_MOVE


@pytest.mark.parametrize("after", [(4, 4), (4, 6), (4, 7)])
def test_a_join_takes_each_token_once_and_none_from_the_future(bpmn, after):
    process = bpmn("start > and1 > a > and2 > end; and1 > b > and2")
    test = forge(process, BEGIN + "start_and1 and1_a and1_b a_and2 b_and2 and2_end END:end>")
    events = list(test.events)
    events[6] = events[6][0], after
    assert problem(process, replace(test, events=tuple(events))) == NO_TOKEN


@pytest.mark.parametrize(
    ("run", "place"), [("a_end", "a_end"), ("start_a END:a>", "a"), ("START:>out", "out")]
)
def test_a_refusal_names_the_place(bpmn, run, place):
    process = bpmn("start > a > end", inside("sub", OUT))
    with pytest.raises(VerificationError, match=f" at {place}$"):
        Verifier(process).verify(forge(process, BEGIN + run))


@pytest.mark.parametrize(
    ("trigger", "run", "expected"),
    [
        ("terminate", "LEAVE:last>sub sub_end END:end> b_end END:end>", None),
        ("terminate", "LEAVE:last>sub sub_end END:end>", "tokens are left"),
        ("terminate", "END:last>", NO_SUCH_MOVE),
        ("error", "END:last>", None),
        ("message", "LEAVE:last>sub sub_end END:end>", "a sub-process ends with tokens inside"),
    ],
)
def test_how_far_an_end_reaches(bpmn, trigger, run, expected):
    xml = inside("sub", IN, FORK, OUT, event("end", "last", trigger))
    process = bpmn("start > and > b > end; and > sub > end; in > fork > out; fork > last", xml)
    begin = "start_and and_b and_sub ENTER:sub>in in_fork fork_out fork_last "
    assert judged(process, begin + run) == expected


@pytest.mark.parametrize(
    ("entries", "tag", "expected"),
    [
        ("a b", "subProcess", None),
        ("a b", "adHocSubProcess", None),
        ("b", "subProcess", "a split leaves out a branch"),
        ("b", "adHocSubProcess", None),
        ("a a", "adHocSubProcess", "a split takes too many branches"),
    ],
)
def test_a_scope_with_no_start_begins_at_several_nodes(bpmn, entries, tag, expected):
    xml = inside("sub", "a", "b", event("end", "outa"), event("end", "outb"), tag=tag)
    process = bpmn("start > sub > end; a > outa; b > outb", xml)
    run = [f"ENTER:sub>{name}" for name in entries.split()]
    run += [f"{name}_out{name} LEAVE:out{name}>sub" for name in sorted(set(entries.split()))]
    assert judged(process, f"start_sub {' '.join(run)} sub_end END:end>") == expected


VISIT = "ENTER:sub>in in_a a_out LEAVE:out>sub"


@pytest.mark.parametrize(
    ("run", "expected"),
    [
        (f"START:>start start_sub {VISIT}", None),
        (f"START:>sub {VISIT}", NO_SUCH_MOVE),
        ("START:>start start_sub ENTER:sub>a a_out LEAVE:out>sub", NO_SUCH_MOVE),
        (f"START:>start start_sub {VISIT} {VISIT}", "a sub-process begins again by itself"),
    ],
)
def test_a_scope_with_a_start_begins_there_and_once(bpmn, run, expected):
    process = bpmn("start > sub > end; in > a > out", inside("sub", IN, "a", OUT))
    assert problem(process, forge(process, f"{run} sub_end END:end>")) == expected


def only_test(process, flow):
    [test] = [test for test in core.generate(process).tests if flow in test.edges]
    return test


def handler_model(interrupts):
    ask = event("start", "ask", "message", isInterrupting=interrupts)
    return "start > a > end; ask > out", inside("h", ask, OUT, given=HANDLER)


def boundary_model(interrupts):
    xml = inside("sub", IN, "a", event("end", "done"))
    xml += event("boundary", "ask", "message", attachedToRef="sub", cancelActivity=interrupts)
    return "start > sub > end; in > a > done; ask > out", xml + OUT


def escalation_model(interrupts):
    xml = inside("sub", IN, event("intermediateThrow", "up", "escalation"), "a")
    xml += event("boundary", "ask", "escalation", attachedToRef="sub", cancelActivity=interrupts)
    return "start > sub > end; in > up > a; ask > out", xml + OUT


@pytest.mark.parametrize("model", [handler_model, boundary_model, escalation_model])
def test_an_event_that_interrupts_is_not_taken_for_one_that_does_not(bpmn, model):
    interrupting, non_interrupting = bpmn(*model("true")), bpmn(*model("false"))
    assert problem(interrupting, only_test(non_interrupting, "ask_out")) is not None
    assert problem(non_interrupting, only_test(interrupting, "ask_out")) is not None


def test_an_event_on_a_task_needs_a_token_there(bpmn):
    ask = event("boundary", "ask", "message", attachedToRef="b", cancelActivity="false")
    process = bpmn("start > a > b > end; ask > end", ask)
    assert judged(process, "start_a EVENT:b>ask ask_end END:end> a_b b_end END:end>") == NO_TOKEN


@pytest.mark.parametrize(
    ("between", "expected"),
    [("b > c > or", "a join does not wait for a branch"), ("b > c > end", None)],
)
def test_an_inclusive_join_waits_only_for_a_token_that_can_come(bpmn, between, expected):
    process = bpmn(f"start > xor > and > a > or > end; xor > or; and > {between}")
    last = "c_or or_end" if expected else "c_end"
    run = f"start_xor xor_and and_a and_b a_or or_end END:end> b_c {last} END:end>"
    assert judged(process, run) == expected


def test_nor_for_one_that_can_come_only_in_its_next_round(bpmn):
    process = bpmn("start > xor1 > or > and > b > xor2 > end; xor2 > xor1; xor2 > or; and > end2")
    run = "start_xor1 xor1_or or_and and_b and_end2 END:end2> b_xor2 xor2_end END:end>"
    assert judged(process, run) is None


@pytest.mark.parametrize(
    ("thrown", "catchers"),
    [("a", {"onA"}), ("c", {"any"}), ("", {"any"}), ("${code}", {"any", "onA", "far"})],
)
def test_the_catchers_that_a_code_can_reach(bpmn, thrown, catchers):
    def catcher(name, host, code):
        return event("boundary", name, f"error {code}", attachedToRef=host)

    inner = inside("inner", event("start", "go"), event("end", "fail", 'error errorRef="T"'))
    xml = inside("sub", IN, inner, catcher("onA", "inner", 'errorRef="A"'))
    xml += catcher("any", "sub", "") + catcher("far", "sub", 'errorRef="B"')
    xml = inside("top", event("start", "begin"), xml) + catcher("beyond", "top", 'errorRef="B"')
    codes = {"A": "a", "B": "b", "T": thrown}
    errors = "".join(f'<error id="{name}" errorCode="{code}"/>' for name, code in codes.items())
    process = bpmn("start > top; begin > sub; in > inner; go > fail", xml, errors)
    throw = "start_top ENTER:top>begin begin_sub ENTER:sub>in in_inner ENTER:inner>go go_fail"
    endings = {
        "onA": "LEAVE:onA>sub LEAVE:sub>top END:top>",
        "any": "LEAVE:any>top END:top>",
        "far": "LEAVE:far>top END:top>",
        "beyond": "END:beyond>",
    }
    for name, ending in endings.items():
        expected = None if name in catchers else "a throw goes to the wrong catcher"
        assert judged(process, f"{throw} CATCH:fail>{name} {ending}") == expected


def test_a_signal_reaches_a_boundary_event(bpmn):
    def hearing(signal):
        xml = event("end", "send", 'signal signalRef="s"')
        xml += event("boundary", "hear", f'signal signalRef="{signal}"', attachedToRef="b")
        signals = '<signal id="s" name="Go"/><signal id="t" name="Other"/>'
        return bpmn("start > and > a > send; and > b > end; hear > end", xml, signals)

    test = only_test(hearing("t"), "b_end")
    assert problem(hearing("s"), test) == "b does not hear the signal of send"


@pytest.mark.parametrize(
    ("flows", "xml"),
    [
        ("start > wait > end", event("intermediateCatch", "wait", "message")),
        (
            "start > gate > wait > end; gate > late > end",
            '<eventBasedGateway id="gate"/>'
            + event("intermediateCatch", "wait", "message")
            + event("intermediateCatch", "late", "timer"),
        ),
    ],
)
def test_a_token_does_not_pass_a_wait_for_a_message(bpmn, flows, xml):
    process = bpmn(flows, xml)
    run = " ".join(only_test(process, "wait_end").edges) + " END:end>"
    assert judged(process, run) == "something that waits goes on by itself"


def test_a_script_reports_what_happens_inside_a_sub_process_too(bpmn):
    process = bpmn("start > sub > end; in > x > out", inside("sub", IN, services("x"), OUT))
    test = only_test(process, "in_x")
    [step] = test.script
    silent = replace(test, script=(replace(step, then=step.then[1:]),))
    assert problem(process, silent) == "its script leaves something out"


def test_a_need_does_not_excuse_a_value_that_makes_its_guard_false(bpmn):
    process = bpmn("start > xor; xor > end1 [${a && check()}]; xor > end2 [else]")
    test = forge(process, BEGIN + "start_xor xor_end1 END:end1>", (0, {"a": False}))
    test = replace(test, needs=(ManualPrecondition("xor_end1", "${a && check()}"),))
    assert problem(process, test) == "its data makes the guard of xor_end1 false"


def with_data(test, *values):
    steps = [replace(step, data=data) for step, data in zip(test.script, values, strict=True)]
    return replace(test, script=tuple(steps))


@pytest.mark.parametrize(
    ("tag", "flows"),
    [
        ('intermediateCatchEvent id="when"', "start > when > end"),
        ('boundaryEvent id="when" attachedToRef="a"', "start > a; when > end"),
    ],
)
def test_a_conditional_event_fires_only_if_its_condition_holds(bpmn, tag, flows):
    inner = "<conditionalEventDefinition><condition>${x}</condition></conditionalEventDefinition>"
    process = bpmn(flows, f"<{tag}>{inner}</{tag.split()[0]}>")
    test = only_test(process, "when_end")
    untrue = "its script does not make the condition of when true"
    for value, expected in (({"x": True}, None), ({"x": False}, untrue), ({}, untrue)):
        forged = with_data(test, *[value] * len(test.script))
        assert problem(process, forged) == expected
        assert (
            problem(process, replace(forged, needs=(ManualPrecondition("when", "${x}"),))) is None
        )


CHOICE = "start > a > xor; xor > end1 [${x > 5}]; xor > end2 [else]"


@pytest.mark.parametrize(
    ("guard", "true", "false", "failing"),
    [
        ("${empty x}", [None, "", []], ["a", ["a"], 0], []),
        ("${x.isEmpty()}", ["", []], ["a"], [None, 0]),
        ("${x.equals('a')}", ["a"], ["A", 1], [None]),
        ("${x.equalsIgnoreCase('a')}", ["a", "A"], ["b"], [None]),
        ("${'a'.equalsIgnoreCase(x)}", ["A"], ["b", None], []),
        ("${x.contains('a')}", ["ba", ["b", "a"]], ["b", ["ba"]], [None]),
        ('=list contains(x, "a")', [["b", "a"]], [["b"], []], []),
        ("${x == 1}", [1, "1"], [2, None], ["one", True]),
    ],
)
def test_a_guard_that_would_fail_takes_neither_branch(bpmn, guard, true, false, failing):
    process = bpmn(f"start > xor; xor > end1 [{guard}]; xor > end2 [else]")

    def ends(value):
        tests = {
            end: forge(process, f"{BEGIN}start_xor xor_{end} END:{end}>", (0, {"x": value}))
            for end in ("end1", "end2")
        }
        return [end for end, test in tests.items() if problem(process, test) is None]

    for values, expected in ((true, ["end1"]), (false, ["end2"]), (failing, [])):
        assert [ends(value) for value in values] == [expected] * len(values)


@pytest.mark.parametrize(
    ("source", "given", "fixed", "is_taken"),
    [
        ("${7}", {"x": 1}, [], True),
        ("${1}", {"x": 7}, [], False),
        ("${1}", {"x": 7}, ["x"], True),
        ("${y}", {"x": 1, "y": 7}, [], True),
        ("${y}", {"x": 7, "y": 1}, [], False),
    ],
)
def test_a_mapping_overwrites_what_the_script_gave(bpmn, source, given, fixed, is_taken):
    mapping = f'<camunda:outputParameter name="x">{source}</camunda:outputParameter>'
    inner = f"<camunda:inputOutput>{mapping}</camunda:inputOutput>"
    process = bpmn(CHOICE, f'<task id="a"><extensionElements>{inner}</extensionElements></task>')
    test = forge(process, BEGIN + "start_a a_xor xor_end1 END:end1>", (0, {"x": 7}))
    expected = None if is_taken else "its script makes the guard of xor_end1 false"
    assert problem(process, with_data(test, given, {}), fixed=fixed) == expected


def test_the_answer_of_an_automatic_task_counts_from_that_task_on(bpmn):
    process = bpmn(CHOICE, services("a").replace("/>", ' camunda:resultVariable="x"/>'))
    test = only_test(process, "xor_end1")
    [step] = test.script

    def said(start, answer):
        then = (step.then[0]._replace(data=answer), *step.then[1:])
        return problem(process, replace(test, script=(replace(step, data=start, then=then),)))

    assert said({"x": 1}, {"x": 6}) is None
    assert said({"x": 6}, {"x": 1}) == "its script makes the guard of xor_end1 false"


def test_so_does_a_value_that_the_listener_of_a_flow_sets(bpmn_file):
    path = bpmn_file(CHOICE)
    listener = '<extensionElements><camunda:executionListener class="Set"/></extensionElements>'
    path.write_text(path.read_text().replace('targetRef="xor">', f'targetRef="xor">{listener}'))
    [process] = converters.read(path)
    test = forge(process, BEGIN + "start_a a_xor xor_end1 END:end1>", (0, {"x": 6}))
    start, step = test.script

    def said(given, answer):
        reported = replace(step, data=given, then=(Consequence("a_xor", answer), *step.then))
        return problem(process, replace(test, script=(start, reported)))

    assert said({"x": 1}, {"x": 6}) is None
    assert said({"x": 6}, {"x": 1}) == "its script makes the guard of xor_end1 false"


def test_a_sub_process_waits_for_its_tokens_though_a_flow_crosses_another_border(uml):
    def structured(name, *members):
        nodes = "".join(f'<node xmi:type="uml:OpaqueAction" xmi:id="{m}"/>' for m in members)
        return f'<structuredNode xmi:id="{name}">{nodes}</structuredNode>'

    flows = "start > a; a > sub; b > c; b > d; sub > done"
    process = uml(flows, structured("open", "a") + structured("sub", "b", "c", "d"))
    run = "start_a a_sub ENTER:sub>b b_c b_d LEAVE:c>sub sub_done END:done>"
    assert judged(process, run) == "a sub-process ends with tokens inside"
