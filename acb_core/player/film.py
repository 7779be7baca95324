"""The film of a run or of a race, which is also the saved format "acb-run".

Each step holds only what changes. assets/js/film.d.ts mirrors these types. Each version only adds
fields that have defaults, so an older file can be read as a film of today's version. The names of
the fields, and the values of `Role` and `Look`, are in saved files and must not change.
"""

from typing import Annotated, Literal

from msgspec import Meta, Struct

FORMAT, VERSION = "acb-run", 4

Index = Annotated[int, Meta(ge=0)]
Group = Annotated[int, Meta(ge=-1, le=100_000)]
Colour = Annotated[str, Meta(pattern="^#[0-9a-f]{6}$")]
Range = tuple[float, float]
Role = Literal["seen", "rejected", "guessed", "placed", "leader"]
"""What a method thinks of an arm. A "leader" is a representative."""
Look = Literal["limit", "ticks", "path", "dot", "ring", "reject", "accept", "mistake", "miss"]


class Series(Struct, frozen=True):
    name: str
    look: Look


class Law(Struct):
    """A probability density, at evenly spaced points from one end of `span` to the other."""

    span: Range
    heights: list[float]


class ShownStage(Struct):
    """One stage of SRI's test, as its panel draws it."""

    pulls: Index
    threshold: float
    laws: tuple[Law, Law] | None = None
    """The statistic's distribution for a twin of the representative, and for an arm Δ from it."""


class Panel(Struct):
    """The picture of the decisions. Each phase of a run shows one."""

    title: str
    x_title: str
    y_title: str
    caption: str
    series: list[Series] = []
    log_x: bool = False
    log_y: bool = False
    x_range: Range = (0, 1)
    y_range: Range = (0, 1)
    kind: Literal["marks", "test", "margin"] = "marks"
    """Which field of its steps it draws: their `marks`, their `probe` or their `choice`."""
    stages: list[ShownStage] = []
    by_arm: bool = False
    """A mark's x is its arm."""
    while_empty: str = ""
    """The text to show until the panel has something to draw."""
    twin_verdict: str = "reject"
    """What the test does with a twin."""


class Marks(Struct, omit_defaults=True):
    """Points for one series of the step's panel."""

    series: Index
    x: list[float]
    y: list[float]
    text: list[str] = []
    replace: bool = False


class Probe(Struct, omit_defaults=True):
    """A candidate's value at one stage of the test."""

    stage: Index
    value: float
    rejected: bool = False


class Choice(Struct):
    """An arm's two nearest centres, the nearer first."""

    groups: tuple[Group, Group]
    distances: Range


class TwoMeans(Struct):
    """The two independent differences between an arm and the one that it is compared with."""

    lengths: Range
    product: float
    """Their inner product, which estimates the squared distance."""
    gap: float
    """Δ, for scale."""


class Spots(Struct):
    """The positions of some arms."""

    arms: list[Index]
    x: list[float]
    y: list[float]


class Cue(Struct, omit_defaults=True):
    """What the timeline and the narration show of a step."""

    text: str
    detail: str
    phase: str
    budget: Index
    landmark: bool = False


class Step(Cue, kw_only=True):
    panel: Index
    lines: list[Index]
    arms: list[Index] = []
    """The arms just pulled. `x`, `y` and each list in `pulls` have one entry for each of them."""
    x: list[float] = []
    y: list[float] = []
    pulls: list[tuple[Index, list[Index]]] = []
    """Pairs of an index into the film's `purposes`, and the pulls made for that purpose."""
    roles: list[tuple[Index, Role, Group]] = []
    """Arm, role and group, which is −1 for none."""
    marks: list[Marks] = []
    focus: list[Index] = []
    """The arm that the step is about, then the arm that it is compared with."""
    ring: Spots | None = None
    """The arms that move in the Ring, whose radius is 1."""
    probe: Probe | None = None
    choice: Choice | None = None
    two_means: TwoMeans | None = None
    """From version 4."""
    mistake: bool = False
    """The decision about this arm is wrong. It is shown only when the true groups are revealed."""
    again: bool = False
    """SRI has drawn this arm before."""


class PurposeLabel(Struct):
    label: str
    colour: Colour


class Milestone(Struct):
    """A number of pulls marked on the budget's scale."""

    label: str
    value: Annotated[float, Meta(gt=0)]
    note: str


class Plane(Struct):
    x_title: str
    y_title: str
    x_range: Range
    y_range: Range
    caption: str
    hides_a_gap: bool = False
    flat: bool = False
    """There is one dimension, and heights only keep the marks apart."""
    sigma: float = 0
    """The noise of one pull along any line of the plane; 0 unless it is isotropic Gaussian."""
    dim: Index = 0
    """The dimension of the space that the plane lies in; 0 if it was not saved."""


class Header(Struct):
    format: str
    version: int


class Film(Header):
    title: str
    query: dict[str, str]
    """The settings, as in a link."""
    leader: str
    """What this method calls the arm that stands for a group."""
    landmark: str
    """The label of the button that jumps to the next step whose `landmark` is true."""
    truth: Annotated[
        list[Annotated[int, Meta(ge=0, le=100_000)]], Meta(min_length=1, max_length=100_000)
    ]
    group_names: list[str]
    colours: Annotated[list[Colour], Meta(min_length=1)]
    pseudocode: list[str]
    purposes: list[PurposeLabel]
    milestones: list[Milestone]
    plane: Plane
    panels: list[Panel]
    steps: Annotated[list[Step], Meta(min_length=1)]
    ring_places: list[Range] = []
    """Where each group stands in the Ring; none if the film has no Ring."""
    phases: dict[str, str] = {}
    """For each phase, the sentence to show while one of its steps is under way. From version 4."""


class Lane(Struct):
    name: str
    film: Film
    amiss: list[tuple[Index, Index]]
    """After each step: how many arms are in a wrong group, and how many in none."""
    stops: bool
    """Whether the method stops by itself."""
    hindsight: Milestone | None = None


class Race(Header):
    """Methods on one instance. The steps are budgets, which all lanes share."""

    title: str
    query: dict[str, str]
    landmark: str
    steps: Annotated[list[Cue], Meta(min_length=1)]
    lanes: Annotated[list[Lane], Meta(min_length=2, max_length=3)]
    note: str
