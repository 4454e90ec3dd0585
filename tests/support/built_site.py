"""Fixtures for the built site: it is opened from a folder, with every outside request blocked."""

import os
import re
from functools import cache

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.project import ROOT
from tests.support.skipping import optional, unavailable
from tools import site
from tools.lab import OFFLINE, PATIENCE, NoChromium, find_chromium


@cache
def _built(folder):
    site.build(folder)
    return folder


@pytest.fixture
def built(tmp_path_factory):
    """BUILT_SITE names a folder where it has just been built, as in CI."""
    if folder := os.environ.get("BUILT_SITE"):
        return ROOT / folder
    optional("myst_nb")
    return _built(tmp_path_factory.getbasetemp() / "site")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        try:
            yield playwright.chromium.launch(
                executable_path=find_chromium(playwright), args=OFFLINE
            )
        except NoChromium as error:
            unavailable(str(error))


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 1280, "height": 720}, has_touch=True)
    faults = []
    page.set_default_timeout(PATIENCE)
    expect.set_options(timeout=PATIENCE)
    page.route(re.compile("^(?!file:)"), lambda route: route.abort())
    page.on("requestfailed", lambda request: faults.append((request.url, request.failure)))
    page.on("pageerror", lambda error: faults.append(error))
    yield page
    page.context.close()
    # A recording that is still loading when its page is left is aborted.
    assert [fault for fault in faults if "ERR_ABORTED" not in str(fault)] == []
