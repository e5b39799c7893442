"""What the exporters write, as its readers see it."""

import csv
import io
import itertools
import json
from dataclasses import replace

import pygraphviz
import pytest
from helpers import HOSTILE, SAMPLES, hostile_model, priopath
from lxml import etree, html
from markdown_it import MarkdownIt
from priopath import converters, core, exporters

CLAIM = core.generate(converters.read(SAMPLES / "insurance-claim.bpmn")[0])
FLAT = [" ".join(name.split()) for name in HOSTILE]


@pytest.fixture
def hostile(tmp_path):
    (tmp_path / "m.bpmn").write_text(hostile_model(), encoding="utf-8")
    return core.generate(converters.read(tmp_path / "m.bpmn")[0])


def table(suite, name):
    return list(
        csv.reader(
            io.StringIO(exporters.render(suite, name), newline=""),
            delimiter=";" if name == "xray" else ",",
        )
    )


def test_testrail_has_a_row_for_each_step_or_each_case_with_settings_that_fit(tmp_path):
    priopath(
        "generate",
        SAMPLES / "insurance-claim.bpmn",
        "--format",
        "testrail,testrail-text",
        "--out",
        tmp_path,
    )
    for name in ("testrail", "testrail-text"):
        path = tmp_path / f"insurance-claim.{name}.csv"
        assert path.read_bytes().startswith(b"\xef\xbb\xbfTitle,")
        header, *rows = table(CLAIM, name)
        assert len(json.loads(path.with_suffix(".cfg").read_text())["columns"]) == len(header)
        assert [row[1:4] for row in rows if row[0]] == [
            ["Insurance claim", t.priority.title(), t.id] for t in CLAIM.tests
        ]
        assert all(row[5] and row[6] for row in rows)
        assert (len(rows) == len(CLAIM.tests)) == (name == "testrail-text")


@pytest.mark.parametrize("name", ["testrail", "testrail-text"])
def test_testrails_settings_map_a_higher_priority_to_a_higher_number(tmp_path, name):
    priopath("generate", SAMPLES / "insurance-claim.bpmn", "--format", name, "--out", tmp_path)
    settings = json.loads((tmp_path / f"insurance-claim.{name}.cfg").read_text())
    column = table(CLAIM, name)[0].index("Priority")
    assert settings["columns"][column] == "cases:priority_id"
    assert settings["values"] == {
        str(column): {"mapping": {"low": "1", "medium": "2", "high": "3"}}
    }


def test_xray_repeats_the_case_number_on_every_row():
    numbers = [int(row[0]) for row in table(CLAIM, "xray")[1:]]
    assert numbers == [n for n, test in enumerate(CLAIM.tests, 1) for _ in test.script]


def test_xray_has_a_steps_values_under_data_and_what_to_expect_under_result(bpmn):
    suite = core.generate(bpmn("start > a > xor > end1 [${paid}]; xor > end2 [else]"))
    header, *rows = table(suite, "xray")
    steps = [dict(zip(header, row, strict=True)) for row in rows]
    assert {(step["Data"], step["Result"]) for step in steps} == {
        ("", '"a" is waiting'),
        ("paid = true", 'The process ends with "end1"'),
        ("paid = false", 'The process ends with "end2"'),
    }


def test_priority_shows_in_colour_and_weight_and_untested_flows_are_faint():
    paid_or_not_covered = [test for test in CLAIM.tests if "refused" not in test.edges]
    suite = replace(CLAIM, tests=tuple(paid_or_not_covered))
    graph = pygraphviz.AGraph(string=exporters.render(suite, "dot"))
    drawn = {edge.attr["id"]: edge.attr for edge in graph.edges()}
    tested = [drawn[name] for name in ("approved", "not_covered", "to_check")]
    assert (
        len({style["color"] for style in tested})
        == len({style["penwidth"] for style in tested})
        == 3
    )
    assert drawn["refused"]["style"] == "dashed"
    [legend] = [line for line in exporters.render(suite, "dot").splitlines() if "<table" in line]
    assert all(style["color"] in legend for style in [*tested, drawn["refused"]])


def test_a_picture_uses_the_modellers_layout_or_else_one_without_overlaps(bpmn):
    def boxes(suite):
        picture = etree.fromstring(exporters.render(suite, "svg").encode())
        return [
            [float(r.get(key)) for key in ("x", "y", "width", "height")]
            for r in picture.xpath("//*[@class='shape activity']")
        ]

    assert list(CLAIM.process.node["check_policy"].box) in boxes(CLAIM)
    for count in (3, 700):
        found = boxes(
            core.generate(
                bpmn(";".join(["start > xor", *(f"xor > a{i} > end" for i in range(count))])), tdl=1
            )
        )
        tops = sorted(y for _, y, _, _ in found)
        assert len(found) == count
        assert min(b - a for a, b in itertools.pairwise(tops)) >= found[0][3]
    assert exporters.render(CLAIM, "png").startswith(b"\x89PNG")


@pytest.mark.parametrize("branches", ["xor > xor2; xor > a", "xor > a; xor > xor2"])
def test_no_action_hides_the_name_of_a_decision_beside_it(bpmn, branches):
    process = bpmn(f"start > xor; {branches}; xor2 > b > end; xor2 > c > end; a > d > end")
    nodes = [replace(n, name="Credit approved?") if n.id == "xor2" else n for n in process.nodes]
    suite = core.generate(replace(process, nodes=tuple(nodes), notation="uml"))
    picture = etree.fromstring(exporters.render(suite, "svg").encode())
    name = picture.xpath("//*[text()='Credit approved?'][@x]")[0]
    x, y = float(name.get("x")), float(name.get("y"))
    actions = picture.xpath("//*[@class='shape activity']")
    assert len(actions) == 4
    for action in actions:
        left, top, width, height = (float(action.get(k)) for k in ("x", "y", "width", "height"))
        assert not (left < x + 85 and x < left + width and top - 10 < y < top + height + 10)


@pytest.mark.parametrize("name", ["testrail", "testrail-text", "xray"])
def test_no_cell_is_a_formula(hostile, name):
    cells = [cell for row in table(hostile, name) for cell in row]
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]
    assert all(any(text in cell for cell in cells) for text in FLAT)


def test_names_stay_text_in_pictures_the_report_and_markdown(hostile):
    picture = etree.fromstring(exporters.render(hostile, "svg").encode())
    assert set(HOSTILE) - {HOSTILE[1]} <= set(picture.xpath("//*[local-name()='title']/text()"))
    page = html.fromstring(exporters.render(hostile, "html"))
    assert len(page.xpath("//script")) == 2
    assert all(text in page.find_class("pool")[0].text_content() for text in FLAT)
    drawn = etree.fromstring(
        pygraphviz.AGraph(string=exporters.render(hostile, "dot")).draw(format="svg", prog="dot")
    )
    assert all(text in " ".join(drawn.xpath("//*[local-name()='text']/text()")) for text in FLAT)
    rendered = html.fromstring(
        MarkdownIt().enable("table").render(exporters.render(hostile, "markdown"))
    )
    assert all(any(text in cell.text_content() for cell in rendered.iter("td")) for text in FLAT)
    assert not rendered.xpath("//script")


def test_markdown_keeps_impossible_paths_apart_from_missed_ones(bpmn):
    flows = "start > xor; xor > end1 [${true}]; xor > never [${false}]; lost > end2"
    text = exporters.render(core.generate(bpmn(flows), tdl=1), "markdown")
    missed, _, impossible = text.partition("## Not covered")[2].partition("## Impossible")
    assert "lost" in missed
    assert "never" not in missed
    assert "never" in impossible


def test_json_is_written_for_a_file_whose_name_is_not_utf_8():
    suite = replace(CLAIM, process=replace(CLAIM.process, source="caf\udce9.bpmn"))
    [odd], [plain] = (
        json.loads(exporters.render(each, "json"))["processes"] for each in (suite, CLAIM)
    )
    assert odd == plain | {"source": "caf?.bpmn"}


def test_json_is_written_for_a_test_whose_title_has_half_a_character():
    suite = replace(CLAIM, tests=(replace(CLAIM.tests[0], title="Paid \ud83d"), *CLAIM.tests[1:]))
    odd, plain = (
        json.loads(exporters.render(each, "json"))["processes"][0]["tests"][0]
        for each in (suite, CLAIM)
    )
    assert odd == plain | {"title": "Paid ?"}
