"""The report, in headless Chromium."""

import itertools
import json

import pytest
from helpers import generated, hostile_model, priopath
from playwright.sync_api import expect
from priopath import converters, core, exporters
from priopath.core.model.geometry import Box
from report_page import (
    CLAIM,
    FORK,
    LOOP,
    boxes,
    click_flow,
    click_node,
    ids,
    lit,
    opened_tests,
    press,
    set_priority,
    with_flow,
)

pytestmark = pytest.mark.browser

# The path from xor1 to end1 is impossible, and the one from z is missed.
GAPS = (
    "start > xor1 > xor2 [${n > 9}]; xor1 > end3 [else]; "
    "xor2 > end1 [${n < 5}]; xor2 > end2 [else]; z > end2"
)


def test_a_test_lights_its_path_and_a_flow_lists_its_tests(show):
    page, tests = show(CLAIM), generated(CLAIM)[0]["tests"]
    page.locator(".test .row").nth(1).click()
    assert lit(page) == set(tests[1]["edges"])
    assert 'Clerk does "Check policy"' in page.locator(".steps:visible").inner_text()
    click_flow(page, "approved")
    assert page.locator(".test:visible .title").all_inner_texts() == [
        t["title"] for t in tests if "approved" in t["edges"]
    ]


def test_a_test_shows_what_to_prepare_and_a_tasks_documentation(show, bpmn_file):
    xml = '<task id="a" name="a"><documentation>Use the &lt;till&gt;.</documentation></task>'
    page = show(bpmn_file("start > a > xor > end1 [${code == '200'}]; xor > end2 [else]", xml))
    page.locator(".test .row", has_text="end1").click()
    assert page.locator(".prepare:visible").inner_text() == 'Prepare\nFor step 2: code = "200"'
    assert page.locator(".steps small:visible").all_inner_texts() == ["Use the <till>."]


def test_a_mutant_that_no_test_kills_is_listed_and_lights_its_flow(show, bpmn_file):
    page = show(bpmn_file("start > a > xor > end1 [${x && y && z}]; xor > end2 [else]"))
    page.get_by_role("tab", name="Gaps").click()
    assert "mutants of the guards killed" in page.locator("[data-panel=gaps]").inner_text()
    page.locator("[data-panel=gaps] .row", has_text="a term left out").first.click()
    assert lit(page) == {"xor_end1"}


def test_zoom_and_pan(show):
    page = show(CLAIM)

    def view():
        return boxes(page, ".sheet")[0]

    whole = view()
    page.mouse.move(300, 700)
    page.mouse.wheel(0, -300)
    width = "document.querySelector('.sheet').getBoundingClientRect().width"
    page.wait_for_function(f"() => {width} > {whole.width + 1}")
    near = view()
    page.mouse.down()
    page.mouse.move(400, 700, steps=5)
    page.mouse.up()
    assert view().x == pytest.approx(near.x + 100)
    page.get_by_label("Fit the diagram").click()
    assert view() == whole


def test_priorities_set_by_mouse_and_keyboard_come_back_through_the_sheet(show, tmp_path):
    page = show(CLAIM)
    page.get_by_role("tab", name="Priorities").click()
    click_flow(page, "to_paid")
    page.locator(".canvas").focus()
    press(page, "Escape", "n", "n", "m")  # the start, and then the flow from it
    page.reload()
    with page.expect_download() as download:
        page.get_by_text("Download the priority sheet").click()
    download.value.save_as(tmp_path / "sheet.csv")
    [before], [after] = generated(CLAIM), generated(CLAIM, "--priorities", tmp_path / "sheet.csv")
    changed = {
        new["id"]: new["priority"]
        for old, new in zip(before["edges"], after["edges"], strict=True)
        if old != new
    }
    assert (changed, after["warnings"]) == ({"to_paid": "high", "to_check": "medium"}, [])


def test_the_keyboard_reaches_tests_gaps_and_warnings(show, bpmn_file):
    page = show(bpmn_file("start > xor > end1; xor > end2; a > end1"))
    press(page, "/", "Tab", "Enter", "ArrowDown")
    assert lit(page) == {"start_xor", "xor_end2"}
    page.get_by_role("tab", name="Tests").focus()
    press(page, "ArrowRight", "Tab", "Enter")
    assert lit(page) == {"a_end1"}
    assert page.locator(".canvas .badge.warning").count() == 1


def test_light_and_dark_and_hostile_names(show, tmp_path):
    (tmp_path / "m.bpmn").write_text(hostile_model(), encoding="utf-8")
    page = show(tmp_path / "m.bpmn")
    colours = []
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        colours.append(page.evaluate("getComputedStyle(document.body).backgroundColor"))
    assert colours == ["rgb(255, 255, 255)", "rgb(21, 25, 31)"]
    page.locator(".test .row").first.click()
    assert "<script>alert(1)</script>" in page.locator(".steps:visible").inner_text()
    page.get_by_role("searchbox").fill("<script>")
    page.locator(".hits button").first.click()
    assert "<script>alert(1)</script>" in page.locator(".what").inner_text()


def test_a_node_lists_its_tests_by_mouse_and_by_keyboard(show, bpmn_file):
    model = bpmn_file(FORK)
    page = show(model)
    click_node(page, "c")
    assert ids(page) == with_flow(model, "xor_c")
    assert page.locator(".how-many").inner_text() == "In 1 of 2 tests"
    expect(page.get_by_role("group", name="Priority of this flow")).to_be_hidden()
    press(page, "Escape")
    assert len(ids(page)) == 2
    page.locator(".canvas").focus()
    press(page, *"nnnnnnnn", "Enter")  # each node, and then the flows that leave it
    assert page.locator(".what").inner_text() == "b"
    assert ids(page) == with_flow(model, "xor_b")
    expect(page.get_by_role("button", name="b", exact=True)).to_be_focused()


def test_a_node_that_no_flow_leads_to_lists_its_tests(show, bpmn_file):
    xml = """<subProcess id="alarm" name="Alarm" triggeredByEvent="true">
        <startEvent id="rung"><messageEventDefinition/></startEvent><endEvent id="out"/>
        <sequenceFlow id="leave" sourceRef="rung" targetRef="out"/></subProcess>"""
    model = bpmn_file("start > a > end", xml)
    page = show(model)
    page.locator('.node[data-id="alarm"] text').click()
    assert ids(page) == with_flow(model, "leave") != []


def test_a_link_opens_a_test_and_one_press_of_back_leaves_the_page(show, bpmn_file):
    model = bpmn_file(FORK)
    [first], [second] = with_flow(model, "xor_b"), with_flow(model, "xor_c")
    page = show(model, f"#{first}")
    assert "xor_b" in lit(page)
    page.get_by_role("link", name="proven minimal").click()
    expect(page.locator("[data-panel=metrics]")).to_be_visible()
    page.get_by_role("tab", name="Tests").click()
    for test in (first, second):
        page.locator(f'[data-id="{test}"] .row').click()
        assert page.url.endswith(f"#{test}")
    page.go_back()
    assert page.url == "about:blank"
    page.go_forward()
    expect(opened_tests(page)).to_have_attribute("data-id", second)
    assert "xor_c" in lit(page)


def test_a_link_opens_a_tab_or_says_that_its_test_is_gone(show):
    assert "no warning" in show(CLAIM, "#warnings").get_by_role("tabpanel").inner_text()
    page = show(CLAIM, "#t0000000")
    assert "There is no test t0000000" in page.get_by_role("alert").inner_text()
    page.locator(".test .row").first.click()
    expect(page.get_by_role("alert")).to_be_hidden()


def test_a_link_finds_its_test_among_several_processes(show, bpmn_file, tmp_path):
    models = [CLAIM, bpmn_file(FORK)]
    suites = [core.generate(converters.read(model)[0]) for model in models]
    (tmp_path / "both.html").write_text(exporters.render(suites, "html"), "utf-8")
    page = show(tmp_path / "both.html", f"#{suites[1].tests[1].id}")
    expect(opened_tests(page)).to_be_in_viewport()
    expect(page.get_by_role("alert")).to_have_count(0)


def test_a_link_is_copied_or_else_offered_for_copying(show):
    page = show(CLAIM)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.locator(".test .row").nth(1).click()
    page.get_by_role("button", name="Copy link").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") == page.url
    page.evaluate("delete Navigator.prototype.clipboard")
    page.locator(".test .row").nth(2).click()
    page.get_by_role("button", name="Copy link").click()
    expect(page.get_by_label("Link to this test", exact=True)).to_be_focused()
    expect(page.get_by_label("Link to this test", exact=True)).to_have_value(page.url)


def test_each_step_has_its_number_at_its_node(show, bpmn_file):
    page = show(bpmn_file(LOOP))
    page.locator(".test .row").first.click()
    acted_on = ids(page, ".steps .action")
    assert acted_on.count("a") > 1
    numbers = [str(number) for number in range(1, len(acted_on) + 1)]
    assert page.locator(".step-number").all_inner_texts() == numbers
    nodes = dict(zip(ids(page, ".node"), boxes(page, ".node > .shape"), strict=True))
    touched = {}
    for disc, box in zip(page.locator(".disc").all(), boxes(page, ".disc"), strict=True):
        [touched[disc.text_content()]] = [name for name in nodes if nodes[name].overlaps(box)]
    assert touched == dict(zip(numbers, acted_on, strict=True))
    press(page, "Escape")
    assert page.locator(".disc").count() == 0


def test_no_number_covers_a_name_or_another_number(show, bpmn_file):
    # The start's name stands above it, where its number would.
    drawn = """<BPMNDiagram><BPMNPlane>
        <BPMNShape bpmnElement="start"><Bounds x="100" y="100" width="36" height="36"/>
        <BPMNLabel><Bounds x="60" y="82" width="90" height="14"/></BPMNLabel></BPMNShape>
        <BPMNShape bpmnElement="a"><Bounds x="150" y="90" width="100" height="60"/></BPMNShape>
        <BPMNShape bpmnElement="end"><Bounds x="300" y="100" width="36" height="36"/></BPMNShape>
        </BPMNPlane></BPMNDiagram>"""
    xml = '<startEvent id="start" name="Order received"/>'
    for model in (bpmn_file("start > a > end", xml, drawn), bpmn_file(LOOP), CLAIM):
        page = show(model)
        for row in page.locator(".test .row").all():
            row.click()
            discs = boxes(page, ".disc circle")
            names = boxes(page, ".canvas tspan")
            assert discs
            pairs = [*itertools.product(discs, names), *itertools.combinations(discs, 2)]
            assert not [pair for pair in pairs if Box.overlaps(*pair)]


def test_a_step_shows_where_it_is_and_a_number_shows_its_step(show, bpmn_file):
    page = show(bpmn_file(" > ".join(["start", *(f"n{n}" for n in range(30)), "end"])))
    page.locator(".test .row").click()
    page.get_by_role("button", name="Step 20", exact=True).click()
    page.mouse.move(0, 0)
    press(page, "ArrowDown")
    assert ids(page, ".node.pointed") == ["n19"]
    assert page.locator(".disc.current").text_content() == "21"
    expect(page.locator(".node.pointed")).to_be_in_viewport()
    assert page.locator(".node.pointed").bounding_box()["width"] > 80
    page.locator(".disc", has_text="22").click()
    assert ids(page, ".steps .current .action") == ["n20"]


def test_a_test_too_long_to_see_whole_is_shown_from_its_start(show, bpmn_file):
    page = show(bpmn_file(" > ".join(["start", *(f"n{n}" for n in range(150)), "end"])))
    page.locator(".test .row").click()
    first = page.locator('.node[data-id="n0"]')
    expect(first).to_be_in_viewport()
    assert first.bounding_box()["width"] > 80


def test_the_search_finds_tests_by_all_they_say_and_elements_by_name(show, bpmn_file):
    xml = '<task id="b" name="Prüfe  Größe"/><exclusiveGateway id="xor" name="How much?"/>'
    model = bpmn_file("start > a > xor > b [${n > 100}]; b > end1; xor > end2 [else]", xml)
    page, [large], [small] = show(model), with_flow(model, "xor_b"), with_flow(model, "xor_end2")
    title = page.locator(f'[data-id="{small}"] .title').inner_text()
    for text, found, count in [
        (small, [small], "1 of 2 tests, 0 elements"),
        (title.upper(), [small], "1 of 2 tests, 0 elements"),
        ("n = 101", [large], "1 of 2 tests, 0 elements"),
        ("when prufe größe is done", [large], "1 of 2 tests, 0 elements"),
        ("prüfe", [large], "1 of 2 tests, 1 element"),
    ]:
        page.get_by_role("searchbox").fill(text)
        assert (ids(page), page.locator(".count").inner_text()) == (found, count)
    assert ids(page, ".node.lit") == ["b"]
    page.locator(".test:visible .row").click()
    assert set(ids(page, ".steps .found")) == {"b"}

    page.get_by_role("searchbox").fill("zebra")
    assert ids(page) == []
    assert "No test or element has “zebra”" in page.locator(".count").inner_text()
    press(page, "Escape")
    assert len(ids(page)) == 2
    page.get_by_role("searchbox").fill("how much")
    page.locator(".hits").get_by_role("button", name="How much?").click()
    assert page.locator(".how-many").inner_text() == "In 2 of 2 tests"


def test_priority_clicks_survive_a_reload_until_they_are_reset(show, bpmn_file):
    page = show(bpmn_file(FORK), "#priorities")
    set_priority(page, "xor_b", "high")
    other = page.context.new_page()
    other.goto(page.url)
    set_priority(other, "xor_c", "medium")
    expect(page.locator(".pending")).to_contain_text("2 flows with a new priority")
    other.close()
    page.reload()
    assert (ids(page, ".flow.high"), ids(page, ".flow.medium")) == (["xor_b"], ["xor_c"])
    assert "xor → b: high, was low" in page.locator(".clicks").inner_text()
    assert ids(show(bpmn_file(FORK, name="twin.bpmn")), ".flow.high") == []

    page = show(bpmn_file(FORK, name="model.bpmn"), "#priorities")
    page.get_by_role("button", name="Reset").click()
    assert ids(page, ".flow.high") == []
    page.reload()
    assert ids(page, ".flow.high") == []
    expect(page.locator(".pending")).to_be_hidden()


def test_a_new_run_keeps_only_the_clicks_that_still_mean_something(show, bpmn_file, tmp_path):
    page = show(bpmn_file(FORK, name="m.bpmn"))
    for flow in ("start_a", "a_xor", "xor_b", "xor_c"):
        set_priority(page, flow, "high")
    sheet = tmp_path / "sheet.csv"
    sheet.write_text("id,priority\nstart_a,high\na_xor,medium\n")
    model = bpmn_file(FORK, '<task id="c" name="Another task"/>', name="m.bpmn")
    priopath("generate", model, "--priorities", sheet, "--format", "html", "--out", tmp_path)
    page = show(tmp_path / "m.html", "#priorities")
    assert ids(page, ".flow.edited") == ["xor_b"]
    assert "forgotten 2 clicks" in page.locator(".kept").inner_text()


@pytest.mark.parametrize(
    ("storage", "said"),
    [
        ("{ get() { throw new Error('refused') } }", "cannot remember"),
        ("{ value: { getItem: () => '[7, null', setItem() {}, removeItem() {} } }", "remembers"),
    ],
)
def test_priorities_can_be_set_where_storage_fails(show, bpmn_file, storage, said):
    page = show(bpmn_file(FORK), "#priorities")
    page.add_init_script(f"Object.defineProperty(window, 'localStorage', {storage})")
    page.reload()
    set_priority(page, "xor_b", "high")
    assert ids(page, ".flow.high") == ["xor_b"]
    assert said in page.locator(".kept").inner_text()


def test_metrics_are_explained_under_the_names_that_compare_gives_them(show):
    page = show(CLAIM)
    page.get_by_role("link", name="proven minimal").click()
    expect(page.get_by_text("No suite covers the same in fewer flows.")).to_be_visible()
    assert "up to 2 flows in a row" in page.get_by_role("tabpanel").inner_text()
    rows = [text.split("\n") for text in page.locator(".metrics th").all_inner_texts()]
    assert all(meaning.endswith(".") for _, meaning in rows)
    table = priopath("compare", CLAIM, "--algorithm", "optimal").stdout.splitlines()[2:-2]
    assert [line.rsplit(maxsplit=1)[0].strip() for line in table] == [n.strip() for n, _ in rows]


def test_impossible_paths_stand_apart_from_missed_ones(show, bpmn_file):
    page = show(bpmn_file(GAPS))
    assert page.locator(".facts li").all_inner_texts()[4:6] == [
        "1 path missed",
        "1 path impossible",
    ]
    assert page.get_by_role("tab", name="Gaps").inner_text() == "Gaps 1"
    assert (ids(page, ".canvas .missed"), ids(page, ".canvas .impossible")) == (
        ["z_end2"],
        ["xor2_end1"],
    )
    legend = page.locator("figcaption").inner_text().splitlines()
    assert {"missed path", "impossible path"} <= set(legend)
    page.locator(".canvas .impossible").click()
    assert "Impossible: xor1" in page.locator(".remarks").inner_text()
    page.get_by_role("link", name="1 path impossible").click()
    page.locator(".group.impossible .row").click()
    assert lit(page) == {"xor1_xor2", "xor2_end1"}
    page.locator(".group.missed .row").click()
    assert lit(page) == {"z_end2"}


def test_a_flow_that_a_test_takes_is_not_blamed_for_one_that_none_can(show, bpmn_file):
    page = show(bpmn_file("start > xor; xor > a [${false}]; xor > b [else]; a > b > end"))
    assert ids(page, ".canvas .impossible") == ["xor_a", "a_b"]


def test_a_failed_test_shows_its_step_and_its_message(show, bpmn_file, tmp_path):
    model = bpmn_file(FORK + "; xor > d > end3")
    priopath("generate", model, "--format", "json", "--out", tmp_path)
    [passed], [silent], [failed] = (with_flow(model, f"xor_{task}") for task in "bcd")
    message = "expected <b>2</b>\nbut was 3"

    def scenario(test, status, step="", **more):
        steps = [{"keyword": "When ", "name": step, "result": {"status": status, **more}}]
        return {"type": "scenario", "name": test, "steps": steps}

    scenarios = [
        scenario(silent, "failed"),
        scenario(failed, "failed", '"d" is done', error_message=message),
    ]
    (tmp_path / "run.json").write_text(json.dumps([{"name": "p", "elements": scenarios}]))
    (tmp_path / "run.xml").write_text(f'<testsuite><testcase name="{passed}"/></testsuite>')
    files = [tmp_path / name for name in ("model.json", "run.json", "run.xml")]
    priopath("coverage", *files, "--out", tmp_path)

    page = show(tmp_path / "model.coverage.html", "#gaps")
    page.locator(".group.failed").get_by_role("link", name=failed).first.click()
    failure = page.locator(".steps .failing .failure")
    expect(failure).to_contain_text('Failed at step 3: When "d" is done')
    assert failure.locator("pre").inner_text() == message
    assert page.locator(".disc.failing").text_content() == "3"
    assert ids(page, ".node.pointed") == ["d"]
    assert ids(page)[-1] == passed
    page.locator(f'[data-id="{silent}"] .row').click()
    expect(page.locator(".detail:visible .failure")).to_contain_text("The result has no message.")
    assert page.locator(".disc.failing").count() == 0
    page.get_by_role("searchbox").fill("but was 3")
    assert ids(page) == [failed]


def test_the_report_of_an_edit_has_links_numbers_and_search(show, bpmn_file, tmp_path):
    priopath("generate", bpmn_file(FORK, name="m.bpmn"), "--format", "json", "--out", tmp_path)
    [kept] = with_flow(tmp_path / "m.bpmn", "xor_b")
    model = bpmn_file(FORK.replace("b >", "b > Weigh >"), name="m.bpmn")
    options = ["--keep", tmp_path / "m.json", "--changed", "--format", "html"]
    priopath("generate", model, *options, "--out", tmp_path / "review")
    page = show(tmp_path / "review" / "m.changed.html", f"#{kept}")
    assert ids(page, ".steps .action") == ["start", "a", "b", "Weigh"]
    assert page.locator(".disc").count() == 4
    page.get_by_role("searchbox").fill("mended: adds weigh")
    assert ids(page) == [kept]
    click_node(page, "c")
    assert page.locator(".how-many").inner_text() == "In no test that the edit touches"


def test_a_reader_sees_which_tests_fit_their_time(show):
    page = show(CLAIM)
    page.get_by_label("Minutes", exact=True).fill("25")
    expect(page.locator(".time span")).to_contain_text("2 of 5 tests fit")
    expect(page.locator(".test.late")).to_have_count(3)
