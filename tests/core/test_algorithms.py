"""The paper's algorithms, criteria and metrics."""

import csv
import json

import pytest
from helpers import SAMPLES, as_process, generated, priopath, random_graph, refusal, runs, size
from priopath import converters, core
from priopath.core.solvers import ALGORITHMS

PATH = SAMPLES / "running-example.bpmn"
[EXAMPLE] = converters.read(PATH)


def test_ppt_gives_the_papers_sizes():
    sizes = [
        size(core.generate(EXAMPLE, tdl=tdl, ptl=ptl, algorithm="ppt"))
        for tdl in (1, 2)
        for ptl in ("high", "medium", "low")
    ]
    assert sizes == [(17, 2), (19, 2), (32, 3), (25, 3), (30, 3), (61, 6)]


def test_pct_ignores_priority_and_dct_drops_the_tests_without_any():
    everything, high = (core.generate(EXAMPLE, ptl=ptl, algorithm="pct") for ptl in ("low", "high"))
    assert runs(high) == runs(everything)
    reduced = core.generate(EXAMPLE, ptl="high", algorithm="dct")
    assert runs(reduced) == [
        run for run in runs(high) if {"e11", "e13", "e14", "e16"} & set(run.split())
    ]


@pytest.mark.parametrize("algorithm", ["bf", "sc", "pg"])
def test_the_sequence_conversion_keeps_priority_paths_whole(algorithm):
    suite = core.generate(EXAMPLE, tdl=1, ptl="medium", algorithm=algorithm, conversion="sequence")
    assert all(
        any(path in run for run in runs(suite)) for path in ("e11 e13 e16", "e11 e14", "e3 e6")
    )


def test_every_algorithm_runs_forks_and_no_two_are_the_same():
    processes = [converters.read(path)[0] for path in sorted(SAMPLES.glob("*.bpmn"))]
    processes += [as_process(random_graph(seed, inner=14, extra=6)) for seed in range(12)]
    results = {
        name: tuple(
            tuple(runs(core.generate(p, tdl=tdl, ptl="high", algorithm=name)))
            for p in processes
            for tdl in (1, 2)
        )
        for name in ALGORITHMS
    }
    assert len(set(results.values())) == len(ALGORITHMS)


def test_edge_pairs_prime_paths_and_nodes(tmp_path):
    pairs = ["12", "23", "28", "34", "35", "43", "56", "57", "67", "72"]
    edges = [{"id": pair, "source": pair[0], "target": pair[1]} for pair in pairs]
    (tmp_path / "g.json").write_text(
        json.dumps({"nodes": [{"id": n} for n in "12345678"], "edges": edges})
    )
    [process] = converters.read(tmp_path / "g.json")
    suites = [core.generate(process, criterion=name) for name in ("depth", "prime", "nodes")]
    assert [len(suite.requirements) for suite in suites] == [14, 19, 8]
    assert all(suite.optimal and not suite.uncovered for suite in suites)
    assert runs(suites[2]) == ["12 23 34 43 35 56 67 72 28"]


def test_collapse_counts_depth_in_decisions(bpmn):
    process = bpmn("start > xor1 > a > xor2 > m > xor3 > c > end; xor1 > b > xor2; xor3 > d > end")
    assert [len(core.generate(process, collapse=collapse).tests) for collapse in (False, True)] == [
        2,
        4,
    ]


def test_collapse_stops_in_a_loop_with_no_exit(bpmn):
    suite = core.generate(bpmn("start > a > end; z > b > c > b"), collapse=True)
    assert [lost.requirement.edges for lost in suite.uncovered] == [("z_b", "b_c", "c_b")]


@pytest.mark.slow
def test_ppt_refuses_where_the_paths_are_too_many(bpmn_file):
    path = bpmn_file(
        ";".join(
            ["start > xor0", *(f"xor{i} > {s}{i} > xor{i + 1}" for i in range(30) for s in "ab")]
        )
    )
    assert "end-to-end path" in refusal(
        priopath("generate", path, "--algorithm", "ppt", "--out", "-")
    )
    rows = json.loads(priopath("compare", path, PATH, "--format", "json").stdout)["algorithms"]
    assert {(row["algorithm"], row["refused"]) for row in rows if row["refused"]} == {("ppt", 1)}
    assert {row["processes"] for row in rows} == {1}


def test_the_metrics_of_the_papers_first_suite():
    # Its two tests are 1 2 4 11 13 16 18 20 21 and 1 2 4 11 14 19 20 21.
    assert list(generated(PATH, "--tdl", "1", "--ptl", "high")[0]["metrics"].values()) == [
        *(2, 17, 5, 5, 11, 4, 4, 15, 9),
        *(52.38, 29.41, 23.53, 29.41, 23.53, 9),
    ]


def test_compare_in_each_layout():
    command = "compare", PATH, "--ptl", "medium"
    rows = list(csv.DictReader(priopath(*command, "--format", "csv").stdout.splitlines()))
    assert [row["algorithm"] for row in rows] == list(ALGORITHMS)
    assert rows[0]["steps"] == "30"
    assert "| optimal | 3 | 30 |" in priopath(*command, "--format", "markdown").stdout
    assert priopath("compare", PATH).stdout.split()[:7] == list(ALGORITHMS)
