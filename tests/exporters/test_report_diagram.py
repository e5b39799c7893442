"""What a click, a finger or a warning shows on the report's diagram, in Chromium."""

import pytest
from helpers import CORPUS, needs_corpus, priopath
from playwright.sync_api import expect
from priopath import converters, core, exporters
from report_page import CHANGE_CONTROL, CLAIM, FORK, boxes, click_flow, click_node, ids, press

pytestmark = pytest.mark.browser

ONBOARDING = CORPUS / "bpmn" / "camunda7" / "consulting-counterparty-onboarding.bpmn"
# The numbers that are off their element's outline, or not wholly in view.
STRAY_NUMBERS = """() => {
    const view = document.querySelector(".canvas").getBoundingClientRect();
    const actions = document.querySelectorAll(".detail:not([hidden]) .action");
    return [...document.querySelectorAll(".disc")].filter((disc) => {
        const box = disc.firstChild.getBoundingClientRect();
        const id = actions[disc.textContent - 1].dataset.id;
        const outline = document.querySelector(`.node[data-id="${id}"] .shape`);
        const matrix = outline.getScreenCTM();
        const touches = Array.from({ length: outline.getTotalLength() }).some((_, at) => {
            const { x, y } = outline.getPointAtLength(at).matrixTransform(matrix);
            return Math.hypot(x - box.x - box.width / 2, y - box.y - box.width / 2) < box.width / 2;
        });
        const isInView = view.left <= box.left && box.right <= view.right
            && view.top <= box.top && box.bottom <= view.bottom;
        return !touches || !isInView;
    }).map((disc) => disc.textContent);
}"""


def drawn(shapes, lines=()):
    parts = [
        f'<BPMNShape bpmnElement="{name}">'
        f'<Bounds x="{x}" y="{y}" width="{w}" height="{h}"/></BPMNShape>'
        for name, (x, y, w, h) in shapes.items()
    ]
    for name, points in lines:
        waypoints = "".join(f'<waypoint x="{x}" y="{y}"/>' for x, y in points)
        parts.append(f'<BPMNEdge bpmnElement="{name}">{waypoints}</BPMNEdge>')
    return f"<BPMNDiagram><BPMNPlane>{''.join(parts)}</BPMNPlane></BPMNDiagram>"


def two_flows(bpmn_file, apart):
    """The long flow to `end` is painted last, so far beside the short one."""
    shapes = {"start": (0, 82, 36, 36), "xor": (100, 75, 50, 50), "a": (250, 60, 100, 80)}
    lines = [
        ("a_end", [(350, 100), (500, 100)]),
        ("xor_end", [(150, 100 + apart), (500, 100 + apart)]),
    ]
    picture = drawn(shapes | {"end": (500, 82, 36, 36)}, lines)
    return bpmn_file("start > xor > a > end; xor > end", top=picture)


def test_flows_that_lie_on_each_other_are_offered_before_one_is_marked(show, bpmn_file):
    page = show(two_flows(bpmn_file, apart=0), "#priorities")
    click_flow(page, "a_end")
    choices = page.get_by_role("group", name="The flows that lie here").get_by_role("button")
    assert choices.all_inner_texts() == ["a → end", "xor → end"]
    assert (ids(page, ".flow.pointed"), ids(page, ".flow.edited")) == (["a_end"], [])
    click_flow(page, "a_end")
    press(page, "m")
    assert ids(page, ".flow.edited") == ids(page, ".flow.medium") == ["a_end"]
    choices.last.click()
    click_flow(page, "a_end")
    assert ids(page, ".flow.high") == ["xor_end"]
    click_node(page, "a")
    expect(choices).to_have_count(0)


def test_of_two_flows_side_by_side_the_nearer_is_marked(show, bpmn_file):
    page = show(two_flows(bpmn_file, apart=4), "#priorities")
    click_flow(page, "a_end")
    assert ids(page, ".flow.edited") == ["a_end"]


@needs_corpus
def test_a_real_flow_under_another_can_be_chosen(show):
    page = show(CHANGE_CONTROL)
    name = "Determine Release → Schedule Defect"
    click_flow(page, page.locator(".flow", has_text=name).get_attribute("data-id"))
    assert page.locator(".what:visible").inner_text() == name
    assert page.locator(".overlap button").count() == 2


def test_each_number_touches_its_element_and_is_in_view(show, bpmn_file):
    # One task is done six times, and the long chain makes the numbers grow.
    loops = "start > a > xor > end; " + "; ".join(f"xor > b{n} > a" for n in range(5))
    chain = " > ".join(["start", *(f"n{n}" for n in range(20)), "end"])
    for model in (bpmn_file(loops), bpmn_file(chain), CLAIM):
        page = show(model)
        for row in page.locator(".test .row").all():
            row.click()
            assert page.locator(".disc").count() == page.locator(".step-number:visible").count()
            assert page.evaluate(STRAY_NUMBERS) == []


@needs_corpus
def test_a_number_touches_a_real_boundary_event(show):
    page = show(ONBOARDING, "#tc843320")
    assert page.locator(".disc").count() == 15
    assert page.evaluate(STRAY_NUMBERS) == []


def open_warning(page, code):
    page.get_by_role("tab", name="Warnings").click()
    row = page.locator(".finding", has_text=code).first
    row.click()
    return row.locator(".title").inner_text(), row.locator(".where").inner_text()


def test_a_dangling_flow_lights_its_end_also_in_the_report_of_a_run(show, bpmn_file, tmp_path):
    model = bpmn_file(FORK, '\n<sequenceFlow id="Flow_0x" sourceRef="b" targetRef="gone"/>')
    line = model.read_text().partition("Flow_0x")[0].count("\n") + 1
    priopath("generate", model, "--format", "json,html", "--out", tmp_path)
    (tmp_path / "run.xml").write_text('<testsuite><testcase name="other"/></testsuite>')
    priopath("coverage", tmp_path / "model.json", tmp_path / "run.xml", "--out", tmp_path)
    for report in ("model.html", "model.coverage.html"):
        page = show(tmp_path / report)
        assert open_warning(page, "dangling-flow") == ('Flow from "b"', f"line {line}")
        assert ids(page, ".node.lit") == ["b"]


# "Archive" is drawn with no flow, and the flow from "Pay" back to "Order" is not drawn.
LEFT_OUT = """<XMI xmi.version="1.1" xmlns:UML="omg.org/UML1.3"><XMI.header><XMI.documentation>
<XMI.exporter>Enterprise Architect</XMI.exporter></XMI.documentation></XMI.header><XMI.content>
<UML:Model name="m"><UML:ActivityModel xmi.id="model">
<UML:ActionState xmi.id="order" name="Order"/><UML:ActionState xmi.id="pay" name="Pay"/>
<UML:ActionState xmi.id="archive" name="Archive"/>
<UML:Transition xmi.id="on" source="order" target="pay"/>
<UML:Transition xmi.id="back" source="pay" target="order"/>
</UML:ActivityModel></UML:Model>
<UML:Diagram xmi.id="d" name="Shop" diagramType="ActivityDiagram"><UML:Diagram.element>
<UML:DiagramElement subject="order" geometry="Left=0;Top=0;Right=100;Bottom=50;"/>
<UML:DiagramElement subject="pay" geometry="Left=200;Top=0;Right=300;Bottom=50;"/>
<UML:DiagramElement subject="archive" geometry="Left=200;Top=900;Right=300;Bottom=950;"/>
<UML:DiagramElement subject="on" geometry="Path=;"/>
</UML:Diagram.element></UML:Diagram></XMI.content></XMI>"""


def test_an_undrawn_flow_lights_its_ends_and_an_unconnected_step_shows_its_place(show, tmp_path):
    (tmp_path / "shop.xml").write_text(LEFT_OUT)
    suite = core.generate(converters.read(tmp_path / "shop.xml")[0])
    (tmp_path / "shop.json").write_text(exporters.render(suite, "json"), "utf-8")
    [stored] = converters.read_suites(tmp_path / "shop.json")
    assert stored.process.warnings == suite.process.warnings

    page = show(tmp_path / "shop.xml")
    assert open_warning(page, "unconnected") == ("Archive", "line 5")
    expect(page.locator(".area rect")).to_be_in_viewport(ratio=1)
    assert open_warning(page, "undrawn-flow") == ('Flow from "Pay" to "Order"', "line 7")
    assert set(ids(page, ".node.lit")) == {"order", "pay"}
    expect(page.locator(".area rect")).to_have_count(0)


@pytest.mark.parametrize(("width", "height"), [(360, 640), (640, 360)])
def test_a_phone_has_room_for_the_list_and_shows_a_step_with_its_place(show, width, height):
    page = show(CLAIM)
    page.set_viewport_size({"width": width, "height": height})
    click_node(page, ids(page, ".node")[0])  # its card takes room too
    page.locator(".test .row").nth(1).click()
    page.locator(".step-number:visible").last.click()
    for selector in (".node.pointed", ".steps .current .action"):
        expect(page.locator(selector)).to_be_in_viewport()
    rows_of_list = page.evaluate(
        """() => Array.from({ length: innerHeight }).filter((_, y) =>
            document.elementFromPoint(innerWidth - 30, y).closest(".test")).length"""
    )
    assert rows_of_list > height / 2
    assert page.evaluate("document.documentElement.scrollWidth") == width


def test_a_pinch_zooms_round_the_fingers_and_one_finger_pans(show):
    page = show(CLAIM)
    page.set_viewport_size({"width": 360, "height": 640})
    page.get_by_label("Fit the diagram").click()
    touch = page.context.new_cdp_session(page)
    touch.send("Emulation.setTouchEmulationEnabled", {"enabled": True, "maxTouchPoints": 2})
    _, y = boxes(page, ".canvas")[0].centre

    def swipe(*moves):
        for number, fingers in enumerate(moves):
            points = [{"x": x, "y": y, "id": finger} for finger, x in enumerate(fingers)]
            kind = "touchMove" if number else "touchStart"
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        return boxes(page, ".sheet")[0]

    whole = boxes(page, ".sheet")[0]
    near = swipe((100, 160), (70, 190), (40, 220))
    assert near.width == pytest.approx(3 * whole.width, rel=0.05)
    assert 130 - near.x == pytest.approx(3 * (130 - whole.x), rel=0.05)
    assert swipe((100,), (140,), (180,)).x == pytest.approx(near.x + 80, abs=1)
    expect(page.locator(".chosen")).to_be_hidden()
