"""`core.generate_all`: several processes in one run, from the library."""

import json
from dataclasses import replace

import pytest
from helpers import priopath, runs, warned
from priopath import converters, core, exporters
from priopath.core.model.marks import Sheet, SheetRow
from priopath.core.model.process import Priority
from priopath.core.model.rules import Rules, Scenario
from priopath.core.model.suite import Criteria

CALL = '<callActivity id="call" name="call" calledElement="inner"/>'


def test_the_library_writes_what_the_command_does(bpmn_file, tmp_path):
    models = [
        bpmn_file("start > xor > a > end; xor > end"),
        bpmn_file("start > xor > b > end; xor > end"),
    ]
    sheet, rules, old = (tmp_path / name for name in ("sheet.csv", "rules.toml", "old.json"))
    sheet.write_text("id,priority\nxor_a,high\nnowhere,low\n")
    rules.write_text('never = ["b"]')
    old.write_text(priopath("generate", models[0], "--format", "json", "--out", "-").stdout)
    run = core.generate_all(
        [process for model in models for process in converters.read(model)],
        sheets=[converters.read_sheet(sheet)],
        rules=converters.read_rules(rules),
        keep=converters.read_suites(old),
        tdl=1,
    )
    options = "--priorities", sheet, "--rules", rules, "--keep", old, "--tdl", 1
    done = priopath("generate", *models, *options, "--format", "json", "--out", "-")
    written = json.loads(done.stdout)
    for process in written["processes"]:  # only the command knows the names of these files
        assert set(process.pop("inputs")) == {"sheets", "rules"}
    assert written == json.loads(exporters.render(run.suites, "json"))
    first, second = run.suites
    assert (len(first.changes.kept), warned(first)) == (2, [("unknown-id", "nowhere")])
    assert (runs(second), len(second.changes.added)) == (["start_xor xor_end"], 1)


def test_a_process_that_fails_stops_no_other_and_leaves_its_stored_suite_unused(bpmn):
    broken, sound = bpmn("start > a > b > end"), bpmn("start > c > end")
    stored = [core.generate(broken), core.generate(sound)]
    backward = Rules(scenarios=(Scenario("Backward", ("b", "a")),))
    run = core.generate_all([broken, sound], rules=backward, keep=stored)
    [error] = run.errors
    assert 'the scenario "Backward" cannot be run' in str(error)
    assert (list(run.by_position), run.unused) == ([1], stored[:1])


def test_a_process_that_is_not_asked_for_still_serves_as_a_callee(bpmn):
    callee = replace(bpmn("start > a > end"), id="inner")
    run = core.generate_all([callee, bpmn("start > call > end", CALL)], only="p", expand_calls=True)
    [suite] = run.suites
    assert runs(suite) == ["start_call call/start_a call/a_end call_end"]


FORK = "start > xor > a > end; xor > b > end"
MARKED = Sheet("sheet.csv", (SheetRow(2, "xor_a", "", {"priority": Priority.HIGH}),), ())


def rerun(process, first, **options):
    [old] = core.generate_all([process], sheets=[MARKED], **first).suites
    return old, core.generate_all([process], sheets=[MARKED], keep=[old], **options)


def test_a_kept_suite_remembers_four_options(bpmn):
    first = {"tdl": 3, "ptl": "high", "algorithm": "ppt", "criterion": "prime", "max_steps": 9}
    old, run = rerun(bpmn(FORK), first, tdl=None)
    assert run.suites[0].criteria == replace(old.criteria, max_steps=None)
    _, run = rerun(bpmn(FORK), first, start_over="always")
    assert run.suites[0].criteria == Criteria(ptl=Priority.MEDIUM, ptl_given=False)


@pytest.mark.parametrize(
    ("level", "was_given", "options", "starts_over", "is_given"),
    [
        ("medium", False, {}, False, False),
        ("medium", False, {"tdl": 2, "algorithm": "Optimal"}, False, False),
        ("medium", False, {"tdl": 3}, True, False),
        ("medium", False, {"ptl": "medium"}, True, True),
        ("medium", None, {"ptl": "medium"}, False, True),
        ("medium", None, {}, False, False),
        ("high", None, {}, False, True),
        ("high", True, {"criterion": "nodes"}, True, True),
        ("high", True, {"ptl": "low"}, True, True),
    ],
)
def test_other_criteria_start_over(bpmn, level, was_given, options, starts_over, is_given):
    process = bpmn(FORK)
    [old] = core.generate_all([process], sheets=[MARKED], ptl=level).suites
    old = replace(old, criteria=replace(old.criteria, ptl_given=was_given))
    run = core.generate_all(
        [process], sheets=[MARKED], keep=[old], start_over="if the criteria differ", **options
    )
    [new] = run.suites
    assert (run.started_over, run.unused) == ([old] if starts_over else [], [])
    assert (new.changes is None, new.criteria.ptl_given) == (starts_over, is_given)


def test_a_run_that_finds_none_of_its_processes_in_the_stored_suites_is_a_first_run(bpmn):
    other = core.generate(replace(bpmn("start > z > done"), id="other", source="z.bpmn"))
    run = core.generate_all([bpmn(FORK)], keep=[other], start_over="if the criteria differ")
    assert (run.suites[0].changes, run.unused) == (None, [other])


def test_rows_and_rules_may_be_meant_for_a_suite_beside_the_run(bpmn):
    beside = core.generate(bpmn(FORK))
    run = core.generate_all(
        [bpmn("start > z > end")], sheets=[MARKED], rules=Rules(never=("b",)), beside=[beside]
    )
    assert (warned(run.suites[0]), run.errors, run.unused) == ([], [], [])


def test_a_kept_test_without_a_title_gets_its_scenario_back(bpmn):
    process, rules = bpmn(FORK), Rules(scenarios=(Scenario("By b", ("b",)),))
    old = core.generate(process, rules=rules)
    untitled = replace(old, tests=tuple(replace(test, title="") for test in old.tests))
    assert core.generate(process, rules=rules, keep=untitled).tests == old.tests
