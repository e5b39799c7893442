"""The models with which the docstrings of the semantics explain themselves."""

import pytest
from helpers import runs, warned
from priopath import core
from shorthand import IN, OUT, event, inside, scripts, services, timer

STOP = event("end", "stop", "terminate")
SUB = inside("sub", IN, "a", "b", OUT) + timer("boundary", "late", "P1D", attachedToRef="sub")

EXAMPLES = {
    "token_game: both branches begin in the macro-step of the start": (
        ("start > and > a > end1; and > b > end2", ""),
        ["start [a b] | a > end1 [b] | b > end2 []"],
    ),
    "macro_steps: the winner of a race is deferred": (
        ("start > and > a > stop; and > b > c > end", STOP),
        ["start [a b] | b [a c] | c > end [a] | a > stop []"],
    ),
    "macro_steps: a committed macro-step cannot cancel": (
        ("start > and > a > end; and > stop", STOP),
        ["start > stop []"],
    ),
    "or_joins: a join fires in the macro-step that bypasses it": (
        ("start > and > or > end1; and > a > xor > or; xor > end2", ""),
        ["start [a] | a > end1 []", "start [a] | a > end2 end1 []"],
    ),
    "subscriptions: an event on a scope fires at its first chance": (
        ("start > sub > end1; in > a > b > out; late > end2", SUB),
        ["start [a] | a [b] | b > out end1 []", "start [a] | late@a > end2 []"],
    ),
    "loops: a test stops in the final iteration": (
        ("start > a > b > a", ""),
        ["start [a] | a [b] | b [a]"],
    ),
    "repair: a join that never fires becomes a merge": (
        ("start > xor > a > and > end; xor > b > and", ""),
        ["start [a] | a > end []", "start [b] | b > end []"],
    ),
}


@pytest.mark.parametrize(("model", "expected"), EXAMPLES.values(), ids=EXAMPLES.keys())
def test_an_example_has_the_scripts_that_its_docstring_describes(bpmn, model, expected):
    assert scripts(core.generate(bpmn(*model))) == expected


def test_all_branches_begin_before_an_automatic_task_completes(bpmn):
    suite = core.generate(bpmn("start > and > x > a; and > b", services("x")))
    assert runs(suite) == ["start_and and_x and_b x_a"]


def test_an_or_join_in_a_loop_does_not_wait_for_the_next_round(bpmn):
    flows = "start > xor1 > or1 > a > or2 > xor2 > end; or1 > b > or2; xor2 > xor1"
    suite = core.generate(bpmn(flows))
    assert (warned(suite), suite.uncovered) == ([], ())
