"""The answer about a set of measured items."""

from dataclasses import dataclass, field
from functools import partial

from acb_core.algorithms.algorithm import STATUS_WORDS, Status
from acb_core.measurements.certificate import Doubt
from acb_core.problems import parameters
from acb_core.support.phrases import aligned, counted, distinctly, listed, number

MOST_MEANS_SHOWN = 6
"""The summary gives a group's mean in this many columns."""


@dataclass(frozen=True)
class ItemGroups:
    """How the items of a table group, and whether they have been measured enough."""

    status: Status
    labels: dict[str, int]
    """Each item's group, counted from 0. Unless the status is "done", it is a best guess.

    With one column, the groups are numbered from the lowest mean upward.
    """
    unsettled: list[str]
    """The items to measure next."""
    budget: int
    """How many rows the test read."""
    repeats: dict[str, int]
    """How many usable rows each item has."""
    sigma: float | None
    """None if the method needs no σ, or if σ was not given and no item has a repeat."""
    certified: bool
    """Whether it is done, the data contradict no assumption, and σ was not estimated."""
    reason: str
    warnings: list[str]
    wanted: dict[str, int] = field(default_factory=dict)
    """When rows are read in order: how many more of which items to add."""
    progress: dict[str, float] = field(default_factory=dict)
    """Each item's evidence, as a share of the evidence that settles it."""
    columns: list[str] = field(default_factory=list)
    """The columns of the table that were used."""
    contradicted: bool = False
    """Whether the rows contradict an assumption of the guarantee. A warning then says which."""
    risk: float = parameters.DELTA.default
    """The chance of a wrong answer that the guarantee allows: δ, or more if a study has changed.

    With K, it holds only if K is right.
    """
    gap: float | None = None
    """The least difference that matters, if it was given in place of K."""
    representatives: list[str] = field(default_factory=list)
    """With a gap: the item that stands for each group found so far."""
    dropped: list[str] = field(default_factory=list)
    advice: str = ""
    """If K or the gap does not fit the rows: what would fit, and a gap to try."""
    suggested_gap: float | None = None
    details: dict[str, dict[str, str]] = field(default_factory=dict)
    """For each text column of a file, its value for each item."""
    doubts: list[Doubt] = field(default_factory=list)
    """The warnings again, each with its kind."""
    assumption: str = ""
    """What the method assumes in place of σ, if it needs no σ."""
    scaled: bool = False
    """Whether the method divided each column by its own noise, as it does with K and no σ."""
    means: list[list[float]] = field(default_factory=list)
    """For each group, the mean of its items in each column. It is empty until there is a guess."""

    @property
    def in_doubt(self) -> bool:
        """Whether the verdict asks the user to read the warnings."""
        return self.contradicted or (self.status == "done" and not self.certified)

    @property
    def chief_warnings(self) -> list[str]:
        """The warnings that must be read with the answer."""
        return [doubt.sentence for doubt in self.doubts if doubt.kind != "note"]

    @property
    def condition(self) -> str:
        """What must be said wherever the risk is stated."""
        return "" if self.gap else "if K is right"

    @property
    def item_order(self) -> list[str]:
        """The items as they are listed. With one column, they follow their groups."""
        if len(self.columns) > 1 or not self.means:
            return list(self.labels)
        return sorted(self.labels, key=self.labels.__getitem__)

    @property
    def means_in_words(self) -> list[str]:
        """For each group, text such as "49.82" or "(1.2, 30.5, …)"."""
        columns = [*zip(*self.means, strict=True)]
        shown = [distinctly(column) for column in columns[:MOST_MEANS_SHOWN]]
        if len(shown) == 1:
            return shown[0]
        more = ", …" if len(columns) > MOST_MEANS_SHOWN else ""
        return [f"({', '.join(mean)}{more})" for mean in zip(*shown, strict=True)]

    def __repr__(self) -> str:
        return "\n".join([self.summary(), *(f"Warning: {each}" for each in self.chief_warnings)])

    def summary(self) -> str:
        """The answer as a short table, without the warnings."""
        return aligned(self.facts())

    def facts(self) -> list[tuple[str, str]]:
        """The rows of the summary."""
        rows = [("Status", self.verdict(self.risk))]
        rows.append(("Rows read", f"{self.budget:,} of {sum(self.repeats.values()):,}"))
        if self.columns:
            rows.append(("Columns used", listed(self.columns, 12)))
        listed_items, means = partial(listed, among=self.labels), self.means_in_words
        for group in range(len(means)):
            items = [item for item, label in self.labels.items() if label == group]
            members = f"{counted(len(items), 'item')}: {listed_items(items)}"
            rows.append((f"Group {group}", f"{members}; mean {means[group]}"))
        if self.risk:
            but = "but not certified" if self.in_doubt else ""
            rows.append(("Risk", ", ".join(filter(None, [number(self.risk), self.condition, but]))))
        if self.dropped:
            rows.append(("Dropped", listed_items(self.dropped)))
        for count in sorted(set(self.wanted.values())):
            items = [item for item, wanted in self.wanted.items() if wanted == count]
            rows.append((f"Add {counted(count, 'row')} of", listed_items(items, len(items))))
        if self.status == "needs_more_data" and not self.wanted:
            rows.append(("Measure next", listed_items(self.unsettled, 20)))
        return rows

    def verdict(self, delta: float) -> str:
        """The status, in words."""
        doubt = (
            "The data contradict an assumption, so do not rely on these groups. Read the warnings"
        )
        risk = f"probability of an error is at most {number(max(delta, self.risk))}."
        done = "Done" if self.certified else "Done, but not certified"
        if self.advice and not self.gap:
            sound = self.status == "done" and not self.contradicted
            return f"{done}. But check K: {self.advice}" if sound else self.advice
        if self.status != "done":
            guess = "The groups are a best guess, and are not certified." if self.budget else ""
            ending = f"{doubt} before you measure more." if self.contradicted else guess
            return f"{STATUS_WORDS[self.status]}. {self.reason} {ending}".strip()
        if self.contradicted:
            return f"Done. {doubt}."
        if self.gap:
            if_clear = (
                f"So if your true groups are at least {self.gap:g} apart and at most "
                f"{self.gap / 2:g} wide, these are your groups."
            )
            trust = f"The {risk}" if self.certified else "The warnings say why it is not certified."
            ending = f"{if_clear} {trust}" if self.certified and not self.advice else trust
            return (
                f"{done}: {counted(len(self.representatives), 'group')} found. Each item is less "
                f"than {self.gap:g} from the representative of its group, and the representatives "
                f"are more than {self.gap / 2:g} (half your gap) apart. {ending} "
                f"{self.advice}"
            ).strip()
        if self.certified:
            return f"Done: every item has been placed in a group. If K is right, the {risk}"
        return f"{done}: every item has been placed in a group. The warnings say why."
