"""The priority sheet that a report hands over loses no mark."""

import json

import pytest
from helpers import needs_corpus, priopath
from report_page import CHANGE_CONTROL, FORK, ids, set_priority

pytestmark = pytest.mark.browser


def download(page, path):
    page.get_by_role("tab", name="Priorities").click()
    with page.expect_download() as started:
        page.get_by_text("Download the priority sheet").click()
    started.value.save_as(path)
    return path


def run(models, out, *options):
    """Give the suites, by the name of their process."""
    result = priopath("generate", *models, "--format", "html,json", "--out", out, *options)
    assert result.returncode == 0, result.stderr
    [stored] = out.glob("[!.]*.json")
    return {suite["name"]: suite for suite in json.loads(stored.read_text("utf-8"))["processes"]}


def marked(suites):
    return {
        (name, flow["id"]): flow["priority"]
        for name, suite in suites.items()
        for flow in suite["edges"]
        if flow["priority"] != "low"
    }


@pytest.fixture
def models(bpmn_file):
    """Two processes whose flows have the same ids."""
    paths = [bpmn_file(FORK, name=f"{name}.bpmn") for name in ("one", "two")]
    for path in paths:
        start, _, rest = path.read_text().partition("<process ")
        opening = f'<process id="{path.stem}" name="{path.stem}">'
        path.write_text(start + opening + rest.partition(">")[2])
    return paths


def test_the_sheet_has_the_clicks_in_the_other_reports_of_its_folder(show, models, tmp_path):
    out, elsewhere = tmp_path / "out", tmp_path / "elsewhere"
    run(models, out)
    run(models, elsewhere)
    set_priority(show(elsewhere / "one.html"), "start_a", "high")
    set_priority(show(out / "one.html"), "xor_b", "high")
    page = show(out / "two.html")
    set_priority(page, "xor_c", "medium")
    sheet = download(page, tmp_path / "sheet.csv")
    assert page.locator(".beside li").all_inner_texts() == ["one: xor → b: high, was low"]
    suites = run(models, out, "--priorities", sheet, "--strict")
    assert marked(suites) == {("one", "xor_b"): "high", ("two", "xor_c"): "medium"}

    # The click in the first report is still stored, but a later edit of the sheet counts.
    sheet.write_text("id,priority,process\nxor_b,medium,one\n")
    run(models, out)
    sheet = download(show(out / "two.html"), tmp_path / "next.csv")
    assert marked(run(models, out, "--priorities", sheet))["one", "xor_b"] == "medium"


def test_the_sheet_has_all_marks_of_the_runs_sheet(show, models, tmp_path):
    first = tmp_path / "first.csv"
    first.write_text(
        "id,match,process,priority,step\nxor_b,,one,high,\n,c,one,medium,\na,,one,,she signs\n"
        "start_a,,,medium,\nf,,three,high,\n"
    )
    out = tmp_path / "out"
    before = marked(run(models, out, "--priorities", first))
    page = show(out / "two.html")
    set_priority(page, "start_a", "high")
    second = download(page, tmp_path / "second.csv")
    suites = run(models, out, "--priorities", second)
    assert marked(suites) == before | {("two", "start_a"): "high"}
    assert [node["step"] for node in suites["one"]["nodes"] if node["id"] == "a"] == ["she signs"]
    assert '"f","high"' in second.read_text("utf-8")  # of a process that is not in this run
    assert not [
        w for suite in suites.values() for w in suite["warnings"] if w["code"] != "unknown-id"
    ]


def test_a_copy_of_the_model_keeps_its_clicks_to_itself(show, bpmn_file, tmp_path):
    set_priority(show(bpmn_file(FORK, name="twin.bpmn")), "xor_b", "high")
    model = bpmn_file(FORK)
    sheet = download(show(model), tmp_path / "sheet.csv")
    assert marked(run([model], tmp_path / "out", "--priorities", sheet)) == {}


@needs_corpus
def test_both_processes_of_a_real_project_keep_their_priorities(show, tmp_path):
    out = tmp_path / "out"
    run([CHANGE_CONTROL], out)
    clicked = set()
    for report in sorted(out.glob("caarray*.html")):
        page = show(report)
        flow = ids(page, ".flow")[0]
        set_priority(page, flow, "high")
        clicked.add((page.locator("h1").inner_text(), flow))
    sheet = download(page, tmp_path / "sheet.csv")
    assert len(clicked) == 2
    assert marked(run([CHANGE_CONTROL], out, "--priorities", sheet)).keys() == clicked
