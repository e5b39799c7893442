"""Real engines agree with the tests of random models."""

import pytest
from judge import judge, write_models
from priopath import converters, core
from priopath.exporters.engines.events import has_race
from random_bpmn import BLOCKS

pytestmark = pytest.mark.engine


def failures_among(folder, engine, count, without=()):
    blocks = tuple(block for block in BLOCKS if block not in without)
    write_models(folder, engine, range(count), blocks=blocks)
    found = judge(folder, engine)
    assert len({model for model, _ in found}) > 0.9 * count  # a few have no run that can finish
    assert list(found.values()).count("") > count
    return {test: failure for test, failure in found.items() if failure}


@pytest.mark.parametrize(("engine", "count"), [("camunda7", 120), ("operaton", 30)])
def test_the_engine_does_what_the_scripts_say(engine, count, tmp_path):
    assert failures_among(tmp_path / "models", engine, count) == {}


def test_flowable_does_too_but_for_races_and_its_own_faults(tmp_path):
    """docs/development/engine-tests.md lists the faults, in compensation and sub-processes."""
    failed = failures_among(tmp_path / "models", "flowable", 40, ("undo", "transaction", "sub"))
    for (model, test_id), failure in failed.items():
        suite = core.generate(converters.read(model)[0])
        races = [test.id for test in suite.tests if has_race(suite.process, test)]
        assert test_id in races, (model, failure)
