"""Each of BPMN's rarer constructs is read as the standard has it, or no test passes it."""

import pytest
from helpers import bpmn_text
from priopath import converters, core, exporters
from shorthand import IN, OUT, event, executable, inside, scripts

CHOICE = "start > xor > a > end; xor > m > end2"
OTHER_BRANCH = ["start [a] | a > end []"]
DECLARED = """<message id="m1" name="Paid"/><message id="m2" name="Sent"/>
<signal id="s" name="Stop"/><error id="e" errorCode="E"/>"""
MESSAGE, SECOND = (f'<messageEventDefinition messageRef="{m}"/>' for m in ("m1", "m2"))
SIGNAL, ERROR = '<signalEventDefinition signalRef="s"/>', '<errorEventDefinition errorRef="e"/>'
TIMER = "<timerEventDefinition/>"
INSTANCES = '<task id="m"><multiInstanceLoopCharacteristics {}/></task>'


@pytest.fixture
def suite_of(tmp_path):
    def generate(flows, xml="", top=DECLARED):
        path = tmp_path / "model.bpmn"
        path.write_text(bpmn_text(flows, xml, top), "utf-8")
        return core.generate(converters.read(path)[0])

    return generate


def said(suite):
    found = [(each.code, each.element) for each in suite.process.diagnostics]
    return [each for each in found if each[0] != "unlabelled-decision"]  # as most here are


def multiple(tag, name, *definitions, given=""):
    return f'<{tag}Event id="{name}" {given}>{"".join(definitions)}</{tag}Event>'


def link(tag, name, called="", inner=""):
    definition = (
        f'<linkEventDefinition id="of_{name}" name="{called}">{inner}</linkEventDefinition>'
    )
    return multiple(f"intermediate{tag}", name, definition, given=f'name="{name}"')


@pytest.mark.parametrize(
    ("tag", "expected"),
    [
        ("globalScriptTask", "start > m end []"),
        ("globalBusinessRuleTask", "start > m end []"),
        ("globalUserTask", "start [m] | m > end []"),
        ("globalManualTask", "start [m] | m > end []"),
        ("globalTask", "start [m] | m > end []"),
    ],
)
def test_a_call_of_a_global_task_is_that_task(suite_of, tag, expected):
    call = '<callActivity id="m" calledElement="x:g"/>'
    suite = suite_of("start > m > end", call, f'<{tag} id="g" name="Weigh"/>')
    assert scripts(suite) == [expected]
    assert (suite.process.node["m"].name, suite.process.node["m"].calls) == ("Weigh", "")


@pytest.mark.parametrize(
    ("target", "source"),
    [
        ("<target>of_in{}</target>", ""),
        ("<target>x:in{}</target>", ""),
        ("", "<source>of_go{}</source>"),
    ],
)
def test_links_pair_by_their_references(suite_of, target, source):
    xml = "".join(link("Throw", f"go{n}", "same", target.format(n)) for n in (1, 2))
    xml += "".join(link("Catch", f"in{n}", "same", source.format(n)) for n in (2, 1))
    suite = suite_of("start > xor > go1; xor > go2; in1 > a > end; in2 > b > end", xml)
    assert [suite.process.node[name].jump for name in ("go1", "go2")] == ["in1", "in2"]
    assert not said(suite)
    assert not suite.uncovered


@pytest.mark.parametrize(
    ("names", "target", "start"),
    [
        (("From", "To"), "", "; start > a"),
        (("", ""), "<target>https://example.org/next</target>", "; start > a"),
        (("", ""), "", ""),
    ],
)
def test_links_to_other_diagrams_start_and_end_tests(suite_of, names, target, start):
    xml = link("Catch", "came", names[0]) + link("Throw", "go", names[1], target)
    suite = suite_of("came > a > go" + start, xml)
    assert scripts(suite) == ["came [a] | a []", *(["start [a] | a []"] if start else [])]
    assert said(suite) == [("read-as", "came"), ("read-as", "go")]


def test_the_only_two_links_without_names_are_still_paired(suite_of):
    suite = suite_of("start > a > go; came > b > end", link("Throw", "go") + link("Catch", "came"))
    assert scripts(suite) == ["start [a] | a [b] | b > end []"]
    assert said(suite) == [("link-guessed", "go")]


def test_an_instantiating_receive_task_is_a_start(suite_of):
    suite = suite_of("start > a > end; m > a", '<receiveTask id="m" instantiate="true"/>')
    assert scripts(suite) == ["m [a] | a > end []", "start [a] | a > end []"]
    assert not said(suite)


@pytest.mark.parametrize(
    ("kind", "join", "expected"),
    [
        ("Exclusive", "xor", ["g [g] | one@g > end []", "g [g] | two@g > end []"]),
        ("Parallel", "and", ["g [one two] | one [two] | two > end []"]),
    ],
)
@pytest.mark.parametrize("start", ["", "; start > end"])
def test_an_instantiating_gateway_is_a_start(suite_of, tmp_path, kind, join, expected, start):
    xml = f'<eventBasedGateway id="g" instantiate="true" eventGatewayType="{kind}"/>'
    xml += multiple("intermediateCatch", "one", MESSAGE)
    xml += multiple("intermediateCatch", "two", SECOND)
    suite = suite_of(f"g > one > {join} > end; g > two > {join}{start}", xml)
    assert scripts(suite) == expected + (["start > end []"] if start else [])
    assert not said(suite)
    (tmp_path / "stored.json").write_text(exporters.render(suite, "json"), "utf-8")
    assert converters.read(tmp_path / "stored.json")[0].node["g"].instantiates


@pytest.mark.parametrize(
    "xml",
    [
        multiple("intermediateCatch", "m", MESSAGE, SECOND, given='parallelMultiple="true"'),
        multiple("intermediateCatch", "m", TIMER, "<conditionalEventDefinition/>"),
        '<task id="m" startQuantity="2"/>',
        '<serviceTask id="m" completionQuantity="3"/>',
        INSTANCES.format('behavior="One" oneBehaviorEventRef="first"'),
        INSTANCES.format('behavior="None" noneBehaviorEventRef="each"'),
    ],
)
def test_no_test_passes_what_is_not_followed(suite_of, xml):
    suite = suite_of(CHOICE, xml)
    assert scripts(suite) == OTHER_BRANCH
    assert said(suite) == [("not-supported", "m")]
    assert all(gap.reason.startswith("priopath does not follow") for gap in suite.uncovered)


@pytest.mark.parametrize(
    "xml",
    [
        '<task id="m" startQuantity="0" completionQuantity="1"/>',
        INSTANCES.format('behavior="None"'),
        multiple("intermediateCatch", "m", MESSAGE, given='parallelMultiple="true"'),
    ],
)
def test_settings_that_change_nothing_are_no_obstacle(suite_of, xml):
    suite = suite_of(CHOICE, xml)
    assert not suite.uncovered
    assert not said(suite)


def test_an_engine_ignores_quantities_and_instantiate(tmp_path):
    xml = '<task id="m" startQuantity="2"/><receiveTask id="r" instantiate="true"/>'
    suite = core.generate(executable(tmp_path, "start > m > end; r > end", xml))
    assert scripts(suite) == ["start [m] | m > end []"]
    assert said(suite) == [("unreachable", "r")]


def test_an_engine_runs_no_instance_of_none(tmp_path):
    loop = "multiInstanceLoopCharacteristics"
    xml = f'<task id="m"><{loop}><loopCardinality>0</loopCardinality></{loop}></task>'
    assert scripts(core.generate(executable(tmp_path, CHOICE, xml))) == OTHER_BRANCH


@pytest.mark.parametrize(
    ("condition", "code", "count"),
    [("<activationCondition>1 of 2</activationCondition>", "not-supported", 0), ("", "read-as", 1)],
)
def test_a_complex_join(suite_of, condition, code, count):
    xml = f'<complexGateway id="j">{condition}</complexGateway>'
    suite = suite_of("start > and > a > j > end; and > b > j", xml)
    assert (len(suite.tests), said(suite)) == (count, [(code, "j")])


def test_one_trigger_of_a_multiple_event_is_enough(suite_of):
    suite = suite_of("start > m > end", multiple("intermediateCatch", "m", MESSAGE, TIMER, SIGNAL))
    assert scripts(suite) == ["start [m] | m > end []"]
    assert said(suite) == [("read-as", "m")]


def test_a_throw_that_only_a_further_trigger_catches(suite_of):
    xml = inside("sub", IN, OUT, "a", multiple("end", "bad", ERROR))
    xml += multiple("boundary", "on", TIMER, ERROR, given='attachedToRef="sub"')
    suite = suite_of("start > sub > end; in > a > out [ok]; a > bad [else]; on > end2", xml)
    assert ("not-supported", "bad") in said(suite)
    assert not suite.process.warnings
    assert suite.tests
    assert not any("a_bad" in test.edges for test in suite.tests)


def test_a_multiple_throw_that_the_process_hears(suite_of):
    xml = multiple("intermediateThrow", "m", MESSAGE, SIGNAL)
    assert not suite_of(CHOICE, xml).uncovered
    heard = suite_of(CHOICE + "; a > w > end3", xml + multiple("intermediateCatch", "w", SIGNAL))
    assert said(heard) == [("not-supported", "m")]


def test_a_compensation_that_is_not_awaited(suite_of):
    xml = event("intermediateThrow", "m", 'compensate waitForCompletion="false"')
    xml += event("boundary", "on", "compensate", attachedToRef="b")
    xml += '<task id="undo" isForCompensation="true"/>'
    xml += '<association id="tie" sourceRef="on" targetRef="undo"/>'
    suite = suite_of("start > xor > a > end; xor > b > m > end2", xml)
    assert (scripts(suite), said(suite)) == (OTHER_BRANCH, [("not-supported", "m")])


def test_an_executable_process_keeps_its_dead_join(tmp_path):
    flows = "start > xor > a > end; xor > xor2 > b > and > d > end2; xor2 > c > and"
    suite = core.generate(executable(tmp_path, flows))
    assert (scripts(suite), said(suite)) == (OTHER_BRANCH, [("join-never-fires", "and")])
    assert {gap.reason for gap in suite.uncovered} == {'an engine waits for ever at "and"'}


def test_a_diagram_may_leave_out_both_start_and_end(suite_of):
    suite = suite_of("a > b")
    assert (scripts(suite), said(suite)) == (["a [a] | a [b] | b []"], [("read-as", "a")])


def test_an_event_sub_process_may_fail_to_the_caller(suite_of):
    members = multiple("start", "in", MESSAGE), multiple("end", "bad", ERROR)
    xml = inside("handler", *members, given='triggeredByEvent="true"')
    suite = suite_of("start > a > end; in > bad", xml)
    assert not suite.uncovered
    assert not said(suite)
