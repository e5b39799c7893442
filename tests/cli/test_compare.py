"""`compare` gives the figures of the suites that `generate` writes."""

import json

import pytest
from helpers import ROOT, SAMPLES, generated, priopath, refusal
from priopath.core.solvers import ALGORITHMS

EXAMPLE = SAMPLES / "running-example.bpmn"
KINDS = "parallel", "inclusive", "terminate", "guards", "compensation", "signal"


def compared(*args):
    done = priopath("compare", *args, "--format", "json")
    return {row["algorithm"]: row for row in json.loads(done.stdout)["algorithms"]}, done.stderr


@pytest.mark.parametrize(
    "model", [EXAMPLE, *(ROOT / f"tests/golden/{k}/model.bpmn" for k in KINDS)]
)
def test_the_figures_are_those_of_the_generated_suites(model):
    rows, _ = compared(model)
    assert list(rows) == list(ALGORITHMS)
    for name, row in rows.items():
        [suite] = generated(model, "--algorithm", name)
        assert suite["metrics"].items() <= row.items()


def test_a_depth_for_each_priority_leaves_out_the_algorithms_that_have_none():
    rows, said = compared(EXAMPLE, "--tdl", "high=3,low=1")
    [suite] = generated(EXAMPLE, "--tdl", "high=3,low=1")
    assert list(rows) == ["optimal"]
    assert suite["metrics"].items() <= rows["optimal"].items()
    assert "not part of the published ppt" in said
    assert "--tdl cannot be" in refusal(priopath("compare", EXAMPLE, "--tdl", "deep"))
