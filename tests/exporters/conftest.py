import shutil

import pytest
from helpers import tool
from playwright.sync_api import sync_playwright
from priopath import converters, core, exporters


@pytest.fixture(scope="module")
def browser():
    path = tool(shutil.which("chromium") or shutil.which("google-chrome"), "Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def show(browser, tmp_path):
    """Open a model's report. It must ask for nothing, and raise no error or dialog."""
    context = browser.new_context(viewport={"width": 1400, "height": 800})
    page = context.new_page()
    trouble = []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("dialog", lambda dialog: (trouble.append(dialog), dialog.dismiss()))
    page.on("request", lambda request: request.url.startswith("file:") or trouble.append(request))

    def opened(path, fragment=""):
        if path.suffix != ".html":
            suites = [core.generate(process) for process in converters.read(path)]
            path = tmp_path / f"{path.stem}.html"
            path.write_text(exporters.render(suites, "html"), "utf-8")
        page.goto("about:blank")
        page.goto(path.as_uri() + fragment)
        return page

    yield opened
    context.close()
    assert trouble == []
