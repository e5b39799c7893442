"""Pictures without Graphviz, names on small shapes, and what a picture costs."""

import itertools
import struct
import subprocess
import sys
import tomllib

import pytest
from drawings import edge, model, vertex
from helpers import ROOT, bpmn_text
from packaging.requirements import Requirement
from priopath import converters, core, exporters
from priopath.core.model.geometry import Box
from priopath.exporters.diagram.drawing import draw

LOOPS = "start > a > xor1 > b > c > xor2 > end; xor1 > xor2; xor2 > a; xor1 > d > c; late > end"
LATE = '<boundaryEvent id="late" attachedToRef="b"><timerEventDefinition/></boundaryEvent>'


def run_after(prelude, folder, *arguments):
    code = f"import sys\n{prelude}\nfrom priopath.cli import main\nmain()"
    command = [sys.executable, "-c", code, *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)


@pytest.mark.parametrize(
    ("platform", "machine", "has_wheel"),
    [
        ("linux", "x86_64", True),
        ("linux", "aarch64", True),
        ("darwin", "arm64", True),
        ("win32", "AMD64", True),
        ("win32", "ARM64", False),
        ("linux", "ppc64le", False),
        ("freebsd14", "amd64", False),
    ],
)
def test_pygraphviz_is_required_only_where_it_has_a_wheel(platform, machine, has_wheel):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    [marker] = [Requirement(line).marker for line in project["dependencies"] if "graphviz" in line]
    assert marker.evaluate({"sys_platform": platform, "platform_machine": machine}) == has_wheel


def test_without_pygraphviz_only_the_layout_differs(tmp_path):
    (tmp_path / "m.bpmn").write_text(bpmn_text(LOOPS, LATE))
    run_after("", tmp_path, "generate", "m.bpmn", "--out=usual")
    run_after("sys.modules['pygraphviz'] = None", tmp_path, "generate", "m.bpmn", "--out=plain")
    usual, plain = (
        {path.name: path.read_bytes() for path in (tmp_path / out).glob("m.*")}
        for out in ("usual", "plain")
    )
    assert {name for name in usual if usual[name] != plain[name]} == {"m.svg", "m.html"}


def test_in_the_plain_layout_no_line_runs_through_a_task(bpmn, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    process = draw(core.generate(bpmn(LOOPS, LATE))).process
    boxes = {node.id: node.box for node in process.nodes if not node.attached_to}
    assert not any(Box.overlaps(*pair) for pair in itertools.combinations(boxes.values(), 2))
    for flow in process.flows:
        others = [boxes[name] for name in "abcd" if name not in flow.id.split("_")]
        for (x, y), (u, v) in itertools.pairwise(flow.points):
            on_line = [(x + (u - x) * n / 20, y + (v - y) * n / 20) for n in range(1, 20)]
            assert not any(box.holds(point) for box in others for point in on_line), flow.id


@pytest.mark.parametrize("size", [(30, 39), (50, 40), (60, 60), (120, 60)])
def test_no_word_is_broken_on_a_small_shape(tmp_path, size):
    names = {"a": "Water", "b": "Check service availability", "c": "Notify customer"}
    cells = [
        vertex(key, 0, 150 * row, text=name, size=size)
        for row, (key, name) in enumerate(names.items())
    ]
    path = tmp_path / "m.drawio"
    path.write_text(model(*cells, edge("a", "b"), edge("b", "c")))
    drawing = draw(core.generate(converters.read(path)[0]))
    texts = {shape.node.id: shape.text for shape in drawing.nodes if shape.node.id in names}
    assert {key: " ".join(text.lines) for key, text in texts.items()} == names
    assert all(drawing.frame.holds((text.box.x, text.box.y)) for text in texts.values())


@pytest.mark.parametrize(("tasks", "zoom"), [(3, 2), (250, 1)])
def test_only_a_small_png_is_enlarged(bpmn, tasks, zoom):
    branches = [
        f"xor > {' > '.join(f'a{n}x{m}' for m in range(tasks // 10 + 1))} > end"
        for n in range(min(tasks, 20))
    ]
    suite = core.generate(bpmn(f"start > xor; {'; '.join(branches)}"))
    [width] = struct.unpack_from(">I", exporters.render(suite, "png"), 16)
    svg_width = float(exporters.render(suite, "svg").split('width="')[1].split('"')[0])
    assert width == pytest.approx(zoom * svg_width, abs=1)


def test_a_run_reads_each_of_the_reports_files_once(tmp_path):
    for name in "abc":
        (tmp_path / f"{name}.bpmn").write_text(bpmn_text(f"start > {name} > end"))
    spy = "sys.addaudithook(lambda event, about: event == 'open' and print(about[0]))"
    opened = run_after(spy, tmp_path, "generate", ".").stdout.splitlines()
    assert sum(path.endswith("page.css") for path in opened) == 1
