"""Reading BPMN and its priorities, and writing them back."""

import codecs
import json

import networkx as nx
import pytest
from helpers import SAMPLES, bpmn_text, generated, priopath, runs, story, warned
from lxml import etree
from priopath import converters, core
from priopath.core.model.priorities import flow_priorities

CAMUNDA = '<camunda:properties><camunda:property name="{}" value="{}"/></camunda:properties>'


def marked(tag, name, priority, more=""):
    mark = f"<extensionElements>{CAMUNDA.format('priority', priority)}</extensionElements>"
    return f'<{tag} id="{name}">{mark}{more}</{tag}>'


def first_flow(bpmn, extension="", attribute=""):
    xml = (
        f'<sequenceFlow id="f" sourceRef="start" targetRef="a" {attribute}>'
        f"<extensionElements>{extension}</extensionElements></sequenceFlow>"
    )
    return bpmn("start; a > end", xml)


@pytest.mark.parametrize(
    "extension",
    [
        CAMUNDA.format("priority", "HIGH"),
        CAMUNDA.format("testPriority", "P1") + CAMUNDA.format("priority", "low"),
        '<x:signavioMetaData metaKey="Priority" metaValue="critical"/>',
        '<x:BizagiExtensions><x:BizagiProperties><x:BizagiProperty name="priority" '
        'value="1"/></x:BizagiProperties></x:BizagiExtensions>',
        '<x:connector><x:attribute name="PRIORITY"><x:value>H</x:value></x:attribute>'
        "</x:connector>",
        '<x:metaData name="priority"><x:metaValue><![CDATA[ high ]]></x:metaValue></x:metaData>',
        '<x:Extensions><ModelExtension><ModelProperties><StringProperty Name="priority" '
        'Value="high"/></ModelProperties></ModelExtension></x:Extensions>',
        "<x:priority>high</x:priority>",
    ],
)
def test_each_vendors_property(bpmn, extension):
    assert first_flow(bpmn, extension).flow["f"].priority == "high"


@pytest.mark.parametrize(
    ("extension", "attribute", "expected"),
    [
        ("", 'x:testPriority="normal"', "medium"),
        ("", 'camunda:priority="1" camunda:jobPriority="1"', None),
        ("", 'xmlns:tns="http://www.jboss.org/drools" tns:priority="1"', None),
        ('<x:priorityDefinition priority="1"/>', "", None),
        (
            "<camunda:inputOutput><camunda:inputParameter "
            'name="priority">1</camunda:inputParameter></camunda:inputOutput>',
            "",
            None,
        ),
    ],
)
def test_an_engines_priority_is_no_test_priority(bpmn, extension, attribute, expected):
    process = first_flow(bpmn, extension, attribute)
    assert (process.flow["f"].priority, process.warnings) == (expected, ())


def test_an_unknown_priority_is_named(bpmn):
    [warning] = first_flow(bpmn, CAMUNDA.format("priority", "urgent")).warnings
    assert (warning.code, warning.element, "urgent" in warning.message) == (
        "unknown-priority",
        "f",
        True,
    )


def test_a_flow_inherits_from_its_node_its_end_its_sub_process_and_its_lane(bpmn):
    xml = marked("task", "a", "low") + marked("endEvent", "end", "high")
    xml += marked("subProcess", "sub", "high", '<task id="b"/><task id="c"/>')
    refs = "".join(f"<flowNodeRef>{name}</flowNodeRef>" for name in ("start", "a", "sub", "d"))
    xml += f"<laneSet>{marked('lane', 'lane', 'medium', refs)}</laneSet>"
    assert flow_priorities(bpmn("start > a > sub > d > end; b > c", xml)) == {
        "start_a": "medium",
        "a_sub": "low",
        "sub_d": "high",
        "d_end": "high",
        "b_c": "high",
    }


def test_the_modellers_own_wording_is_used(bpmn):
    own = CAMUNDA.format("step", "I pay 5 euros") + CAMUNDA.format("expected", "I get a receipt")
    process = bpmn(
        "start > a > end", f'<task id="a"><extensionElements>{own}</extensionElements></task>'
    )
    assert story(core.generate(process))[0][1:3] == ["I pay 5 euros", "I get a receipt"]


def test_broken_references_are_warnings(bpmn):
    xml = (
        '<sequenceFlow id="lost" sourceRef="a"/>'
        '<sequenceFlow id="a_end" sourceRef="start" targetRef="end"/>'
    )
    process = bpmn("start > a > end", xml + '<boundaryEvent id="b" attachedToRef="nothing"/>')
    assert sorted(warned(process)) == [
        ("dangling-flow", "lost"),
        ("duplicate-id", "a_end"),
        ("unattached-event", "b"),
    ]
    assert list(process.flow) == ["a_end", "start_a", "a_end~2"]


WESTERN, RUSSIAN = "Prüfung für 5 €", "Проверить заявку клиента и отправить ответ"


@pytest.mark.parametrize(
    ("name", "declared", "encoding", "before", "is_refused"),
    [
        (WESTERN, "UTF-8", "utf-8-sig", "", False),
        (WESTERN, "UTF-16", "utf-16", "", False),
        (WESTERN, "UTF-8", "utf-16-be", "", False),
        (WESTERN, "UTF-16", "utf-8", "\r\n\r\n ", False),
        (WESTERN, "windows-1252", "cp1252", "", False),
        (WESTERN, "ISO-8859-1", "cp1252", "", False),
        ("商品を確認する①", "Shift_JIS", "cp932", "", False),
        (WESTERN, "UTF-8", "cp1252", "", True),
        (WESTERN, "windows-1252", "utf-8", "", False),
        (WESTERN, "no-such-encoding", "cp1252", "", True),
        (RUSSIAN, "UTF-8", "cp1251", "", True),
    ],
)
def test_any_encoding(tmp_path, name, declared, encoding, before, is_refused):
    text = f'{before}<?xml version="1.0" encoding="{declared}"?>\n' + bpmn_text(
        "start > a > end", f'<task id="a" name="{name}"/>'
    )
    path = tmp_path / "mödel one.txt"
    path.write_bytes(codecs.encode(text.replace("\n", "\r"), encoding))
    if is_refused:
        with pytest.raises(core.PriopathError, match=r"line \d+: .* as UTF-8, or .* --encoding"):
            converters.read(path)
    [process] = converters.read(path, encoding if is_refused else None)
    assert (process.node["a"].name, warned(process)) == (name, [])


@pytest.mark.parametrize(
    "sample",
    ["insurance-claim.bpmn", "order-fulfilment.bpmn", "library-loan.xmi", "parcel-return.uml"],
)
def test_a_model_as_json_gives_the_same_suite(tmp_path, sample):
    assert (
        priopath(
            "convert", SAMPLES / sample, "--to", "json", "--out", tmp_path / "m.json"
        ).returncode
        == 0
    )
    [original], [copy] = (
        generated(path, "--ptl", "low") for path in (SAMPLES / sample, tmp_path / "m.json")
    )
    assert original | {"source": ""} == copy | {"source": ""}


def test_a_script_may_write_a_bare_graph(tmp_path):
    edges = [
        {"id": i, "source": s, "target": t} for i, (s, t) in enumerate([(1, 2), (2, 3), (2, 3)], 1)
    ]
    (tmp_path / "g.json").write_text(
        json.dumps({"nodes": [{"id": n} for n in (1, 2, 3)], "edges": edges})
    )
    assert runs(core.generate(converters.read(tmp_path / "g.json")[0])) == ["1 2", "1 3"]


def test_graphml():
    graph = nx.parse_graphml(
        priopath("convert", SAMPLES / "running-example.bpmn", "--to", "graphml").stdout
    )
    assert (len(graph), graph.number_of_edges(), graph["F"]["I"]["priority"]) == (17, 21, "high")


def test_a_sheets_priorities_go_back_into_the_bpmn_and_nothing_else_changes(tmp_path):
    source, sheet, copy = (
        SAMPLES / "insurance-claim.bpmn",
        tmp_path / "p.csv",
        tmp_path / "copy.bpmn",
    )
    sheet.write_text("id,priority\nrefused,high\napproved,low\n")
    assert (
        priopath("convert", source, "--to", "bpmn", "--priorities", sheet, "--out", copy).returncode
        == 0
    )
    [before], [after] = converters.read(source), converters.read(copy)
    assert flow_priorities(after) == flow_priorities(before) | {
        "refused": "high",
        "approved": "low",
    }
    assert 'bpmnElement="refused" bioc:stroke="#d55e00"' in copy.read_text()

    def rest(path):
        tree = etree.parse(path)
        etree.strip_elements(tree, "{*}extensionElements", with_tail=False)
        etree.strip_attributes(tree, "{*}stroke", "{*}border-color")
        return [(e.tag, dict(e.attrib), e.text, e.tail) for e in tree.iter()]

    assert rest(copy) == rest(source)


@pytest.mark.parametrize(
    ("xs", "points"), [((5, 0, 9), ((5, 5), (9, 9))), ((5, 9, 0), ()), ((0, 9), ())]
)
def test_a_stray_waypoint_at_the_origin_is_ignored(tmp_path, xs, points):
    line = "".join(f'<waypoint x="{x}" y="{x}"/>' for x in xs)
    edge = f'<BPMNEdge bpmnElement="start_end">{line}</BPMNEdge>'
    top = f"<BPMNDiagram><BPMNPlane>{edge}</BPMNPlane></BPMNDiagram>"
    (tmp_path / "m.bpmn").write_text(bpmn_text("start > end", top=top), "utf-8")
    assert converters.read(tmp_path / "m.bpmn")[0].flows[0].points == points
