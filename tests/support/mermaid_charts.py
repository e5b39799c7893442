"""Random flowcharts in Mermaid, and Mermaid's own parser as the judge of our reader."""

import html
import json
import random
import re
import shutil
import subprocess

from helpers import ROOT, tool
from priopath.converters.flowchart.chart import Form
from priopath.converters.flowchart.mermaid.grammar import parts_of
from priopath.converters.flowchart.mermaid.reader import graph_of
from priopath.core import PriopathError

_FORMS = dict.fromkeys(["stadium", "circle", "doublecircle"], Form.ROUND)
_FORMS |= {"diamond": Form.DECISION, "diam": Form.DECISION, "fork": Form.BAR}


def verdicts(texts):
    """For each text: its graph, {"error": ...}, or {"other": True} for another kind of diagram."""
    tool(shutil.which("node") and (ROOT / "tests/node_modules/mermaid").is_dir(), "Mermaid")
    command = ["node", ROOT / "tests/support/mermaid_judge.mjs"]
    run = subprocess.run(command, input=json.dumps(texts).encode(), capture_output=True, check=True)
    return json.loads(run.stdout)


def _letters(text):
    """Mermaid keeps a label's markup, so only the letters and digits outside it are compared."""
    text = re.sub(r"</?(br|b|i|a|small|code|span)\b[^<>]*>|\\n|fa:fa-\w+", "", text)
    return re.sub(r"[\W_]", "", html.unescape(re.sub(r"&?#(?=[a-z]+;)", "&", text)))


def their_graph(verdict):
    if "error" in verdict:
        return None
    arrows = []
    for edge in verdict["edges"]:
        name = edge["id"] if edge["isUserDefinedId"] else ""
        rest = _letters(edge["text"]), edge["stroke"] == "dotted"
        if edge["stroke"] != "invisible":
            arrows.append((edge["start"], edge["end"], name, *rest))
        if edge["type"] == "double_arrow_point" and edge["start"] != edge["end"]:
            arrows.append((edge["end"], edge["start"], "", *rest))
    owners = {name: _letters(s["title"]) for s in verdict["subgraphs"] for name in s["nodes"]}
    nodes = {
        n["id"]: (_letters(n["text"]), _FORMS.get(n.get("type"), Form.BOX), owners.get(n["id"]))
        for n in verdict["nodes"]
    }
    return arrows, {end: nodes.get(end) for arrow in arrows for end in arrow[:2]}


def our_graph(text):
    try:
        graph = graph_of(parts_of(text, 1), "chart")
    except PriopathError:
        return None
    arrows = [(a.source, a.target, a.id, _letters(a.text), a.is_dashed) for a in graph.arrows]
    owners = {name: _letters(graph.subgraphs[s].text) for name, s in graph.owners.items()}
    nodes = {s.id: (_letters(s.text), s.form, owners.get(s.id)) for s in graph.shapes.values()}
    return arrows, {end: nodes[end] for arrow in arrows for end in arrow[:2]}


IDS = "A B c1 step-2 a.b 7 Ende 审批 endpoint styles classic order xray End default_1".split()
WORDS = ["Pay it", "a > b & c", "één<br/>twee", "50%; or, not?", "审批", "it's #quot;ok#quot;"]
QUOTED = ['"f(x) [1] {y} a|b"', '"`**bold** text`"', '"two\n lines"', '"a --> b"']
SHAPES = "[_] (_) ([_]) [[_]] [(_)] ((_)) (((_))) {_} {{_}} >_] [/_/] [\\_\\] [/_\\] [\\_/]".split()
DATA = ['@{ shape: diam, label: "Is it, so?" }', "@{ shape: fork }", "@{\n shape: stadium\n}"]
LINKS = "--> ---> --- -.-> -..-> -.- ==> === --o --x <--> <-.-> <==> o--o ~~~".split()
LABELLED = ["-- _ -->", "-. _ .->", "== _ ==>", "-- _ ---", "<-- _ -->", "-->|_|", "-.-> |_|"]
OTHERS = [
    "%% a comment --> with [brackets",
    "style A fill:#f9f,stroke:#333",
    "classDef hot fill:#f96",
    "class A,B hot",
    'click A "https://example.com/a;b" "A tip"',
    "accTitle: A title; with more",
    "accDescr {\n two\n lines }",
    "direction LR",
    "",
]
HEADS = [
    "graph TD",
    "flowchart LR;",
    "flowchart",
    "swimlane-beta LR",
    "---\ntitle: T\n---\n%%{init: {}}%%\ngraph BT",
]


def random_chart(seed):
    rng = random.Random(seed)

    def labelled(pattern):
        return pattern.replace("_", rng.choice(WORDS + QUOTED))

    def node(name):
        looks = rng.choice(["", "", labelled(rng.choice(SHAPES))])
        return name + rng.choice([looks] * 8 + [looks + ":::hot", rng.choice(DATA)])

    def chain():
        text = node(rng.choice(IDS))
        for _ in range(rng.randint(0, 3)):
            link = rng.choice([rng.choice(LINKS), labelled(rng.choice(LABELLED))])
            before = rng.choice([" "] * 6 + ["\n  ", f" e{rng.randrange(10**6)}@"])
            text += f"{before}{link} " + " & ".join(
                map(node, rng.sample(IDS, rng.choice([1, 1, 2])))
            )
        return text + rng.choice(["", "", ";"])

    def lines(depth):
        for _ in range(rng.randint(1, 5)):
            if depth < 2 and rng.random() < 0.2:
                name = f"S{rng.randrange(10**6)}"
                yield "subgraph " + rng.choice([name, f"{name} and more", labelled(name + " [_]")])
                yield from lines(depth + 1)
                yield "end"
            else:
                yield rng.choice(OTHERS) if rng.random() < 0.2 else chain()

    return "\n  ".join([rng.choice(HEADS), *lines(0)]) + "\n"
