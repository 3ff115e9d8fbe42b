"""Headless Chromium, for the review page."""

import shutil

import pytest

from fedlink.outputs.formats import write
from fedlink.review.page import write_several

OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not program:
        pytest.skip("Chromium is not on the PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program, args=OFFLINE)


@pytest.fixture
def open_page(browser, tmp_path):
    """Opens the page of one run or of several, and fails the test if the page errs or asks for anything."""
    context, trouble = browser.new_context(), []

    def open_run(run, *others):
        path = tmp_path / "report.html"
        write_several([run, *others], path) if others else write(run, path)
        address = path.as_uri()
        page = context.new_page()
        page.on("pageerror", trouble.append)
        page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
        page.on("request", lambda request: request.url != address and trouble.append(request.url))
        page.goto(address)
        return page

    yield open_run
    context.close()
    assert not trouble
