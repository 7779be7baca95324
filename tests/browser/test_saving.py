"""The buttons under a chart."""

import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.xdist_group("browser")


def test_a_click_on_png_does_not_lose_a_pdf_that_is_being_made(page, server):
    page.goto(f"{server}budgets?arms=10&trials=10&vary=gap&show=runs")
    expect(page.get_by_text(re.compile(r"Measured \d+ runs"))).to_be_visible()
    names = []
    page.on("download", lambda download: names.append(download.suggested_filename))
    with page.expect_download(lambda file: file.suggested_filename.endswith("png"), timeout=90_000):
        page.get_by_role("button", name="PDF").click()
        page.get_by_role("button", name="PNG").click()
        expect(page.locator("[data-part=saving]")).to_have_text("Saving PDF, PNG…")
    expect(page.locator("[data-part=saving]")).to_be_empty()
    assert names == ["acb-distribution.pdf", "acb-distribution.png"]
