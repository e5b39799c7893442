"""`core.generate_all`: several processes in one run, from the library."""

import json
from dataclasses import replace

from helpers import priopath, runs, warned
from priopath import converters, core, exporters
from priopath.core.model.rules import Rules, Scenario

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
    assert json.loads(done.stdout) == json.loads(exporters.render(run.suites, "json"))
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
