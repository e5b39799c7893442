"""Real exports by other people."""

import csv
import io
import json
import re
from functools import cache

import behave.parser
import gherkin.parser
import pygraphviz
import pytest
from helpers import CORPUS, corpus_files, needs_corpus, read_real
from lxml import etree
from priopath import converters, core, exporters
from priopath.core.model.process import Origin

pytestmark = [needs_corpus, pytest.mark.slow]
ARCHIMATE = ("pwa-archimate-flows.xml", "sipoc-archimate-triggers.xml")
FILES = [path for path in corpus_files("bpmn") + corpus_files("xmi") if path.name not in ARCHIMATE]


@cache
def suites(path):
    return [core.generate(process, tdl=2, ptl="low") for process in read_real(path)]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_every_file_gives_outputs_that_parse(path):
    assert any(suite.tests for suite in suites(path))
    for suite in suites(path):
        tested = {edge for test in suite.tests for edge in test.edges}
        explained = {edge for lost in suite.uncovered for edge in lost.requirement.edges}
        assert tested | explained == set(suite.process.flow)
        text = exporters.render(suite, "gherkin")
        official = [
            (child["scenario"]["name"], [step["text"] for step in child["scenario"]["steps"]])
            for child in gherkin.parser.Parser().parse(text)["feature"]["children"]
        ]
        assert official == [
            (s.name, [x.name for x in s.steps]) for s in behave.parser.parse_feature(text).scenarios
        ]
        titles = {
            test["title"]
            for test in json.loads(exporters.render(suite, "json"))["processes"][0]["tests"]
        }
        assert len(titles) == len(official) == len(suite.tests)
        rows = csv.DictReader(io.StringIO(exporters.render(suite, "testrail"), newline=""))
        assert [row["References"].partition(", ")[0] for row in rows if row["Title"]] == [
            test.id for test in suite.tests
        ]
        assert pygraphviz.AGraph(string=exporters.render(suite, "dot")).number_of_edges() >= len(
            suite.process.flows
        )
        picture = etree.fromstring(exporters.render(suite, "svg").encode())
        assert len(picture.xpath("//*[starts-with(@class, 'flow ')]")) == len(suite.process.flows)


@pytest.mark.parametrize(("folder", "share"), [("bpmn", 0.98), ("xmi", 0.97)])
def test_nearly_every_flow_is_in_a_test_of_a_minimal_suite(folder, share):
    found = [suite for path in FILES if path.parts[-3] == folder for suite in suites(path)]
    tested = sum(len({edge for test in suite.tests for edge in test.edges}) for suite in found)
    assert tested >= share * sum(len(suite.process.flows) for suite in found)
    assert all(suite.optimal for suite in found)


@pytest.mark.parametrize(
    ("listing", "column"),
    [
        ("bpmn/SOURCES.tsv", "sequence_flows"),
        ("xmi/SOURCES.tsv", "control_flows"),
        ("xmi/ea/SOURCES.tsv", "control_flows"),
    ],
)
def test_every_listed_flow_is_read_or_has_a_warning(listing, column):
    for row in csv.DictReader(
        (CORPUS / listing).read_text(encoding="utf-8").splitlines(), delimiter="\t"
    ):
        path = CORPUS / listing.partition("/")[0] / row["file"]
        if path.name not in ARCHIMATE:
            processes = [p for p in read_real(path) if p.origin is not Origin.SCENARIOS]
            read = {flow.id for p in processes for flow in p.flows}
            read |= {w.element for p in processes for w in p.warnings if w.code.endswith("-flow")}
            messages = (
                sum(len(node.sends) for p in processes for node in p.nodes)
                if "larp" in path.name
                else 0
            )
            most = (
                int(row[column])
                + int(row.get("object_flows", 0))
                + path.name.startswith("all-elements")
            )
            assert int(row[column]) <= len(read) + messages <= most, path.name


@pytest.mark.parametrize("name", ARCHIMATE)
def test_archimate_is_no_activity_diagram(name):
    with pytest.raises(core.PriopathError, match="only ArchiMate"):
        converters.read(CORPUS / "xmi" / "ea" / name)


def test_most_juel_and_feel_conditions_are_understood():
    flows = [flow for path in corpus_files("bpmn") for p in read_real(path) for flow in p.flows]
    guarded = [f for f in flows if re.match(r"[$#]\{|=", f.guard) or "feel" in f.language.lower()]
    assert sum(flow.condition is not None for flow in guarded) >= 0.9 * len(guarded) > 300


@pytest.mark.parametrize(
    ("name", "pair"),
    [
        ("hocs-MPAM", ("Flow_0uw7du8", "Flow_0n8o7b8")),
        ("hocs-TO_HOME_SEC", ("Flow_0epr6tu", "Flow_0dcv86t")),
    ],
)
def test_known_impossible_paths(name, pair):
    [suite] = suites(CORPUS / "bpmn" / "camunda7" / f"{name}.bpmn")
    [lost] = [lost for lost in suite.uncovered if lost.requirement.edges == pair]
    assert lost.impossible
    assert pair[0] in lost.reason


@pytest.mark.parametrize(("limit", "most"), [(60, 815), (34, 1300)])
def test_a_length_limit_on_the_largest_model(limit, most):
    [process] = converters.read(CORPUS / "bpmn" / "camunda7" / "hocs-MPAM.bpmn")
    suite = core.generate(process, max_steps=limit, ignore_guards=True)
    assert not suite.uncovered
    assert max(len(test.edges) for test in suite.tests) <= limit
    assert 815 <= suite.lower_bound <= suite.steps <= most
