"""draw.io and Visio drawings."""

import base64
import zlib
from urllib.parse import quote

import drawings
import pytest
from drawings import BOOKING, cells, connector, edge, model, mxfile, section, shape, vertex
from helpers import priopath
from priopath import converters, core, exporters
from priopath.converters.flowchart.drawio import unpacking
from priopath.core.model.process import NodeKind, Origin

A, B, C = vertex("a", 0, 0), vertex("b", 0, 200), vertex("c", 300, 200)
ASK = vertex("a", 0, 0, "rhombus")
PAGE = model(A, B, edge("a", "b", "go"))


@pytest.fixture
def read(tmp_path):
    def read(content, name="chart.drawio"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return converters.read(tmp_path / name)

    return read


def arrows(process):
    return sorted(f"{f.source}>{f.target} {f.name}".strip() for f in process.flows)


CONTAINERS = {
    "bare": PAGE,
    "plain": mxfile({"Page-1": PAGE}),
    "utf-16": mxfile({"Page-1": PAGE}).encode("utf-16"),
    "compressed": mxfile({"Seite-1": PAGE}, compressed=True),
    "svg": drawings.svg(mxfile({"": PAGE}, compressed=True)),
    "png": drawings.png(b"tEXt", b"mxfile\0" + quote(quote(mxfile({"": PAGE}))).encode()),
    "old png": drawings.png(b"zTXt", b"mxGraphModel\0\0" + drawings.deflated(PAGE)),
}


@pytest.mark.parametrize("kind", CONTAINERS)
def test_a_drawing_is_known_by_its_content(read, kind):
    [process] = read(CONTAINERS[kind], "chart.any")
    assert (process.name, arrows(process)) == ("chart", ["a>b go"])


def test_each_page_with_an_arrow_is_a_process(read):
    found = read(mxfile({"Page-1": PAGE, "Key": model(A), "Pay now": PAGE, "Page-4": PAGE}))
    assert [p.id for p in found] == ["chart", "chart-Pay-now", "chart-Page-4"]


TEXT, NO_HEAD = "text;html=1", "endArrow=none"
READINGS = {
    "loose ends": ([A, B, edge((50, 42), (50, 190))], ["a>b"]),
    "backwards": ([A, B, edge("b", "a", style="startArrow=classic;endArrow=none")], ["a>b"]),
    "ends on an arrow": ([A, B, C, edge("a", "b"), edge("c", (55, 100))], ["a>b", "c>b"]),
    "leaves an arrow": ([A, B, C, edge("a", "b"), edge((55, 100), "c")], ["a>b", "a>c"]),
    "glued to an arrow": ([A, B, C, edge("a", "b"), edge("c", "a-b")], ["a>b", "c>b"]),
    "in pieces": ([A, C, edge("a", (350, 20), style=NO_HEAD), edge((350, 20), "c")], ["a>c"]),
    "a trunk": (
        [A, B, C, edge("a", (200, 120)), edge((200, 120), "b"), edge((200, 120), "c")],
        ["a>b", "a>c"],
    ),
    "a frame is no end": (
        [vertex("f", -50, -50, size=(600, 400)), A, B, edge("a", "b"), edge("a", (300, 20))],
        ["a>b"],
    ),
    "glued to the lane behind": (
        [
            *(vertex("lane", -50, -50, "swimlane", size=(200, 500)), A, B),
            edge("a", "lane", style="entryX=0.5;entryY=0.5"),
        ],
        ["a>b"],
    ),
    "a group": (
        [A, vertex("g", 0, 200, "group", ""), vertex("b", 0, 0, parent="g"), edge("a", "g")],
        ["a>b"],
    ),
    "a badge": ([A, B, vertex("7", 0, 200, TEXT, size=(20, 20)), edge("a", "7")], ["a>b"]),
    "a hidden layer": (
        [
            *(A, B, edge("a", "b"), '<mxCell id="2" parent="0" visible="0"/>'),
            *(vertex("c", 300, 200, parent="2"), edge("a", "c")),
        ],
        ["a>b"],
    ),
    "a label of its own": (
        [A, B, edge("a", "b"), vertex("l", 0, 0, "edgeLabel;html=1", "<b>ok</b>", parent="a-b")],
        ["a>b ok"],
    ),
    "free labels": (
        [
            *(ASK, B, C, edge("a", "b"), edge("a", "c")),
            vertex("yes", 10, 120, TEXT, size=(30, 20)),
            vertex("no", 200, 80, TEXT, size=(30, 20)),
            vertex("title", 500, 0, TEXT),
        ],
        ["a>b yes", "a>c no"],
    ),
    "a label between": (
        [ASK, B, vertex("yes", 0, 100, TEXT), edge("a", "yes"), edge("yes", "b")],
        ["a>b yes"],
    ),
    "a store beside": (
        [A, B, vertex("db", 300, 0, "shape=datastore"), edge("a", "b"), edge("a", "db")],
        ["a>b"],
    ),
    "a store as a step": (
        [A, B, vertex("db", 0, 100, "shape=datastore"), edge("a", "db"), edge("db", "b")],
        ["a>db", "db>b"],
    ),
}


@pytest.mark.parametrize("case", READINGS)
def test_arrows_are_read_as_meant(read, case):
    drawn, expected = READINGS[case]
    assert arrows(read(model(*drawn))[0]) == expected


def test_an_arrow_into_nothing_is_a_warning_and_a_guess_a_hint(read):
    [process] = read(model(A, B, edge("a", (50, 200), style=NO_HEAD), edge("b", (600, 600))))
    assert [(w.code, w.element) for w in process.warnings] == [("dangling-flow", "b")]
    hints = " ".join(hint.message for hint in process.hints)
    assert "no head" in hints
    assert "not glued" in hints


@pytest.mark.parametrize(
    "bar",
    [
        vertex("bar", 0, 98, text="", size=(400, 5)),
        edge((0, 100), (400, 100), style="endArrow=none;strokeWidth=4", name="bar"),
    ],
)
def test_a_thin_box_or_a_thick_line_is_a_fork(read, bar):
    lines = edge("a", (50, 98)), edge((50, 103), "b"), edge((350, 103), "c")
    [process] = read(model(A, B, C, bar, *lines))
    assert process.node["bar"].kind is NodeKind.PARALLEL
    assert [len(test.edges) for test in core.generate(process, ptl="low").tests] == [3]


def test_two_circles_with_one_letter_stand_for_an_arrow(read):
    circles = vertex("x", 0, 100, "ellipse", "A"), vertex("y", 300, 100, "ellipse", "A")
    [process] = read(model(A, C, *circles, edge("a", "x"), edge("y", "c")))
    assert [test.edges for test in core.generate(process, ptl="low").tests] == [("a-x", "y-c")]


def test_a_note_goes_to_its_step(read):
    note = vertex("n", 300, 0, "shape=note", "Twice a day")
    [process] = read(model(A, B, note, edge("a", "b"), edge("n", "a", style=NO_HEAD)))
    assert (arrows(process), process.node["a"].notes) == (["a>b"], ("Twice a day",))


def test_bpmn_shapes_keep_their_meaning(read):
    [process] = read(drawings.COLLABORATION)
    node = process.node
    assert (node["pack"].kind, node["wrap"].parent) == (NodeKind.SUBPROCESS, "pack")
    assert (node["late"].attached_to, node["late"].trigger) == (("pack",), "timer")
    assert (node["both"].kind, node["wrap"].task.type) == (NodeKind.PARALLEL, "manual")
    assert "buyer-order" not in process.flow
    suite = core.generate(process, ptl="low")
    assert (len(suite.tests), suite.uncovered, suite.process.warnings) == (2, (), ())


def test_the_sample_keeps_its_lanes_its_layout_and_its_priority():
    [process] = converters.read(BOOKING)
    assert (process.node["pay"].lane, process.node["hold"].lane) == ("guest", "desk")
    assert process.flow["free-hold"].priority == "high"
    assert process.flow["pay-confirm"].points[:3] == ((150, 350), (150, 370), (150, 430))
    assert not process.diagnostics
    picture = exporters.render(core.generate(process), "svg")
    assert 'x="300.0" y="290.0" width="120.0" height="60.0"' in picture


def test_marks_come_from_data_and_from_tags(read):
    lane = vertex("lane", -20, -30, "swimlane", size=(200, 300), priority="medium")
    first = vertex("a", 0, 0, text="Call %who%", placeholders="1", who="Ann", expected="It rings")
    [process] = read(model(lane, first, vertex("b", 0, 200, tags="ui high"), edge("a", "b")))
    assert (process.node["a"].name, process.node["a"].expected) == ("Call Ann", "It rings")
    assert (process.node["b"].priority, process.lane["lane"].priority) == ("high", "medium")


def test_a_sheet_marks_a_drawing(tmp_path):
    (tmp_path / "marks.csv").write_text("id,priority\nfree-offer,high\n")
    command = "generate", BOOKING, "--ptl", "high", "--format", "gherkin", "--out", "-"
    assert "Offer other dates" not in priopath(*command, cwd=tmp_path).stdout
    marked = priopath(*command, "--priorities", "marks.csv", cwd=tmp_path)
    assert "Offer other dates" in marked.stdout


def test_a_further_branch_changes_no_other_id(read):
    def ids(text):
        return {test.id for test in core.generate(read(text)[0], ptl="low").tests}

    text, layer = BOOKING.read_text(), '<mxCell id="1" parent="0"/>'
    more = layer + vertex("wait", 700, 0) + edge("free", "wait", "soon")
    assert ids(text) < ids(text.replace(layer, more))


def test_in_a_folder_only_a_process_gets_tests(tmp_path, read):
    servers = [vertex(name, 200 * i, 0, "shape=mxgraph.aws4.ec2") for i, name in enumerate("bc")]
    drawn = model(ASK, *servers, edge("a", "b"), edge("a", "c"))
    assert read(drawn, "cloud.drawio")[0].origin is Origin.SKETCH
    read(drawings.svg(BOOKING.read_text()), "booking.svg")
    read(drawings.visio_sample(), "letter.vsdx")
    result = priopath("generate", ".", "--format", "gherkin", "--out", "out", cwd=tmp_path)
    assert result.returncode == 0
    assert len(list(tmp_path.glob("out/**/*.feature"))) == 2
    assert "cloud.drawio" in result.stderr


def test_visio_shapes_inherit_from_their_masters(read):
    [process] = read(drawings.visio_sample(), "letter.vsdx")
    assert arrows(process) == ["1>2", "2>3 yes", "2>4 no"]
    assert [process.node[n].kind for n in "123"] == ["start", "exclusive", "task"]
    assert process.node["3"].priority == "high"
    assert process.lane[process.node["4"].lane].name == "Clerk"
    assert process.node["4"].box == (240, -120, 96, 48)


def test_visio_groups_heads_and_types_in_any_language(read):
    parallel = section("Property", {"BpmnGatewayType": {"Value": "alle"}})
    inner = f"<Shapes>{shape(3, 'Process.7', 1, 1, 'Pack')}</Shapes>"
    shapes = [
        shape(1, "Gateway", 1, 1, more=parallel),
        shape(2, "", 4, 4, more=cells(Width=2, Height=2) + inner),
        connector(9, more=cells(BeginArrow=4, EndArrow=0)),
    ]
    [process] = read(drawings.zipped(drawings.visio_parts(shapes, {9: (2, 1)})), "a.vsdm")
    assert (arrows(process), process.node["1"].kind) == (["1>3"], NodeKind.PARALLEL)
    assert process.node["3"].box.centre == (480, -480)


PARTS, FIRST = drawings.visio_parts([], {}), "visio/pages/page0.xml"
FAULTS = {
    "cut.drawio": (PAGE[:-30], "line 1.*Export it again"),
    "page.drawio": ("<mxfile><diagram>bm8gcGFnZQ==</diagram></mxfile>", "page 1 is damaged. Save"),
    "bare.drawio.png": (drawings.png(b"tEXt", b"Title\0x"), "Include a copy of my diagram"),
    "empty.drawio": (model(A), "Connect its shapes"),
    "entity.drawio.svg": (drawings.svg('<!DOCTYPE a [<!ENTITY b "c">]><mxfile/>'), "entities"),
    "many.drawio": (model(*(vertex(f"n{i}", 0, 0) for i in range(3001))), "Split it"),
    "cut.vsdx": (drawings.zipped(PARTS | {FIRST: "<a><b"}), "page0.xml.*line 1"),
    "lost.vsdx": (drawings.zipped(PARTS | {FIRST: ""}), "page0.xml is missing or damaged. Save"),
    "old.vsd": (b"\xd0\xcf\x11\xe0" + bytes(600), "Save it as .vsdx"),
    "old.vdx": (
        '<VisioDocument xmlns="http://schemas.microsoft.com/visio/2003/core"/>',
        "as .vsdx",
    ),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_names_the_file_and_the_cure(read, name):
    content, message = FAULTS[name]
    with pytest.raises(core.PriopathError, match=f"{name}.*{message}"):
        read(content, name)


def test_all_pages_together_unpack_to_no_more_than_the_limit(read, monkeypatch):
    monkeypatch.setattr(unpacking, "MAX_BYTES", 1000)
    packed = base64.b64encode(zlib.compress(b"<mxGraphModel/>" + b" " * 600, wbits=-15)).decode()
    with pytest.raises(core.PriopathError, match="page 2: unpacks to more than"):
        read(mxfile({"a": packed, "b": packed}))
