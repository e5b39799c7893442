"""The benchmark script and its page. The timed parts are not run here."""

import shutil
import subprocess
import sys

import pytest
from helpers import ROOT, SAMPLES, bpmn_text

pytestmark = pytest.mark.slow

PARTS = ["algorithms", "graphwalker", "growth", "hard_cases", "projects", "corpus", "mutants"]
PARTS += ["wordings", "edits", "engines", "engine_speed", "misspellings"]


@pytest.fixture
def page(tmp_path):
    """The page in a copy of the repository, which also has a folder with one real model."""
    shutil.copytree(ROOT / "benchmarks", tmp_path / "benchmarks")
    shutil.copytree(ROOT / "docs", tmp_path / "docs")
    (tmp_path / "models" / "mine").mkdir(parents=True)
    shutil.copy(SAMPLES / "insurance-claim.bpmn", tmp_path / "models" / "mine")
    return tmp_path / "docs" / "development" / "benchmarks.md"


def benchmark(page, *arguments):
    command = [sys.executable, "benchmarks/run.py", *arguments]
    return subprocess.run(command, cwd=page.parents[2], capture_output=True, text=True, check=False)


def test_a_named_part_rewrites_its_own_table_and_nothing_else(page):
    before, _, rest = page.read_text("utf-8").partition("<!-- corpus -->\n")
    after = rest[rest.index("<!-- end -->") :]
    done = benchmark(page, "corpus", "--models", "models")
    assert done.returncode == 0, done.stderr
    assert "\n| mine | 1 | 1 | " in done.stdout
    assert page.read_text("utf-8") == f"{before}<!-- corpus -->\n{done.stdout[:-1]}{after}"


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("lost", ["first", "last"])
def test_a_missing_marker_is_an_error_before_anything_is_measured(page, part, lost):
    before, marker, rest = page.read_text("utf-8").partition(f"<!-- {part} -->\n")
    if lost == "first":
        broken = before + rest
    else:
        broken = before + marker + rest.replace("<!-- end -->\n", "", 1)
    page.write_text(broken, "utf-8")
    done = benchmark(page, "corpus", "--models", "models")
    assert (done.returncode, done.stdout) == (1, "")
    assert f"benchmarks.md: the table of {part} has no place" in done.stderr
    assert page.read_text("utf-8") == broken


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["speed"], 'unknown part "speed"'),
        (["corpus"], "corpus needs --models"),
        (["edits", "--models", "models"], "edits needs a folder in --models that has an `old`"),
        (["--models", "nowhere"], "nowhere: is not a folder"),
    ],
)
def test_a_part_that_cannot_run_is_an_error(page, arguments, message):
    done = benchmark(page, *arguments)
    assert (done.returncode, done.stdout) == (1, "")
    assert message in done.stderr


def test_the_slips_part_judges_the_data_by_edits_of_its_own(page):
    model = bpmn_text("start > xor; xor > end1 [${a || n > 5}]; xor > end2 [else]")
    model = model.replace('<process id="p"', '<process id="p" isExecutable="true"')
    (page.parents[2] / "models" / "mine" / "insurance-claim.bpmn").write_text(model)
    done = benchmark(page, "mutants", "--models", "models")
    assert "| optimal | 1 | 6 | 5 (83.3%) | 4 |" in done.stdout
    assert "`--conditions` | 1 | 6 | 6 (100.0%) | 6 | 50.0% |" in done.stdout
