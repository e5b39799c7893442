"""Real draw.io and Visio files. Their kinds are model-labelled; a prototype counted the arrows."""

import csv
from collections import Counter
from functools import cache

import pytest
from helpers import CORPUS, needs_corpus
from lxml import etree
from priopath import converters, core, exporters
from priopath.core.errors import ForeignFileError
from priopath.core.model.process import Origin, one_line

pytestmark = [needs_corpus, pytest.mark.slow]


@cache
def drawings(folder, are_processes=True):
    """Each file's row of the list, with its pages. Copies are left out."""
    found = []
    with (CORPUS / folder / "SOURCES.tsv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            if "copy" not in row["kind"] and are_processes != row["kind"].startswith("not-"):
                try:
                    found.append((row, converters.read(CORPUS / folder / row["file"])))
                except ForeignFileError:
                    found.append((row, []))
    return found


def taken(pages):
    return [page for page in pages if page.origin is not Origin.SKETCH]


@pytest.mark.parametrize("folder", ["drawio", "visio"])
def test_the_flows_are_as_many_as_were_counted(folder):
    counted = wrong = 0
    for row, pages in drawings(folder):
        if len(pages) == int(row["process_pages"]):  # or else it is open which were counted
            counted += int(row["arrows"])
            wrong += abs(sum(len(page.flows) for page in pages) - int(row["arrows"]))
    assert wrong < 0.02 * counted


@pytest.mark.parametrize("folder", ["drawio", "visio"])
def test_nearly_every_flow_is_in_a_test_and_each_is_in_the_picture(folder):
    flows = tested = 0
    for page in (page for _, pages in drawings(folder) for page in pages):
        suite = core.generate(page, ptl="low")
        flows += len(page.flows)
        tested += len({edge for test in suite.tests for edge in test.edges})
        picture = etree.fromstring(exporters.render(suite, "svg").encode())
        assert len(picture.xpath("//*[starts-with(@class, 'flow ')]")) == len(page.flows)
    assert tested >= 0.98 * flows > 0


def test_processes_are_told_from_other_diagrams():
    ours = drawings("drawio") + drawings("visio")
    files = drawings("drawio", False) + drawings("visio", False)
    others = [page for _, pages in files for page in pages]
    assert sum(bool(taken(pages)) for _, pages in ours) >= 0.9 * len(ours)
    assert len(taken(others)) <= 0.1 * len(others)


@pytest.mark.parametrize(
    ("name", "twin"),
    [("B.1.0", "miwg-tools/adonis-B.1.0-export"), ("C.1.0", "miwg-reference/C.1.0")],
)
def test_a_visio_drawing_has_the_flows_of_its_bpmn_twin(name, twin):
    def flows(path):
        return Counter(
            tuple(one_line(each.name) for each in (p.node[f.source], f, p.node[f.target]))
            for p in converters.read(CORPUS / path)
            for f in p.flows
        )

    assert flows(f"visio/bpmn-miwg-test-suite--{name}.vsdx") == flows(f"bpmn/{twin}.bpmn")
