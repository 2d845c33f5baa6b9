"""The report in a real browser, opened from its folder."""

import shutil
import subprocess
import sys

import pytest

FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def visit(tmp_path_factory):
    playwright = pytest.importorskip("playwright.sync_api")
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not program:
        pytest.skip("no chromium on PATH")
    folder = tmp_path_factory.mktemp("report")
    subprocess.run([sys.executable, "-m", "geoproof", "report", "9806", "9624", "1036", "--out", folder], check=True)
    with playwright.sync_playwright() as driver:
        browser, faults = driver.chromium.launch(executable_path=program, args=FLAGS), []

        def open_page(name, width=1200):
            page = browser.new_page(viewport={"width": width, "height": 800})
            page.on("pageerror", faults.append)
            page.on("request", lambda x: x.url.startswith(("file:", "data:")) or faults.append(x.url))
            page.goto((folder / name).as_uri())
            return page

        yield open_page
        browser.close()
    assert faults == []


def codes(page):
    return page.locator("#methods tbody tr:visible td:first-child").all_inner_texts()


def test_the_index_filters_and_sorts(visit):
    page = visit("index.html")
    assert "3 methods: 2 verified" in page.inner_text(".lead")
    page.click("th >> text=Code")
    assert codes(page) == ["1036", "9624", "9806"]
    page.click("th >> text=Code")
    assert codes(page) == ["9806", "9624", "1036"]
    page.fill("#search", "soldner CASSINI")
    assert (codes(page), page.inner_text("#count")) == (["9806"], "1 of 3")
    page.fill("#search", "")
    page.select_option("#status", "undefined")
    assert codes(page) == ["1036"]


def test_a_method_page_has_typeset_steps_figures_and_marked_digits(visit):
    page = visit("index.html")
    page.click("text=Cassini-Soldner")
    page.wait_for_load_state()
    above, below = (x.bounding_box() for x in page.locator("mfrac").first.locator("> *").all())
    assert above["y"] + above["height"] <= below["y"]
    assert page.evaluate("[...document.images].map(x => x.naturalWidth)") == [650] * 3
    assert page.locator("mark").all_inner_texts()[:2] == ["97870", "26067"]


@pytest.mark.parametrize("name", ["index.html", "errata.html", "methods/9806.html"])
def test_pages_fit_a_phone(visit, name):
    assert visit(name, 360).evaluate("document.documentElement.scrollWidth") == 360
