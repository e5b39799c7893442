"""The report's search, in Chromium."""

import pytest
from helpers import needs_corpus
from report_page import FORK, MPAM, ids, with_flow

pytestmark = pytest.mark.browser


def search(page, text):
    page.get_by_role("searchbox").fill(text)
    return ids(page)


def offered(page):
    return page.locator(".search .hits .plain").all_inner_texts()


def test_a_whole_name_gives_its_task_and_the_rest_is_a_click_away(show, bpmn_file):
    xml = "".join(f'<task id="n{n}" name="Ship part {n}"/>' for n in range(6))
    flows = "start > xor > n0 > n1 > n2 > n3 > n4 > n5 > end1; xor > Ship > end2"
    model = bpmn_file(flows, xml)
    page = show(model)
    assert search(page, "ship") == with_flow(model, "xor_Ship")
    assert (offered(page), ids(page, ".node.lit")) == (["Ship"], ["Ship"])
    page.get_by_role("button", name="Show 1 more test and 6 more elements").click()
    assert len(ids(page)) == 2
    assert offered(page) == ["Ship", *(f"Ship part {n}" for n in range(6))]
    assert search(page, "ship") == with_flow(model, "xor_Ship")


@needs_corpus
def test_a_real_task_is_not_lost_among_its_namesakes(show):
    page = show(MPAM)
    assert len(search(page, "Dispatch")) == 3
    assert offered(page) == ["Dispatch"]


def test_a_test_is_found_by_what_it_passes_and_however_that_is_typed(show, bpmn_file):
    xml = """<subProcess id="b" name="Customer's &quot;VIP&quot; check"><startEvent id="in"/>
        <task id="look" name="Look"/><sequenceFlow id="f" sourceRef="in" targetRef="look"/>
        </subProcess><endEvent id="end1" name="Order #5 isn’t open"/>"""
    model = bpmn_file(FORK, xml)
    page, [test] = show(model), with_flow(model, "xor_b")
    for text in (
        "Customer’s “VIP” check",
        "customers «vip»",
        "isn't open",
        "‘Order #5 isn´t open’",
        "order #5",
        f"#{test}",
        f" #{test}.2",
        f"#{test[:-1]}",
        f"{page.url}#{test}",
        "#end1",
        "xor_b",
    ):
        assert search(page, text) == [test], text
