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
STATISTIC = Series("statistic", "path")

TEST = Panel(
    "The test", "estimated squared distance", "",
    "Where a twin of one representative would land, and an arm Δ away. More pulls part the two.",
    kind="test",
)  # fmt: skip
LAWLESS = "Each stage takes more pulls. With this noise, the statistic has no simple law to draw."
MARGINS = Panel(
    "The choice", "margin: next nearest less nearest", "",
    "Each mark is one arm's margin. The further from a tie, the safer its choice.",
    kind="margin", while_empty="First the centres are measured. Then each arm picks the nearest.",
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
    "The evidence", "arm", "evidence (nats)",
    "Each arm's weakest case against another group: from that group's pool or, with a handicap, "
    "from one arm.",
    [THRESHOLD, UNSETTLED, SETTLED], by_arm=True,
)  # fmt: skip
CLIMB = Panel(
    "BOC's stopping rule", "pulls so far", "statistic (nats)",
    "The statistic says how much worse any other grouping fits. BOC stops at the threshold.",
    [THRESHOLD, STATISTIC], log_x=True,
)  # fmt: skip
