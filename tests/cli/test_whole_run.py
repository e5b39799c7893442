"""A run with several processes: its short summary, and its index page."""

import json
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

import pytest
from helpers import bpmn_text, priopath
from lxml import html

TWO_WAYS = "start > xor > Pack{0} > end1; xor > Hold{0} > end2"


def models(*names, flows=TWO_WAYS, folder="models"):
    Path(folder).mkdir(exist_ok=True)
    for name in names:
        word = re.sub(r"\W", "", name)
        text = bpmn_text(flows.format(word)).replace('id="p"', f'id="p{word}"')
        Path(folder, f"{name}.bpmn").write_text(text, "utf-8")


def page(path="out/index.html"):
    return html.parse(path).getroot()


def links(path="out/index.html"):
    return [unquote(link) for link in page(path).xpath("//a/@href")]


def rows(path="out/index.html"):
    cells = [row.xpath("*") for row in page(path).xpath("//tbody/tr | //tfoot/tr")]
    return [[" ".join(cell.text_content().split()) for cell in row] for row in cells]


def test_many_processes_fit_a_screen_and_nothing_is_lost(command):
    models(*(f"m{number}" for number in range(30)), flows=TWO_WAYS + "; xor > Stuck")
    line = "generate models --max-steps 2 --strict --out out"
    run = command(f"{line} --format gherkin")
    assert (run.code, len(run.said.splitlines()) <= 24) == (1, True)
    assert "30 warnings, in 30 processes: 30 dead-end" in run.said
    assert "... and 25 more: add --verbose" in run.said
    assert "120 required paths not covered, in 30 processes" in run.said
    assert (
        "In all: 30 processes of 30 models, 30 tests, 60 steps, 60 flows long, 30 of 150 required"
        in run.said
    )
    assert "--strict fails the run, for 30 warnings and 120 uncovered paths." in run.said
    assert not Path("out/index.html").exists()

    said = command(f"{line} --format gherkin --verbose").said
    assert (said.count("[dead-end]"), said.count("not covered:")) == (30, 120)

    said = command(f"{line} --format html").said
    assert f"25 more: see {Path('out/index.html')}" in said
    assert f"Open {Path('out/index.html')} first." in said
    assert rows()[0][1:7] == ["1", "2", "2", "1 of 5", "proven", "4 not covered 1 warning"]
    assert rows()[-1][1:5] == ["30", "60", "60", "30 of 150"]


def test_one_process_has_no_index_and_names_its_report(command):
    models("a")
    assert f"Open {Path('out/a.html')} first." in command("generate models --out out").said
    assert not Path("out/index.html").exists()


def test_the_index_links_to_every_file_and_names_a_model_that_failed(command):
    models("a", "Größe (2) 50% #1+", "index")
    Path("models/broken.bpmn").write_text("<definitions><b>")
    pages = set()
    for _ in range(2):
        run = command("generate models --format html,testrail,behave,json --out out")
        assert (run.code, f"Open {Path('out/index-2.html')} first." in run.said) == (2, True)
        pages.add(Path("out/index-2.html").read_bytes())
    assert len(pages) == 1
    assert "Holdindex" in Path("out/index.html").read_text("utf-8")
    files = {path.relative_to("out").as_posix() for path in Path("out").rglob("[!.]*.*")}
    linked = {link.partition("#")[0] for link in links("out/index-2.html")} - {""}
    assert linked == files - {"index-2.html", "steps/driver.py"}
    assert "broken.bpmn" in page("out/index-2.html").find_class("problems")[0].text_content()


@pytest.mark.parametrize("is_there_first", [True, False])
def test_a_foreign_index_stays(command, is_there_first):
    models("a", "b")
    Path("out").mkdir()
    if not is_there_first:
        command("generate models --out out")
    Path("out/index.html").write_text("our home page")
    assert [command("generate models --out out").code for _ in range(2)] == [0, 0]
    assert Path("out/index.html").read_text() == "our home page"
    assert [path.name for path in Path("out").glob("index-*")] == ["index-2.html"]


def test_two_runs_into_one_folder_keep_their_pages(command):
    models("a", "b", folder="hr"), models("c", "d", folder="sales", flows="s{0} > t{0}")
    for folder in ("hr", "sales", "hr", "sales"):
        command(f"generate {folder} --format html --out out")
    found = {
        path.name: [link for link in links(str(path)) if "#" not in link]
        for path in Path("out").glob("index*")
    }
    assert found == {"index.html": ["a.html", "b.html"], "index-2.html": ["c.html", "d.html"]}


def test_what_changed_in_each_mended_test_is_told_and_changed_has_its_own_page(command):
    models("a", "b")
    command("generate models --out out")
    full = Path("out/index.html").read_bytes()
    models("b", flows=TWO_WAYS.replace("> end1", "> Weigh > end1"))
    said = command("generate models --keep out/suite.json --changed --out out").said
    assert "3 kept, 1 mended, 0 added, 0 dropped" in said
    [mended] = re.findall(r'b\.bpmn\): mended (\w+) .*: adds "Weigh"\n', said)
    assert f"b.changed.html#{mended}" in links("out/index.changed.html")
    assert [row[1] for row in rows("out/index.changed.html")] == ["0", "1", "1"]
    assert Path("out/index.html").read_bytes() == full


def test_without_an_index_every_mended_test_is_printed(command):
    names = [f"m{number}" for number in range(25)]
    models(*names)
    command("generate models --format json --out out")
    models(*names, flows=TWO_WAYS.replace("> end1", "> Weigh > end1"))
    said = command("generate models --keep out/suite.json --format json --out out").said
    assert said.count('adds "Weigh"') == 25


def test_an_index_that_names_no_test_any_more_stops_no_run(command):
    models("a"), models("long", flows="start > x > y > z > end")
    line = "generate models --max-steps 3 --out out"
    command(line)
    models("a", flows=TWO_WAYS.replace("Pack", "Box"))
    assert "mended" in command(f"{line} --keep out/suite.json").said
    assert command(f"{line} --keep out/suite.json").code == 0


def test_a_failure_names_its_model_test_step_and_message(command):
    models("a", "b")
    command("generate models --out out")
    full = Path("out/index.html").read_bytes()
    a, b = json.loads(Path("out/suite.json").read_text("utf-8"))["processes"]
    failed = b["tests"][0]
    passed = "".join(f"{test['id']},passed\n" for test in a["tests"])
    Path("r.csv").write_text(f"id,status,step,note\n{passed}{failed['id']},failed,2,<b>no box\n")
    said = command("coverage out/suite.json r.csv --out out").said
    heading = f"pb ({Path('models/b.bpmn')}): failed {failed['id']} {failed['title']}"
    assert re.match(rf"{re.escape(heading)}\n  Step 2, .*b.*\n  <b>no box\n  failed \(low\)", said)
    assert "4 tests in 2 processes: 2 passed, 1 failed, 1 not run" in said
    assert f"b.coverage.html#{failed['id']}" in links("out/index.coverage.html")
    assert "<b>no box" in page("out/index.coverage.html").find_class("items")[0].text_content()
    assert [row[2:5] for row in rows("out/index.coverage.html")] == [
        ["2 passed", "4 of 4", "100%"],
        ["1 failed 1 not run", "0 of 4", "0%"],
        ["2 passed 1 failed 1 not run", "4 of 8", "50%"],
    ]
    assert Path("out/index.html").read_bytes() == full


@pytest.mark.parametrize("fault", ["VerificationError('it is forged')", "IndexError('forged')"])
def test_a_bug_in_one_process_stops_no_other_and_loses_no_stored_test(fault, tmp_path):
    for stem, task in (("sound", "a"), ("struck", "b")):
        (tmp_path / f"{stem}.bpmn").write_text(bpmn_text(f"start > {task} > end"), "utf-8")
    assert priopath("generate", "struck.bpmn", cwd=tmp_path).returncode == 0
    before = (tmp_path / "priopath-out/struck.feature").read_bytes()
    program = f"""
from priopath.cli import main
from priopath.core.errors import VerificationError
from priopath.core.verify import Verifier
def verify(self, test, parts):
    if "b_end" in test.edges:
        raise {fault}
Verifier.verify = verify
main()"""
    command = [sys.executable, "-c", program, "generate", "sound.bpmn", "struck.bpmn"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 3
    assert re.search("struck.bpmn.*forged.*a bug in priopath", done.stderr)
    assert "Scenario" in (tmp_path / "priopath-out/sound.feature").read_text("utf-8")
    assert (tmp_path / "priopath-out/struck.feature").read_bytes() == before
