"""The pictures of decisions, and the series that each can show."""

from acb_core.player.film import Panel, Series

THRESHOLD = Series("threshold", "limit")
NEAREST = Series("nearest centre", "dot")
RUNNER_UP = Series("next nearest", "ring")
WRONG = Series("wrong group", "mistake")
TOO_FEW = Series("under K found", "reject")
ALL_FOUND = Series("K found", "accept")
ESTIMATE = Series("estimated gap", "limit")
UNSETTLED = Series("unsettled", "ring")
SETTLED = Series("settled", "dot")
THE_GAP = Series("the gap", "limit")
STATISTIC = Series("statistic", "path")

_CURVES = "The purple curve is what a twin, an arm of a known group, would score."
TEST = Panel("The test", "estimated squared distance", "", _CURVES, kind="test")
COMPARISON = Panel(
    "The comparison", "estimated squared distance", "", _CURVES, kind="test", twin_verdict="join"
)
LAWLESS = "An arm left of the line counts as a twin. With this noise there are no curves to draw."
MARGINS = Panel(
    "The choice", "how much closer the nearest centre is than the second", "",
    "Each dot is one arm. The further it is from a tie, the safer its choice was.",
    kind="margin", while_empty="First the centres are measured. Then each arm joins the nearest.",
)  # fmt: skip
CLUSTERS = Panel(
    "The grouping", "arm", "squared distance",
    "The further apart an arm's two marks, the safer its group.",
    [RUNNER_UP, NEAREST, WRONG], by_arm=True,
    while_empty="Uniform sampling decides nothing until it has spent all its pulls.",
)  # fmt: skip
GUESSES = Panel(
    "The search for Δ and θ", "guess of the smallest share θ", "guess of the gap Δ",
    "Each mark is one run of SRI. The search moves toward closer and rarer groups.",
    [ESTIMATE, TOO_FEW, ALL_FOUND], log_x=True, log_y=True,
)  # fmt: skip
EVIDENCE = Panel(
    "The evidence", "arm", "evidence",
    "An arm is settled once the evidence that it is in no other group passes the threshold.",
    [THRESHOLD, UNSETTLED, SETTLED], by_arm=True,
)  # fmt: skip
REACH = Panel(
    "The distances", "arm", "upper bound on the distance to a representative",
    "An arm under the line has joined a group. One that stays high may start a new group.",
    [THE_GAP, UNSETTLED, SETTLED], by_arm=True,
)  # fmt: skip
CLIMB = Panel(
    "BOC's stopping rule", "pulls so far", "statistic (nats)",
    "The statistic says how much worse any other grouping fits. BOC stops at the threshold.",
    [THRESHOLD, STATISTIC], log_x=True,
)  # fmt: skip
OWN = Panel(
    "Your function", "", "", "",
    while_empty="The player sees the pulls that your function makes, and then its answer.",
)  # fmt: skip
