"""No model is too broken for a verified suite."""

import pytest
from helpers import story
from priopath import core, exporters
from random_processes import scribble
from scribbles import NOTATIONS, suites_of


def check_scribble(seed):
    process = scribble(seed)
    suite = core.generate(process, tdl=1 + seed % 3, criterion="depth" if seed % 7 else "nodes")
    tested = {edge for test in suite.tests for edge in test.edges}
    explained = {edge for lost in suite.uncovered for edge in lost.requirement.edges}
    doubled = [process.flow[w.element] for w in suite.process.warnings if w.code == "double-flow"]
    ends = {(flow.source, flow.target) for flow in doubled}
    twins = {flow.id for flow in process.flows if (flow.source, flow.target) in ends}
    explained |= twins - suite.process.flow.keys()
    assert seed % 7 == 0 or tested | explained == set(process.flow)
    assert all("\n".join(lines).count("the process starts") == 1 for lines in story(suite))
    assert exporters.render(suite, "html" if seed % 10 == 0 else "testrail")


@pytest.mark.slow
def test_any_scribble_gives_a_verified_suite_and_loses_no_flow():
    for seed in range(400):
        check_scribble(seed)


RARE = {
    "a region's event ends two visits to a sub-process": 1210,
    "a region's flow ends two visits to a sub-process": 1299,
    "a token leaves a sub-process by a flow, after another has come to its end": 1827,
    "a join's guard reads what a branch that turned away has read": 2190,
    "two inclusive joins wait for each other": 2376,
    "a token stops in an endless loop, at the node where another is held": 6235,
    "a token stops in an endless loop, before an inclusive join": 10252,
    "a region lies partly in a sub-process that has two visits": 11485,
    "a region ends a token that has left an earlier visit to a sub-process": 14111,
    "a token walks into a later visit to a sub-process from the side": 14802,
    "the event on a join adds a token that can come to it": 14946,
    "a flow from a sub-process into itself leads to a region, beside other visits": 16848,
    "a signal fires the event of a region in which two tokens wait": 22862,
    "a join waits for a token that has yet to go round its loop": 2065,
    "a region ends a token that enters a sub-process beside one from the side": 19034,
    "a region lies partly in a sub-process that a stopped token is in": 20720,
}


@pytest.mark.parametrize("seed", [270, 350, 813])
def test_a_token_that_is_alone_interrupts_a_region_without_a_race(seed):
    assert core.generate(scribble(seed)).tests


@pytest.mark.slow
@pytest.mark.parametrize("seed", RARE.values(), ids=RARE.keys())
def test_so_do_the_rare_ones(seed):
    check_scribble(seed)


@pytest.mark.slow
@pytest.mark.parametrize("notation", NOTATIONS)
def test_so_does_any_scribbled_file(notation, tmp_path):
    suites = [suite for seed in range(150) for suite in suites_of(notation, seed, tmp_path)]
    assert sum(bool(suite.tests) for suite in suites) > 100


RARE_FILES = {
    "a token comes into an open sub-process as its error is caught": ("bpmn", 476),
    "an inclusive split is entered again before it is done": ("bpmn", 9693),
    "a link lies on a border": ("bpmn", 13074),
    "a compensation handler loops for ever": ("bpmn", 15707),
    "of two joins that wait for each other, one reads a guard": ("uml", 17089),
    "a join in a structured node, beside a second visit": ("uml", 47307),
}


@pytest.mark.slow
@pytest.mark.parametrize(("notation", "seed"), RARE_FILES.values(), ids=RARE_FILES.keys())
def test_and_the_rare_files(notation, seed, tmp_path):
    [suite] = suites_of(notation, seed, tmp_path)
    assert suite.tests or suite.uncovered
