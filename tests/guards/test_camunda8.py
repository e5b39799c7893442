"""Tests for Camunda 8 follow its rules for variables, incidents and timers."""

import json
import random
from dataclasses import replace
from xml.sax.saxutils import quoteattr

import pytest
from camunda8 import faults
from helpers import CORPUS, bpmn_text, needs_corpus, priopath
from priopath import converters, core
from shorthand import IN, OUT, event, inside, scripts, timer

ZEEBE = 'xmlns:zeebe="http://camunda.org/schema/zeebe/1.0"'
JOB, MANAGED = '<zeebe:taskDefinition type="work"/>', "<zeebe:userTask/>"
MESSAGE = '<messageEventDefinition messageRef="m"/>'
TOP = (
    '<message id="m" name="m"><extensionElements><zeebe:subscription correlationKey="=ref"/>'
    '</extensionElements></message><error id="e" errorCode="E"/>'
)
KINDS = ("input", "output")
CHOICE = "xor > end1 [=n > 5]; xor > end2 [else]"


def node(tag, name, *extensions, body=""):
    held = f"<extensionElements>{''.join(extensions)}</extensionElements>"
    return f'<{tag} id="{name}" name="{name}">{held}{body}</{tag}>'


def maps(kind="output", **sources):
    each = (f'<zeebe:{kind} source={quoteattr(s)} target="{t}"/>' for t, s in sources.items())
    return f"<zeebe:ioMapping>{''.join(each)}</zeebe:ioMapping>"


def each_of(collection, output=""):
    gathers = f'outputCollection="marks" outputElement="{output}"' if output else ""
    settings = f'inputCollection={quoteattr(collection)} inputElement="it" {gathers}'
    loop = f"<extensionElements><zeebe:loopCharacteristics {settings}/></extensionElements>"
    return f"<multiInstanceLoopCharacteristics>{loop}</multiInstanceLoopCharacteristics>"


def call(*extensions, propagates="false"):
    called = f'<zeebe:calledElement processId="q" propagateAllChildVariables="{propagates}"/>'
    return node("callActivity", "a", called, *extensions)


def user(*extensions, body=""):
    return node("userTask", "a", MANAGED, *extensions, body=body)


def service(*extensions, name="a", body=""):
    return node("serviceTask", name, JOB, *extensions, body=body)


def script(expression):
    settings = f'expression={quoteattr(expression)} resultVariable="n"'
    return node("scriptTask", "a", f"<zeebe:script {settings}/>")


def written(folder, flows, xml="", name="p"):
    text = bpmn_text(flows, xml, TOP).replace('xmlns:x="urn:x"', ZEEBE)
    path = folder / f"{name}.bpmn"
    path.write_text(text.replace('<process id="p">', f'<process id="{name}" isExecutable="true">'))
    return path


def suite_of(path):
    return core.generate(converters.read(path)[0])


def on_marks(guard):
    return f"start > a > xor; xor > end1 [{guard}]; xor > end2 [else]"


AFTER_A = f"start > a > xor; {CHOICE}"
WAIT = node("intermediateCatchEvent", "wait", body=MESSAGE)
MAPPED_START = node("startEvent", "start", maps(n="=order.size"), body=MESSAGE)
SOME_A = on_marks('=list contains(marks, "A")')
MODELS = {
    "call returns nothing": (AFTER_A, call()),
    "call maps another": (AFTER_A, call(maps(other="=x"), propagates="true")),
    "call maps it": (AFTER_A, call(maps(n="=result.size"))),
    "call's input hides": (AFTER_A, call(maps("input", n="=1"), propagates="true")),
    "task maps another": (AFTER_A, user(maps(other="=x"))),
    "task maps it": (AFTER_A, user(maps(n="=x"))),
    "job in a loop": ("start > a > xor; xor > end [=n > 5]; xor > a [else]", service(maps(n="=x"))),
    "message maps it": (
        f"start > wait > xor; {CHOICE}",
        node("intermediateCatchEvent", "wait", maps(n="=x"), body=MESSAGE),
    ),
    "error maps it": (
        f"start > a > end; late > xor; {CHOICE}",
        service()
        + node(
            "boundaryEvent", "late", maps(n="=x"), body='<errorEventDefinition errorRef="e"/>'
        ).replace(" name=", ' attachedToRef="a" name='),
    ),
    "message after a gateway": (
        f"start > race > wait > xor; race > late > end; {CHOICE}",
        '<eventBasedGateway id="race"/>'
        + timer("intermediateCatch", "late", "PT1H")
        + node("intermediateCatchEvent", "wait", maps(n="=x"), body=MESSAGE),
    ),
    "start maps it": (f"start > xor; {CHOICE}", MAPPED_START),
    "job after a mapped start": (
        "start > a > xor; xor > end1 [=m > 5]; xor > end2 [else]",
        MAPPED_START + service(),
    ),
    "script copies": (AFTER_A, script("=x")),
    "job after a script": (f"start > a > b > xor; {CHOICE}", script("=x * 2") + service(name="b")),
    "null before a comparison": (
        "start > xor; xor > end1 [=n > 5]; xor > end2 [=n = null]; xor > end3 [else]",
        "",
    ),
    "null beside a comparison": (
        "start > or; or > end1 [=n = null]; or > end2 [=n > 5]; or > end3 [else]",
        "",
    ),
    "output collection": (SOME_A, user(body=each_of("=pupils", "=mark"))),
    "mapped output element": (SOME_A, service(maps(mark="=x"), body=each_of("=[1, 2]", "=mark"))),
    "output of a sub-process": (
        on_marks('=marks[item.grade = "A"] != []') + "; in > b > out",
        inside("a", each_of("=pupils", "=mark"), IN, service(name="b"), OUT),
    ),
    "some item": (on_marks("=some x in limits satisfies x < total"), service()),
    "literal instances": ("start > a > end", user(body=each_of('=["x", "y, z", 3]'))),
    "instances by data": (
        "start > xor; xor > a [=count(pupils) > 2]; xor > end [else]; a > end",
        user(body=each_of("=pupils")),
    ),
    "candidates": (
        "start > a > end",
        user('<zeebe:assignmentDefinition candidateGroups="=teams" candidateUsers="=[boss]"/>'),
    ),
    "key from a job": ("start > a > wait > end", service(maps(ref="=reply.id")) + WAIT),
    "key from a call": ("start > a > wait > end", call(maps(ref="=id")) + WAIT),
    "key from a literal": ("start > a > wait > end", user(maps(ref='="R1"')) + WAIT),
    "key from an input": (
        "start > a > end; in > wait > out",
        inside(
            "a", f"<extensionElements>{maps('input', ref='=id')}</extensionElements>", IN, WAIT, OUT
        ),
    ),
}
IMPOSSIBLE = {"null before a comparison": 1, "null beside a comparison": 1}


@pytest.mark.engine
@pytest.mark.parametrize("name", MODELS)
def test_feel_takes_each_branch_with_the_variables_in_scope(tmp_path, feel, name):
    path = written(tmp_path, *MODELS[name])
    suite = suite_of(path)
    assert [fault for test in suite.tests for fault in faults(path, test, feel)[0]] == []
    assert suite.tests
    assert not any(test.needs for test in suite.tests)
    assert len(suite.uncovered) == IMPOSSIBLE.get(name, 0)


@pytest.mark.engine
@pytest.mark.parametrize(
    "name", ["call returns nothing", "output collection", "null beside a comparison"]
)
def test_the_judge_refuses_tests_that_were_planned_for_no_engine(tmp_path, feel, name):
    path = written(tmp_path, *MODELS[name])
    [process] = converters.read(path)
    suite = core.generate(replace(process, executable=False))
    assert any(faults(path, test, feel)[0] for test in suite.tests)


@pytest.mark.engine
@needs_corpus
def test_feel_takes_the_branches_of_real_models(feel):
    found, judged = [], 0
    for path in sorted((CORPUS / "bpmn" / "camunda8").glob("*.bpmn")):
        for test in suite_of(path).tests:
            own, count = faults(path, test, feel)
            found += [(path.name, fault) for fault in own]
            judged += count
    assert found == []
    assert judged > 300


def random_node(rng, name):
    source = rng.choice(["=n", "=m", "=x.y", "=7", "=n + 1"])
    mapping = rng.choice(["", *(maps(kind, **{rng.choice("nm"): source}) for kind in KINDS)])
    xml = rng.choice(
        [
            user(mapping),
            service(mapping),
            call(mapping, propagates=rng.choice(["true", "false"])),
            script(source),
            service(mapping, body=each_of("=pupils", "=mark")),
        ]
    )
    return xml.replace('"a"', f'"{name}"')


def random_model(rng):
    """Some activities with mappings, each of which a guard may lead round."""
    flows, xml, last = [], rng.choice(["", "", MAPPED_START]), "start"
    for i in range(rng.randint(1, 3)):
        guard = rng.choice(["=n > 5", "=m < 3", "=n = null", "=n < 3 or m > 5"])
        xml += random_node(rng, f"a{i}") + random_node(rng, f"b{i}")
        flows += [f"{last} > a{i} > xor{i}", f"xor{i} > b{i} [{guard}]"]
        flows += [f"xor{i} > xor{i}0 [else]", f"b{i} > xor{i}0"]
        last = f"xor{i}0"
    return "; ".join([*flows, f"{last} > end"]), xml


@pytest.mark.engine
def test_feel_takes_the_branches_of_random_models(tmp_path, feel):
    found, judged = [], 0
    for seed in range(300):
        path = written(tmp_path, *random_model(random.Random(seed)))
        for test in suite_of(path).tests:
            own, count = faults(path, test, feel)
            found += [(seed, fault) for fault in own]
            judged += count
    assert found == []
    assert judged > 900


def test_what_a_start_event_keeps_out_is_null(tmp_path):
    flows = "start > xor; xor > end1 [=m = null]; xor > end2 [else]"
    suite = suite_of(written(tmp_path, flows, MAPPED_START))
    assert scripts(suite) == ["start > end1 []"]
    assert 'the output mappings of "start" do not let m in' in suite.uncovered[0].reason


def test_a_guard_on_what_the_engine_computes_is_left_to_a_person(tmp_path):
    suite = suite_of(written(tmp_path, AFTER_A, script("=x * 2")))
    assert [[need.element for need in test.needs] for test in suite.tests] == [["xor_end1"]] * 2
    assert not any(entry.data for test in suite.tests for entry in test.script[0].then)


def test_a_list_that_needs_different_items_keeps_its_paths(tmp_path):
    guard = '=list contains(marks, "A") and list contains(marks, "B")'
    suite = suite_of(written(tmp_path, on_marks(guard), user(body=each_of("=pupils", "=mark"))))
    assert not suite.uncovered
    assert all(test.needs for test in suite.tests)


def test_each_instance_gets_a_step_and_its_element(tmp_path):
    suite = suite_of(written(tmp_path, SOME_A, user(body=each_of("=[1, 2]", "=mark"))))
    [test] = [test for test in suite.tests if "xor_end1" in test.edges]
    assert test.script[0].instance_counts == {"a": 2}
    assert [(s.remaining, s.data) for s in test.script[1:]] == [
        (1, {"mark": "A"}),
        (0, {"mark": "A"}),
    ]


@pytest.mark.parametrize("host", [user(), inside("a", IN, "b", OUT)])
@pytest.mark.parametrize(("year", "count"), [(2020, 1), (2099, 2)])
def test_a_date_that_has_passed_fires_at_once(tmp_path, host, year, count):
    late = timer("boundary", "late", f"{year}-01-01T00:00:00Z", attachedToRef="a")
    flows = "start > a > end1; late > end2" + ("; in > b > out" if "subProcess" in host else "")
    suite = suite_of(written(tmp_path, flows, host + late.replace("timeDuration", "timeDate")))
    assert len(suite.tests) == count
    assert bool(suite.uncovered) == (count == 1)
    assert all("has passed" in lost.reason for lost in suite.uncovered)


def test_a_deadline_fires_at_a_job_and_not_while_a_shorter_timer_runs(tmp_path):
    xml = inside("a", IN, timer("intermediateCatch", "pause", "PT1M"), service(name="b"), OUT)
    xml += timer("boundary", "late", "PT2H", attachedToRef="a")
    suite = suite_of(written(tmp_path, "start > a > end1; in > pause > b > out; late > end2", xml))
    assert [step.on for test in suite.tests for step in test.script if step.on] == ["b"]


def test_a_manual_test_says_that_an_uncaught_error_is_an_incident(tmp_path):
    path = written(tmp_path, "start > a > end", user() + event("end", "end", 'error errorRef="e"'))
    assert (
        "raises an incident"
        in priopath("generate", path, "--format", "markdown", "--out", "-").stdout
    )


@pytest.mark.parametrize("gateway", ["xor", "or"])
@pytest.mark.parametrize(("other", "warns"), [("", True), (" [else]", False)])
def test_check_warns_of_an_unmarked_default(tmp_path, gateway, other, warns):
    flows = f"start > {gateway}; {gateway} > end1 [=n > 5]; {gateway} > end2{other}"
    done = priopath("check", written(tmp_path, flows))
    assert ("unmarked-default" in done.stdout + done.stderr) == warns


@pytest.mark.parametrize(("propagates", "giver"), [("true", "b"), ("false", "start")])
def test_from_end_to_end_a_callee_sets_only_what_its_call_propagates(tmp_path, propagates, giver):
    paths = [
        written(tmp_path, AFTER_A, call(propagates=propagates)),
        written(tmp_path, "start > b > end", node("userTask", "b", MANAGED), name="q"),
    ]
    done = priopath("generate", *paths, "--end-to-end", "--format", "json", "--out", tmp_path / "o")
    assert done.returncode == 0, done.stderr
    [path] = (tmp_path / "o").glob("*.json")
    tests = json.loads(path.read_text())["processes"][0]["tests"]
    givers = [step["element"] for test in tests for step in test["script"] if step.get("data")]
    assert [name.rpartition("/")[2] for name in givers] == [giver] * 2


def test_a_secret_in_a_script_is_hidden(tmp_path):
    xml = script('="hunter2-hunter2"').replace('"n"', '"password"')
    done = priopath(
        "generate", written(tmp_path, "start > a > end", xml), "--format", "json", "--out", "-"
    )
    assert '"script"' in done.stdout
    assert "hunter2" not in done.stdout
