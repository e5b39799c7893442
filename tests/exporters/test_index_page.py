"""The index page, and what a report shows of an edit, in headless Chromium."""

import json

import pytest
from helpers import bpmn_text, priopath
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

MODELS = {
    "order_10": "start > xor > a > end; xor > b > end; xor > c > end",
    "order_9": "start > a > end",
    "refund": "start > xor > a [${n > 100}]; a > end; xor > stuck [else]",
}


@pytest.fixture
def show(browser, tmp_path):
    """Write MODELS and their tests. Give a function that opens a page, which must not fail."""
    for name, flows in MODELS.items():
        (tmp_path / f"{name}.bpmn").write_text(bpmn_text(flows).replace('id="p"', f'id="{name}"'))
    generate(tmp_path)
    page, errors = browser.new_page(viewport={"width": 1400, "height": 800}), []
    page.on("pageerror", lambda error: errors.append(error))

    def opened(name):
        page.goto((tmp_path / name).as_uri())
        return page

    yield opened
    page.close()
    assert errors == []


def generate(folder, *options):
    models = sorted(path.name for path in folder.glob("*.bpmn"))
    assert priopath("generate", *models, "--out=out", *options, cwd=folder).returncode == 0


def expect_rows(page, *names):
    expect(page.locator("tbody tr:visible .source")).to_have_text([f"{n}.bpmn" for n in names])


def test_a_heading_sorts_and_a_second_click_turns_the_order_round(show):
    page = show("out/index.html")
    page.get_by_role("button", name="Tests").click()
    expect_rows(page, "order_10", "refund", "order_9")
    page.get_by_role("button", name="Tests").click()
    expect_rows(page, "order_9", "refund", "order_10")
    page.get_by_role("button", name="To look at").click()
    expect_rows(page, "refund", "order_10", "order_9")


def test_a_filter_says_how_many_are_left_and_survives_a_visit_to_a_report(show):
    page = show("out/index.html")
    page.get_by_role("searchbox").fill("ORDER 9")
    expect_rows(page, "order_9")
    expect(page.get_by_role("status")).to_have_text("Showing 1 of 3")
    page.locator("tbody tr:visible th a").click()
    page.go_back()
    expect_rows(page, "order_9")


def test_each_figure_leads_to_its_details_and_a_report_leads_back(show):
    page = show("out/index.html")
    assert page.locator(".facts li:not(:has(a))").count() == 0
    page.locator(".facts a", has_text="1 warning").click()
    expect_rows(page, "refund")
    tabs = []
    for number in range(page.locator("tbody tr:visible td:not(.files) a").count()):
        page.locator("tbody tr:visible td:not(.files) a").nth(number).click()
        page.wait_for_url("**/refund.html#*")
        tabs.append(page.locator('[aria-selected="true"]').get_attribute("data-tab"))
        page.go_back()
    assert tabs == ["tests", "tests", "metrics", "gaps", "warnings"]
    show("out/refund.html").get_by_role("link", name="All processes").click()
    expect_rows(page, *MODELS)


def test_with_results_the_figures_lead_to_the_failures(show, tmp_path):
    processes = json.loads((tmp_path / "out/suite.json").read_text("utf-8"))["processes"]
    failed = processes[1]["tests"][0]["id"]
    (tmp_path / "results.csv").write_text(f"id,status\n{failed},failed\n")
    priopath("coverage", "out/suite.json", "results.csv", "--out=out", cwd=tmp_path)
    page = show("out/order_9.coverage.html")
    page.get_by_role("link", name="All processes").click()
    page.locator(".facts a", has_text="1 failed").click()
    expect_rows(page, "order_9")


@pytest.mark.parametrize("out", ["out", "other"])
def test_the_tests_of_a_deleted_model_are_listed_as_dropped(show, tmp_path, out):
    (tmp_path / "refund.bpmn").unlink()
    generate(tmp_path, "--keep=out/suite.json", f"--out={out}")
    page = show(f"{out}/index.html")
    expect(page.locator(".facts")).to_contain_text("0 added, 2 dropped")
    expect(page.locator(".facts")).not_to_contain_text("0 kept")
    dropped = page.locator("#changes + .items > li")
    expect(dropped).to_contain_text(["refund.bpmn its process is gone"] * 2)


def test_a_changed_element_shows_both_values_and_its_paint_under_an_open_test(show, tmp_path):
    model = tmp_path / "refund.bpmn"
    model.write_text(model.read_text().replace("100}", "5000}"))
    generate(tmp_path)
    page = show("out/refund.html")
    page.locator('.badge[data-id="xor_a"]').click()
    expect(page.locator(".chosen")).to_contain_text("Old guard: ${n > 100} New guard: ${n > 5000}")
    page.locator(".test:visible .row").click()
    width = "line => parseFloat(getComputedStyle(line).strokeWidth)"
    paint, glow = (page.locator(f'.lit[data-id="xor_a"] .{c}') for c in ("edit", "glow"))
    assert paint.evaluate(width) >= glow.evaluate(width) + 6
