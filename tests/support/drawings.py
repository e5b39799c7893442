"""Write small draw.io and Visio files."""

import base64
import io
import zipfile
import zlib
from urllib.parse import quote
from xml.sax.saxutils import escape, quoteattr

from helpers import SAMPLES

BOOKING = SAMPLES / "flowcharts" / "room-booking.drawio"


def _cell(name, text, attributes, inside, data):
    if not data:
        return f'<mxCell id="{name}" value={quoteattr(text)} {attributes}>{inside}</mxCell>'
    pairs = " ".join(f"{key}={quoteattr(value)}" for key, value in data.items())
    cell = f"<mxCell {attributes}>{inside}</mxCell>"
    return f'<object id="{name}" label={quoteattr(text)} {pairs}>{cell}</object>'


def vertex(name, x, y, style="", text=None, size=(100, 40), parent="1", **data):
    geometry = f'<mxGeometry x="{x}" y="{y}" width="{size[0]}" height="{size[1]}" as="geometry"/>'
    attributes = f'style="{style}" vertex="1" parent="{parent}"'
    return _cell(name, name if text is None else text, attributes, geometry, data)


def edge(source, target, text="", style="", name=None, **data):
    """An end is the id of a cell, or else a point."""
    attributes, points = f'style="{style}" edge="1" parent="1"', ""
    for side, end in (("source", source), ("target", target)):
        if isinstance(end, str):
            attributes += f' {side}="{end}"'
        else:
            points += f'<mxPoint x="{end[0]}" y="{end[1]}" as="{side}Point"/>'
    geometry = f'<mxGeometry relative="1" as="geometry">{points}</mxGeometry>'
    return _cell(name or f"{source}-{target}", text, attributes, geometry, data)


def model(*cells):
    layers = '<mxCell id="0"/><mxCell id="1" parent="0"/>'
    return f"<mxGraphModel><root>{layers}{''.join(cells)}</root></mxGraphModel>"


def deflated(text):
    return zlib.compress(quote(text).encode(), wbits=-15)


def mxfile(pages, compressed=False):
    diagrams = ""
    for name, page in pages.items():
        content = base64.b64encode(deflated(page)).decode() if compressed else page
        diagrams += f'<diagram name="{name}">{content}</diagram>'
    return f"<mxfile>{diagrams}</mxfile>"


def svg(text):
    return f'<svg xmlns="http://www.w3.org/2000/svg" content={quoteattr(text)}><g/></svg>'


def png(kind, content):
    chunks = [(b"IHDR", bytes(13)), (kind, content), (b"IEND", b"")]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        len(data).to_bytes(4) + name + data + zlib.crc32(name + data).to_bytes(4)
        for name, data in chunks
    )


def bpmn_event(name, x, y, outline, symbol="general"):
    style = f"shape=mxgraph.bpmn.event;outline={outline};symbol={symbol}"
    return vertex(name, x, y, style, size=(30, 30))


COLLABORATION = model(
    vertex("shop", 0, 0, "swimlane", size=(900, 300)),
    vertex("buyer", 0, 320, "swimlane", size=(900, 60)),
    bpmn_event("order", 40, 60, "standard", "message"),
    vertex("pack", 120, 20, "shape=mxgraph.bpmn.task", size=(300, 120)),
    bpmn_event("begin", 140, 60, "standard"),
    vertex("wrap", 200, 55, "shape=mxgraph.bpmn.task;taskMarker=manual"),
    bpmn_event("wrapped", 340, 60, "end"),
    bpmn_event("late", 250, 125, "boundInt", "timer"),
    vertex("both", 460, 55, "shape=mxgraph.bpmn.gateway2;gwType=parallel", size=(40, 40)),
    bpmn_event("sent", 600, 20, "end"),
    bpmn_event("billed", 600, 100, "end"),
    bpmn_event("dropped", 250, 220, "end"),
    edge("order", "pack"),
    edge("begin", "wrap"),
    edge("wrap", "wrapped"),
    edge("pack", "both"),
    edge("both", "sent", style="edgeStyle=orthogonalEdgeStyle;exitX=0.5;exitY=0"),
    edge("both", (600, 115), name="both-billed"),
    edge("late", "dropped"),
    edge("buyer", "order", style="dashed=1;startArrow=oval"),
)


def drawio_samples():
    text = BOOKING.read_text()
    packed = mxfile({"Shop": COLLABORATION}, compressed=True)
    texts = [text, text, COLLABORATION, COLLABORATION, packed, svg(packed)]
    return [each.encode() for each in texts] + [png(b"tEXt", b"mxfile\0" + quote(text).encode())]


def cells(**values):
    return "".join(f'<Cell N="{name}" V="{value}"/>' for name, value in values.items())


def section(name, rows):
    inside = "".join(f'<Row N="{key}">{cells(**row)}</Row>' for key, row in rows.items())
    return f'<Section N="{name}">{inside}</Section>'


_SIZE = cells(Width=1, Height=0.5, LocPinX=0.5, LocPinY=0.25)
_GATEWAY = {"Value": "Eins", "Format": "Eins;Ereignis;Einige;Alle;Ereignisse;Komplex"}
MASTERS = {
    "Process.7": _SIZE,
    "Decision": _SIZE,
    "Start/End": _SIZE,
    "Gateway": _SIZE + section("Property", {"BpmnGatewayType": _GATEWAY}),
    "Swimlane": cells(Width=9, Height=4) + '<Shapes><Shape ID="6"><Text>?</Text></Shape></Shapes>',
    "Dynamic connector": cells(BeginX=0, BeginY=0, EndX=0, EndY=0, EndArrow="Themed"),
}


def shape(number, master, x, y, text="", more=""):
    key = f' Master="{list(MASTERS).index(master)}"' if master else ""
    words = f'<Text><cp IX="0"/>{escape(text)}\n</Text>' if text else ""
    return f'<Shape ID="{number}"{key}>{cells(PinX=x, PinY=y)}{more}{words}</Shape>'


def connector(number, text="", more=""):
    return shape(number, "Dynamic connector", 0, 0, text, more)


def zipped(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def visio_parts(shapes, glue):
    """`glue` has the two ends of each connector, by its number."""
    connects = "".join(
        f'<Connect FromSheet="{number}" FromCell="{cell}" ToSheet="{end}"/>'
        for number, ends in glue.items()
        for cell, end in zip(("BeginX", "EndX"), ends, strict=True)
        if end
    )
    page = f"<Shapes>{''.join(shapes)}</Shapes><Connects>{connects}</Connects>"
    masters = {k: f'<Shapes><Shape ID="5">{v}</Shape></Shapes>' for k, v in MASTERS.items()}
    return _listed("Page", {"Page-1": page}) | _listed("Master", masters)


def _listed(tag, contents):
    own = 'xmlns="http://schemas.microsoft.com/office/visio/2012/main" xmlns:r="urn:relationships"'
    word, parts, entries, links = tag.lower(), {}, "", ""
    for number, (name, content) in enumerate(contents.items()):
        file = f"{word}{number}.xml"
        parts[f"visio/{word}s/{file}"] = f"<{tag}Contents {own}>{content}</{tag}Contents>"
        entries += f'<{tag} ID="{number}" NameU="{name}"><Rel r:id="r{number}"/></{tag}>'
        links += f'<Relationship Id="r{number}" Target="{file}"/>'
    parts[f"visio/{word}s/{word}s.xml"] = f"<{tag}s {own}>{entries}</{tag}s>"
    parts[f"visio/{word}s/_rels/{word}s.xml.rels"] = f"<Relationships>{links}</Relationships>"
    return parts


def visio_sample(*more):
    high = section("Property", {"Row_1": {"Label": "Priority", "Value": "High"}})
    title = '<Shapes><Shape ID="21" MasterShape="6"><Text>Clerk</Text></Shape></Shapes>'
    shapes = [
        shape(20, "Swimlane", 0, 0, more=title),
        shape(1, "Start/End", 1, 3, "Letter arrives"),
        shape(2, "Decision", 3, 3, "Signed?"),
        shape(3, "Process.7", 5, 3, "File it", high),
        shape(4, "Process.7", 3, 1, "Send it back"),
        connector(11),
        connector(12, "yes"),
        connector(13, "no", cells(BeginX=3, BeginY=2.75, EndX=3, EndY=1.25)),
        *more,
    ]
    return zipped(visio_parts(shapes, {11: (1, 2), 12: (2, 3), 13: (2, None)}))
