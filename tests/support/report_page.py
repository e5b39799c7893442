"""What the tests in Chromium do to a report, and read from it."""

from helpers import CORPUS, SAMPLES
from priopath import converters, core
from priopath.core.model.geometry import Box

CLAIM = SAMPLES / "insurance-claim.bpmn"
MPAM = CORPUS / "bpmn" / "camunda7" / "hocs-MPAM.bpmn"
CHANGE_CONTROL = CORPUS / "ea-projects" / "caarray-change-control.eap"
FORK = "start > a > xor > b > end1; xor > c > end2"
LOOP = "start > a > xor > end; xor > a"


def lit(page):
    return set(
        page.locator(".flow.lit").evaluate_all("flows => flows.map(flow => flow.dataset.id)")
    )


def click_flow(page, name):
    box = page.locator(f'.flow[data-id="{name}"] .line').bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def click_node(page, name):
    page.locator(f'.node[data-id="{name}"] .shape').first.click(force=True)


def ids(page, selector=".test:visible"):
    return page.locator(selector).evaluate_all("items => items.map(item => item.dataset.id)")


def opened_tests(page):
    return page.locator(".test:has(.detail:visible)")


def with_flow(model, flow):
    suite = core.generate(converters.read(model)[0])
    return [test.id for test in suite.tests if flow in test.edges]


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def boxes(page, selector):
    found = page.locator(selector).evaluate_all(
        """parts => parts.map(part => {
            const { x, y, width, height } = part.getBoundingClientRect();
            return [x, y, width, height];
        })"""
    )
    return [Box(*box) for box in found]


def set_priority(page, flow, level):
    page.locator(f'.flow[data-id="{flow}"]').focus()
    press(page, level[0])
