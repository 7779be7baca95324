"""All that a visitor can choose, and how a link spells it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from acb_core.algorithms.method import every_method
from acb_core.bounds import formula
from acb_core.experiments.curves import AXES
from acb_core.paper.reproduction import FORMER_KEYS, STATEMENTS
from acb_core.player.lessons import LESSONS
from acb_core.player.rivals import every_rival
from acb_core.plots.budgets.comparison import DIVISORS, OTHER_BOUNDS, PARTS
from acb_core.plots.budgets.comparison import VIEWS as CHARTS
from acb_core.problems import parameters
from acb_core.problems.parameters import Parameter
from acb_core.runs.setting import SETTINGS
from acb_core.support.errors import InputError
from acb_core.support.phrases import quoted

UPLOAD = "upload"
"""The data set that stands for a visitor's file. This word is all that the address gets of it."""
METHODS = {method.key: method for method in every_method()}
RIVALS = every_rival()


class _Several(Parameter):
    """Some of the choices, spelled with commas between them."""

    def parse(self, text: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.check(part) for part in text.split(",") if part))

    def spell(self, value: Any) -> str:
        return ",".join(value)


class _Text(Parameter):
    """A formula as it was typed. The page says what is wrong with it, and keeps it for mending."""

    def parse(self, text: str) -> str:
        if len(text) > formula.LONGEST:
            raise InputError(f"a formula has at most {formula.LONGEST} characters.")
        return text


VARY = Parameter(
    "vary",
    "vary",
    "Vary",
    "The setting on the horizontal axis. With **K and N**, the groups keep their size as K grows. "
    "θ is the smallest group's share. The shrink factor F divides all the proof sizes.",
    str,
    "dim",
    choices=tuple(axis.key for axis in AXES),
)
COMPARE = _Several(
    "compare",
    "compare",
    "Compare with",
    "Other methods to measure, besides the one in the sidebar. The help beside **Method** "
    "describes them. Some get a rough curve at first, and need minutes to finish it.",
    str,
    (),
    choices=tuple(METHODS),
)
RACE = replace(
    COMPARE, name="race", key="race", label="Race against",
    choices=tuple(RIVALS),
    help="One or two other methods to run on the same arms, or the same method with another d.",
)  # fmt: skip
RUNS = replace(parameters.TRIALS, default=None, unset="automatic")
ALSO = replace(
    COMPARE, name="also", key="also", label="Also draw", choices=tuple(OTHER_BOUNDS),
    help="Other bounds, at the settings where they hold. A rate has no known constant, so one is "
    "fitted to the first curve. The batch rate is fitted only to uniform sampling.",
)  # fmt: skip
OMITTED = {"bounds": "The lower and upper bounds", "acb": "The added curves of ACB"}
"""What the page offers to leave out. Links may also name panels that are now views of their own."""
LEAVE_OUT = replace(
    COMPARE, name="leave_out", key="leave-out", label="Leave out", choices=(*PARTS, "acb"),
    help="Parts of the chart that you do not need, here and in a saved figure.",
)  # fmt: skip
BOUND = _Text(
    "bound", "bound", "Your bound",
    "A formula in N, K, d, gap, delta, sigma and theta, or in Δ, δ, σ and θ. It may use + − * / ^, "
    "log, sqrt, exp, ceil, min and max.",
    str, "",
)  # fmt: skip
SHOW = Parameter("show", "show", "Show", "", str, "curves", choices=(*CHARTS, "formulas"))
OVER = Parameter(
    "over", "over", "Divide by", "", str, choices=tuple(DIVISORS), unset="your bound, or else lower"
)
STATEMENT = replace(COMPARE, name="statement", key="statement", choices=(*STATEMENTS, *FORMER_KEYS))
ROWS = Parameter(
    "rows",
    "rows",
    "Rows",
    "The setting on the vertical axis.",
    str,
    "groups",
    choices=("groups", "arms"),
)
MAP = Parameter(
    "map",
    "map",
    "Show",
    "The colour of a cell shows its budget divided by the budget at d = 1, by our lower bound or "
    "by the paper's. Or it shows which method is cheapest there.",
    str,
    "price",
    choices=("price", "sharp", "ratio", "winner"),
)
EFFORT = Parameter(
    "effort",
    "effort",
    "Runs",
    "Quick takes seconds, and full takes minutes.",
    str,
    "quick",
    choices=("quick", "full"),
)
LESSON = Parameter("lesson", "lesson", "Lesson", "", str, choices=tuple(LESSONS), unset="none")
TALLY = Parameter(
    "tally", "tally", "Count the failures, to compare with δ",
    "Repeats this run many times, each time with new random numbers.",
    int, 0, limits=(0, 1),
)  # fmt: skip
QUESTION = Parameter(
    "question", "question", "Your question", "", str, "groups", choices=("groups", "cost")
)
VIEWS = (
    RACE,
    VARY,
    COMPARE,
    ALSO,
    LEAVE_OUT,
    BOUND,
    RUNS,
    SHOW,
    OVER,
    STATEMENT,
    ROWS,
    MAP,
    EFFORT,
    LESSON,
    TALLY,
    QUESTION,
)
"""What the pages show of a setting. A link names them only if they are not at their defaults."""

FILE_GROUPS = replace(
    parameters.GROUPS, name="file_groups", key="file-groups", default=3, unset="type K",
    help="How many groups your items form. If you do not know, give a gap.",
)  # fmt: skip
FILE_GAP = replace(
    parameters.LEAST_DIFFERENCE,
    name="file_gap",
    key="file-gap",
    label="Or, if K is unknown, a gap",
    unset="type a distance",
    help="The least distance between two groups that matters to you. The number of groups is then "
    "found. The chart below shows the distances between your items, in the units of your data. "
    "Choose a gap a little under the distance between items that you would call different.",
)
FILE_SIGMA = replace(
    parameters.SIGMA, name="file_sigma", key="file-sigma", default=None, unset="not known",
    help="The standard deviation of an item's rows around their true value, in the noisiest "
    "direction. If you leave it empty, it is estimated.",
)  # fmt: skip
FILE_DROPPED = replace(
    COMPARE, name="file_dropped", key="file-dropped", label="Drop items", choices=(),
    help="The answer is then as if their rows were deleted. With K, dropping raises the risk, "
    "because you may have chosen them by their values. With a gap, it does not.",
)  # fmt: skip
IN_ORDER = Parameter(
    "in_order", "in-order", "I will add rows",
    "Reads each item's rows in order, and says how many more rows each item needs. The guarantee "
    "then holds however often you add rows of these items and upload again. If σ is not known, "
    "this can need twice as many rows as a single analysis.",
    int, 0, limits=(0, 1),
)  # fmt: skip
ABOUT_THE_FILE = (FILE_GROUPS, FILE_GAP, FILE_SIGMA, FILE_DROPPED, IN_ORDER, parameters.BATCH)
"""Like the file itself, these are in no link."""

_PLAYER = (
    Parameter("step", "step", "Step", "", int, limits=(0, 10**6)),
    Parameter("reveal", "reveal", "Reveal", "", int, limits=(0, 1)),
    Parameter("view", "view", "View", "", str, choices=("pca", "ring")),
)
PLAYER_KEYS = tuple(parameter.key for parameter in _PLAYER)
"""The player itself reads these from the address, and keeps them there."""

_BY_KEY = {parameter.key: parameter for parameter in (*SETTINGS, *VIEWS, *_PLAYER)}
_UNBOUNDED = (parameters.BALANCE, parameters.TOLD_GAP, parameters.MAX_BUDGET)
_ADDED_BY_OTHERS = ("utm_", "embed", "fbclid", "gclid")


def defaults() -> dict[str, Any]:
    """Of all that a link can say, by Python name."""
    return {parameter.name: parameter.default for parameter in (*SETTINGS, *VIEWS)}


def read_link(query: Mapping[str, str]) -> tuple[dict[str, Any], str]:
    """The values that a link stands for, and a sentence on the first thing wrong with it."""
    values, faults = defaults(), []
    for key, text in query.items():
        try:
            if not key.startswith(_ADDED_BY_OTHERS):
                parameter, value = _read(key, text)
                values |= {} if parameter in _PLAYER else {parameter.name: value}
        except InputError as error:
            faults.append(f"This link cannot be used: {error}")
    return values, faults[0] if faults else ""


def _read(key: str, text: str) -> tuple[Parameter, Any]:
    parameter = _BY_KEY.get(key)
    if not parameter:
        raise InputError(f"it names {quoted(key)}, which is not a setting.")
    if parameter is parameters.DATASET and text == UPLOAD:
        return parameter, UPLOAD
    value, stops = parameter.parse(text), parameter.stops
    bounded = value is not None and stops and parameter not in _UNBOUNDED
    if bounded and not stops[0] <= value <= stops[-1]:
        allowed = parameter.describe_range(stops[0], stops[-1])
        raise InputError(f"here {key} must be {allowed}. The acb command allows more.")
    return parameter, value
