"""A test's priority, a depth for each priority, and the happy path."""

import json
import random
from dataclasses import replace
from itertools import combinations

import pytest
from helpers import SAMPLES, as_process, bpmn_text, priopath, random_graph, refusal
from priopath import converters, core, exporters
from priopath.core.model.process import RANK, Priority
from priopath.core.solvers import ALGORITHMS
from random_bpmn import random_bpmn

CLAIM = SAMPLES / "insurance-claim.bpmn"


def read(tmp_path, text):
    (tmp_path / "m.bpmn").write_text(text)
    return converters.read(tmp_path / "m.bpmn")[0]


def marked(process, seed):
    rng = random.Random(seed)
    flows = (replace(flow, priority=rng.choice(list(Priority))) for flow in process.flows)
    return replace(process, flows=tuple(flows))


def named(process, **names):
    return replace(
        process,
        nodes=tuple(replace(n, name=names.get(n.id, n.name)) for n in process.nodes),
        flows=tuple(replace(f, name=names.get(f.id, f.name)) for f in process.flows),
    )


@pytest.mark.parametrize("seed", range(40))
def test_no_test_is_needless_for_the_paths_of_its_priority(seed):
    process = marked(as_process(random_graph(seed, 6, 8)), seed)
    suite = core.generate(process, ptl="low", max_steps=7)
    seen = set()
    for test in suite.tests:
        new = [suite.requirements[at].priority for at in set(test.covers) - seen]
        assert not new or test.priority is min(new, key=RANK.get)
        seen.update(test.covers)
        if new and test.priority is not Priority.LOW:
            others = [
                t for t in suite.tests if t != test and RANK[t.priority] <= RANK[test.priority]
            ]
            alone = set(test.covers).difference(*(other.covers for other in others))
            assert test.priority in {suite.requirements[at].priority for at in alone}
    again = core.generate(process, ptl="low", max_steps=7, keep=suite)
    assert again.tests == suite.tests


def walks(process, firsts, length):
    """All ways on from some flows, up to a length or an end."""
    found = [(flow,) for flow in firsts]
    for _ in range(length - 1):
        longer = []
        for path in found:
            onward = process.outgoing[process.flow[path[-1]].target]
            longer += [(*path, flow.id) for flow in onward] or [path]
        found = longer
    return found


def holds(run, path):
    return any(run[at : at + len(path)] == path for at in range(len(run)))


@pytest.mark.parametrize("seed", range(60))
def test_a_depth_for_each_priority_gives_the_shortest_suite(seed):
    rng = random.Random(seed)
    process = marked(as_process(random_graph(seed, 3, 2)), seed)
    depths = {level: rng.randint(1, 3) for level in rng.sample(list(Priority), rng.randint(1, 3))}
    suite = core.generate(process, tdl=depths)
    paths = []
    for flow in process.flows:
        paths += walks(process, [flow.id], depths[flow.priority]) if flow.priority in depths else []
    assert all(any(holds(test.edges, path) for test in suite.tests) for path in paths)

    # A breadth-first search, over the paths covered so far and the last flows of the open test
    starts = [flow for n in process.nodes if process.is_start(n) for flow in process.outgoing[n.id]]
    level, seen, length = {(frozenset(), ())}, set(), 0
    while (frozenset(paths), ()) not in level:
        seen |= level
        following = set()
        for done, last in level:
            for flow in process.outgoing[process.flow[last[-1]].target] if last else starts:
                tail = (*last, flow.id)
                now = done.union(path for path in paths if tail[-len(path) :] == path)
                following.add((now, tail[-2:] if process.outgoing[flow.target] else ()))
        level, length = following - seen, length + 1
        assert level
    assert suite.steps == length


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["urgent=3"], 'cannot be "urgent=3"'),
        (["high=0"], 'cannot be "high=0"'),
        (["high=1,high=2"], "names high twice"),
        (["high=3", "--ptl", "high"], "Leave out --ptl"),
        (["high=3", "--criterion", "nodes"], "--criterion nodes"),
        (["high=3", "--algorithm", "ppt"], "Use --algorithm optimal"),
    ],
)
def test_wrong_depths_are_refused(options, words):
    assert words in refusal(priopath("generate", CLAIM, "--tdl", *options))


def test_a_folder_remembers_the_depths_and_the_happy_path(tmp_path):
    def run(*options):
        result = priopath("generate", CLAIM, "--out", tmp_path, *options)
        assert result.returncode == 0, result.stderr
        return json.loads((tmp_path / "insurance-claim.json").read_text())["processes"][0]

    first = run("--tdl", "Low=1, high=3", "--happy-path")
    assert first["criteria"]["tdl"] == 3
    assert first["criteria"]["depths"] == {"high": 3, "low": 1}
    assert [at for at, test in enumerate(first["tests"]) if test.get("smoke")] == [0]
    files = {path: path.read_bytes() for path in tmp_path.glob("insurance*")}
    run()
    assert files == {path: path.read_bytes() for path in files}
    plain = run("--no-happy-path")["tests"]
    assert {t["id"] for t in plain} == {t["id"] for t in first["tests"]}
    assert not any(test.get("smoke") or test["revision"] > 1 for test in plain)
    assert run("--happy-path")["tests"][0]["id"] == first["tests"][0]["id"]
    assert not run("--ptl", "low")["criteria"]["depths"]


@pytest.mark.parametrize(
    ("names", "branch"),
    [
        ({}, "b"),
        ({"end2": "Antrag abgelehnt"}, "a"),
        ({"end1": "Order accepted"}, "a"),
        ({"xor": "In time?", "xor_a": "Yes", "xor_b": "No"}, "a"),
        ({"xor": "Fehler?", "xor_a": "nein", "xor_b": "ja"}, "a"),
        ({"b": "Send refusal"}, "a"),
    ],
)
def test_the_happy_path_follows_the_words_and_else_the_work(names, branch, tmp_path):
    model = "start > t > xor; xor > a > end1; xor > b > c > end2; xor > fix > t"
    suite = core.generate(named(read(tmp_path, bpmn_text(model)), **names), happy_path=True)
    assert suite.tests[0].edges[2] == f"xor_{branch}"
    assert "no-happy-path" not in [hint.code for hint in suite.process.hints]


def test_a_process_that_always_fails_gets_a_hint(tmp_path):
    process = named(read(tmp_path, bpmn_text("start > a > end")), end="Rejected")
    suite = core.generate(process, happy_path=True)
    assert suite.tests[0].smoke
    assert [hint.code for hint in suite.process.hints] == ["no-happy-path"]


@pytest.mark.parametrize("seed", range(28))
def test_each_algorithm_has_one_smoke_test_and_keeps_it(seed, tmp_path):
    process = read(tmp_path, random_bpmn(seed, 4))
    algorithm = list(ALGORITHMS)[seed % len(ALGORITHMS)]
    suite = core.generate(process, happy_path=True, algorithm=algorithm)
    assert [test.smoke for test in suite.tests] == [True] + [False] * (len(suite.tests) - 1)
    assert not any(a.script == b.script for a, b in combinations(suite.tests, 2))
    assert core.generate(process, keep=suite).tests == suite.tests


@pytest.mark.parametrize(
    ("name", "tag"),
    [
        ("gherkin", "@smoke"),
        ("junit", '@Tag("smoke")'),
        ("testrail", "[smoke]"),
        ("xray", "[smoke]"),
    ],
)
def test_the_happy_path_is_tagged(name, tag):
    [process] = converters.read(SAMPLES / "order-fulfilment.bpmn")
    assert exporters.render(core.generate(process, happy_path=True), name).count(tag) == 1
