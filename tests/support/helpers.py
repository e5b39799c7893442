import gc
import io
import itertools
import json
import os
import random
import re
import signal
import subprocess
import sys
import tempfile
from contextlib import chdir
from dataclasses import replace
from pathlib import Path
from unittest import mock
from xml.sax.saxutils import escape, quoteattr

import pytest
from priopath import converters, core, exporters
from priopath.cli import main

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "samples"
CORPUS = ROOT.parent / "shared" / "corpus"
needs_corpus = pytest.mark.skipif(
    not CORPUS.is_dir(), reason="the corpus of real exports is absent"
)

_TAGS = {
    "start": "startEvent",
    "end": "endEvent",
    "xor": "exclusiveGateway",
    "and": "parallelGateway",
    "or": "inclusiveGateway",
}


def corpus_files(folder):
    return sorted(p for p in (CORPUS / folder).glob("*/*") if p.suffix != ".tsv")


def read_real(path):
    """One export of the corpus says that it is UTF-8, and is not."""
    return converters.read(path, "cp1252" if path.name == "genmymodel-C.1.1-export.bpmn" else None)


def bpmn_text(flows, xml="", top=""):
    """`start > a > xor; xor > b [guard]`: the flow from a to b has the id a_b.

    A node that `xml` does not declare is a task, or what its name begins with. The guard `else`
    makes a default flow.
    """
    declared = set(re.findall(r'\bid="([^"]+)"', xml))
    nodes, lines, defaults = {}, [], {}
    for chain in filter(str.strip, flows.split(";")):
        chain, _, guard = chain.strip().partition(" [")
        names = [name.strip() for name in chain.split(">")]
        nodes |= dict.fromkeys(names)
        for source, target in itertools.pairwise(names):
            own, condition = guard[:-1] if target == names[-1] else "", ""
            if own == "else":
                defaults[source] = f' default="{source}_{target}"'
            elif own:
                condition = f"<conditionExpression>{escape(own)}</conditionExpression>"
            ends = f'id="{source}_{target}" sourceRef="{source}" targetRef="{target}"'
            lines.append(f"<sequenceFlow {ends}>{condition}</sequenceFlow>")
    shapes = [
        f'<{_TAGS.get(name.rstrip("0123456789"), "task")} id="{name}" '
        f'name="{name}"{defaults.get(name, "")}/>'
        for name in nodes
        if name not in declared
    ]
    head = (
        '<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL" xmlns:x="urn:x"'
        ' xmlns:camunda="http://camunda.org/schema/1.0/bpmn">'
    )
    return "\n".join(
        [head + top, '<process id="p">', xml, *shapes, *lines, "</process></definitions>"]
    )


def priopath(*args, cwd=".", **options):
    """Run the command: in this process, which is quick, unless `options` are for a new one."""
    if options:
        command = [sys.executable, "-m", "priopath", *map(str, args)]
        options = {"capture_output": "stdout" not in options, "encoding": "utf-8"} | options
        return subprocess.run(command, check=False, cwd=cwd, **options)
    streams = [io.TextIOWrapper(io.BytesIO(), "utf-8") for _ in ("stdout", "stderr")]
    handler = signal.getsignal(signal.SIGINT)
    with (
        chdir(cwd),
        mock.patch.multiple(sys, argv=["priopath", *map(str, args)]),
        mock.patch.multiple(sys, stdout=streams[0], stderr=streams[1]),
        mock.patch.multiple(gc, disable=mock.DEFAULT, freeze=mock.DEFAULT),
        pytest.raises(SystemExit) as ending,
    ):
        main()
    signal.signal(signal.SIGINT, handler)
    for stream in streams:
        stream.seek(0)
    return subprocess.CompletedProcess(args, ending.value.code, *(s.read() for s in streams))


def generated(*args):
    """The processes in the JSON of a run that succeeds."""
    result = priopath("generate", *args, "--format", "json", "--out", "-")
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)["processes"]


def refusal(result):
    """The one line with which a run refuses."""
    assert result.returncode == 2, result.stderr
    [line] = result.stderr.splitlines()
    return line


def runs(suite):
    return sorted(" ".join(test.edges) for test in suite.tests)


def storing(process, *tests):
    """A stored suite of a process that has just these tests."""
    return replace(core.generate(process), tests=tests)


def size(suite):
    return suite.steps, len(suite.tests)


def warned(subject):
    process = getattr(subject, "process", subject)
    return [(warning.code, warning.element) for warning in process.warnings]


def story(suite):
    """Each scenario's steps, without their keywords."""
    text = exporters.render(suite, "gherkin")
    return [
        re.findall(r"^    (?:Given|When|Then|And) (.*)", scenario, re.M)
        for scenario in text.split("Scenario:")[1:]
    ]


def tool(found, name):
    """A missing tool skips a test on a developer's machine, but CI must run them all."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return found


HOSTILE = [
    'say "hi" it\'s',
    "two\nlines\u2028here",
    "a | b \\ c\\",
    "<script>alert(1)</script> &amp;",
    "=SUM(A1)",
    "@tag #1 # no comment",
    "{x} (y) a/b ${z} [1]",
    "审批订单 \\N \\l",
]


def hostile_model():
    """Names that mean something in one format or another, on tasks, flows and a lane."""
    xml = "".join(f"<task id='t{i}' name={quoteattr(name)}/>" for i, name in enumerate(HOSTILE))
    xml += '<laneSet><lane id="l" name="=1+1"><flowNodeRef>t0</flowNodeRef></lane></laneSet>'
    xml += f"<sequenceFlow id='=id' sourceRef='xor' targetRef='t0' name={quoteattr(HOSTILE[3])}/>"
    flows = ["start > xor", " > ".join(f"t{i}" for i in range(len(HOSTILE))) + " > end"]
    return bpmn_text(";".join([*flows, 'xor > end2 [${v == "a|b\\\\c"}]']), xml)


def random_graph(seed, inner=4, extra=4):
    """A multigraph with loops and two ends, in which every node lies on some run."""
    rng = random.Random(seed)
    last = rng.randint(2, inner) + 1
    pairs = [(node, node + 1) for node in range(last)]
    pairs += [
        (rng.randint(1, last - 1), rng.randint(1, last + 1)) for _ in range(rng.randint(1, extra))
    ]
    return {f"e{i}": (*pair, rng.choice(["high", "medium", "low"])) for i, pair in enumerate(pairs)}


def as_process(edges):
    nodes = sorted({node for edge in edges.values() for node in edge[:2]})
    document = {
        "nodes": [{"id": node, "kind": "task" if node else "start"} for node in nodes],
        "edges": [
            {"id": e, "source": s, "target": t, "priority": p} for e, (s, t, p) in edges.items()
        ],
    }
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "graph.json").write_text(json.dumps(document))
        return converters.read(Path(folder, "graph.json"))[0]
