"""The search that stands in for a reachability graph that is too large, tried on small models."""

import pytest
from priopath import core
from priopath.core.semantics import repair
from shorthand import IN, OUT, event, inside

MODELS = {
    "choices in a loop": ("start > xor1 > a > xor2 > end; xor1 > b > xor2 > c > xor1", ""),
    "a fork": ("start > and1 > xor > a > d > and2 > end; xor > b > d; and1 > c > and2", ""),
    "a race": (
        "start > and > a > xor > stop; xor > end; and > b > c > stop",
        event("end", "stop", "terminate"),
    ),
    "an event on a scope": (
        "start > sub > end1; in > a > out; halt > b > end2",
        inside("sub", IN, "a", OUT) + event("boundary", "halt", "message", attachedToRef="sub"),
    ),
}


@pytest.mark.parametrize("tdl", [1, 2, 3])
@pytest.mark.parametrize("name", MODELS)
def test_a_search_covers_every_path_and_claims_no_false_bound(bpmn, monkeypatch, name, tdl):
    process = bpmn(*MODELS[name])
    listed = core.generate(process, tdl=tdl)
    monkeypatch.setattr(repair, "state_limit", lambda size: 0)
    searched = core.generate(process, tdl=tdl)
    assert (searched.uncovered, searched.process.warnings) == ((), ())
    assert {flow for test in searched.tests for flow in test.edges} == set(process.flow)
    assert searched.lower_bound <= listed.steps <= searched.steps
    assert searched.steps == listed.steps or not searched.optimal
