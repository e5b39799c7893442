"""The cases for Camunda Process Test, as written. test_cpt_project.py has Camunda judge them."""

import json
import shutil

import pytest
from executable import generate
from helpers import SAMPLES, priopath
from priopath import converters
from zeebe import MODELS, call, each_of, extended, job, model, rule, timer, user

INSTANCE = "processInstanceSelector"
CASES = "src/test/resources/test-cases"


def brief(instruction):
    """Its type and values."""
    words = []
    for key, value in instruction.items():
        if key == "elementSelectors":
            words += [each["elementId"] for each in value]
        elif key.endswith("Selector"):
            words += [] if key == INSTANCE else value.values()
        else:
            words.append(value if isinstance(value, str) else json.dumps(value))
    return " ".join(words)


@pytest.fixture
def cases(tmp_path):
    def written(*args):
        """For the name of one of MODELS, or the arguments of `model`."""
        text = model(*args) if args[1:] else MODELS[args[0]]
        said = generate(tmp_path, {"m": text}, format="cpt")
        path = tmp_path / CASES / "m.json"
        document = json.loads(path.read_text("utf-8"))
        complete = sorted(list(map(brief, case["instructions"])) for case in document["testCases"])
        return complete, document.get("incompleteTestCases", []), said

    return written


def test_jobs_tasks_errors_and_data(cases):
    xml = job("pay") + extended("userTask", "check", "<x:userTask/>")
    xml += '<boundaryEvent id="b" attachedToRef="pay"><errorEventDefinition errorRef="e"/>'
    xml += "</boundaryEvent>"
    flows = "start > check > xor; xor > pay [=ok]; xor > end2 [else]; pay > end; b > end3"
    complete, incomplete, _ = cases(flows, xml, '<error id="e" errorCode="NO"/>')
    begin = ["CREATE_PROCESS_INSTANCE p", "ASSERT_ELEMENT_INSTANCES check IS_ACTIVE"]
    done = "ASSERT_PROCESS_INSTANCE IS_COMPLETED"
    assert not incomplete
    assert complete == [
        [
            *begin,
            'COMPLETE_USER_TASK check {"ok": false}',
            done,
            "ASSERT_ELEMENT_INSTANCES end2 IS_COMPLETED",
            "ASSERT_ELEMENT_INSTANCES pay IS_NOT_ACTIVATED",
        ],
        [
            *begin,
            'COMPLETE_USER_TASK check {"ok": true}',
            "COMPLETE_JOB do-pay pay",
            done,
            "ASSERT_ELEMENT_INSTANCES end IS_COMPLETED",
            "ASSERT_ELEMENT_INSTANCES end2 IS_NOT_ACTIVATED",
        ],
        [
            *begin,
            'COMPLETE_USER_TASK check {"ok": true}',
            "THROW_BPMN_ERROR_FROM_JOB do-pay pay NO",
            done,
            "ASSERT_ELEMENT_INSTANCES end3 IS_COMPLETED",
            "ASSERT_ELEMENT_INSTANCES end2 IS_NOT_ACTIVATED",
        ],
    ]


def test_messages_calls_and_timers(cases, tmp_path):
    subscription = '<x:subscription correlationKey="=order.id"/>'
    message = extended("message", "m", subscription).replace("id=", 'name="Paid" id=', 1)
    xml = '<receiveTask id="wait" messageRef="m"/>' + timer("late", "call", "P1DT1S")
    xml += extended("callActivity", "call", '<x:calledElement processId="ship"/>')
    complete, _, _ = cases("start > wait > call > end; late > end2", xml, message)
    shipped, late = complete
    key = json.loads(shipped[0].partition(" p ")[2])["order"]["id"]
    assert shipped[2] == f"PUBLISH_MESSAGE Paid {key}"
    assert shipped[4] == "COMPLETE_JOB priopath-stand-in ship"
    assert late[3:5] == ["ASSERT_ELEMENT_INSTANCES call IS_ACTIVE", "INCREASE_TIME PT86401S"]
    [callee] = converters.read(tmp_path / "src/test/resources/stand-ins/ship.bpmn")
    assert [node.task.job_type for node in callee.nodes] == ["", "priopath-stand-in", ""]


def test_data_comes_before_a_task_that_the_engine_passes(cases):
    complete, _, _ = cases("start > plain > xor; xor > end [=n > 1]; xor > end2 [else]", job("x"))
    assert {case[0] for case in complete} == {
        'CREATE_PROCESS_INSTANCE p {"n": 1}',
        'CREATE_PROCESS_INSTANCE p {"n": 2}',
    }


def test_null_is_a_variable_that_is_left_out(cases):
    complete, _, _ = cases("start > xor; xor > end [=n = null]; xor > end2 [else]", job("x"))
    assert "CREATE_PROCESS_INSTANCE p" in {case[0] for case in complete}


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("unset", "It sets n back to null."),
        ("plain", 'The decision of "a" gives a plain value.'),
        ("bound", '"a" is bound to a version of its decision.'),
        ("steered", 'No data decides the flow to "b": =sum(xs) * 2 > 1.'),
        ("failing", 'At "b", the JSON cannot throw an error.'),
    ],
)
def test_the_file_says_why_a_test_is_in_java(cases, tmp_path, name, reason):
    _, incomplete, _ = cases(name)
    document = json.loads((tmp_path / CASES / "m.json").read_text("utf-8"))
    assert not incomplete
    assert {case["description"] for case in document["javaTestCases"]} == {reason}


def listening(job_type):
    listener = f'<x:executionListener eventType="start" type="{job_type}"/>'
    return f"<x:executionListeners>{listener}</x:executionListeners>"


ONE = "start > a > end"
EARLY = "<completionCondition>=numberOfCompletedInstances = 1</completionCondition>"
SUB = (
    '<subProcess id="a">{}<startEvent id="in"/>{}'
    '<sequenceFlow id="f" sourceRef="in" targetRef="u"/></subProcess>'
)


@pytest.mark.parametrize(
    ("flows", "xml", "reason"),
    [
        (ONE, call("a", "p"), "stand in for the callee"),
        (ONE, job("a", listening("do-a")), "listener of the type do-a, which a task has too"),
        (ONE, job("a", listening("=upper case(x)")), "which is not known"),
        (ONE, job("a", inside=each_of("=flatten([[1], 2])")), "their number is not known"),
        (ONE, job("a", inside=each_of("=[1, 2]", EARLY)), "their number is not known"),
        (ONE, job("a", inside=each_of(f"={list(range(101))}")), "more than 100 instances"),
        (ONE, SUB.format(each_of("=[1, 2]"), user("u")), "go through each instance"),
        ("start > xor > a > end; xor > end", job("a"), "Camunda 8 refuses the model"),
        (
            "start > xor1 > a > xor; xor > xor1 [=r.again]; xor > end [else]",
            rule("a"),
            "cannot give another answer",
        ),
    ],
)
def test_what_cpt_cannot_do_is_set_apart_and_said(cases, tmp_path, flows, xml, reason):
    complete, incomplete, said = cases(flows, xml)
    assert complete == []
    assert all(reason in case["description"] for case in incomplete)
    assert 'under "incompleteTestCases"' in said
    java = (tmp_path / "src/test/java/priopath/M_CptTest.java").read_text("utf-8")
    assert java.count("@Disabled") == len(incomplete)


def test_a_second_answer_is_mocked_after_the_first_was_given(cases):
    [case], _, _ = cases("decided")
    assert case[:5] == [
        'MOCK_DMN_DECISION d {"again": true}',
        "CREATE_PROCESS_INSTANCE p",
        "ASSERT_ELEMENT_INSTANCE a IS_COMPLETED 1",
        'MOCK_DMN_DECISION d {"again": false}',
        "COMPLETE_JOB do-b b",
    ]


def test_an_error_that_nothing_catches_is_an_incident(cases):
    [case], _, _ = cases("incident")
    assert case[2:] == ["ASSERT_ELEMENT_INSTANCES stop IS_ACTIVE", "ASSERT_PROCESS_INSTANCE true"]


def test_an_error_that_is_caught_is_none(cases):
    inside = '<endEvent id="u"><errorEventDefinition errorRef="e"/></endEvent>'
    catcher = '<boundaryEvent id="b" attachedToRef="a"><errorEventDefinition/></boundaryEvent>'
    [case], _, _ = cases("start > a; b > end", SUB.format("", inside) + catcher, '<error id="e"/>')
    assert "ASSERT_PROCESS_INSTANCE IS_COMPLETED" in case


def test_each_instance_is_completed(cases):
    [case], _, _ = cases("items")
    assert case.count("COMPLETE_JOB do-a a") == 7


def test_each_item_of_the_tests_data_is_completed(cases):
    [case], _, _ = cases(ONE, job("a", inside=each_of("=orders")))
    assert case.count("COMPLETE_JOB do-a a") == len(
        json.loads(case[0].partition(" p ")[2])["orders"]
    )


def test_a_job_is_handed_the_source_of_its_mapping_and_nothing_is_set_beside_it(cases):
    mapping = '<x:ioMapping><x:output source="=reply.sum" target="total"/></x:ioMapping>'
    complete, _, _ = cases(
        "start > a > xor; xor > end [=total > 1]; xor > end2 [else]", job("a", mapping)
    )
    assert [case[1] for case in complete] == [
        f'COMPLETE_JOB do-a a {{"reply": {{"sum": {n}}}}}' for n in (1, 2)
    ]


@pytest.mark.parametrize("is_mapped", [True, False])
def test_an_error_brings_variables_only_for_a_mapping(cases, is_mapped):
    mapping = '<x:ioMapping><x:output source="=why" target="n"/></x:ioMapping>' * is_mapped
    catcher = extended("boundaryEvent", "b", mapping, "<errorEventDefinition/>")
    xml = job("a") + catcher.replace('id="b"', 'id="b" attachedToRef="a"')
    flows = "start > xor1; xor1 > a [=n = 5]; xor1 > end [else]; a > end; "
    flows += "b > xor; xor > end3 [=n = 1]; xor > end2 [else]"
    steps = [step for case in cases(flows, xml)[0] for step in case]
    thrown = [step for step in steps if step.startswith("THROW")]
    assert {'{"why": ' in step for step in thrown} == {is_mapped}
    assert any(step.startswith('UPDATE_VARIABLES {"n": ') for step in steps) != is_mapped


def test_a_timer_whose_date_has_passed_needs_no_instruction(cases):
    past = timer("late", "a", "2020-01-01T00:00:00Z").replace("timeDuration", "timeDate")
    [case], _, _ = cases("start > a > end; late > end2", user("a") + past)
    assert case[:2] == ["CREATE_PROCESS_INSTANCE p", "ASSERT_PROCESS_INSTANCE IS_COMPLETED"]


def test_a_listener_of_the_process_is_mocked(cases):
    [case], _, _ = cases("listener")
    assert case[0] == "MOCK_JOB_WORKER_COMPLETE_JOB log"


def test_an_ad_hoc_job_begins_the_activities_and_ends_the_sub_process(cases):
    [case], _, _ = cases("agent")
    assert case[1:6] == [
        'COMPLETE_JOB_AD_HOC_SUB_PROCESS agent [{"elementId": "search"}, {"elementId": "ask"}]',
        "COMPLETE_JOB do-search search",
        "ASSERT_ELEMENT_INSTANCES ask IS_ACTIVE",
        "COMPLETE_USER_TASK ask",
        "COMPLETE_JOB_AD_HOC_SUB_PROCESS agent true",
    ]


def test_inputs_and_assignees_are_asserted_as_evaluated(cases):
    [case], _, _ = cases("handed")
    data = json.loads(case[0].partition(" p ")[2])
    assert f"ASSERT_VARIABLES a {json.dumps({'n': data['size']})}" in case
    assert f"ASSERT_USER_TASK a {data['clerk']}" in case


def test_an_assertion_names_one_element_and_only_the_metadata_has_flows(cases, tmp_path):
    [case], _, _ = cases("start > and > a > end; and > b > end2", user("a") + user("b"))
    assert case[1:3] == [f"ASSERT_ELEMENT_INSTANCES {each} IS_ACTIVE" for each in "ab"]
    [written] = json.loads((tmp_path / CASES / "m.json").read_text("utf-8"))["testCases"]
    metadata = written.pop("metadata")
    assert {"flowNodeId": "and", "elementType": "PARALLEL_GATEWAY"} in metadata["coveredFlowNodes"]
    assert len(metadata["coveredSequenceFlows"]) == 5
    assert not any(flow in json.dumps(written) for flow in metadata["coveredSequenceFlows"])


def test_stand_ins_have_names_that_every_file_system_keeps_apart(cases, tmp_path):
    cases("start > a > b > c > end", call("a", "Pay") + call("b", "pay") + call("c", "aux"))
    names = {path.name.lower() for path in tmp_path.glob("src/test/resources/stand-ins/*")}
    assert len(names) == 3
    assert "aux.bpmn" not in names


def test_a_secret_is_pinned_only_as_being_set(cases, tmp_path):
    header = '<x:taskHeaders><x:header key="password" value="hunter2"/></x:taskHeaders>'
    mapping = '<x:ioMapping><x:input target="apiKey" source="hunter2"/></x:ioMapping>'
    cases(ONE, job("a", header + mapping))
    written = "".join(p.read_text("utf-8") for p in tmp_path.glob("src/**/*") if p.is_file())
    assert '.has("zeebe:header password value", "***")' in written
    assert "hunter2" not in written


def test_a_teams_pom_stays_and_is_told_what_it_lacks(cases, tmp_path):
    (tmp_path / "pom.xml").write_text("<project/>")
    _, _, said = cases("items")
    assert (tmp_path / "pom.xml").read_text() == "<project/>"
    assert "io.camunda:camunda-process-test-java:" in said


def test_the_sample_is_up_to_date(tmp_path):
    sample = SAMPLES / "bike-repair"
    shutil.copytree(sample / "src/main", tmp_path / "src/main")
    repair = tmp_path / "src/main/resources/repair.bpmn"
    assert priopath("generate", repair, "--format", "cpt", "--out", tmp_path).returncode == 0

    def files(folder):
        paths = [folder / "pom.xml", *folder.glob("src/test/**/*.*")]
        return {p.relative_to(folder): p.read_bytes() for p in paths if p.parent.name != "driver"}

    assert files(tmp_path) == files(sample)
