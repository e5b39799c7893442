"""What a modeller reads first in a diagram is in the picture, and no text hides another."""

import itertools
import json
from functools import partial

import pygraphviz
import pytest
import resvg_py
from helpers import bpmn_text, priopath, refusal
from lxml import etree
from priopath import converters, core, exporters
from priopath.core.model.geometry import Box
from priopath.exporters.diagram import fonts
from priopath.exporters.diagram.drawing import draw

TALK = """
<collaboration id="talk">
  <participant id="us" name="Shop" processRef="p"/>
  <participant id="them" name="Customer" processRef="q"/><participant id="bank" name="Bank"/>
  <messageFlow id="order" name="Order" sourceRef="ask" targetRef="a"/>
  <messageFlow id="charge" sourceRef="a" targetRef="bank" messageRef="m"/>
</collaboration>
<message id="m" name="Charge"/>
<process id="q"><userTask id="ask" name="Ask"/><endEvent id="done"/>
  <sequenceFlow id="ask_done" sourceRef="ask" targetRef="done"/></process>
"""
NOTES = """
<textAnnotation id="note"><text>Within &lt;2 days&gt;</text></textAnnotation>
<association id="tie" sourceRef="a" targetRef="note"/>
<dataObjectReference id="bill" name="Bill"><dataState name="paid"/></dataObjectReference>
<dataStoreReference id="books" name="Books"/>
"""
SHOP = {
    "us": (0, 200, 700, 200),
    "start": (60, 262, 36, 36),
    "a": (150, 240, 100, 80),
    "end": (300, 262, 36, 36),
    "note": (360, 210, 120, 30),
    "bill": (400, 300, 36, 50),
    "books": (500, 300, 50, 50),
    "them": (0, 0, 700, 150),
    "ask": (150, 30, 100, 80),
    "done": (300, 52, 36, 36),
    "bank": (0, 450, 700, 60),
}
LINES = {
    "order": [(200, 110), (200, 240)],
    "charge": [(220, 320), (220, 450)],
    "tie": [(250, 250), (360, 225)],
    "ask_done": [(250, 70), (300, 70)],
}


def plane(boxes, lines=None):
    items = [
        f'<BPMNShape bpmnElement="{name}">'
        f'<Bounds x="{x}" y="{y}" width="{width}" height="{height}"/></BPMNShape>'
        for name, (x, y, width, height) in boxes.items()
    ]
    for name, points in (lines or {}).items():
        way = "".join(f'<waypoint x="{x}" y="{y}"/>' for x, y in points)
        items.append(f'<BPMNEdge bpmnElement="{name}">{way}</BPMNEdge>')
    return f"<BPMNDiagram><BPMNPlane>{''.join(items)}</BPMNPlane></BPMNDiagram>"


@pytest.fixture
def shop(bpmn_file):
    def read(drawings):
        path = bpmn_file("start > a > end", NOTES, TALK + drawings)
        return next(process for process in converters.read(path) if process.id == "p")

    return read


def picture(process):
    return etree.fromstring(exporters.render(core.generate(process), "svg").encode())


def texts(svg, style):
    return set(svg.xpath(f"//*[@class='{style}']//*[local-name()='tspan']/text()"))


def test_each_type_of_task_has_an_icon_of_its_own(bpmn):
    tags = [
        f"{kind}Task" for kind in "user manual service script send receive businessRule".split()
    ]
    xml = "".join(f'<{tag} id="{tag}"/>' for tag in tags)
    svg = picture(bpmn(" > ".join(["start", "plain", *tags, "end"]), xml))
    icons = {
        icon.getparent().get("data-id"): (icon.get("d"), icon.get("class"))
        for icon in svg.xpath("//*[contains(@class, 'icon')]")
    }
    assert set(icons) == set(tags)
    assert len(set(icons.values())) == len(tags)


def test_only_the_default_flow_has_a_slash(bpmn):
    process = bpmn("start > xor; xor > a [x > 1]; xor > b [else]; a > end; b > end")
    assert picture(process).xpath("//*[@class='line tail']/../@data-id") == ["xor_b"]
    graph = pygraphviz.AGraph(string=exporters.render(core.generate(process), "dot"))
    assert [edge.attr["id"] for edge in graph.edges() if edge.attr["arrowtail"]] == ["xor_b"]


def test_the_picture_shows_the_whole_diagram(shop):
    svg = picture(shop(plane(SHOP, LINES)))
    assert texts(svg, "pool-figure") == {"Customer", "Bank"}
    assert texts(svg, "neighbours") == {"Ask"}
    assert texts(svg, "message-flow-figure") == {"Order", "Charge"}
    assert texts(svg, "annotation-figure") == {"Within <2 days>"}
    assert texts(svg, "data-object-figure") == {"Bill [paid]"}
    assert texts(svg, "data-store-figure") == {"Books"}
    assert svg.xpath("//*[@class='association-figure']/*/@points") == ["250.0,250.0 360.0,225.0"]
    assert len(svg.xpath("//*[@class='sequence-flow-figure']")) == 1
    assert float(svg.get("height")) > 510


def test_a_process_in_another_drawing_is_no_neighbour(shop):
    own = {name: SHOP[name] for name in ("start", "a", "end")}
    process = shop(plane(own) + plane({name: SHOP[name] for name in ("them", "ask", "done")}))
    assert (process.neighbours, process.figures) == ((), ())


@pytest.mark.parametrize(("top", "neighbours"), [(0, 2), (250, 0)])
def test_a_process_drawn_on_top_of_another_is_no_neighbour(bpmn_file, top, neighbours):
    other = TALK[TALK.index('<process id="q"') :]
    boxes = {name: SHOP[name] for name in ("start", "a", "end")}
    boxes |= {"ask": (150, top, 100, 80), "done": (300, top, 36, 36)}
    processes = converters.read(bpmn_file("start > a > end", top=other + plane(boxes)))
    assert len(next(p for p in processes if p.id == "p").neighbours) == neighbours


def test_without_a_layout_each_other_party_is_an_empty_pool(shop):
    drawing = draw(core.generate(shop("")))
    figures = {prop.figure.name: prop.figure for prop in drawing.scenery}
    task = drawing.process.node["a"].box
    assert set(figures) == {"Customer", "Bank", "Order", "Charge"}
    for name, source, target in [
        ("Order", figures["Customer"].box, task),
        ("Charge", task, figures["Bank"].box),
    ]:
        start, end = figures[name].points
        assert source.holds(start)
        assert target.holds(end)


def test_a_message_within_the_process_joins_its_two_nodes(bpmn):
    talk = """<collaboration><participant id="us" name="Shop" processRef="p"/>
        <messageFlow id="m" sourceRef="a" targetRef="b"/></collaboration>"""
    drawing = draw(core.generate(bpmn("start > and; and > a > end; and > b > end", top=talk)))
    [(start, end)] = [prop.figure.points for prop in drawing.scenery]
    assert drawing.process.node["a"].box.holds(start)
    assert drawing.process.node["b"].box.holds(end)


def test_the_json_holds_all_that_the_picture_needs(shop, tmp_path):
    suite, path = core.generate(shop(plane(SHOP, LINES))), tmp_path / "suite.json"
    path.write_text(exporters.render(suite, "json"), "utf-8")
    [stored] = converters.read(path)
    assert exporters.render(core.generate(stored), "svg") == exporters.render(suite, "svg")

    document = json.loads(path.read_text("utf-8"))
    document["processes"][0]["figures"] = [{"kind": "message-flow", "points": [[1, 2]]}]
    path.write_text(json.dumps(document))
    with pytest.raises(core.PriopathError, match=r'needs two "points".*figures\[0\]'):
        converters.read(path)


@pytest.mark.parametrize("gap", [20, 60, 100, 200])
def test_no_label_covers_a_shape_or_another_label(bpmn, gap):
    boxes = {"start": (0, 107, 36, 36), "xor": (80, 100, 50, 50), "end": (300 + gap, 107, 36, 36)}
    boxes |= {name: (130 + gap, 85 * row + 5, 100, 70) for row, name in enumerate("abc")}
    guards = "; ".join(f"xor > {n} [order.amountInEuros == {ord(n)}]; {n} > end" for n in "abc")
    xml = '<exclusiveGateway id="xor" name="How large is the order?"/>'
    drawing = draw(core.generate(bpmn(f"start > xor; {guards}", xml, plane(boxes))))
    beside = [shape.text for shape in drawing.nodes if shape.node.id in ("start", "xor", "end")]
    shown = [arrow.text for arrow in drawing.flows if arrow.text.lines]
    assert all(text.lines for text in beside)
    assert len(shown) == 3 or gap < 100
    taken = [text.box for text in beside + shown] + [Box(*boxes[name]) for name in "abc"]
    assert not [pair for pair in itertools.combinations(taken, 2) if Box.overlaps(*pair)]


@pytest.mark.parametrize("corner", [(150, 102), (182, 102), (150, 22), (82, 60)])
def test_a_boundary_event_does_not_cover_the_name_of_its_task(bpmn, corner):
    name = "Collect all the documents from the customer"
    xml = f"""<userTask id="a" name="{name}"/>
        <boundaryEvent id="late" attachedToRef="a"><timerEventDefinition/></boundaryEvent>"""
    boxes = {"start": (0, 62, 36, 36), "a": (100, 40, 100, 80), "end": (300, 62, 36, 36)}
    boxes["late"] = (*corner, 36, 36)
    drawing = draw(core.generate(bpmn("start > a > end; late > end", xml, plane(boxes))))
    [text] = [shape.text for shape in drawing.nodes if shape.node.id == "a"]
    assert " ".join(text.lines) == name
    assert not text.box.overlaps(Box(*boxes["late"]))


def test_dot_names_the_type_of_an_event_and_of_a_task(bpmn):
    xml = """<userTask id="a" name="Check"/>
        <boundaryEvent id="late" name="2 days" attachedToRef="a" cancelActivity="false">
        <timerEventDefinition/></boundaryEvent>
        <endEvent id="e"><errorEventDefinition/></endEvent>"""
    suite = core.generate(bpmn("start > a > end; late > e", xml))
    graph = pygraphviz.AGraph(string=exporters.render(suite, "dot"))
    nodes = {node.attr["id"]: node.attr for node in graph.nodes()}
    assert nodes["a"]["label"] == r"«user»\nCheck"
    assert nodes["late"]["label"].endswith(r"«timer»\n2 days")
    assert nodes["late"]["style"] == "dashed"
    assert nodes["e"]["label"].endswith("«error»")


def test_a_png_is_refused_where_there_is_no_font(bpmn, monkeypatch):
    suite = core.generate(bpmn("start > a > end"))
    without_fonts = partial(resvg_py.svg_to_bytes, skip_system_fonts=True)
    monkeypatch.setattr(resvg_py, "svg_to_bytes", without_fonts)
    with pytest.raises(core.PriopathError, match="a PNG would have no text"):
        exporters.render(suite, "png")


def test_a_run_names_the_letters_that_a_png_lacks(bpmn_file, tmp_path):
    rare = "\U00018b00"  # of the Khitan small script
    if not fonts.missing_letters(rare + "\U00018b01"):
        pytest.skip("this machine has a font even for Khitan")
    path = bpmn_file("start > a > end", f'<task id="a" name="Prüfung {rare}"/>')
    result = priopath("generate", path, "--format", "png", "--out", tmp_path)
    assert result.returncode == 0
    assert f"letters such as {rare}, which" in " ".join(result.stderr.split())


def test_the_usual_svg_gives_way_to_one_of_the_users_own(tmp_path):
    model, svg = tmp_path / "m.bpmn", tmp_path / "m.svg"
    model.write_text(bpmn_text("start > a > end"))
    svg.write_text("<svg/>")
    result = priopath("generate", model, "--out", tmp_path)
    assert (result.returncode, svg.read_text()) == (0, "<svg/>")
    assert "m.svg was not written by this command" in result.stderr
    assert "so it stays" in refusal(priopath("generate", model, "--format=svg", "--out", tmp_path))
    svg.unlink()
    assert priopath("generate", model, "--out", tmp_path).returncode == 0
    assert 'data-id="a"' in svg.read_text()
