"""Without `ptl`, a mark never leaves a flow untested. Only the user's own limits may."""

import random
from dataclasses import replace

import pytest
from helpers import SAMPLES
from priopath import converters, core
from priopath.core.model.process import Priority
from priopath.core.model.rules import Rules
from priopath.core.solvers import ALGORITHMS
from random_bpmn import random_bpmn
from shorthand import event


def marked(process, *names):
    flows = (replace(f, priority=Priority.HIGH if f.id in names else None) for f in process.flows)
    return replace(process, flows=tuple(flows))


def flows(suite):
    return {edge for test in suite.tests for edge in test.edges}


@pytest.mark.parametrize("criterion", ["depth", "prime", "nodes"])
@pytest.mark.parametrize("seed", range(10))
def test_a_marked_model_has_every_flow_that_the_lowest_level_has(seed, criterion, tmp_path):
    (tmp_path / "m.bpmn").write_text(random_bpmn(seed, 4))
    [plain] = converters.read(tmp_path / "m.bpmn")
    process = marked(plain, *random.Random(seed).sample(list(plain.flow), 2))
    suite = core.generate(process, criterion=criterion)
    assert flows(suite) == flows(core.generate(process, criterion=criterion, ptl="low"))
    assert (suite.optimal, suite.criteria.ptl_given) == (True, False)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_each_algorithm_adds_the_other_flows_to_the_marked_paths(algorithm):
    [process] = converters.read(SAMPLES / "running-example.bpmn")
    suite, less = (core.generate(process, algorithm=algorithm, ptl=ptl) for ptl in (None, "medium"))
    others = set(suite.requirements) - set(less.requirements)
    assert set(less.requirements) < set(suite.requirements)
    assert {(len(path.edges), path.priority) for path in others} == {(1, Priority.LOW)}
    assert (flows(suite), suite.uncovered) == (process.flow.keys(), ())


def test_a_compensation_handler_is_run_whatever_its_priority(bpmn):
    xml = event("end", "undo", "compensate") + event(
        "boundary", "on", "compensate", attachedToRef="a"
    )
    xml += '<task id="una" isForCompensation="true"/><association sourceRef="on" targetRef="una"/>'
    model = "start > xor1 > a > xor2; xor1 > b > xor2; xor2 > undo; xor2 > end"
    for mark in ("xor1_a", "xor1_b"):
        suite = core.generate(marked(bpmn(model, xml), mark), tdl=1)
        assert "una" in {step.element for test in suite.tests for step in test.script}


@pytest.mark.parametrize("limit", [{"rules": Rules(never=("a",))}, {"max_steps": 2}])
def test_a_path_that_the_users_limits_rule_out_is_forbidden(bpmn, limit):
    suite = core.generate(bpmn("start > xor > a > end; xor > end"), **limit)
    assert {(lost.forbidden, lost.impossible) for lost in suite.uncovered} == {(True, False)}


def test_one_that_the_guards_rule_out_is_not(bpmn):
    process = bpmn("start > xor > a [${n > 1 and n < 0}]; a > end; xor > end [else]")
    suite = core.generate(process, max_steps=2)
    assert {(lost.forbidden, lost.impossible) for lost in suite.uncovered} == {(False, True)}
