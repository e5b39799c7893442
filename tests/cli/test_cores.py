"""A run with many models uses all cores, and nothing but its time shows it."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from helpers import SAMPLES, priopath

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="needs two cores on Linux"
)


def project(folder, copies):
    """Copies of one model have the same flows, so their tests compete for ids."""
    for copy in range(copies):
        (folder / str(copy)).mkdir(parents=True)
        for name in "insurance-claim.bpmn", "order-fulfilment.bpmn", "parcel-return.uml":
            shutil.copy(SAMPLES / name, folder / str(copy))
    (folder / "1" / "broken.bpmn").write_text("<definitions")
    (folder / "1" / "notes.txt").write_text("no model")
    return folder


def on_one_core():
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


@pytest.mark.slow
def test_one_core_and_all_cores_give_the_same_bytes(tmp_path):
    def runs(folder, before):
        models = project(folder / "models", copies=5)
        told = [priopath("generate", "models", cwd=folder, preexec_fn=before)]
        edited = models / "2" / "insurance-claim.bpmn"
        edited.write_text(edited.read_text().replace("Check policy", "Check the policy"))
        told.append(priopath("generate", "models", cwd=folder, preexec_fn=before))
        told.append(priopath("check", "models", cwd=folder, preexec_fn=before))
        files = {path.name: path.read_bytes() for path in (folder / "priopath-out").iterdir()}
        return [(each.returncode, each.stdout, each.stderr) for each in told], files

    told, files = runs(tmp_path / "all", None)
    assert (told, files) == runs(tmp_path / "one", on_one_core)
    assert "broken.bpmn" in told[0][2]
    assert sum(name.endswith(".feature") for name in files) == 15


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_no_worker_outlives_a_run_that_is_stopped(tmp_path, stop):
    command = [sys.executable, "-m", "priopath", "generate", project(tmp_path / "models", 100)]
    run = subprocess.Popen(
        command, cwd=tmp_path, stderr=subprocess.PIPE, text=True, preexec_fn=heed_ctrl_c
    )
    while not workers_of(run.pid):
        assert run.poll() is None, "the run has started no worker"
        time.sleep(0.01)
    run.send_signal(stop)
    _, told = run.communicate(timeout=60)  # which waits for all who hold the pipe
    assert told == ("Stopped. Nothing was written.\n" if stop == signal.SIGINT else "")
    assert not list(tmp_path.glob("priopath-out/*.feature"))


def heed_ctrl_c():
    """A background job starts with it ignored."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def workers_of(parent):
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            if stat.read_text().rpartition(")")[2].split()[1] == str(parent):
                found.append(stat.parent.name)
        except OSError:  # it has ended meanwhile
            continue
    return found
