from typing import NamedTuple

import pytest
from helpers import priopath


class Run(NamedTuple):
    code: int
    out: str
    said: str


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Run a command line in `tmp_path`."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        done = priopath(*line.split())
        return Run(done.returncode, done.stdout, done.stderr)

    return run
