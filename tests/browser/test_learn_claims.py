"""Learn's sentences and labels, at every position of its controls, against the numbers."""

import json
import re
from itertools import combinations

import numpy as np
import pytest

from acb_core.experiments.computation_gap.curves import shipped
from acb_core.learn import plans, savings, sections
from acb_core.sizes.exact import log_adc_risk

pytestmark = pytest.mark.xdist_group("browser")

# A sweep runs inside the page, and paints each frame at once. `look` gives what a section shows.
SPY = """
const frames = [];
window.requestAnimationFrame = (paint) => frames.push(paint);
const pen = CanvasRenderingContext2D.prototype;
const { clearRect, fillText } = pen;
pen.clearRect = function (...area) {
  this.canvas.labels = [];
  clearRect.apply(this, area);
};
pen.fillText = function (text, left, y) {
  const { width, actualBoundingBoxAscent, actualBoundingBoxDescent } = this.measureText(text);
  const box = [left, y - actualBoundingBoxAscent, left + width, y + actualBoundingBoxDescent];
  this.canvas.labels.push({ text, box, bold: /bold|700/.test(this.font) });
  fillText.call(this, text, left, y);
};
window.inside = (name) => {
  const section = document.querySelector(`section[data-part=${name}]`);
  const own = (part) => section.querySelector(`[data-part=${part}]`);
  const chart = section.querySelector(".acb-plot > canvas");
  const set = (control, value) => {
    control[control.type === "checkbox" ? "checked" : "value"] = value;
    for (const kind of ["input", "change"]) control.dispatchEvent(new Event(kind));
  };
  const press = (key, times = 1) => {
    for (let i = 0; i < times; i++) chart.dispatchEvent(new KeyboardEvent("keydown", { key }));
  };
  const onCards = (part) =>
    [...(own("table")?.querySelectorAll(`[data-part=${part}]`) ?? [])].map((c) => c.textContent);
  const look = () => {
    for (const paint of frames.splice(0)) paint();
    const { top, width, height } = (chart ?? section).getBoundingClientRect();
    const said = ["prompt", "reading", "says", "more", "squares", "crossed"].map(
      (key) => [key, own(key)?.textContent],
    );
    return {
      ...Object.fromEntries(said),
      values: Object.fromEntries(
        [...section.querySelectorAll("[data-value]")].map((v) => [v.dataset.value, v.textContent]),
      ),
      counts: onCards("count"),
      badges: onCards("badge"),
      labels: chart?.labels,
      place: [Math.round(top - section.getBoundingClientRect().top), width, height],
    };
  };
  return { section, own, slider: section.querySelector("[type=range]"), set, press, look };
};
"""
SCREENS = {"phone": (390, 780), "present": (1024, 768)}


@pytest.fixture(scope="module")
def data():
    return json.loads(sections.content())


@pytest.fixture(scope="module", params=SCREENS)
def sweep(request, context, learn_file):
    """Runs a script that yields looks at a section. Whatever the controls do, the chart must stay
    where it is, and its bold labels must be whole and must not cover each other.
    """
    width, height = SCREENS[request.param]
    page = context.browser.new_page(
        viewport={"width": width, "height": height}, reduced_motion="reduce"
    )
    page.add_init_script(SPY)
    page.goto(learn_file)
    if request.param == "present":
        page.locator("[data-part=present-learn]").dispatch_event("click")

    def run(name, script):
        page.locator(f"nav a[href='#{name}']").dispatch_event("click")
        # A chart learns its size from the browser's next frame, and an observer tells when that is.
        page.evaluate(
            """(name) => new Promise((done) => {
              inside(name).look();
              new ResizeObserver(done).observe(inside(name).section);
            })""",
            name,
        )
        looks = json.loads(
            page.evaluate(
                f"""(name) => {{
                  const {{ section, own, slider, set, press, look }} = inside(name);
                  return JSON.stringify([...(function* () {{ {script} }})()]);
                }}""",
                name,
            )
        )
        charts = [look for look in looks if "labels" in look]
        assert len({tuple(look["place"]) for look in charts}) <= 1, "the chart has moved"
        assert all(all(look["values"].values()) for look in looks), "a formula lacks a number"
        for look in charts:
            check_labels(look)
        return looks

    yield run
    page.close()


def check_labels(look):
    _, width, height = look["place"]
    for label in look["labels"]:
        left, top, right, bottom = label["box"]
        assert min(left, top, width - right, height - bottom) > -1, (label, look["reading"])
    for first, second in combinations([each for each in look["labels"] if each["bold"]], 2):
        corners = np.array([first["box"], second["box"]])
        shared = corners[:, 2:].min(axis=0) - corners[:, :2].max(axis=0)
        assert shared.min() < 1, (first, second, look["reading"])


def numbers(text):
    found = re.findall(r"−?\d[\d,]*(?:\.\d+)?", text)
    return [float(each.replace(",", "").replace("−", "-")) for each in found]


def value(look, symbol):
    """The number that the formulas show for a symbol."""
    (found,) = numbers(look["values"][symbol])
    return found


def written(look, words):
    (text,) = [label["text"] for label in look["labels"] if words in label["text"]]
    return text


def test_the_promise(sweep, data):
    looks = sweep(
        "promise", "for (let at = 0; at <= slider.max; at++) { set(slider, at); yield look(); }"
    )
    for look, row in zip(looks, data["promise"], strict=True):
        delta, allowed, failed, pulls = numbers(look["reading"])
        assert (delta, allowed) == pytest.approx((row["stop"], 100 * row["stop"]))
        assert failed == pytest.approx(100 * row["failed"] / row["runs"], rel=0.05)
        assert pulls == pytest.approx(row["budget"], abs=0.5)
        assert failed < allowed


def test_why_acb(sweep, data):
    looks = sweep(
        "saving",
        f"""for (let at = 0; at <= slider.max; at++) {{
          set(slider, at);
          press("ArrowLeft", 10);
          for (let x = 0; x < {len(savings.ARMS)}; x++) {{
            yield look();
            press("ArrowRight");
          }}
        }}""",
    )
    points = [
        (cards, row["stop"], *pulls)
        for row in data["saving"]
        for cards, *pulls in zip(row["xs"], *(c["pulls"] for c in row["curves"]), strict=True)
    ]
    for look, point in zip(looks, points, strict=True):
        assert numbers(look["reading"]) == list(point)
        cheap, dear = sorted(point[2::2])
        assert written(look, "needs") == ("ACB needs" if dear == point[4] else "Pairwise needs")
        assert numbers(written(look, "times")) == pytest.approx([dear / cheap], rel=0.05)


def test_the_bounds(sweep, data):
    dims, (*_, acb, ours, papers) = data["bounds"]["xs"], data["bounds"]["curves"]
    looks = sweep(
        "bounds",
        f"""press("ArrowLeft", 10);
        for (let x = 0; x < {len(dims)}; x++) {{ yield look(); press("ArrowRight"); }}""",
    )
    pulls = [curve["pulls"] for curve in (acb, ours, papers)]
    for look, *point in zip(looks, dims, *pulls, strict=True):
        assert look["values"]["d"] == f"{point[0]:,}"
        dim, log = point[0], np.log(200 / 0.05)
        rate = 200 + (200 * log + np.sqrt(dim * 3 * 200 * log)) / 4
        assert value(look, "rate") == pytest.approx(rate, abs=1)
        assert numbers(look["reading"]) == point
        assert numbers(written(look, "times")) == pytest.approx([point[1] / point[2]], rel=0.05)


def test_why_not_pool(sweep):
    rows = shipped()["rows"]
    looks = sweep(
        "pool",
        f"""press("ArrowLeft", 20);
        for (let x = 0; x < {len(rows)}; x++) {{ yield look(); press("ArrowRight"); }}""",
    )
    for look, row in zip(looks, rows, strict=True):
        pulls = row["pulls"]
        ratios = [
            pulls[key] / pulls["told"] for key in ("acb", "spectral", "gibbs") if key in pulls
        ]
        assert [value(look, "K"), value(look, "told")] == [row["groups"], pulls["told"]]
        said = numbers(look["reading"])[: len(ratios) + 1]
        assert said == pytest.approx([row["groups"], *ratios], rel=0.05)
        assert ("There is no band" in look["reading"]) == (max(ratios[1:]) < 1.12)
        if "spectral" in pulls:
            assert numbers(written(look, "times")) == pytest.approx([ratios[1]], rel=0.05)


def test_the_test_for_twins(sweep):
    """Each row is one setting. The threshold crosses the chart from left to right."""
    looks = sweep(
        "test",
        """own("many").click();
        for (const subtract of [false, true]) for (let dim = 0; dim <= slider.max; dim++)
          for (let pulls = 0; pulls < own("pulls").length; pulls++) {
            set(own("subtract"), subtract); set(slider, dim); set(own("pulls"), pulls);
            press("ArrowLeft", 200); look();
            const setting = [subtract, own("dim-value").textContent, own("pulls")[pulls].text];
            for (let at = 0; at < 16; at++) {
              yield { ...look(), setting };
              press("ArrowRight", 4);
            }
          }""",
    )
    kinds = set()
    for start in range(0, len(looks), 16):
        row = looks[start : start + 16]
        subtract, dim, pulls = row[0]["setting"]
        bias = 2 * numbers(dim)[0] / int(pulls)
        spread = 2 / int(pulls) * np.sqrt(2 * numbers(dim)[0])
        shown = [value(row[0], symbol) for symbol in ("d", "n", "added", "spread")]
        assert shown == pytest.approx([*numbers(dim), int(pulls), bias, spread], rel=0.01)
        hopeless = {"no threshold" in look["prompt"] for look in row}
        assert len(hopeless) == 1, "it does not depend on the threshold"
        for look in row:
            said = look["prompt"]
            worst = max(numbers(written(look, f"% of {kind}"))[0] for kind in ("twins", "diff"))
            assert ("mistake are rare." in said) == (worst <= 5), (said, worst)
            assert not (hopeless == {True} and worst <= 5)
            assert ("ACB's test" in said) == (subtract and worst <= 5)
            assert ("oise adds" in said) == (not subtract and bias > 4)
            if added := re.search(r"oise adds \D*([\d.]*\d)", said):
                assert float(added[1]) == pytest.approx(bias, rel=0.01)
            assert not ("Take more pulls" in said and int(pulls) == sections.TEST_PULLS[-1])
            assert not ("cards more pixels" in said and dim == f"{sections.TEST_SIDES[-1] ** 2:,}")
            kinds.update(re.findall("works here|ACB's test|had to follow|in all|Drag|no thr", said))
    assert len(kinds) == 6


def test_two_halves(sweep, data):
    repeats = 40
    looks = sweep(
        "halves",
        f"""for (let at = 0; at <= slider.max; at++) {{
          set(slider, at);
          for (let i = 0; i < {repeats}; i++) {{ own("again").click(); yield look(); }}
        }}""",
    )
    for at, row in enumerate(data["halves"]["rows"]):
        pairs = looks[at * repeats : (at + 1) * repeats]
        look, added = pairs[0], 2 * 256 * row["stop"] ** 2 / 160
        assert numbers(look["reading"])[:2] == pytest.approx([added, 3.2], rel=0.01)
        if row["stop"] != 1:
            assert numbers(look["reading"])[2:] == pytest.approx([added - 3.2, 0], rel=0.05)
        worst = [max(test["mistakes"]) for test in row["tests"]]
        assert ["it fails" in look["reading"], "wider" in look["reading"]] == [
            each > 0.05 for each in worst
        ]
        for name, share in zip(("Subtracting", "Two halves"), worst, strict=True):
            said = numbers(written(look, name))
            assert said == pytest.approx([np.clip(100 * share, 0.1, 99)], rel=0.05)

        squares, _, scores = np.transpose([numbers(each["squares"]) for each in pairs])
        crossed = np.ravel([numbers(each["crossed"]) for each in pairs])
        spread = value(look, "spread")
        assert scores == pytest.approx(squares - 3.2)
        assert [squares.mean(), crossed.mean()] == pytest.approx([added, 0], abs=spread / 2)
        assert crossed.std() == pytest.approx(spread, rel=0.35)


def test_two_worlds(sweep, data):
    pulls, places = data["worlds"]["pulls"], [0, 3, 5, 8, 11]
    looks = sweep(
        "worlds",
        f"""for (const dim of [0, 3]) for (const i of {places}) for (const j of {places}) {{
          set(own("dim"), dim); set(own("card-pulls"), i); set(own("pile-pulls"), j);
          yield look();
        }}
        set(own("dim"), 0); set(own("pile-pulls"), 0);
        for (let round = 0; round < 30; round++) {{
          section.querySelector("button[value]").click();
          yield look();
          own("next").click();
        }}""",
    )
    kinds = set()
    for look in looks[:50]:
        card, pile, dim = (value(look, symbol) for symbol in "IJd")
        assert [numbers(each)[0] for each in look["counts"]] == [pile, card, pile]
        assert look["badges"] == ["A", "", "B"]
        task, said = plans.MANY_CARDS.but(dim=int(dim)).task, look["prompt"]
        error, *floor = numbers(said)
        exact = plans.judge_error(task, card, pile)
        assert error == pytest.approx(max(100 * exact, 0.001), rel=0.05)
        assert ("is safe" in said) == (exact <= 0.1 / 200) != ("too risky" in said)
        limits = {
            "endless pulls of the card": plans.judge_error(task, np.inf, pile),
            "endless pulls of the piles": plans.judge_error(task, card, np.inf),
        }
        named = [100 * limit for words, limit in limits.items() if words in said]
        assert floor == pytest.approx(named, rel=0.05)
        assert bool(named) == (max(limits.values()) > 0.1 / 200)
        kinds.update(re.findall("is safe|endless pulls of the \\w+|product", said))
    assert len(kinds) == 4
    assert value(looks[-1], "I") == pulls[-1]
    you = judge = 0
    for played, look in enumerate(looks[50:], start=1):
        truth, judged = re.findall(r"\b([AB])\.", look["says"])
        you, judge = you + (truth == "A"), judge + (truth == judged)
        assert (look["badges"][1], numbers(look["says"])) == (truth, [you, played, judge])
    assert you < judge


def test_the_search(sweep, data):
    rounds = [
        deal
        for deal in data["game"]["deals"]
        if sum(move["kind"] == "reject" for move in deal["moves"]) > 1
    ]
    tests = sum(m["kind"] in ("reject", "more", "pass") for deal in rounds for m in deal["moves"])
    looks = sweep(
        "search",
        f"""for (let at = 0; at < {tests}; at++) {{
          yield look();
          section.querySelectorAll("button[value]")[at % 3].click();
          yield look();
          own("next").click();
        }}""",
    )
    stages, spent, rejected = data["game"]["stages"], [], []
    for asked, told in zip(looks[::2], looks[1::2], strict=True):
        stage, _, score, *_ = numbers(asked["prompt"])
        threshold = stages[int(stage) - 1]["threshold"]
        spent = [*spent[: int(stage) - 1], *numbers(asked["counts"][-1])]
        assert numbers(written(asked, f"stage {stage:g}")) == [stage, spent[-1]]
        assert [value(asked, each) for each in ("s", "n_s", "score")] == [stage, spent[-1], score]
        assert asked["values"]["t_s"] == "?"
        assert value(told, "t_s") == pytest.approx(threshold, rel=0.01)
        if "under the threshold" in told["prompt"]:
            assert score <= threshold + 0.05
            assert numbers(told["prompt"])[-1] == sum(spent)
            rejected.append(sum(spent))
        else:
            assert score >= threshold - 0.05
            assert ("It becomes" in told["prompt"]) == (stage == len(stages))

        labels = [numbers(each)[0] for each in told["counts"][:-1] if each != "not found"]
        accepted, _, rest = told["reading"].partition("Rejections")
        assert numbers(rest) == rejected
        later = [*(each["pulls"] for each in stages), labels[-1]] if labels[1:] else []
        assert numbers(accepted) == [labels[0], *later]
        if "It becomes" in told["prompt"]:
            assert numbers(told["prompt"]) == [labels[-1]]
        assert ("The search is over" in told["prompt"]) == (len(labels) == 3)
        if len(labels) == 3:
            rejected = []


def test_the_plan(sweep, data):
    """A coarse grid over the whole chart, and a fine one around ACB's plan."""
    looks = sweep(
        "plan",
        f"""own("reveal").click();
        for (const [at, acb] of {[row["acb"] for row in data["plans"]]}.entries()) {{
          set(slider, at);
          const go = (right, up) => {{
            press("ArrowLeft", 90); press("ArrowDown", 120);
            press("ArrowRight", right); press("ArrowUp", up);
            return look();
          }};
          for (const x of [0, 27, 54, 81]) for (const y of [0, 38, 76, 114]) yield go(x, y);
          const [x, y] = [acb[0] / 5, acb[1] / 8].map((ratio) => Math.log(ratio) / Math.log(1.08));
          for (const right of [-1, 0, 1]) for (const up of [-2, 0, 2]) yield go(x + right, y + up);
        }}""",
    )
    best, praised = {row["stop"]: np.dot(row["acb"], [197, 3]) for row in data["plans"]}, set()
    for look in looks:
        said = look["reading"]
        dim, _, representative, _, each, total, *price = numbers(said)
        assert [total] == [3 * representative + 197 * each] == numbers(written(look, "you:"))
        assert [value(look, symbol) for symbol in "dIJT"] == [dim, each, representative, total]
        assert 197 * value(look, "acb-I") + 3 * value(look, "acb-J") == best[dim]
        assert numbers(written(look, "ACB:")) == [best[dim]]
        risk = log_adc_risk(plans.MANY_CARDS.but(dim=int(dim)).task, each, representative)
        assert ("is safe" in said) == (risk <= np.log(0.05)) != ("too risky" in said)
        ratio = total / best[dim]
        if "times as much" in said:
            assert price == pytest.approx([ratio], rel=0.05)
        elif "Well done" in said:
            praised.add(dim)
            assert ratio < 1.1
            assert (price or [0]) == pytest.approx([100 * max(ratio - 1, 0)], abs=0.1)
    assert praised == set(best)


def test_acbs_summary_of_each_deal(sweep, data):
    looks = sweep(
        "game",
        """for (let deal = 0; deal < own("deal").length; deal++) {
          set(own("deal"), deal);
          own("skip").click();
          for (let step = 0; step < 100; step++) own("step").click();
          look();
          yield look();
        }""",
    )
    for look, deal in zip(looks, data["game"]["deals"], strict=True):
        starred = np.array(["★" in badge for badge in look["badges"]])
        counts = np.array([int(count) for count in look["counts"]])
        assert numbers(look["says"]) == [counts.sum()]
        piles = {(badge[-1], own) for badge, own in zip(look["badges"], deal["truth"], strict=True)}
        assert ("every card right" in look["says"]) == (len(piles) == 3)
        stars, others = (sorted({min(c), max(c)}) for c in (counts[starred], counts[~starred]))
        assert numbers(look["more"]) == [*stars, *others, *[10] * (len(piles) > 3)]
        assert others[-1] < stars[0]
