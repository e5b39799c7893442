"""A run with no edit keeps every test, also where several tokens pass one node."""

from dataclasses import replace

import pytest
import scribbles
from priopath import converters, core, exporters
from priopath.core.model.rules import Rules
from random_data_models import random_data_model

# In each of these, several walks take the flows of one script.
LOOKALIKES = [
    ("bpmn", seed) for seed in (10, 76, 88, 211, 226, 231, 338, 364, 425, 442, 693, 835, 2698)
]
LOOKALIKES += [("uml", seed) for seed in (139, 263, 460)]


def stored(suite, folder):
    path = folder / "suite.json"
    path.write_text(exporters.render(suite, "json"), "utf-8")
    return converters.read_suites(path)[0]


def cases(suite):
    return {test.id: (test.revision, test.script, test.covers) for test in suite.tests}


def assert_rerun_keeps_all(notation, seed, folder):
    suites = scribbles.suites_of(notation, seed, folder)
    for suite in suites:
        [process] = converters.read(folder / f"scribble.{notation}")
        again = core.generate(process, keep=stored(suite, folder))
        assert set(again.changes.kept) == set(cases(suite)), seed
        assert cases(again).keys() == cases(suite).keys(), seed
        assert [t.script for t in again.tests] == [t.script for t in suite.tests], seed


@pytest.mark.parametrize(("notation", "seed"), LOOKALIKES)
def test_a_test_is_not_taken_for_another_with_its_flows(notation, seed, tmp_path):
    assert_rerun_keeps_all(notation, seed, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("notation", scribbles.NOTATIONS)
def test_a_second_run_keeps_every_test_of_a_scribble(notation, tmp_path):
    for seed in range(200):
        assert_rerun_keeps_all(notation, seed, tmp_path)


@pytest.mark.parametrize("seed", [76, 88, 211, 231, 425])
def test_tests_that_the_solver_would_not_choose_are_kept_as_well(seed, tmp_path):
    path = tmp_path / "scribble.bpmn"
    path.write_text(scribbles.bpmn(seed), "utf-8")
    [process] = converters.read(path)
    suite = core.generate(process, tdl=3, algorithm="bf")
    suite = replace(suite, criteria=replace(suite.criteria, algorithm="optimal"))
    again = core.generate(process, keep=stored(suite, tmp_path))
    assert cases(again) == cases(suite)


def test_the_values_that_kill_mutants_are_kept(tmp_path):
    path = tmp_path / "data.bpmn"
    path.write_text(random_data_model(88), "utf-8")
    [process], options = (
        converters.read(path),
        {"conditions": True, "rules": Rules(fixed=("n", "m"))},
    )
    suite = core.generate(process, **options)
    assert cases(core.generate(process, keep=stored(suite, tmp_path), **options)) == cases(suite)
