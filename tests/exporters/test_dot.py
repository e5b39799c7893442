"""The DOT file, as Graphviz draws it."""

from dataclasses import replace

import pygraphviz
from helpers import SAMPLES
from lxml import etree
from priopath import converters, core, exporters
from priopath.core.model.suite import Failure, Verdict

[CLAIM] = converters.read(SAMPLES / "insurance-claim.bpmn")


def drawn(suite):
    graph = pygraphviz.AGraph(string=exporters.render(suite, "dot"))
    svg = etree.fromstring(graph.draw(format="svg", prog="dot"))
    for element in svg.iter("{*}*"):
        element.tag = etree.QName(element).localname
    return svg


def legend(svg):
    return [text.strip() for text in svg.xpath("/svg/g/text/text()")]


def test_each_node_is_drawn_in_its_lane():
    svg, frames = drawn(core.generate(CLAIM)), {}
    for cluster in svg.xpath("//g[@class='cluster'][text]"):
        corners = [point.split(",") for point in cluster.find("polygon").get("points").split()]
        frames[cluster.findtext("text")] = [
            sorted(map(float, c)) for c in zip(*corners, strict=True)
        ]
    tasks = [node for node in CLAIM.nodes if node.kind == "task"]
    assert len({task.lane for task in tasks}) == 3
    for task in tasks:
        xs, ys = frames[CLAIM.lane[task.lane].name]
        text = svg.find(f".//g[@id='{task.id}']/text")
        assert xs[0] < float(text.get("x")) < xs[-1]
        assert ys[0] < float(text.get("y")) < ys[-1]


def test_a_handler_is_tied_to_its_task(bpmn):
    xml = """<task id="book"/><task id="undo" isForCompensation="true"/>
        <boundaryEvent id="c" attachedToRef="book"><compensateEventDefinition/></boundaryEvent>
        <association id="tie" sourceRef="c" targetRef="undo"/>
        <endEvent id="end"><compensateEventDefinition/></endEvent>"""
    text = exporters.render(core.generate(bpmn("start > book > end", xml)), "dot")
    graph = pygraphviz.AGraph(string=text)
    ties = {(source.attr["id"], target.attr["id"]) for source, target in graph.edges()}
    assert {("book", "c"), ("c", "undo")} <= ties


def test_uml_has_its_own_initial_and_final_nodes(tmp_path):
    path = tmp_path / "m.puml"
    path.write_text(
        "@startuml\nstart\nif (ok?) then (yes)\n:a;\nstop\nelse\n:b;\nend\nendif\n@enduml"
    )
    [process] = converters.read(path)
    svg, looks = drawn(core.generate(process)), set()
    for node in process.nodes:
        if node.kind in ("start", "end"):
            group = svg.find(f".//g[@id='{node.id}']")
            filled = tuple(ring.get("fill").startswith("#") for ring in group.findall("ellipse"))
            looks.add((node.kind, node.trigger, filled, "X" in group.xpath("text/text()")))
    assert looks == {
        ("start", "", (True,), False),
        ("end", "terminate", (True, False), False),
        ("end", "", (False,), True),
    }


def test_a_failure_stands_out_and_the_legend_has_only_what_is_drawn(bpmn):
    suite = core.generate(bpmn("start > xor > a > end1; xor > b > end2"))
    assert legend(drawn(suite)) == ["low priority"]
    [failed] = [test.id for test in suite.tests if "xor_a" in test.edges]
    verdicts = {test.id: Verdict.PASSED for test in suite.tests} | {failed: Verdict.FAILED}
    svg = drawn(replace(suite, verdicts=verdicts, failures={failed: Failure("a", "no", 2)}))
    assert legend(svg) == ["passed", "failed"]
    marked = svg.xpath("//g[path/@stroke-width >= 4]/@id")
    assert set(marked) == {"xor_a", "a", "a_end1"}
    assert "FAILED" in svg.findtext(".//g[@id='a_end1']/text")
