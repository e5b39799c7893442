"""What an engine knows of a model is read from each vendor's file, and survives JSON and calls."""

import csv
import io
import json
import os
from dataclasses import replace

import pytest
from helpers import SAMPLES, corpus_files, needs_corpus, priopath, read_real, refusal, warned
from priopath import converters, core
from priopath.converters.source import MAX_BYTES, Source
from priopath.core.link.calls import expand_calls
from priopath.core.model.execution import (
    EventDetails,
    Listener,
    MessageEnd,
    MessageFlow,
    TaskDetails,
    Timer,
    VariableMapping,
)
from priopath.exporters.json_suite import render_models

CAMUNDA = "http://camunda.org/schema/1.0/bpmn"
ZEEBE = "http://camunda.org/schema/zeebe/1.0"
ACTIVITI = "http://activiti.org/bpmn"
FLOWABLE = "http://flowable.org/bpmn"
OPERATON = "http://operaton.org/schema/1.0/bpmn"
DROOLS = "http://www.jboss.org/drools"
NEW_KEYS = "task event mappings listeners undoes handler_ids outgoing_messages incoming_messages"

COMPENSATION = """
<task id="book"/><task id="pay"/>
<task id="refund" name="Refund" isForCompensation="true"/>
<task id="unbook" name="Unbook" isForCompensation="true"/>
<boundaryEvent id="b1" attachedToRef="book"><compensateEventDefinition/></boundaryEvent>
<boundaryEvent id="b2" attachedToRef="pay"><compensateEventDefinition/></boundaryEvent>
<association sourceRef="b1" targetRef="unbook"/><association sourceRef="refund" targetRef="b2"/>
<intermediateThrowEvent id="one"><compensateEventDefinition activityRef="pay"/>
</intermediateThrowEvent>
<intermediateThrowEvent id="all"><compensateEventDefinition/></intermediateThrowEvent>
<subProcess id="sub"><subProcess id="undo" triggeredByEvent="true">
  <startEvent id="s"><compensateEventDefinition/></startEvent></subProcess></subProcess>
"""
EVENTS = """
<receiveTask id="receive" messageRef="m"/>
<endEvent id="coded"><errorEventDefinition errorRef="e1"/></endEvent>
<endEvent id="uncoded"><errorEventDefinition errorRef="e2"/></endEvent>
<endEvent id="nameless"><errorEventDefinition errorRef="e3"/></endEvent>
<endEvent id="stop"><terminateEventDefinition v:terminateAll="true"/></endEvent>
<intermediateCatchEvent id="wait"><timerEventDefinition>
  <timeDate/><timeCycle>R3/PT1H</timeCycle></timerEventDefinition></intermediateCatchEvent>
<intermediateCatchEvent id="when"><conditionalEventDefinition>
  <condition language="groovy">a &gt; 1</condition></conditionalEventDefinition>
  </intermediateCatchEvent>
"""
SHARED = f"""
<message id="m" name="Order  placed "><extensionElements>
  <subscription xmlns="{ZEEBE}" correlationKey="=order.id"/></extensionElements></message>
<error id="e1" name="Declined" errorCode="E42"/><error id="e2" name="Lost"/><error id="e3"/>
<collaboration><participant id="us" name="Shop" processRef="p"/><participant id="them" name="Bank"/>
  <messageFlow name="Receipt" sourceRef="them" targetRef="receive"/></collaboration>
"""


def extensions(xml):
    return f"<extensionElements>{xml}</extensionElements>"


def automatic(value):
    return extensions(
        f'<v:properties><v:property name="automatic" value="{value}"/></v:properties>'
    )


def facts(process):
    """All that JSON is to keep."""
    nodes = [replace(node, line=0) for node in process.nodes]
    flows = [replace(flow, line=0, priority=None) for flow in process.flows]
    return nodes, flows, process.lanes, process.executable, process.vendor


@pytest.fixture
def through_json(tmp_path):
    def again(process, without=""):
        document = json.loads(render_models([process]))
        for node in document["processes"][0]["nodes"]:
            for key in without.split():
                node.pop(key, None)
        (tmp_path / "again.json").write_text(json.dumps(document))
        return converters.read(tmp_path / "again.json")[0]

    return again


@pytest.fixture
def model(tmp_path, through_json):
    """Read a process in which `v` is a vendor's prefix. Each must also survive JSON."""

    def read(xml, uri=CAMUNDA, top="", root="", prefix="v"):
        (tmp_path / "m.bpmn").write_text(
            f'<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL" {root} '
            f'xmlns:{prefix}="{uri}">{top}<process id="p" isExecutable="true">{xml}'
            '<startEvent id="in"/><endEvent id="out"/>'
            '<sequenceFlow id="f" sourceRef="in" targetRef="out"/></process></definitions>'
        )
        [process] = converters.read(tmp_path / "m.bpmn")
        assert facts(through_json(process)) == facts(process)
        return process

    return read


@pytest.mark.parametrize(
    ("prefix", "uri", "vendor"),
    [
        ("v", CAMUNDA, "camunda7"),
        ("camunda", ACTIVITI, "camunda7"),
        ("v", "http://cibseven.org/schema/1.0/bpmn", "camunda7"),
        ("v", ZEEBE, "camunda8"),
        ("v", OPERATON, "operaton"),
        ("v", ACTIVITI, "flowable"),
        ("v", FLOWABLE, "flowable"),
        ("v", DROOLS, "jbpm"),
    ],
)
def test_the_vendor_is_the_one_whose_namespace_is_used(model, prefix, uri, vendor):
    assert model(f'<task id="t" {prefix}:async="true"/>', uri, prefix=prefix).vendor == vendor
    assert model('<task id="t"/>', uri, prefix=prefix).vendor == ""


def test_the_named_platform_wins_and_properties_name_no_vendor(model):
    root = 'xmlns:m="http://camunda.org/schema/modeler/1.0" m:executionPlatform="Camunda Cloud"'
    assert model('<task id="t" v:async="true"/>', root=root).vendor == "camunda8"
    assert model(f'<task id="t">{automatic("x")}</task>').vendor == ""


def test_executable_is_what_the_file_says(model, bpmn):
    assert model("").executable
    assert not bpmn("start > end").executable


@pytest.mark.parametrize("uri", [CAMUNDA, OPERATON, FLOWABLE, ACTIVITI])
def test_camunda_7_and_its_relatives(model, uri):
    process = model(
        """<serviceTask id="t" v:topic="pay" v:resultVariable="r" v:assignee="${who}" v:owner="me">
        <extensionElements><v:executionListener event="start" class="a.B"/>
        <v:taskListener event="create"><v:script scriptFormat="groovy">x</v:script></v:taskListener>
        <v:inputOutput><v:inputParameter name="a">${b}</v:inputParameter>
        <v:outputParameter name="c"><v:list><v:value>1</v:value></v:list></v:outputParameter>
        </v:inputOutput></extensionElements>
        <multiInstanceLoopCharacteristics v:collection="${all}" v:elementVariable="one"/>
        </serviceTask>
        <callActivity id="c"><extensionElements><v:in source="a" target="b"/><v:in variables="all"/>
        <v:in businessKey="${key}"/><v:out sourceExpression="${1}" target="d"/>
        </extensionElements></callActivity>
        <endEvent id="e"><messageEventDefinition v:topic="tell"/></endEvent>
        <sequenceFlow id="g" sourceRef="t" targetRef="c" v:priority="1"><extensionElements>
        <v:executionListener event="take" expression="${go}"/></extensionElements>
        </sequenceFlow>""",
        uri,
    )
    task, call, flow = process.node["t"], process.node["c"], process.flow["g"]
    assert task.task == TaskDetails(
        "service", "pay", "r", "${all}", "one", (("assignee", "${who}"),)
    )
    assert task.listeners == (Listener("start", "a.B"), Listener("create", "groovy"))
    assert task.mappings == (VariableMapping("a", "${b}", False), VariableMapping("c", "", True))
    assert call.mappings == (
        VariableMapping("b", "a", False, source_is_name=True),
        VariableMapping("", "", False),
        VariableMapping("d", "${1}", True),
    )
    assert call.task.expressions == (("businessKey", "${key}"),)
    assert process.node["e"].task.job_type == "tell"
    assert (flow.listeners, flow.rank) == ((Listener("take", "${go}"),), None)


def test_camunda_8(model):
    process = model(
        """<businessRuleTask id="t"><extensionElements><v:taskDefinition type="score"/>
        <v:calledDecision decisionId="=which" resultVariable="r"/>
        <v:executionListeners><v:executionListener eventType="end" type="log"/>
        </v:executionListeners>
        </extensionElements><multiInstanceLoopCharacteristics><extensionElements>
        <v:loopCharacteristics inputCollection="=all" inputElement="one"/>
        </extensionElements></multiInstanceLoopCharacteristics></businessRuleTask>
        <callActivity id="c"><extensionElements><v:calledElement processId="q"/>
        <v:ioMapping><v:output source="=a" target="b"/></v:ioMapping></extensionElements>
        </callActivity>
        <callActivity id="d"><extensionElements>
        <v:calledElement processId="q" propagateAllParentVariables="false"/>
        </extensionElements></callActivity>""",
        ZEEBE,
    )
    assert process.node["t"].task == TaskDetails(
        "rule", "score", "r", "=all", "one", (("decisionId", "=which"),), decision="=which"
    )
    assert process.node["t"].listeners == (Listener("end", "log"),)
    assert process.node["c"].mappings == (
        VariableMapping("", "", False),
        VariableMapping("b", "=a", True),
    )
    assert process.node["d"].mappings == (VariableMapping("", "", True),)


def test_jbpm(model):
    process = model(
        """<userTask id="t"><extensionElements><v:onExit-script scriptFormat="java">
        <v:script>x();</v:script></v:onExit-script></extensionElements>
        <ioSpecification><dataInput id="i" name="order"/></ioSpecification>
        <dataInputAssociation><sourceRef>o</sourceRef><targetRef>i</targetRef>
        </dataInputAssociation>
        <dataOutputAssociation><sourceRef>j</sourceRef><targetRef>ok</targetRef>
        </dataOutputAssociation>
        </userTask><sequenceFlow id="g" sourceRef="in" targetRef="t" v:priority="0"/>""",
        DROOLS,
    )
    task = process.node["t"]
    assert task.listeners == (Listener("end", "java"),)
    assert task.mappings == (
        VariableMapping("order", "o", False, True),
        VariableMapping("ok", "", True),
    )
    assert (process.flow["g"].rank, process.flow["g"].priority) == (0, None)


def test_events_keep_what_is_deployed(model):
    node = model(EVENTS, FLOWABLE, SHARED).node
    assert node["receive"].event == EventDetails("Order  placed ", "", "m", "=order.id")
    assert node["coded"].event == EventDetails("Declined", "E42", "e1")
    assert node["uncoded"].event == EventDetails("Lost", "", "e2")
    assert node["stop"].event.terminates_all
    assert node["wait"].event.timer == Timer("cycle", "R3/PT1H")
    assert node["when"].event == EventDetails(condition="a > 1", language="groovy")
    receipt = MessageFlow("Receipt", MessageEnd(party="Bank"), MessageEnd("p", "receive", "Shop"))
    assert node["receive"].awaits == (receipt,)


def undoing(process):
    handlers = {node.id: node.handlers for node in process.nodes if node.handlers}
    return {node.id: node.undoes for node in process.nodes if node.undoes}, handlers


def test_a_handler_knows_what_it_undoes(model):
    assert undoing(model(COMPENSATION)) == (
        {"unbook": "book", "refund": "pay", "undo": "sub"},
        {"one": ("refund",), "all": ("unbook", "refund", "undo")},
    )


def test_json_with_only_words_gives_the_facts_that_they_tell(model, through_json):
    process = model(EVENTS + COMPENSATION, top=SHARED)
    old = through_json(process, without=NEW_KEYS)
    assert undoing(old) == undoing(process)
    assert [(n.detail, n.code) for n in old.nodes] == [(n.detail, n.code) for n in process.nodes]
    assert old.node["coded"].event == EventDetails("Declined", "E42")
    assert old.node["nameless"].event == EventDetails(reference="e3")
    assert old.node["wait"].event == process.node["wait"].event
    assert old.node["one"].event.activity == "pay"
    [receipt] = old.node["receive"].awaits
    assert (receipt.name, receipt.source.party) == ("Receipt", "Bank")


def json_model(tmp_path, **node):
    edges = [{"id": "f", "source": "a", "target": "b"}]
    path = tmp_path / "m.json"
    path.write_text(json.dumps({"nodes": [{"id": "a", **node}, {"id": "b"}], "edges": edges}))
    return path


def test_a_users_own_words_for_a_message_stay(tmp_path):
    written = json.loads(render_models(converters.read(json_model(tmp_path, sends=["the bill"]))))
    assert written["processes"][0]["nodes"][0]["sends"] == ["the bill"]


def test_a_wrong_fact_in_json_is_refused_with_its_place(tmp_path):
    path = json_model(tmp_path, task={"type": "robot"})
    assert "`$.nodes[0].task.type`. It must be one of user" in refusal(priopath("check", path))


@needs_corpus
def test_real_models_survive_json(through_json):
    for path in corpus_files("bpmn"):
        for process in read_real(path):
            assert facts(through_json(process)) == facts(process), path.name


def test_a_copy_of_a_callee_refers_to_its_own_nodes(model):
    callee = model(EVENTS + COMPENSATION, top=SHARED)
    caller = replace(model('<callActivity id="c" calledElement="p"/>'), id="top")
    node = expand_calls(caller, [callee]).node
    assert (node["c/refund"].undoes, node["c/one"].event.activity) == ("c/pay", "c/pay")
    assert node["c/one"].handlers == ("c/refund",)
    assert node["c/receive"].awaits[0].target == MessageEnd("top", "c/receive", "Shop")
    assert node["c/coded"].event == callee.node["coded"].event


def test_a_callee_loses_the_handlers_of_what_a_call_never_reaches(model):
    callee = model(
        COMPENSATION + '<startEvent id="m"><messageEventDefinition/></startEvent>'
        '<sequenceFlow id="g" sourceRef="m" targetRef="book"/>'
    )
    caller = replace(model('<callActivity id="c" calledElement="p"/>'), id="top")
    node = expand_calls(caller, [callee]).node
    assert "c/unbook" not in node
    assert node["c/all"].handlers == ("c/refund", "c/undo")


def test_links_pair_by_their_exact_names_first(model):
    links = {"t1": "A", "t2": "a", "t3": "go on", "c1": "A", "c2": "a", "c3": "GoOn"}
    xml = ""
    for name, link in links.items():
        tag = "intermediateThrowEvent" if name[0] == "t" else "intermediateCatchEvent"
        xml += f'<{tag} id="{name}"><linkEventDefinition name="{link}"/></{tag}>'
    process = model(xml)
    assert [process.node[name].jump for name in ("t1", "t2", "t3")] == ["c1", "c2", "c3"]
    assert warned(process) == []


@pytest.mark.parametrize(
    ("word", "value"),
    [*((w, True) for w in ("true", "Yes", "1", "X")), *((w, False) for w in ("false", "NO", "0"))],
)
def test_automatic_on_an_activity_and_a_lane(model, word, value):
    mark = automatic(word)
    process = model(f'<task id="t">{mark}</task><laneSet><lane id="l">{mark}</lane></laneSet>')
    assert process.node["t"].automatic is process.lane["l"].automatic is value
    assert process.node["in"].automatic is None


def test_automatic_is_a_warning_with_a_wrong_value_or_on_a_wrong_element(model):
    process = model(
        f'<task id="t">{automatic("maybe")}</task><endEvent id="e">{automatic("x")}</endEvent>'
        f'<sequenceFlow id="g" sourceRef="t" targetRef="e">{automatic("x")}</sequenceFlow>'
    )
    assert warned(process) == [("automatic-ignored", name) for name in "gte"]
    assert {node.automatic for node in process.nodes} == {None}


def test_automatic_goes_from_a_sheet_into_the_next_sheet_and_into_bpmn(bpmn_file, tmp_path):
    path = bpmn_file("start > a > b > end", '<laneSet><lane id="l"/></laneSet>')
    sheet, marked = tmp_path / "p.csv", tmp_path / "marked.bpmn"
    sheet.write_text("id,priority,Automatic\na,,x\nb,,0\nl,,yes\na_b,,x\nend,,soon\n")
    result = priopath("priorities", path, "--priorities", sheet, "--out", "-")
    header, *rows = csv.reader(io.StringIO(result.stdout.lstrip("\ufeff")))
    assert header[8:] == ["automatic", "minutes", "match", "requirement"]
    as_typed = {"a": "x", "b": "0", "l": "yes", "a_b": "x", "end": "soon"}
    assert {row[0]: row[8] for row in rows if row[8]} == as_typed
    assert result.stderr.count("[automatic-ignored]") == 2
    priopath("convert", path, "--to", "bpmn", "--priorities", sheet, "--out", marked)
    [process] = converters.read(marked)
    items = (process.node["a"], process.node["b"], process.lane["l"])
    assert [item.automatic for item in items] == [True, False, True]


def test_uml_gives_signals_timers_and_automatic(tmp_path):
    (tmp_path / "m.xmi").write_text(
        """<x:XMI xmlns:x="http://www.omg.org/XMI" xmlns:uml="urn:UML" xmlns:P="urn:p"><uml:Model>
        <e x:type="uml:Signal" x:id="s" name="Paid"/>
        <e x:type="uml:TimeEvent" x:id="t"><when><expr value="PT5M"/></when></e>
        <e x:type="uml:Activity" x:id="p">
        <node x:type="uml:SendSignalAction" x:id="send" signal="s"/>
        <node x:type="uml:AcceptEventAction" x:id="wait"><trigger event="t"/></node>
        <node x:type="uml:OpaqueAction" x:id="a"/><node x:type="uml:OpaqueAction" x:id="b"/>
        <edge x:type="uml:ControlFlow" x:id="f" source="send" target="wait"/>
        <edge x:type="uml:ControlFlow" x:id="g" source="a" target="b"/></e></uml:Model>
        <P:Automatic base_Action="a"/><P:Test base_Action="b" automatic="no"/></x:XMI>"""
    )
    node = converters.read(tmp_path / "m.xmi")[0].node
    assert node["send"].event.name == "Paid"
    assert node["wait"].event.timer == Timer("duration", "PT5M")
    assert (node["a"].automatic, node["b"].automatic) == (True, False)


def test_bpmn_in_enterprise_architect_gives_task_types_and_timers(tmp_path):
    (tmp_path / "m.xmi").write_text(
        """<x:XMI xmlns:x="http://www.omg.org/XMI" xmlns:uml="urn:UML"><uml:Model>
        <e x:type="uml:Activity" x:id="a"/><e x:type="uml:Activity" x:id="b"/>
        <e x:type="uml:ControlFlow" x:id="f" source="a" target="b"/></uml:Model>
        <x:Extension extender="Enterprise Architect"><elements>
        <element x:idref="a"><properties stereotype="Activity"/>
        <tags><tag name="taskType" value="BusinessRule"/></tags></element>
        <element x:idref="b"><properties stereotype="IntermediateEvent"/><tags>
        <tag name="eventDefinition" value="Timer"/><tag name="timeCycle" value="R/P1D"/>
        </tags></element>
        </elements></x:Extension></x:XMI>"""
    )
    node = converters.read(tmp_path / "m.xmi")[0].node
    assert node["a"].task.type == "rule"
    assert node["b"].event.timer == Timer("cycle", "R/P1D")


def test_a_reader_can_look_into_a_file_that_is_too_large_to_load(tmp_path):
    path = tmp_path / "large.qea"
    with path.open("wb") as file:
        file.write(b"SQLite format 3\0")
        file.seek(5 * MAX_BYTES)
        file.write(b"page")
    with Source(str(path)).open() as file:
        file.seek(5 * MAX_BYTES)
        assert file.read() == b"page"
    with pytest.raises(core.PriopathError, match="database is damaged"):
        converters.read(path)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no /dev/stdin")
def test_a_model_can_come_through_a_pipe():
    text = (SAMPLES / "running-example.bpmn").read_text("utf-8")
    result = priopath("convert", "/dev/stdin", "--to", "json", input=text)
    assert json.loads(result.stdout)["processes"][0]["id"] == "running_example"
