"""Models with very many runs get a suite, and a proven one if they are well formed."""

import random

import pytest
from helpers import size
from priopath import core
from priopath.core.semantics import repair
from shorthand import event, inside, services

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("tdl", [1, 2, 3])
def test_wide_and_deep_models_do_not_explode(bpmn, tdl):
    choices = [
        f"and1 > xor{i} > a{i} > xor10{i} > and2; xor{i} > b{i} > xor10{i}" for i in range(25)
    ]
    wide = bpmn(";".join(["start > and1; and2 > z > end", *choices]))
    some = bpmn(";".join(["start > or1; or2 > z > end", *(f"or1 > a{i} > or2" for i in range(16))]))
    looped = bpmn(
        ";".join(
            [
                "start > xor1 > and1; and2 > xor2 > end; xor2 > xor1",
                *(f"and1 > a{i} > and2" for i in range(12)),
            ]
        )
    )
    xml, flows = "core", ["start > s19 > end"]
    for i in range(20):
        held = (
            [xml, event("boundary", f"b{i - 1}", "timer", attachedToRef=f"s{i - 1}")]
            if i
            else [xml]
        )
        xml = inside(f"s{i}", event("start", f"i{i}"), *held, event("end", f"o{i}"))
        flows.append(
            f"i{i} > {f's{i - 1}' if i else 'core'} > o{i}; "
            f"b{i} > {f'o{i + 1}' if i < 19 else 'end'}"
        )
    nested = bpmn(";".join(flows), xml + event("boundary", "b19", "timer", attachedToRef="s19"))
    suites = [core.generate(process, tdl=tdl) for process in (wide, some, looped, nested)]
    assert [len(suite.tests) for suite in suites] == [2, 1, 1, 21]
    assert all(suite.optimal and not suite.uncovered for suite in suites)
    assert size(suites[1]) == (35, 1)


@pytest.mark.parametrize("tdl", [1, 2, 3])
def test_nor_do_non_interrupting_events_on_nested_sub_processes(bpmn, tdl):
    xml, flows = '<task id="s0"/>', ["start > s20 > end"]
    for i in range(20):
        extra = event("boundary", f"b{i}", "timer", attachedToRef=f"s{i}", cancelActivity="false")
        ends = event("end", f"o{i}"), event("end", f"z{i}")
        xml = inside(f"s{i + 1}", event("start", f"i{i}"), xml, extra, *ends)
        flows.append(f"i{i} > s{i} > o{i}; b{i} > z{i}")
    suite = core.generate(bpmn(";".join(flows), xml), tdl=tdl)
    assert (size(suite), suite.optimal, suite.uncovered) == ((62, 1), True, ())


def test_the_tokens_of_events_on_held_tasks_do_not_pile_up(bpmn):
    xml, flows = "", ["start > s0; s20 > end"]
    for i in range(20):
        xml += inside(f"s{i}", event("start", f"i{i}"), services(f"x{i}"), event("end", f"o{i}"))
        xml += event("boundary", f"b{i}", "timer", attachedToRef=f"s{i}", cancelActivity="false")
        flows.append(f"s{i} > s{i + 1}; i{i} > x{i} > o{i}; b{i} > remind{i} > end{i}")
    suite = core.generate(bpmn(";".join(flows), xml))
    assert (len(suite.tests), suite.optimal, suite.uncovered) == (1, True, ())


def test_a_wide_inclusive_split_before_a_choice_at_depth_three(bpmn):
    branches = [f"or1 > a{i} > or2" for i in range(22)]
    process = bpmn(";".join(["start > or1; or2 > xor > end1; xor > end2", *branches]))
    suite = core.generate(process, tdl=3)
    assert (size(suite), suite.optimal, suite.uncovered) == ((94, 2), True, ())


def with_exits(gateway, is_guarded, branches=25, exits=4):
    """The flows of a split whose branches each have some paths to the end `stop`."""
    flows = []
    for branch in range(branches):
        before, guard = f"{gateway}1", f"go{branch}" if gateway == "or" else ""
        for number in range(exits):
            task, choice = f"t{branch}n{number}", f"xor{branch + 1}{number}"
            flows += [(f"{before} > {task}", guard), (f"{task} > {choice}", "")]
            before, guard = choice, f"ok{branch}n{number}"
            flows.append((f"{choice} > stop", f"!{guard}"))
        flows.append((f"{before} > {gateway}2", guard))
    return [f"{flow} [${{{guard}}}]" if guard and is_guarded else flow for flow, guard in flows]


@pytest.mark.parametrize("is_guarded", [False, True])
@pytest.mark.parametrize("gateway", ["and", "or"])
@pytest.mark.parametrize("trigger", ["terminate", "error"])
def test_races_do_not_multiply_states_even_in_a_loop(bpmn, trigger, gateway, is_guarded):
    loop = f"start > xor1 > {gateway}1; {gateway}2 > z > xor2 > end; xor2 > xor1"
    process = bpmn(
        ";".join([loop, *with_exits(gateway, is_guarded)]), event("end", "stop", trigger)
    )
    suite = core.generate(process)
    assert (len(suite.tests), suite.optimal, suite.uncovered) == (101, True, ())
    assert not suite.process.warnings


def tangle(seed, tasks=14):
    """A menu of tasks that each fork, some back to the menu, so that tokens breed everywhere."""
    rng = random.Random(seed)
    flows = ["start > xor > end"]
    for number in range(tasks):
        others = rng.sample([f"t{other}" for other in range(tasks) if other != number], 2)
        targets = [*others, "xor", "end"] if number % 3 == 0 else ["xor"]
        flows += [f"xor > t{number}", *(f"t{number} > {target}" for target in targets)]
    return ";".join(flows)


def test_a_tangle_of_forks_in_loops_gets_a_suite_that_is_not_proven(bpmn):
    suite = core.generate(bpmn(tangle(1)))
    tested = {edge for test in suite.tests for edge in test.edges}
    explained = {edge for gap in suite.uncovered for edge in gap.requirement.edges}
    assert tested | explained == set(suite.process.flow)
    assert len(tested) > 0.9 * len(suite.process.flow)
    assert not suite.optimal
    assert len(tested) <= suite.lower_bound < suite.steps
    assert all(gap.reason for gap in suite.uncovered)


def test_a_tangle_with_a_wide_menu_gets_a_suite_of_bounded_size(bpmn):
    suite = core.generate(bpmn(tangle(2, tasks=100)))
    covered = len(suite.requirements) - len(suite.uncovered)
    assert 2000 < covered < 6000 < len(suite.requirements)
    assert len({edge for test in suite.tests for edge in test.edges}) == len(suite.process.flow)


def test_a_search_keeps_on_for_as_long_as_it_comes_closer(bpmn, monkeypatch):
    """Each fork doubles the tokens, so the one run is far longer than the model."""
    forks = [f"t{n} > a{n} > t{n + 1}; t{n} > b{n} > t{n + 1}" for n in range(8)]
    process = bpmn(";".join(["start > t0; t8 > end", *forks]))
    monkeypatch.setattr(repair, "state_limit", lambda size: 0)
    suite = core.generate(process)
    assert (size(suite), suite.uncovered) == ((1277, 1), ())
