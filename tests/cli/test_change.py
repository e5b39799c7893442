"""What the command writes and says when a model has changed."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT, bpmn_text, tool

BEFORE = "start > xor > Pack > end1; xor > Hold > end2; xor > Wait > end3"
AFTER = BEFORE.replace("Pack", "Pack > Weigh") + "; xor > Refuse > end4"


def ids(path):
    return set(re.findall(r"\bt[0-9a-f]{7}\b", Path(path).read_text("utf-8-sig")))


def changes(path="out/m.json"):
    return json.loads(Path(path).read_text("utf-8"))["processes"][0]["changes"]


def tagged(tag, path="out/m.feature"):
    return set(re.findall(rf"@{tag}\n.*\((\w+)(?:\.\d+)?\)", Path(path).read_text("utf-8")))


@pytest.fixture
def edited(command):
    Path("m.bpmn").write_text(bpmn_text(BEFORE))
    command("generate m.bpmn --out out")
    Path("m.bpmn").write_text(bpmn_text(AFTER))
    return lambda options="": command(f"generate m.bpmn --keep out/m.json --out out {options}")


def test_the_summary_and_every_output_tell_the_mended_from_the_added(edited):
    run = edited("--format gherkin,testrail,xray,html,json")
    [mended], [added] = changes()["repaired"], changes()["added"]
    assert "2 kept, 1 mended, 1 added, 0 dropped" in run.said
    assert re.search(f'mended {mended} .*: adds "Weigh"\n', run.said)
    assert changes()["repairs"] == {mended: ['adds "Weigh"']}
    for manager in ("testrail", "xray"):
        assert ids(f"out/m.new.{manager}.csv") == {added}
        assert ids(f"out/m.mended.{manager}.csv") == {mended}
    assert (tagged("new"), tagged("changed")) == ({added}, {mended})
    assert "Mended: adds &#34;Weigh&#34;." in Path("out/m.html").read_text("utf-8")


def test_the_report_paints_the_edit(edited):
    edited()
    page = Path("out/m.html").read_text("utf-8")
    painted = re.findall(r'data-id="(\w+)"[^\n]*?</title>\s*<\w+ class="edit edit-(\w+)"', page)
    added = "Weigh Refuse end4 Pack_Weigh Weigh_end1 xor_Refuse Refuse_end4".split()
    assert dict(painted) == dict.fromkeys(added, "added")
    assert "Taken out of the model: the flow from &#34;Pack&#34; to &#34;end1&#34;." in page


def test_a_second_run_leaves_the_tags_and_the_lists_to_import_alone(edited):
    edited()
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    assert "0 added, 0 dropped" in edited().said
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before
    assert ids("out/m.new.testrail.csv")
    assert ids("out/m.mended.testrail.csv")


def test_the_next_edit_takes_the_tags_of_the_last_away(edited):
    edited()
    Path("m.bpmn").write_text(bpmn_text(AFTER.replace("Hold", "Hold > Ask")))
    edited()
    assert (tagged("new"), tagged("changed")) == (set(), set(changes()["repaired"]))


def test_changed_writes_what_the_edit_touches_beside_the_full_suite(edited, command):
    full = {path: path.read_bytes() for path in Path("out").glob("m.*")}
    assert edited("--changed").code == 0
    assert {path: path.read_bytes() for path in full} == full
    touched = set(changes("out/m.changed.json")["touched"])
    assert len(touched) == 2
    assert ids("out/m.changed.feature") == ids("out/m.changed.testrail.csv") == touched

    references = re.findall(r"\((t[\w.]+)\)", Path("out/m.changed.feature").read_text("utf-8"))
    cases = "".join(f'<testcase name="{name}"/>' for name in references)
    Path("r.xml").write_text(f"<testsuite>{cases}</testsuite>")
    assert command("coverage out/m.changed.json r.xml --fail-under 100").code == 0
    assert "Name the full suite" in command("generate m.bpmn --keep out/m.changed.json").said


def test_changed_with_no_edit_writes_no_test_and_needs_a_suite(edited, command):
    edited("--changed")
    Path("m.bpmn").write_text(bpmn_text(BEFORE))
    assert (edited("--changed").code, ids("out/m.changed.feature")) == (0, set())
    assert "--keep" in command("generate m.bpmn --changed").said


def test_the_manuals_commands_for_a_pull_request(command):
    [script] = re.findall(r"(?s)```bash\n(.*?)```", (ROOT / "docs" / "ci.md").read_text("utf-8"))
    shell, _ = tool(shutil.which("bash"), "bash"), tool(shutil.which("git"), "git")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])

    def run(lines):
        options = {"env": os.environ | {"PATH": path}, "capture_output": True, "text": True}
        done = subprocess.run([shell, "-ec", lines], check=False, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    Path("order.bpmn").write_text(bpmn_text(BEFORE))
    command("generate order.bpmn --format gherkin,json --out features")
    Path("features/steps").mkdir()
    Path("features/steps/any.py").write_text(
        "from behave import step\nstep('{text}')(lambda context, text: None)\n"
    )
    run(
        "git init -q; git add .; git -c user.name=a -c user.email=a@example.org commit -qm base; "
        "git update-ref refs/remotes/origin/main HEAD"
    )
    Path("order.bpmn").write_text(bpmn_text(AFTER))
    assert "2 scenarios passed, 0 failed, 2 skipped" in run(script)
    assert ids("review/order.changed.feature") == set(changes("features/order.json")["touched"])
    assert "edit-added" in Path("review/order.changed.html").read_text("utf-8")


def test_all_of_a_process_that_the_suite_lacks_has_changed(edited, command):
    Path("n.bpmn").write_text(bpmn_text("start > Ask > end").replace('id="p"', 'id="q"'))
    command("generate m.bpmn n.bpmn --keep out/m.json --changed --out out")
    assert len(ids("out/n.changed.feature")) == 1


def test_pytest_bdd_learns_the_tags_or_the_team_is_told(edited):
    assert "markers" not in edited("--format pytest-bdd").said
    assert "markers" not in edited("--format pytest-bdd").said
    Path("out/conftest.py").write_text("# ours\n")
    assert "Register these markers there too: changed, new." in edited("--format pytest-bdd").said
