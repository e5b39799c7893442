"""Required paths that are too many to list."""

import json

import pytest
from helpers import as_process, priopath, random_graph
from priopath import core
from priopath.core.planning import paths


def choices(count):
    steps = [f"xor{n} > a{n} > m{n}; xor{n} > b{n} > m{n} > xor{n + 1}" for n in range(count)]
    return ";".join(["start > xor0", *steps, f"xor{count} > end"])


def required(suite):
    return {each.edges for each in suite.requirements}


def prime_paths(edges):
    """By the definition: the simple paths that lie in no other."""
    simple = [(name,) for name in edges]
    for path in simple:
        nodes = [edges[path[0]][0], *(edges[name][1] for name in path)]
        for name, (source, target, _) in edges.items():
            if nodes[0] != nodes[-1] == source and target not in nodes[1:]:
                simple.append((*path, name))
    return set(simple) - {part for path in simple for part in (path[1:], path[:-1])}


@pytest.mark.parametrize("seed", range(25))
def test_a_sample_holds_real_paths_and_all_pairs(seed, monkeypatch):
    edges = random_graph(seed, inner=7, extra=8)
    process = as_process(edges)
    asked = [{"criterion": "prime"}, {"tdl": 5}]
    whole = [required(core.generate(process, ptl="low", **options)) for options in asked]
    assert whole[0] == prime_paths(edges)
    pairs = required(core.generate(process, ptl="low"))
    ends = len(edges.keys() - {pair[0] for pair in pairs})
    monkeypatch.setattr(paths, "SAMPLE_PATHS", 3)
    for options, every in zip(asked, whole, strict=True):
        monkeypatch.setattr(paths, "MAX_PATHS", len(pairs) + ends - 5 * len(edges))
        suite = core.generate(process, ptl="low", **options)
        if not suite.criteria.sampled:
            assert required(suite) == every
            continue
        if "tdl" in options:  # a path that an end cuts short is listed only as part of a longer one
            every.update([path[start:] for path in every for start in range(len(path))])
        assert pairs <= required(suite) <= pairs | every
        assert required(suite) & every
        assert {edge for test in suite.tests for edge in test.edges} == set(edges)
        assert (suite.optimal, suite.uncovered) == (False, ())


@pytest.mark.parametrize("options", [("--criterion", "prime"), ("--tdl", "60")])
def test_every_output_says_that_the_suite_is_for_a_sample(
    options, bpmn_file, tmp_path, monkeypatch
):
    monkeypatch.setattr(paths, "SAMPLE_PATHS", 20)
    model, out = bpmn_file(choices(20), name="m.bpmn"), tmp_path / "out"
    command = "generate", model, *options, "--format", "json,html,gherkin", "--out", out
    done = priopath(*command)
    assert done.returncode == 0
    said = done.stdout + done.stderr
    assert "too many or too long to list" in said
    for text in (said, (out / "m.html").read_text("utf-8")):
        assert "incomplete, as the required paths are too many" in text
        assert "proven minimal" not in text
        assert "Every required path" not in text
    assert "Covers only a sample of" in (out / "m.feature").read_text("utf-8")
    [suite] = json.loads((out / "m.json").read_text("utf-8"))["processes"]
    assert (suite["criteria"]["sampled"], suite["optimal"]) == (True, False)
    assert len({edge for test in suite["tests"] for edge in test["edges"]}) == len(suite["edges"])

    again = priopath(*command, "--strict")
    assert (again.returncode, "1 incomplete suite" in again.stderr) == (1, True)
    assert json.loads((out / "m.json").read_text("utf-8"))["processes"] == [suite]

    passed = "".join(f'<testcase name="{test["id"]}"/>' for test in suite["tests"])
    (tmp_path / "junit.xml").write_text(f"<testsuite>{passed}</testsuite>")
    judged = priopath("coverage", out / "m.json", tmp_path / "junit.xml", "--out", out)
    assert "only a sample of the required paths" in judged.stdout + judged.stderr


def test_an_edit_keeps_most_of_the_sample(bpmn, monkeypatch):
    monkeypatch.setattr(paths, "SAMPLE_PATHS", 40)
    before = core.generate(bpmn(choices(20)), criterion="prime")
    after = core.generate(bpmn(choices(20).replace("m7 > xor8", "m7 > more > xor8")), keep=before)
    assert not after.changes.dropped
    assert len(after.changes.added) <= 5


def test_a_long_chain_has_one_prime_path(bpmn):
    chain = " > ".join(["start", *(f"t{n}" for n in range(400)), "end"])
    suite = core.generate(bpmn(chain), criterion="prime")
    assert (len(suite.requirements), suite.optimal) == (1, True)


def test_a_budget_proves_nothing_of_a_sample(bpmn, monkeypatch):
    monkeypatch.setattr(paths, "SAMPLE_PATHS", 5)
    suite = core.generate(bpmn(choices(20)), criterion="prime", budget="100")
    assert not suite.spending.is_optimal


def test_an_algorithm_that_needs_all_paths_refuses(bpmn_file):
    done = priopath("compare", bpmn_file(choices(20)), "--tdl", 60, "--algorithm", "optimal,pct")
    assert "pct cannot finish" in done.stderr
    assert "its figures are for a sample" in done.stderr
