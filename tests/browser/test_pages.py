import csv
import json
import re
import runpy
from urllib.parse import urlencode

import pytest
from PIL import Image
from playwright.sync_api import expect

from acb_core import Study
from acb_core.measurements.examples import labelled_example, repeats_example
from acb_core.paper.reproduction import STATEMENTS, shipped
from scripts.harness import QUIET, explorer, open_run, system_chromium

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


def type_k(page, n_groups):
    field = page.get_by_role("spinbutton", name="Groups K")
    field.fill(str(n_groups))
    field.press("Enter")
    return field


def test_a_deep_link_on_a_fresh_server_draws_budgets_and_fetches_plotly_only_once(
    context, tmp_path
):
    """The usual context keeps its cache in memory, and Plotly may be too large for that."""
    kind = context.browser.browser_type
    browser = kind.launch_persistent_context(
        tmp_path, executable_path=system_chromium(), args=QUIET
    )
    page = browser.new_page()
    plotly_bytes = """performance.getEntriesByType("resource")
      .filter(({ name }) => name.endsWith("plotly.min.js")).map((entry) => entry.transferSize)"""
    with explorer() as fresh, browser:
        page.goto(f"{fresh.url}budgets?arms=20&seed=3&trials=100")
        expect(page.get_by_role("slider", name="Arms N")).to_be_visible()
        expect(page.get_by_text(re.compile(r"Measured [\d,]+ runs"))).to_be_visible()
        expect(page.get_by_role("heading", name="scales as d^0.4")).to_be_visible()
        expect(page.locator(".acb-chart .cartesianlayer")).to_have_count(1)
        (first,) = page.evaluate(plotly_bytes)
        assert first > 10**6
        rows = downloaded_rows(page, "Download full results")
        assert {(row["arms"], row["seed"], row["trials"]) for row in rows} == {("20", "3", "100")}
        page.get_by_text("Formulas", exact=True).click()
        expect(page.locator(".katex").first).to_be_attached()
        expect(page.locator(".katex-error")).to_have_count(0)
        page.get_by_text("Single runs", exact=True).click()
        expect(page).to_have_url(re.compile("show=runs"))
        page.reload()
        expect(page.get_by_role("heading", name="Nine runs in ten")).to_be_visible()
        expect(page.locator(".acb-chart .cartesianlayer")).to_be_attached()
        assert page.evaluate(plotly_bytes) == [0]


def test_a_failed_download_of_plotly_is_said_and_can_be_tried_again(page, server):
    page.route("**/plotly.min.js", lambda route: route.abort())
    page.goto(f"{server}budgets?arms=8&groups=2&trials=5")
    expect(page.get_by_role("alert").first).to_contain_text("did not arrive")
    expect(page.get_by_text(re.compile(r"Measured [\d,]+ runs"))).to_be_visible()
    page.unroute("**/plotly.min.js")
    page.get_by_role("button", name="Try again").first.click()
    expect(page.locator(".acb-chart .cartesianlayer")).to_have_count(1)


def test_plotly_is_fetched_during_another_page(page, server):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    with page.expect_request_finished(lambda request: request.url.endswith("plotly.min.js")):
        open_run(page, f"{server}?arms=8&groups=2&trials=5")
    page.get_by_role("link", name="Budgets").click()
    expect(page.locator(".acb-chart .cartesianlayer")).to_be_attached()
    assert sum(address.endswith("plotly.min.js") for address in asked) == 1


N_A_B = (
    "N+σ^2/Δ^2*(N*log(N/δ)+sqrt(d*K*N*log(N/δ))+sqrt(d)*log(K)/θ)"
    "+log(K/δ)/θ*(1+σ^2/Δ^2*(sqrt(d)+log(log(N/δ))))"
)
CROWDED = {"compare": "pairwise,acb-appendix", "bound": N_A_B, "trials": 5, "arms": 12}


@pytest.mark.parametrize("address", [f"budgets?{urlencode(CROWDED)}", "regimes?arms=8&groups=2"])
def test_a_finished_page_just_fills_a_small_screen(address, page, server):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(f"{server}{address}")
    expect(page.get_by_text(re.compile(r"Measured [\d,]+ runs"))).to_be_visible()
    expect(page.locator(".acb-chart .cartesianlayer")).to_be_attached()
    content = page.get_by_test_id("stMainBlockContainer").element_handle()
    page.wait_for_function(
        "(all) => 710 < all.offsetHeight && all.offsetHeight <= 720", arg=content
    )


def test_long_work_shows_partial_results_and_stops(page, server):
    page.goto(f"{server}budgets?algorithm=certify&trials=20")
    expect(page.locator(".acb-chart .point").first).to_be_attached()
    page.locator(".st-key-stop button").click()
    expect(page.get_by_role("button", name="Resume")).to_be_visible()
    expect(page.locator("[data-test-script-state=notRunning]")).to_be_attached()


def test_clicking_a_cell_of_the_map_opens_its_setting(page, server, serious_faults):
    page.goto(f"{server}regimes?arms=6&groups=2")
    expect(page.get_by_text(re.compile(r"Measured [\d,]+ runs"))).to_be_visible()
    assert not serious_faults("[data-testid=stMain]")
    area = page.locator(".acb-chart .nsewdrag").first
    box = area.bounding_box()
    corner = {"x": 0.99 * box["width"], "y": 0.9 * box["height"]}
    area.hover(position=corner)
    expect(page.locator(".hovertext")).to_be_visible()
    area.click(position=corner)
    expect(page.locator(".acb-player")).to_have_attribute(
        "data-title", re.compile("N = 6, K = 2, d = 1,000,000")
    )


def test_a_lesson_is_one_click_and_settings_follow_across_pages(page, server):
    page.goto(f"{server}learn")
    page.get_by_role("link", name="A rare group").click()
    expect(page.locator(".acb-player[data-title*='θ = 0.01']")).to_be_visible()
    expect(page.get_by_text("Use Next accept, and see")).to_be_visible()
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
    expect(page.get_by_text("The distance between every two items")).to_be_in_viewport()
    text = repeats_example().decode().replace(",", ";").replace(".", ",")
    upload(
        page, text.replace("S07;", "![](/x) <img src=/y>;").replace("S01;", "=A1;").encode("utf-16")
    )
    expect(page.get_by_text("mine.csv is read as")).to_be_visible()
    expect(page.get_by_text("To get an answer, type K")).to_be_visible()
    type_k(page, 3)
    expect(page.get_by_text("Measure next:").locator("..")).to_contain_text("![](/x) <img src=/y>")
    expect(page.get_by_test_id("stMain").locator("img")).to_have_count(0)
    rows = downloaded_rows(page, "Download as CSV")
    assert (len(rows), rows[0]["item"], rows[0]["site"]) == (24, "'=A1", "north")
    assert [row["measure_next"] for row in rows].count("yes") == 2

    # The choices about a file last as long as it does.
    groups = type_k(page, 2)
    expect(page.get_by_text("No exact grouping into K")).to_be_visible()
    page.get_by_role("link", name="Learn").click()
    expect(page.get_by_text("Which cards are alike?")).to_be_visible()
    page.get_by_role("link", name="Your data").click()
    expect(groups).to_have_value("2")
    page.get_by_role("button", name="Back to the example").click()
    expect(page.get_by_text("mine.csv")).to_have_count(0)


def test_an_upload_runs_but_stays_in_its_session_and_out_of_links(page, server):
    page.goto(f"{server}your_data?question=cost")
    upload(page, labelled_example())
    expect(page.get_by_text("mine.csv is read as")).to_be_visible()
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
    page.goto(f"{server}your_data?question=cost&trials=5")
    upload(page, labelled_example())
    page.get_by_text("How do my items group").click()
    expect(page.get_by_label("Groups K", exact=True)).to_have_count(1)
    expect(page.get_by_text("mine.csv is read as")).to_be_visible()
    page.get_by_text("What would this cost").click()
    page.get_by_role("button", name="Measure its budgets").click()
    expect(page.get_by_text(re.compile(r"Measured [\d,]+ runs"))).to_be_visible(timeout=90_000)
    expect(page).to_have_url(re.compile("budgets.*dataset=upload"))
    assert all(
        row["dataset"].startswith("file:") for row in downloaded_rows(page, "Download full results")
    )


def test_present_has_a_way_out_after_a_lesson_is_closed(page, server):
    open_run(page, f"{server}?lesson=two-dimensions")
    page.get_by_role("button", name="Present", exact=True).click()
    page.get_by_role("button", name="Next", exact=True).click()
    expect(page).to_have_url(re.compile("budgets"))
    page.get_by_role("button", name="Close").click()
    page.get_by_role("button", name="Leave Present").click()
    expect(page.get_by_role("link", name="Learn")).to_be_visible()


def test_a_chart_saves_for_print_and_its_script_draws_it_again(page, server, serious_faults):
    page.emulate_media(color_scheme="dark")
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{server}budgets?arms=10&trials=10&vary=gap")
    expect(page.get_by_text("Measured 2", exact=False)).to_be_visible()
    expect(
        page.get_by_test_id("stMain").get_by_role("link", name="Paper", exact=True)
    ).to_be_in_viewport()
    assert not serious_faults("[data-testid=stMain]")
    saved = {}
    for kind in ("SVG", "PNG", "CSV", "Python", "PDF"):
        with page.expect_download() as download:
            page.get_by_role("button", name=kind).first.click()
        saved[kind] = download.value.path()
    picture = Image.open(saved["PNG"]).convert("L")
    assert picture.width == 2000
    assert picture.crop((picture.width - 4, 0, *picture.size)).getextrema() == (255, 255)
    assert "N = 10, K = 4" in saved["SVG"].read_text(encoding="utf-8")
    assert saved["PDF"].read_bytes().startswith(b"%PDF")
    assert b"/Image" not in saved["PDF"].read_bytes().replace(b"/ImageB /ImageC /ImageI", b"")

    script = runpy.run_path(str(saved["Python"]))
    drawn = script["figure"]
    again = script["measure_again"]()
    assert json.loads(again.to_json()) == json.loads(drawn.to_json())
    name = "ACB with exact sizes (measured)"
    rows = csv.DictReader(saved["CSV"].read_text(encoding="utf-8-sig").splitlines())
    (again,) = (trace.y for trace in drawn.data if trace.name == name)
    assert [float(row["y"]) for row in rows if row["series"] == name] == list(again)


def test_paper_opens_on_its_summary_and_a_statement_has_a_link(
    page, server, serious_faults, monkeypatch, tmp_path
):
    page.goto(f"{server}paper")
    expect(page.get_by_text("Are the theorems tight?")).to_be_in_viewport()
    expect(page.locator("summary", has_text="Theorem").first).to_contain_text("Theorem 3.1")
    expect(page.locator("summary", has_text="✗")).to_have_count(1)
    page.locator("summary", has_text="Lemma C.3").press("Enter")
    expect(page).to_have_url(re.compile("statement=C.3"))
    expect(page.locator("details .acb-chart .cartesianlayer")).to_be_attached()
    expect(page.locator("details[open]")).to_contain_text("Control.")
    assert not serious_faults(".acb-chart")
    with page.expect_download() as download:
        page.locator("details").get_by_role("button", name="Python").click()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("plotly.graph_objects.Figure.show", lambda figure: None)
    assert (
        "ADC misplaces"
        in runpy.run_path(str(download.value.path()))["figure"].layout.meta["finding"]
    )
    page.goto(f"{server}paper?statement=exact")
    expect(page.locator("details .acb-chart h2")).to_be_in_viewport()
    page.goto(f"{server}paper?statement={','.join(STATEMENTS)}")
    expect(page.locator(".katex-display")).to_have_count(
        sum(bool(row["formula"]) for row in shipped()["statements"])
    )
    expect(page.locator(".katex-error")).to_have_count(0)


def test_a_released_link_opens_the_row_that_now_holds_its_statement(page, server):
    page.goto(f"{server}paper?statement=C.16,4.1-levels")
    opened = page.locator("details[open] > summary")
    expect(opened).to_contain_text(["Theorem 4.1", "Lemma C.3"])
    opened.last.press("Enter")
    expect(page).to_have_url(re.compile(r"statement=4\.1(&|$)"))
    expect(opened).to_have_count(1)


def test_a_dropped_item_and_a_left_out_column_stay_out_as_rows_and_items_are_added(page, server):
    page.goto(f"{server}your_data")
    rows = repeats_example().decode().splitlines(keepends=True)
    upload(page, "".join(rows).encode())
    expect(page.get_by_text("mine.csv is read as 24 items")).to_be_visible()
    type_k(page, 3)
    expect(page.get_by_text("Measure next:")).to_be_visible()
    page.get_by_role("combobox", name="Leave out").click()
    page.get_by_role("option", name="sensor A").click()
    page.keyboard.press("Escape")
    expect(page.get_by_text("with 5 values per row")).to_be_visible()
    page.get_by_role("combobox", name="Drop items").click()
    page.get_by_role("option", name="S03", exact=True).click()
    page.keyboard.press("Escape")
    expect(page.locator(".acb-chart .ytick text")).to_have_count(23)
    rows += [row.replace("S01", "new") for row in rows if "S01" in row]
    upload(page, "".join(rows).encode())
    expect(page.locator(".acb-chart .ytick text", has_text="new")).to_have_count(1)
    expect(page.get_by_test_id("stMultiSelect").filter(has_text="Drop")).to_contain_text("S03")
    page.get_by_role("link", name="Paper").click()
    page.get_by_role("link", name="Your data").click()
    expect(page.get_by_test_id("stMultiSelect").filter(has_text="Leave")).to_contain_text(
        "sensor A"
    )
    expect(
        page.get_by_text(re.compile("24 items .* with 5 values per row, without +S03"))
    ).to_be_visible()
    items = [row["item"] for row in downloaded_rows(page, "Download as CSV")]
    assert (len(items), "S03" in items, "new" in items) == (24, False, True)


def test_a_studys_log_opens_with_its_settings_its_changes_and_its_risk(page, server, tmp_path, rng):
    with Study(list("abcdef"), None, gap=2, sigma=0.5, log=tmp_path / "log.csv") as study:
        study.tell("f", rng.normal(0, 0.5, (2, 3)))
        study.drop("f")
        study.add("g")
        while wanted := study.ask():
            for item, n in wanted.items():
                study.tell(item, rng.normal(3 * (item in "abc"), 0.5, (n, 3)))
        result = study.result
    page.goto(f"{server}your_data")
    upload(page, (tmp_path / "log.csv").read_bytes())
    expect(page.get_by_text("It has dropped")).to_be_visible()
    expect(page.get_by_test_id("stAlert")).to_have_text(result.verdict(result.risk))
    rows = downloaded_rows(page, "Download as CSV")
    assert {row["item"]: int(row["group"]) for row in rows} == result.labels


def test_a_gap_can_be_emptied_again_and_outlives_a_change_of_page(page, server):
    page.goto(f"{server}your_data")
    gap, groups = (page.get_by_role("spinbutton", name=name) for name in ("a gap", "Groups K"))
    gap.fill("3")
    gap.press("Enter")
    expect(groups).to_be_disabled()
    page.get_by_role("link", name="Paper").click()
    expect(gap).to_have_count(0)
    page.get_by_role("link", name="Your data").click()
    expect(gap).to_have_value("3")
    gap.fill("")
    gap.press("Enter")
    expect(groups).to_be_enabled()
