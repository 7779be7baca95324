"""Checks every sentence of a film against the film itself.

Each sentence that the player can say has a rule here. A sentence with no rule fails, so a new
caption needs a new rule. `#` in a rule stands for a number, `@` for a group's letter and `…` for a
name. The rule's function gets the picture of that step, and then those parts in order.
"""

import re
from collections import Counter
from functools import cache

import numpy as np
import pytest

from acb_core.algorithms.algorithm import STATUS_WORDS
from acb_core.player.rivals import entrants
from acb_core.runs import simulation
from acb_core.support.phrases import letter

approx = pytest.approx
PARTS = {"#": r"(−?-?(?:[\d,]*\d(?:\.\d+)?(?:e[-+]\d+)?|inf))", "@": "([A-Z]+)", "…": "(.+?)"}
WRONG_PLURAL = re.compile(r"(?<![\d,.])1 (new )?(pulls|arms|groups|times)\b")
USED = Counter()
"""How often each rule has been applied."""


@cache
def pattern(rule):
    escaped = re.escape(rule).replace(r"\#", "#").replace(r"\(s\)", "s?")
    return re.compile("".join(PARTS.get(each, each) for each in escaped))


def value_of(kind, text):
    if kind == "#":
        return float(text.replace(",", "").replace("−", "-"))
    return next(k for k in range(1000) if letter(k) == text) if kind == "@" else text


def check_caption(caption, rules, picture, declared=()):
    """`declared` are sentences that come from the method or the problem, not from the player."""
    for sentence in sorted(declared, key=len, reverse=True):
        caption = caption.replace(sentence, "")
    for sentence in filter(None, re.split(r"(?<=[.?])\s+", caption.strip())):
        rule = next((each for each in rules if pattern(each).fullmatch(sentence)), None)
        assert rule, f"No rule checks: {sentence}"
        kinds = [each for each in rule if each in PARTS]
        values = map(value_of, kinds, pattern(rule).fullmatch(sentence).groups())
        assert rules[rule](picture, *values), f"This is not true of its picture: {sentence}"
        assert not WRONG_PLURAL.search(sentence), sentence
        USED[rule] += 1


def close(said, drawn, scale=0):
    """A caption gives three digits. A mark is rounded to four digits of its panel's scale."""
    return said == approx(drawn, rel=0.006, abs=0.001 * scale)


class Picture:
    """What the player draws at one step, replayed from the film alone."""

    def __init__(self, film, setting=None, result=None):
        self.film, self.setting, self.result = film, setting, result
        self.truth = np.array(film.truth)
        self.total = np.zeros(len(self.truth), dtype=int)
        self.groups = np.full(len(self.truth), -1)
        self.roles = np.full(len(self.truth), "waiting", dtype=object)
        self.stood_for = [set() for _ in self.truth]
        self.pulls_for_the_gap = 0
        self.has_a_double = False
        self.at = -1
        self._marks = {}

    def advance(self):
        self.at += 1
        step = self.step = self.film.steps[self.at]
        self.panel = self.film.panels[step.panel]
        self.roles_before, self.marks_before = self.roles.copy(), dict(self._marks)
        self.new = np.zeros_like(self.total)
        for _, counts in step.pulls:
            self.new[step.arms] += counts
        self.total += self.new
        self.pulls_for_the_gap = self.pulls_for_the_gap + self.new if step.phase == "Gap" else 0
        if step.phase == "Search":
            self.has_a_double = "accepted an arm twice" in step.detail
        if step.phase == "Search" or step.text.startswith("Any arm can start"):
            self.stood_for = [{group} if group >= 0 else set() for group in self.groups]
            for arm, _, _ in step.roles:
                self.stood_for[arm] = set()
        for arm, role, group in step.roles:
            self.roles[arm], self.groups[arm] = role, group
            self.stood_for[arm] = self.stood_for[arm] | {group} if role == "leader" else set()
        for marks in step.marks:
            key = step.panel, self.panel.series[marks.series].name
            kept = [] if marks.replace else self._marks.get(key, [])
            self._marks[key] = [*kept, *zip(marks.x, marks.y, strict=True)]

    def heights(self, series):
        return [y for _, y in self._marks.get((self.step.panel, series), [])]

    def marked(self, series, before=False):
        marks = self.marks_before if before else self._marks
        return {int(x) for x, _ in marks.get((self.step.panel, series), [])}

    def guess(self, ahead=0):
        """The θ and the Δ that a step of ACB*'s search marks."""
        marks = self.film.steps[self.at + ahead].marks[0]
        return marks.x[0], marks.y[0]

    def became(self, role):
        return np.flatnonzero((self.roles == role) & (self.roles_before != role)).tolist()

    def is_(self, arm, role, group):
        return (self.roles[int(arm)], self.groups[int(arm)]) == (role, group)

    @property
    def arm(self):
        return self.step.focus[0]

    @property
    def other(self):
        """The groups of the representative that the arm is compared with. It is usually one."""
        return self.stood_for[self.step.focus[1]]

    @property
    def n_accepted(self):
        """The stars, where one that was accepted twice counts twice."""
        return sum(len(self.stood_for[arm]) for arm in self.stars)

    def stars_are(self, found):
        fewer = "so there are fewer stars" in self.step.detail
        return len(self.stars) < found if fewer else len(self.stars) == found

    @property
    def stars(self):
        return np.flatnonzero(self.roles == "leader")

    @property
    def stage(self):
        return self.panel.stages[self.step.probe.stage]

    @property
    def is_twin(self):
        return self.step.probe.value <= self.stage.threshold

    @property
    def at_last_stage(self):
        return self.step.probe.stage + 1 == len(self.panel.stages)

    @property
    def tested_before(self):
        return any(step.focus[:1] == [self.arm] for step in self.film.steps[: self.at])

    @property
    def wanted(self):
        return self.setting.problem.task.n_groups

    @property
    def n_wrong(self):
        """The arms that get a red ring when the truth is revealed."""
        return int(((self.groups >= 0) & (self.groups != self.truth)).sum())

    @property
    def all_right(self):
        return (self.groups == self.truth).all()

    def follows(self, phase):
        return any(step.phase == phase for step in self.film.steps[self.at + 1 : -1])


def stage_detail(p, stage, n_stages, pulls, group, value, side, threshold):
    return (
        (stage, n_stages) == (p.step.probe.stage + 1, len(p.panel.stages))
        and pulls == p.new[p.arm] == p.stage.pulls
        and group in p.other
        and close(value, p.step.probe.value)
        and close(threshold, p.stage.threshold)
        and side == ("under" if p.is_twin else "over")
    )


def choice_detail(p, pulls, near, group, far, rival):
    return (
        pulls == p.new[p.arm]
        and (group, rival) == p.step.choice.groups
        and close([near, far], list(p.step.choice.distances))
        and near <= far
    )


def plain_distance(p, plain, noise):
    return plain - noise == approx(p.step.probe.value, abs=0.006 * (abs(plain) + noise))


def evidence_detail(p, median, threshold):
    marks, (line, _) = p.heights("settled") + p.heights("unsettled"), p.heights("threshold")
    far_off = abs(median) > 1e5 * line
    return close(threshold, line) and (far_off or close(median, np.median(marks), line))


def each_star_got(p, counts, pulls):
    """An arm that was accepted twice gets its pulls twice."""
    return not (counts[p.stars] % pulls).any() and counts.sum() == p.wanted * pulls


def only_those_in_doubt(p):
    """Before the first round of focus, the representatives have no star yet."""
    settled = set(p.step.arms) - p.marked("unsettled", before=True)
    has_stars = "leader" in p.roles_before
    return len(p.step.arms) < len(p.truth) and (
        all(p.roles_before[arm] == "leader" for arm in settled)
        if has_stars
        else len(settled) <= p.wanted
    )


def always(picture):
    """The sentence explains a method, and claims nothing about this step."""
    return True


# fmt: off
OF_A_RUN = {
    "Nothing has been measured yet.": lambda p: not p.total.any(),
    # SRI and Pairwise
    "Any arm can start: arm # represents the first group, @.":
        lambda p, arm, group: p.stars.tolist() == [arm] and p.is_(arm, "leader", group),
    "It gets # pull(s), so that other arms can be compared with it.":
        lambda p, pulls: pulls == p.new[p.arm],
    "Arm # is accepted: it represents a new group, @.":
        lambda p, arm, group: p.is_(arm, "leader", group) and (p.groups == group).sum() == 1,
    "By mistake, arm # is accepted again, now for @.":
        lambda p, arm, group: p.roles_before[p.arm] == "leader" and p.is_(arm, "leader", group),
    "SRI has now accepted # of the # representatives that it looks for.":
        lambda p, found, wanted: (found, wanted) == (p.n_accepted, p.wanted),
    "Arm # looks like a twin of @, so it is rejected.":
        lambda p, arm, group: p.is_twin and group in p.other and p.is_(arm, "rejected", -1),
    "Arm # passes the last test: it looks far from every known group.":
        lambda p, arm: arm == p.arm and not p.is_twin and p.at_last_stage,
    "Arm # may be from a new group, so it needs more pulls.":
        lambda p, arm: arm == p.arm and not p.is_twin and not p.at_last_stage,
    "By chance, arm # is drawn again, and gets the same test.":
        lambda p, arm: arm == p.arm and p.tested_before,
    "By chance, @'s representative is drawn again, and rejected.":
        lambda p, group: p.is_(p.arm, "leader", group) and p.is_twin,
    "This is normal: SRI draws from all the arms every time.": lambda p: p.tested_before,
    "Stage # of #: after # new pull(s), its squared distance to @ is estimated at #, "
    "… the threshold #.": stage_detail,
    "The estimate is an inner product, from two means of # each.":
        lambda p, pulls: 2 * pulls == p.new[p.arm]
        and p.step.two_means.product == p.step.probe.value,
    "The plain distance is #, of which noise adds #.": plain_distance,
    "It gets # pull(s), as every arm does.":
        lambda p, pulls: pulls == p.new[p.arm] and set(p.result.pulls) <= {0, pulls},
    "Its squared distance to @ is estimated at #, and the threshold is #.":
        lambda p, group, *numbers: group in p.other
        and close(list(numbers), [p.step.probe.value, p.stage.threshold]),
    "Arm # looks far from every known group, so it represents @.":
        lambda p, arm, group: not p.is_twin and p.is_(arm, "leader", group),
    "Arm # looks like a twin of @, so it joins @.":
        lambda p, arm, group, _: p.is_twin and group in p.other and p.is_(arm, "placed", group),
    # ADC
    "The representative of @ is measured again, to find its group's centre.":
        lambda p, group: p.is_(p.arm, "leader", group) and p.total[p.arm] > p.new[p.arm] > 0,
    "Arm # was accepted more than once, so it gives more than one centre.":
        lambda p, arm: len(p.stood_for[int(arm)]) > 1 or p.has_a_double,
    "Arm # gets # new pull(s).": lambda p, arm, pulls: pulls == p.new[int(arm)],
    "Every arm that is not a representative will be compared with this centre.": always,
    "Arm # is nearest to @, so it joins @.":
        lambda p, arm, nearest, group: p.step.choice.groups[0] == nearest == group in p.other
        and p.is_(arm, "placed", group),
    "After # new pull(s), its squared distance is estimated at # to @ and # to @.": choice_detail,
    "The average effect of noise is subtracted, so an estimate can be below zero.":
        lambda p: p.step.choice.distances[0] < 0 and not p.step.two_means,
    "An estimate is an inner product, so it can be below zero.":
        lambda p: p.step.choice.distances[0] == p.step.two_means.product < 0,
    # ACB*
    "This guess finds # representatives, so their gap can be measured.":
        lambda p, found: p.stars_are(found) and found == p.wanted,
    "This guess finds only # of # representatives.":
        lambda p, found, wanted: p.stars_are(found) and found < wanted == p.wanted,
    "It accepted an arm twice, so there are fewer stars.": lambda p: len(p.stars) < p.wanted,
    "A smaller Δ comes next.": lambda p: p.guess(1)[1] < p.guess()[1],
    "The next level starts from a larger Δ.": lambda p: p.guess(1)[1] > p.guess()[1],
    "A smaller θ comes next.":
        lambda p: p.guess(1)[0] < p.guess()[0] and p.guess(1)[1] == p.guess()[1],
    "SRI ran with the guesses Δ = # and θ = # (level #, scale #), and took # pull(s).":
        lambda p, gap, share, level, scale, pulls: close([share, gap], list(p.guess()))
        and p.step.marks[0].text[0].startswith(f"level {level:g}, scale {scale:g}:")
        and pulls == p.new.sum(),
    "The gap between the representatives is now known well enough.":
        lambda p: not p.follows("Gap") and not p.follows("Search"),
    "The gap is still uncertain, so the representatives need more pulls.":
        lambda p: p.film.steps[p.at + 1].phase == "Gap",
    "Two representatives seem to be twins, so this set is dropped.":
        lambda p: p.film.steps[p.at + 1].phase == "Search" or p.at + 2 == len(p.film.steps),
    "Each gets # new pull(s).": lambda p, pulls: each_star_got(p, p.new, pulls),
    "Each gets # new pull(s), which makes # for this estimate.":
        lambda p, pulls, in_all: each_star_got(p, p.new, pulls)
        and each_star_got(p, p.pulls_for_the_gap, in_all),
    "The closest two seem # apart.":
        lambda p, gap: close(gap, (p.heights("estimated gap") or [0])[0]),
    "A safe lower bound on their gap is #.":
        lambda p, bound: 0 < bound <= 1.006 * p.heights("estimated gap")[0],
    # The certifiers
    "All arms are pulled equally, and the evidence about their groups is weighed.":
        lambda p: p.new.min() == p.new.max() > 0,
    "All arms are pulled, but some get more pulls than others.":
        lambda p: 0 < p.new.min() < p.new.max(),
    "Only representatives and arms that were still in doubt are pulled.": only_those_in_doubt,
    "Arms in doubt are pulled, with some settled arms to compare them with.":
        lambda p: p.marked("settled", before=True) & set(p.step.arms)
        and p.marked("unsettled", before=True) & set(p.step.arms),
    "# of # arms … settled.":
        lambda p, settled, n_arms, verb: settled == len(p.marked("settled"))
        and n_arms == len(p.truth) and verb == ("is" if settled == 1 else "are"),
    "The median evidence is #, and the threshold is #.": evidence_detail,
    # Discover
    "K is not known.": lambda p: not p.setting.method.entry.needs_groups,
    "To start, arm # represents the first group.": lambda p, arm: p.stars.tolist() == [arm],
    "The first round finds # representatives that surely differ.":
        lambda p, found: p.at == 1 and found == len(p.stars),
    "Arm # surely differs from every representative, so it starts a group, @.":
        lambda p, arm, group: p.became("leader") == [arm] and p.is_(arm, "leader", group),
    "# arms surely differ from every representative, so each starts a group.":
        lambda p, found: found == len(p.became("leader")),
    "1 arm is now surely within the gap of a representative, and joins it.":
        lambda p: len(p.became("placed")) == 1 and not p.became("leader"),
    "# arms are now surely within the gap of a representative, and join it.":
        lambda p, joined: joined == len(p.became("placed")) and not p.became("leader"),
    "These pulls settle no arm.": lambda p: not p.step.roles,
    "So far it has found # group(s), and settled # of # arms.":
        lambda p, *counts: counts == (len(p.stars), (p.groups >= 0).sum(), len(p.truth)),
    # BOC
    "The statistic is still zero, so BOC cannot stop.": lambda p: not p.heights("statistic")[-1],
    "The misfit, summed over all arms and dimensions, still exceeds the cost of regrouping "
    "one arm.": lambda p: not p.heights("statistic")[-1],
    "The statistic is still under the threshold, so BOC cannot stop.":
        lambda p: 0 < p.heights("statistic")[-1] <= p.heights("threshold")[-1],
    "The statistic has reached the threshold, so BOC stops.":
        lambda p: p.heights("statistic")[-1] >= p.heights("threshold")[-1]
        and not p.follows("Track"),
    "After # pull(s), the statistic is #, and the threshold is #.":
        lambda p, pulls, *numbers: pulls == p.total.sum()
        and close(list(numbers), [p.heights("statistic")[-1], p.heights("threshold")[-1]]),
    # Methods that group all arms at once
    "Every arm gets the same number of pulls, whether it needs them or not.":
        lambda p: len(set(p.result.pulls)) == 1,
    "Arm # is pulled, and nothing is decided yet.":
        lambda p, arm: p.new[int(arm)] and not p.step.roles,
    "Arm # gets # pull(s).": lambda p, arm, pulls: pulls == p.new[int(arm)],
    "Only now are the means grouped.": lambda p: len(p.became("placed")) == len(p.truth),
    "The means are grouped again.": lambda p: "placed" in p.roles_before,
    "Nothing says whether the pulls were enough.": lambda p: not p.result.certified,
    "The means of the # arms are split into # group(s).":
        lambda p, *counts: counts == (len(p.truth), len(set(p.groups))),
    "The function pulls arm #.": lambda p, arm: p.step.arms == [arm],
    "The function pulls # arm(s).": lambda p, n_arms: n_arms == len(p.step.arms),
    "The function pulls some arms.": lambda p: p.new.any(),
    "That takes # pull(s).": lambda p, pulls: pulls == p.new.sum(),
    "The function answers with # group(s).": lambda p, found: found == len(set(p.groups)),
    # The ending
    "Done: every arm is in its true group, after # pull(s).":
        lambda p, pulls: p.all_right and p.result.correct and pulls == p.total.sum(),
    "Done after # pull(s), but with # arm(s) in a wrong group.":
        lambda p, pulls, wrong: 0 < wrong == p.n_wrong and not p.result.correct
        and pulls == p.total.sum(),
    "Reveal the true groups to see which.": lambda p: p.n_wrong,
    "… after # pull(s).":
        lambda p, status, pulls: status == STATUS_WORDS[p.result.status] != "Done"
        and pulls == p.total.sum(),
    "This is only a best guess.": lambda p: p.groups.min() >= 0,
    "Each arm got # pull(s).": lambda p, pulls: set(p.total) == {pulls},
    "Each arm got between # and # pulls.":
        lambda p, fewest, most: p.total.min() == fewest < most == p.total.max(),
    "The paper's proof sizes suit any noise, but they are very cautious.":
        lambda p: p.film.query["sizes"] == "proof" and "shrink" not in p.film.query,
    "To see what that costs, race them against the certifier.": always,
    "Nothing was set wrongly: δ = # allows up to #% of runs to fail, and this is one of them.":
        lambda p, delta, percent: not p.result.correct and delta == p.setting.problem.delta
        and close(percent, 100 * delta)
        and not simulation.caveat_for(p.setting.problem, p.setting.method),
}
# fmt: on


def check_marks(p):
    """What the panels' own captions and legends claim."""
    step = p.step
    if step.probe:
        assert step.probe.rejected == p.is_twin
    if step.probe and step.mistake and p.roles[p.arm] == "rejected":
        assert p.truth[p.arm] not in p.truth[p.stars], "it is ringed as rejected by mistake"
    elif step.choice or (step.phase in ("SRI", "Compare") and step.roles and step.landmark):
        assert step.mistake == (p.groups[p.arm] != p.truth[p.arm])
    true_groups = p.truth[p.stars].tolist()
    doubled = p.n_accepted > len(p.stars) or p.has_a_double
    if step.phase not in ("Survey", "Focus") and len(set(true_groups)) == len(true_groups):
        assert doubled or (p.groups[p.stars] == true_groups).all(), "a star with no twin is right"
    if line := p.heights("threshold") if p.panel.by_arm else None:
        assert all(y >= line[0] for y in p.heights("settled"))
        assert all(y <= line[0] for y in p.heights("unsettled"))
    if line := p.heights("the gap"):
        assert all(y <= line[0] for y in p.heights("joined"))
        assert all(y >= line[0] for y in p.heights("unsettled"))
        assert p.marked("joined") == set(np.flatnonzero(p.roles == "placed"))
        assert p.marked("representative") == set(p.stars)
    if p.heights("nearest centre"):
        assert len(p.marked("wrong group")) == p.n_wrong


def check_film(setting, film, result):
    setting, entry = setting.prepared(), setting.method.entry
    declared = [f"{entry.title}: {entry.summary}", *result.warnings, result.reason]
    picture = Picture(film, setting, result)
    for at, step in enumerate(film.steps):
        picture.advance()
        try:
            check_caption(f"{step.text} {step.detail}", OF_A_RUN, picture, declared)
            check_marks(picture)
            assert step.budget == picture.total.sum()
            assert step.phase in film.phases or len(film.steps) == 2
        except AssertionError as error:
            error.add_note(f"At step {at} of {film.title}")
            raise
    assert not (film.plane.hides_a_gap and setting.problem.dim <= 2)
    assert (len(film.group_names) > picture.groups.max()) or entry.is_own
    assert all(result.budget <= each.value for each in film.milestones if "cap" in each.label)


class LanePicture(Picture):
    """A lane at its end."""

    def __init__(self, lane, setting):
        super().__init__(lane.film, setting)
        for _ in lane.film.steps:
            self.advance()
        self.stops, self.budget = lane.stops, int(self.total.sum())
        self.mark = lane.hindsight and lane.hindsight.value
        self.finished = (
            lane.stops and simulation.trial(setting.problem, setting.method, setting.seed)[0]
        )
        self.won = lane.stops and self.finished.correct
        self.has_guarantee = not simulation.caveat_for(setting.problem, setting.method)
        assert lane.amiss[-1] == (self.n_wrong, (self.groups < 0).sum())


class RacePicture(dict):
    """The lanes by the names that sentences give them. `now` is the budget of the headline."""

    now = 0

    @property
    def ranking(self):
        return sorted((name for name in self if self[name].won), key=lambda name: self[name].budget)

    @property
    def stopping_now(self):
        (lane,) = (lane for lane in self.values() if lane.stops and lane.budget == self.now)
        return lane

    def ratio(self, winner, other):
        """Of the winner's budget to the second's, or to the other's budget with hindsight."""
        assert winner == self.ranking[0]
        assert self[other].mark or other == self.ranking[1]
        return self[winner].budget / (self[other].mark or self[other].budget)


def amount(said):
    """The ratio that "34% of", "1/250 of" or "1.3 times" stands for."""
    figure = said.split()[0].replace(",", "")
    if figure.endswith("%"):
        return approx(float(figure[:-1]) / 100, abs=0.005) if float(figure[:-1]) else None
    if figure.startswith("1/"):
        return approx(1 / float(figure[2:]), rel=0.05)
    return approx(float(figure), rel=0.01, abs=0.005)


def against_hindsight(low, high, about_adapting=False):
    def holds(r, winner, said, other):
        ratio = r.ratio(winner, other)
        adapts = np.ptp(r[winner].total) and not np.ptp(r[other].total)
        return ratio == amount(said) and low <= ratio <= high and (adapts or not about_adapting)

    return holds


def only_the_winners_representatives_get_many(r):
    winner = r[r.ranking[0]]
    return set(winner.total.argsort()[-len(winner.stars) :]) == set(winner.stars)


def price_of_dimension(r, dims, pulls):
    low, high = (r[name] for name in r.ranking[:2])
    drawn = [high.film.plane.dim / low.film.plane.dim, high.budget / low.budget]
    return low.setting.method == high.setting.method and close([dims, pulls], drawn)


def standings(r, listing):
    for entry in listing.split(" · "):
        name, said = entry.split(": ")
        lane = r[name.removesuffix(" with hindsight")]
        if name.endswith("with hindsight"):
            assert said == f"{lane.mark:,.0f}"
        elif lane.won:
            pulls, _, times = said.partition(" (")
            marks = [each.mark for each in r.values() if each.mark]
            assert pulls == f"{lane.budget:,}"
            assert not times or lane.budget / min(marks) == amount(times.removesuffix("×)"))
        else:
            assert said in ("wrong", STATUS_WORDS[lane.finished.status].lower())
            assert (said == "wrong") == (lane.finished.status == "done")
    return True


# fmt: off
OF_A_RACE = {
    "The methods get the same arms.":
        lambda r: len({(*lane.truth, lane.setting.problem) for lane in r.values()}) == 1,
    "These runs differ in the dimension d.":
        lambda r: len({lane.film.plane.dim for lane in r.values()}) > 1,
    "So # times the dimension costs # times the pulls.": price_of_dimension,
    "Which will need the fewest pulls?": always,
    "… stops after # pull(s), and every arm is right.":
        lambda r, name, pulls: r[name].all_right and pulls == r[name].budget == r.now,
    "… stops after # pull(s), and some arms are wrong.":
        lambda r, name, pulls: r[name].n_wrong and pulls == r[name].budget == r.now,
    "…: … after # pull(s).":
        lambda r, name, status, pulls: status == STATUS_WORDS[r[name].finished.status].lower()
        and pulls == r[name].budget <= r.now,
    "Each arm got # pull(s).": lambda r, pulls: set(r.stopping_now.total) == {pulls},
    "Each arm got between # and # pulls.":
        lambda r, fewest, most: r.stopping_now.total.min() == fewest
        and fewest < most == r.stopping_now.total.max(),
    "From here on, … is right in most runs, but it cannot know that.":
        lambda r, name: r[name].mark == r.now <= r[name].budget,
    "# pull(s) is the least budget at which less than a share δ of 50 runs were wrong.":
        lambda r, pulls: pulls == r.now,
    "It was found by looking at the answers, and this one run may still be wrong.": always,
    "No method stopped by itself with every arm right.": lambda r: not r.ranking,
    "Only … stopped with every arm right.": lambda r, name: r.ranking == [name],
    "… knows when to stop.": lambda r, name: r[name].won,
    "… does not.": lambda r, name: not r[name].stops,
    "… may have been right earlier.": lambda r, name: not r[name].stops,
    "… cannot tell when it is done.": lambda r, name: not r[name].stops,
    "Adapting wins here: … needs … the pulls of … with hindsight.":
        against_hindsight(0, 0.91, True),
    "Adapting loses here: … needs … the pulls of … with hindsight.":
        against_hindsight(1.1, np.inf, True),
    "About a tie: … needs nearly as many pulls as … with hindsight.":
        lambda r, *names: 0.9 <= r.ratio(*names) <= 1.1,
    "… needs … the pulls of … with hindsight.": against_hindsight(0, np.inf),
    "About a tie: … and … need nearly as many pulls.": lambda r, *names: r.ratio(*names) > 0.9,
    "Only its representatives get many.": only_the_winners_representatives_get_many,
    "… needs … the pulls of ….":
        lambda r, winner, said, other: r.ratio(winner, other) == amount(said),
    "… gave each representative at least # pull(s), and no other arm more than #.":
        lambda r, name, fewest, most: fewest == r[name].total[r[name].stars].min()
        and most == np.delete(r[name].total, r[name].stars).max(),
    "… gave # to every arm.": lambda r, name, pulls: set(r[name].total) == {pulls},
    "These are the pulls in this one race.": always,
    # The footnote
    "… gives every arm the same pulls.": lambda r, name: len(set(r[name].total) - {0}) <= 1,
    "Each method promises to be wrong in at most #% of its runs.":
        lambda r, percent: all(
            lane.has_guarantee and close(percent, 100 * lane.setting.problem.delta)
            for lane in r.values()
        ),
    "… has no guarantee here.": lambda r, name: not r[name].has_guarantee,
    "… never stops by itself.": lambda r, name: not r[name].stops,
    "The budget with hindsight is the least budget at which less than a share δ of 50 runs "
    "were wrong.": lambda r: any(lane.mark for lane in r.values()),
    "So few runs cannot show a risk as low as δ, so that budget is too low.":
        lambda r: all(lane.setting.problem.delta < 1 / 50 for lane in r.values()),
    "No method may spend more than # pull(s).":
        lambda r, cap: all(lane.budget <= cap for lane in r.values()),
    "… may spend at most # pull(s).": lambda r, name, cap: r[name].budget <= cap,
    "….": standings,
}
# fmt: on


def check_race(setting, rivals, race):
    picture, declared = RacePicture(), []
    for lane, own in zip(race.lanes, entrants(setting, rivals), strict=True):
        drawn = picture[re.sub(", (.*)", r" (\1)", lane.name)] = LanePicture(lane, own)
        entry = own.method.entry
        declared += [f"{entry.title}: {entry.summary}", drawn.finished.reason if lane.stops else ""]
        assert drawn.budget <= (setting.method.max_budget or np.inf), "the cap binds every lane"
    try:
        for before, cue in zip([None, *race.steps], race.steps, strict=False):
            if cue.landmark:
                picture.now = cue.budget
                check_caption(f"{cue.text} {cue.detail}", OF_A_RACE, picture, declared)
            else:
                assert (cue.text, cue.detail) == (before.text, before.detail)
        check_caption(race.note, OF_A_RACE, picture)
        assert race.steps[-1].budget >= max(lane.budget for lane in picture.values())
    except AssertionError as error:
        error.add_note(f"In the race {race.title}")
        raise
