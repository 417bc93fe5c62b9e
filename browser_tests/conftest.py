"""These tests need the `browser` extra and Chromium. Run them with: pytest browser_tests"""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@contextmanager
def watched_page(browser):
    """Fails the test on any console error, and on any request that would leave this machine."""
    context = browser.new_context(viewport={"width": 1280, "height": 720})
    faults = []

    def refuse(route):
        faults.append(route.request.url)
        route.abort()

    context.route(lambda url: not url.startswith(("file:", "http://127.0.0.1:")), refuse)
    context.on("console", lambda message: message.type == "error" and faults.append(message.text))
    context.on("weberror", lambda error: faults.append(error.error))
    yield context.new_page()
    context.close()
    assert faults == []


@pytest.fixture
def page(browser):
    with watched_page(browser) as new:
        yield new


@pytest.fixture(scope="module")
def shared_page(browser):
    """For tests that only follow links within the page, so that Python is loaded once."""
    with watched_page(browser) as new:
        yield new
