"""The report on paper: the text of Chromium's PDF."""

import io
import unicodedata

import pytest
from helpers import needs_corpus
from priopath import converters, core
from priopath.exporters.narrated_suite import NarratedSuite
from pypdf import PdfReader
from report_page import CLAIM, FORK, MPAM, boxes, click_node, ids

pytestmark = pytest.mark.browser


def squeezed(text):
    """A PDF breaks lines and joins letters in its own way."""
    return "".join(unicodedata.normalize("NFKC", text).split())


def printed(page):
    sheets = PdfReader(io.BytesIO(page.pdf(format="A4"))).pages
    return [squeezed(sheet.extract_text()) for sheet in sheets]


def assert_has_every_step(text, model):
    stories = NarratedSuite(core.generate(converters.read(model)[0])).stories
    at = 0
    for story in stories:
        assert squeezed(story.title) in text
        assert story.test.reference in text
        for step, before in story.in_turn():
            for _, line in step.with_keywords(before):
                words = squeezed(line.text)
                assert words in text[at:], f"{story.test.id} lacks {line.text}"
                at = text.index(words, at) + len(words)


def test_a_long_printout_has_every_step(show, bpmn_file):
    branches = [" > ".join(["xor", *(f"{b}{n}" for n in range(12)), "end"]) for b in "abcdefgh"]
    model = bpmn_file("; ".join(["start > xor", *branches]))
    sheets = printed(show(model))
    assert len(sheets) > 5
    assert_has_every_step("".join(sheets), model)


@needs_corpus
def test_a_real_printout_has_every_step_in_dark_mode_too(show):
    page = show(MPAM)
    page.emulate_media(color_scheme="dark")
    assert_has_every_step("".join(printed(page)), MPAM)


def test_paper_is_light_whatever_the_screen_is(show):
    page = show(CLAIM)
    page.get_by_label("Switch between light and dark").click()
    page.emulate_media(media="print", color_scheme="dark")
    assert page.evaluate("getComputedStyle(document.body).color") == "rgb(29, 35, 44)"


def test_a_printout_is_the_same_whatever_the_screen_shows(show, bpmn_file):
    page = show(bpmn_file(FORK + "; z > end2"))
    plain = printed(page)
    assert all(word in "".join(plain) for word in ("Missed", "unreachable", "Metrics"))

    def assert_prints_the_same():
        screen = ids(page), boxes(page, ".sheet")
        assert printed(page) == plain
        assert (ids(page), boxes(page, ".sheet")) == screen

    page.get_by_role("searchbox").fill("end1")
    page.locator(".test:visible .row").click()
    assert_prints_the_same()
    click_node(page, "b")
    page.get_by_role("tab", name="Priorities").click()
    page.get_by_label("Zoom in").click(click_count=4)
    assert_prints_the_same()
