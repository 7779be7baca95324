import csv
import re

import pytest
from playwright.sync_api import expect

from acb_core.tables.examples import labelled_example, repeats_example
from scripts.harness import explorer, open_run

pytestmark = pytest.mark.xdist_group("browser")


def downloaded_rows(page, name):
    with page.expect_download() as download:
        page.get_by_role("button", name=name).click()
    with download.value.path().open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def upload(page, content):
    page.locator("input[type=file]").set_input_files(
        {"name": "mine.csv", "mimeType": "text/csv", "buffer": content}
    )


def test_a_deep_link_on_a_fresh_server_draws_budgets_without_a_click(page):
    with explorer() as fresh:
        page.goto(f"{fresh.url}budgets?arms=20&seed=3&trials=100")
        expect(page.get_by_role("slider", name="Arms N")).to_be_visible()
        expect(page.get_by_text(re.compile(r"Measured [\d,]+ runs"))).to_be_visible()
        expect(page.locator(".legendtext", has_text="ACB, exact (measured)")).to_be_visible()
        expect(page.locator(".acb-chart .cartesianlayer")).to_have_count(3)
        expect(page.locator(".katex").first).to_be_attached()
        expect(page.locator(".katex-error")).to_have_count(0)
        rows = downloaded_rows(page, "Download the table")
    assert {(row["arms"], row["seed"], row["trials"]) for row in rows} == {("20", "3", "100")}


def test_long_work_shows_partial_results_and_stops(page, server):
    page.goto(f"{server}budgets?algorithm=certify&trials=20")
    expect(page.locator(".acb-chart .point").first).to_be_attached()
    page.locator(".st-key-stop button").click()
    expect(page.get_by_role("button", name="Resume")).to_be_visible()
    expect(page.locator("[data-test-script-state=notRunning]")).to_be_attached()


def test_clicking_a_cell_of_the_map_opens_its_setting(page, server):
    page.goto(f"{server}regimes?arms=10")
    expect(page.get_by_text(re.compile(r"Measured [\d,]+ runs"))).to_be_visible()
    area = page.locator(".acb-chart .nsewdrag").first
    box = area.bounding_box()
    corner = {"x": 0.95 * box["width"], "y": 0.9 * box["height"]}
    area.hover(position=corner)
    expect(page.locator(".hovertext")).to_be_visible()
    area.click(position=corner)
    expect(page.locator(".acb-player")).to_have_attribute(
        "data-title", re.compile("N = 10, K = 2, d = 1,000,000")
    )


def test_a_lesson_is_one_click_and_settings_follow_across_pages(page, server):
    page.goto(f"{server}learn")
    page.get_by_role("link", name="A rare group").click()
    expect(page.locator(".acb-player")).to_have_attribute("data-title", re.compile("θ = 0.01"))
    expect(page.get_by_text("Use Next accept")).to_be_visible()
    page.get_by_role("link", name="Your data").click()
    expect(page).to_have_url(re.compile("your_data.*arms=100.*balance=0.01"))


def test_a_mangled_link_gets_one_sentence_and_a_way_on(page, server):
    page.goto(f"{server}?arms=![](http://127.0.0.1:1/x)&groups=3")
    expect(page.get_by_role("alert")).to_contain_text("![](http://127.0.0.1:1/x)")
    expect(page.get_by_role("alert").locator("img, a")).to_have_count(0)
    page.get_by_role("button", name="Go on").click()
    expect(page.locator(".acb-player")).to_have_attribute("data-title", re.compile("N = 40, K = 3"))


def test_from_upload_to_download(page, server):
    page.goto(f"{server}your_data")
    page.get_by_text("How do my items group").click()
    expect(page.get_by_text("repeated measurements")).to_be_visible()
    text = repeats_example().decode().replace(",", ";").replace(".", ",")
    upload(
        page, text.replace("S07;", "![](/x) <img src=/y>;").replace("S01;", "=A1;").encode("utf-16")
    )
    expect(page.get_by_text("More measurements needed").first).to_be_visible()
    expect(page.get_by_text("Measure next:").locator("..")).to_contain_text("![](/x) <img src=/y>")
    expect(page.get_by_test_id("stMain").locator("img")).to_have_count(0)
    rows = downloaded_rows(page, "Download as CSV")
    assert (len(rows), rows[0]["item"]) == (24, "'=A1")
    assert [row["measure_next"] for row in rows].count("yes") == 2


def test_the_choices_about_a_file_last_as_long_as_it_does(page, server):
    page.goto(f"{server}your_data")
    page.get_by_text("How do my items group").click()
    expect(page.get_by_text("repeated measurements")).to_be_visible()
    page.get_by_role("button", name="Try the example").click()
    groups = page.get_by_role("spinbutton", name="Groups K")
    groups.fill("2")
    groups.press("Enter")
    expect(page.get_by_text("More groups than K")).to_be_visible()
    page.get_by_role("link", name="Learn").click()
    expect(page.get_by_text("Which items belong together?")).to_be_visible()
    page.get_by_role("link", name="Your data").click()
    expect(groups).to_have_value("2")


def test_an_upload_runs_but_stays_in_its_session_and_out_of_links(page, server):
    page.goto(f"{server}your_data")
    upload(page, labelled_example())
    page.get_by_role("button", name="Play it").click()
    expect(page.locator(".acb-player")).to_have_attribute(
        "data-title", re.compile("K = 3, d = 4.*mine.csv")
    )
    expect(page.get_by_role("button", name="Copy link")).to_be_hidden()
    assert "mine" not in page.url
    other = page.context.new_page()
    other.goto(page.url)
    expect(other.get_by_role("alert")).to_contain_text("upload it again")
    other.get_by_role("button", name="Go on").click()
    expect(other.locator(".acb-player")).to_have_attribute("data-title", re.compile("equidistant"))


def test_an_upload_outlasts_its_question_and_is_what_budgets_measures(page, server):
    page.goto(f"{server}your_data")
    upload(page, labelled_example())
    page.get_by_text("How do my items group").click()
    expect(page.get_by_label("Groups K", exact=True)).to_have_count(1)
    expect(page.get_by_text("mine.csv: ")).to_be_visible()
    page.get_by_text("What would this cost").click()
    page.get_by_role("button", name="Measure its budgets").click()
    expect(page.get_by_text(re.compile(r"Measured [\d,]+ runs"))).to_be_visible(timeout=90_000)
    expect(page).to_have_url(re.compile("budgets.*dataset=upload"))
    assert all(
        row["dataset"].startswith("file:") for row in downloaded_rows(page, "Download the table")
    )


def test_present_has_a_way_out_after_a_lesson_is_closed(page, server):
    open_run(page, f"{server}?lesson=plain-distance&dim=10000")
    page.get_by_role("button", name="Present", exact=True).click()
    page.get_by_role("button", name="Next", exact=True).click()
    expect(page).to_have_url(re.compile("budgets"))
    page.get_by_role("button", name="Close").click()
    page.get_by_role("button", name="Leave Present").click()
    expect(page.get_by_role("link", name="Learn")).to_be_visible()
