"""The pictures of decisions, and the series that each can show."""

from acb_core.player.film import Panel, Series

THRESHOLD = Series("threshold", "limit")
NEAREST = Series("nearest centre", "dot")
RUNNER_UP = Series("next nearest", "ring")
WRONG = Series("wrong group", "mistake")
TOO_FEW = Series("too few representatives", "reject")
ENOUGH = Series("enough", "accept")
ESTIMATE = Series("estimated gap", "limit")
UNSETTLED = Series("unsettled", "ring")
SETTLED = Series("settled", "dot")
JOINED = Series("joined", "dot")
REPRESENTATIVE = Series("representative", "accept")
THE_GAP = Series("the gap", "limit")
STATISTIC = Series("statistic", "path")

_CURVES = (
    "The purple curve is what a twin (an arm of a known group) would score. "
    "The grey curve is for an arm of a new group, Δ away."
)
TEST = Panel("The test", "estimated squared distance", "", _CURVES, kind="test")
COMPARISON = Panel(
    "The comparison", "estimated squared distance", "", _CURVES, kind="test", twin_verdict="join"
)
CAPTION_WITHOUT_CURVES = (
    "An arm left of the threshold counts as a twin: an arm of a known group. "
    "The expected scores can be drawn only for isotropic Gaussian noise."
)
MARGINS = Panel(
    "The choice", "how much closer the nearest centre is than the second", "",
    "Each dot is one arm. The further it is from a tie, the safer its choice was.",
    kind="margin", while_empty="First the centres are measured. Then each arm joins the nearest.",
)  # fmt: skip
CLUSTERS = Panel(
    "The grouping", "arm", "squared distance",
    "The further apart an arm's two marks are, the safer its group is.",
    [RUNNER_UP, NEAREST, WRONG], by_arm=True,
    while_empty="Nothing is decided until the means are grouped.",
)  # fmt: skip
GUESSES = Panel(
    "The search for Δ and θ", "guess of the smallest share θ", "guess of the gap Δ",
    "Each mark is one run of SRI. Each level starts from the largest Δ, and goes down.",
    [ESTIMATE, TOO_FEW, ENOUGH], log_x=True, log_y=True,
)  # fmt: skip
EVIDENCE = Panel(
    "The evidence", "arm", "evidence",
    "Each mark is the evidence that an arm is in no other group. Above the threshold, the arm is "
    "settled.",
    [THRESHOLD, UNSETTLED, SETTLED], by_arm=True,
)  # fmt: skip
DISTANCES = Panel(
    "The distances", "arm", "upper bound on the distance to a representative",
    "An arm joins a group when its mark falls under the line, and the mark then stays. An arm that "
    "stays high may start a new group.",
    [THE_GAP, UNSETTLED, JOINED, REPRESENTATIVE], by_arm=True,
)  # fmt: skip
STOPPING_RULE = Panel(
    "BOC's stopping rule", "pulls so far", "statistic (nats)",
    "The statistic is a cautious measure of how much worse any other grouping fits. BOC stops at "
    "the threshold.",
    [THRESHOLD, STATISTIC], log_x=True,
)  # fmt: skip
NOTHING = Panel("Decisions", "", "", "", while_empty="This run has recorded no decision.")
OWN = Panel(
    "Your function", "", "", "",
    while_empty="The player sees the pulls that your function makes, and then its answer.",
)  # fmt: skip
