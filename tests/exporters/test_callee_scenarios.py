"""Scenarios that run through calls work with a driver like any others."""

import bdd
import pytest
from helpers import priopath
from priopath import converters, core
from systems import random_system, shop, write


@pytest.mark.parametrize("runner", bdd.RUNNERS)
def test_a_driver_that_follows_the_scripts_passes(runner, tmp_path):
    models, out = write(tmp_path / "models", shop() | random_system(10)), tmp_path / "features"
    done = priopath("generate", models, "--end-to-end", "--format", runner, "--out", out)
    assert done.returncode == 0, done.stderr
    processes = [each for file in sorted(models.iterdir()) for each in converters.read(file)]
    bdd.replay(out, core.generate_all(processes, end_to_end=True).suites)
    result = bdd.run(runner, out)
    assert result.code == 0, result.output
