"""Requirements from models and sheets, their matrix, and the status page."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest
from ea_projects import SUFFIXES, Project, ea_id
from helpers import bpmn_text
from priopath import converters

FLOWS = "start > xor; xor > a > end; xor > b > end"


def task(name, keys):
    return (
        f'<task id="{name}" name="{name}"><extensionElements>'
        '<c:properties xmlns:c="http://camunda.org/schema/1.0/bpmn">'
        f'<c:property name="Requirement" value="{keys}"/></c:properties></extensionElements></task>'
    )


@pytest.fixture
def shop(command):
    Path("shop.bpmn").write_text(bpmn_text(FLOWS, task("a", "R-10; R-9") + task("b", "R-9")))
    return command


def stored(path="out/shop.json"):
    return [
        test for each in json.loads(Path(path).read_text())["processes"] for test in each["tests"]
    ]


def rows(path):
    return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines(keepends=True)))


def states(path):
    return {row["Requirement"]: row["State"] for row in rows(path)}


def test_keys_become_tags_references_and_lines(shop):
    assert (
        shop("generate shop.bpmn --out out --format json,gherkin,testrail,xray,markdown").code == 0
    )
    assert sorted(test["traces"] for test in stored()) == [["R-9"], ["R-9", "R-10"]]
    assert "@requirement-r-9 @requirement-r-10" in Path("out/shop.feature").read_text()
    for name in ("shop.md", "shop.xray.csv", "shop.testrail.csv"):
        assert "Requirements: R-9, R-10" in Path("out", name).read_text()
    references = [row["References"] for row in rows("out/shop.testrail.csv") if row["Title"]]
    assert references == [", ".join([test["id"], *test["traces"]]) for test in stored()]
    lines = "".join(f'"{each}",Passed\n' for each in references)
    Path("run.csv").write_text(f"References,Status\n{lines}")
    assert shop("coverage out/shop.json run.csv --fail-under 100").code == 0


def test_pytest_knows_the_tags(shop):
    shop("generate shop.bpmn --out out --format pytest-bdd")
    line = "-m pytest out --strict-markers --collect-only -q -m requirement-r-10"
    done = subprocess.run([sys.executable, *line.split()], capture_output=True, text=True)
    assert "1/2 tests collected" in done.stdout


@pytest.mark.parametrize(
    ("other", "state"), [("passed", "passed"), ("blocked", "incomplete"), ("failed", "failed")]
)
def test_a_requirement_passes_only_if_all_its_tests_do(shop, other, state):
    shop("generate shop.bpmn --out out --format json")
    lines = [f"{t['id']},{'passed' if 'R-10' in t['traces'] else other}" for t in stored()]
    Path("run.csv").write_text("\n".join(["id,status", *lines]))
    shop("coverage out/shop.json run.csv --out out --format matrix")
    assert states("out/shop.coverage.matrix.csv") == {"R-9": state, "R-10": "passed"}


def test_a_sheet_gives_keys_and_mends_no_test(shop):
    shop("generate shop.bpmn --out out --format json")
    Path("sheet.csv").write_text("id,priority,requirement\nxor_b,,S-1 S-2\n")
    shop("generate shop.bpmn --out out --format json,matrix --priorities sheet.csv")
    assert {"S-1", "S-2"} < states("out/shop.matrix.csv").keys()
    assert [(test["revision"], test.get("tag")) for test in stored()] == [(1, None)] * 2


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_links_of_a_project(command, suffix):
    project = Project()
    project.diagram(
        "M/Hire", "start_a a_end", ParentID=project.element("use", Object_Type="UseCase")
    )
    for key, name in (("r1", "REQ-1: Deposit"), ("r2", "Be quick"), ("r3", "REQ-3 Lonely")):
        project.element(key, Object_Type="Requirement", Name=name, Note="<b>Must</b>")
    project.flow("a_r1", Connector_Type="Realisation")
    project.flow("r2_use", Connector_Type="Dependency")
    [process] = converters.read(project.save(Path(f"hire{suffix}")))
    assert (process.traces, process.node[ea_id("a")].traces) == (("Be quick",), ("REQ-1",))
    command(f"generate hire{suffix} --out out --format json,matrix")
    found = [(r["Name"], r["State"], r["Text"]) for r in rows("out/hire.matrix.csv")]
    assert found[1:] == [("Deposit", "has tests", "Must"), ("Lonely", "no test", "Must")]


SYSML = """<xmi:XMI xmlns:xmi="http://www.omg.org/spec/XMI/20131001" xmlns:s="urn:sysml"
xmlns:uml="http://www.omg.org/spec/UML/20131001"><uml:Model xmi:id="m">
<packagedElement xmi:type="uml:Activity" xmi:id="act" name="Brake">
<node xmi:type="uml:InitialNode" xmi:id="s"/><node xmi:type="uml:OpaqueAction" xmi:id="a" name="A"/>
<edge xmi:type="uml:ControlFlow" xmi:id="f" source="s" target="a"/></packagedElement>
<packagedElement xmi:type="uml:Class" xmi:id="r" name="Stop"/>
<packagedElement xmi:type="uml:Abstraction" xmi:id="l" {ends}</packagedElement></uml:Model>
<s:Requirement xmi:id="x" base_Class="r" {values}/>
<s:Satisfy base_Abstraction="l"/>{more}</xmi:XMI>"""
EA = """<xmi:Extension extender="Enterprise Architect"><elements>
<element xmi:idref="r" xmi:type="uml:Requirement" name="Stop"><properties sType="Requirement"/>
<tags><tag name="id" value="B1"/><tag name="text" value="In 40 m"/></tags></element></elements>
<connectors><connector xmi:idref="l"><source xmi:idref="a"/><target xmi:idref="r"/>
<properties ea_type="Abstraction"/></connector></connectors></xmi:Extension>"""


@pytest.mark.parametrize(
    ("ends", "values", "more"),
    [
        ('client="act" supplier="r">', 'id="B1" text="In 40 m"', ""),
        ('><client xmi:idref="a"/><supplier xmi:idref="r"/>', 'Id="B1" Text="In 40 m"', ""),
        (">", "", EA),
    ],
    ids=["papyrus", "magicdraw", "ea"],
)
def test_sysml(command, ends, values, more):
    Path("car.xmi").write_text(SYSML.format(ends=ends, values=values, more=more))
    command("generate car.xmi --out out --format matrix")
    [row] = rows("out/car.matrix.csv")
    assert (row["Requirement"], row["Name"], row["Text"]) == ("B1", "Stop", "In 40 m")
    assert row["State"] == "has tests"


def test_the_status_of_fifty_models_is_one_page(command):
    Path("models").mkdir()
    for n in range(50):
        tasks = task(f"a{n}", f"R-{n}, ALL") + task("b", "ALL")
        Path(f"models/m{n}.bpmn").write_text(bpmn_text(FLOWS.replace("> a", f"> a{n}"), tasks))
    command("generate models --out out --format json")
    results = ["passed"] * 2 + ["failed,<b>No money,Ann,BUG-1"] * 30 + ["blocked"] * 30
    lines = [f"{t['id']},{r}" for t, r in zip(stored("out/suite.json"), results, strict=False)]
    Path("run.csv").write_text("\n".join(["id,status,comment,tester,defect", *lines]))
    assert command("coverage out/suite.json run.csv --out out").code == 1
    page = Path("out/suite.coverage.status.md").read_text()
    assert len(page.splitlines()) <= 50
    assert "100 tests in 50 processes: 2 passed, 30 failed, 68 not run" in page
    assert "&lt;b&gt;No money · Tester: Ann · Defect: BUG-1" in page
    assert "and 25 more" in page
    assert "- p (m1.bpmn): Via a1" in page
    assert "ALL: failed (tests: 2 passed, 30 failed, 68 not run)" in page
    # All the tests of this process passed, but those of the requirement did not.
    assert "failed</span> <strong>ALL" in Path("out/m0.coverage.html").read_text()
    assert "Requirements at risk" in Path("out/index.coverage.html").read_text()
    assert "other processes: 30 failed, 30 blocked" in Path("out/m0.coverage.html").read_text()
