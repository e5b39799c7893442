"""The cases for Camunda Process Test. No engine runs them, but its schema and parser read them."""

import json
import os
import subprocess
import zipfile
from pathlib import Path

import jsonschema
import pytest
from engine import classpath
from executable import generate
from helpers import bpmn_text, corpus_files, needs_corpus, read_real
from priopath import converters, core, exporters

pytestmark = pytest.mark.engine

INSTANCE = "processInstanceSelector"
ARTIFACT = "camunda-process-test-json-test-cases"


def check_officially(paths):
    """Camunda's schema and parser take each file whole. Gives the number of instructions."""
    jars = classpath(f"io.camunda:{ARTIFACT}:8.9.0-rc3")
    [jar] = [name for name in jars.split(os.pathsep) if ARTIFACT in name]
    schema = json.loads(zipfile.Path(jar, "schema/cpt-test-cases/schema.json").read_text("utf-8"))
    counts = []
    for path in paths:
        document = json.loads(path.read_text("utf-8"))
        jsonschema.validate(document, schema)
        counts.append(sum(len(case["instructions"]) for case in document["testCases"]))
    command = ["java", "-cp", jars, Path(__file__).with_name("ReadCases.java"), *paths]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.stdout.split() == list(map(str, counts)), done.stderr
    return sum(counts)


def extended(tag, name, extension):
    return f'<{tag} id="{name}"><extensionElements>{extension}</extensionElements></{tag}>'


def job(name, more=""):
    return extended("serviceTask", name, f'<x:taskDefinition type="do-{name}"/>{more}')


def timer(name, host, duration):
    setting = (
        f"<timerEventDefinition><timeDuration>{duration}</timeDuration></timerEventDefinition>"
    )
    return f'<boundaryEvent id="{name}" attachedToRef="{host}">{setting}</boundaryEvent>'


def model(flows, xml, top=""):
    text = bpmn_text(flows, xml, top).replace("urn:x", "http://camunda.org/schema/zeebe/1.0")
    return text.replace('<process id="p"', '<process id="p" isExecutable="true"')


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
        said = generate(tmp_path, {"m": model(*args)}, format="cpt")
        path = tmp_path / "src/test/resources/test-cases/m.json"
        check_officially([path])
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
    choice = "xor; xor > end [=n = null]; xor > end2 [else]"
    complete, _, _ = cases(f"start > {choice}", job("x"))
    assert "CREATE_PROCESS_INSTANCE p" in {case[0] for case in complete}
    flows = f"start > xor1; xor1 > end3 [else]; xor1 > a [=n != null]; a > {choice}"
    _, [unset], _ = cases(flows, extended("userTask", "a", "<x:userTask/>"))
    assert "CPT cannot set n back to null." in unset["description"]


def test_what_cpt_cannot_do_is_set_apart_and_said(cases):
    xml = '<subProcess id="sub"><startEvent id="in"/>' + job("a") + extended("userTask", "u", "")
    xml += '<sequenceFlow id="f" sourceRef="in" targetRef="u"/>' + timer("slow", "u", "P2D")
    xml += '<endEvent id="out"/><sequenceFlow id="g" sourceRef="slow" targetRef="out"/>'
    xml += "</subProcess>"
    flows = "start > sub > xor; xor > end [=some x in xs satisfies f(x)]; xor > end2 [else]"
    complete, incomplete, said = cases(flows, xml)
    assert complete == []
    assert all("No data decides xor_end: =some x" in case["description"] for case in incomplete)
    assert f'has {len(incomplete)} tests under "incompleteTestCases"' in said


@needs_corpus
def test_camundas_schema_and_parser_take_the_cases_of_real_models(tmp_path):
    paths = []
    for file in corpus_files("bpmn"):
        for process in read_real(file):
            if process.executable and process.vendor == "camunda8":
                paths.append(tmp_path / f"{len(paths)}.json")
                paths[-1].write_text(exporters.render(core.generate(process), "cpt"), "utf-8")
    assert check_officially(paths) > 100
