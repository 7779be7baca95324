"""The answer about a set of measured items."""

from dataclasses import dataclass, field

from acb_core.algorithms.algorithm import STATUS_WORDS, Status
from acb_core.problems import parameters
from acb_core.support.phrases import aligned, counted, listed, number


@dataclass(frozen=True)
class ItemGroups:
    """How the items of a table group, and whether they have been measured enough."""

    status: Status
    labels: dict[str, int]
    """Each item's group, from 0. Unless the status is "done", a best guess."""
    unsettled: list[str]
    """The items to measure next."""
    budget: int
    """The rows that the test read."""
    repeats: dict[str, int]
    """The usable rows of each item."""
    sigma: float | None
    """None if the rule needs none, or if it was not given and no item has a repeat."""
    certified: bool
    """Done, under assumptions that the data do not contradict, and with no σ estimated."""
    reason: str
    warnings: list[str]
    wanted: dict[str, int] = field(default_factory=dict)
    """When rows are read in order: how many more of which items to add."""
    progress: dict[str, float] = field(default_factory=dict)
    """Each item's evidence, as a share of what settles it."""
    columns: list[str] = field(default_factory=list)
    """Those of a file that were used."""
    contradicted: bool = False
    """The rows contradict an assumption of the guarantee, as a warning says."""
    risk: float = parameters.DELTA.default
    """The chance of a wrong answer that the guarantee allows: δ, or more if a study has changed."""
    gap: float | None = None
    """The least difference that matters, if it was given in place of K."""
    representatives: list[str] = field(default_factory=list)
    """With a gap: the item that stands for each group found so far."""
    dropped: list[str] = field(default_factory=list)
    advice: str = ""
    """If K does not fit the rows: what does, and the gap that would settle it."""
    suggested_gap: float | None = None
    details: dict[str, dict[str, str]] = field(default_factory=dict)
    """For each text column of a file, its value for each item."""

    def __repr__(self) -> str:
        rows = [("Status", self.verdict(self.risk))]
        rows.append(("Rows read", f"{self.budget:,} of {sum(self.repeats.values()):,}"))
        if self.columns:
            rows.append(("Columns used", listed(self.columns, 12)))
        for group in sorted(set(self.labels.values())) if self.budget else ():
            items = [item for item, label in self.labels.items() if label == group]
            rows.append((f"Group {group}", f"{counted(len(items), 'item')}: {listed(items)}"))
        if self.risk:
            rows.append(("Risk", number(self.risk)))
        if self.dropped:
            rows.append(("Dropped", listed(self.dropped)))
        for count in sorted(set(self.wanted.values())):
            items = [item for item, wanted in self.wanted.items() if wanted == count]
            rows.append((f"Add {counted(count, 'row')} of", listed(items, len(items))))
        if self.status == "needs_more_data" and not self.wanted:
            rows.append(("Measure next", listed(self.unsettled, 20)))
        return aligned(rows)

    def verdict(self, delta: float) -> str:
        """The status, in a sentence."""
        doubt = "The data contradict an assumption, so do not rely on these groups: see the notes"
        risk = f"except with probability {number(max(delta, self.risk))}"
        if self.advice and self.status == "done" and not self.contradicted:
            return f"Done, if K is right. But look again at K: {self.advice}"
        if self.advice:
            return self.advice
        if self.status == "done" and self.contradicted:
            return f"Done. {doubt}."
        if self.status == "done" and self.gap:
            return (
                f"Done: {counted(len(self.representatives), 'group')} found. Each item is nearer "
                f"than {self.gap:g} to its group's representative, and the representatives are "
                f"more than {self.gap / 2:g} apart, "
                f"{risk if self.certified else 'subject to the notes'}."
            )
        if self.certified:
            return f"Done: if K is right, so are these groups, {risk}."
        if self.status == "done":
            return "Done: every item is settled, subject to the notes."
        guess = "The groups are a best guess, not certified." if self.budget else ""
        guess = f"{doubt} before you measure more." if self.contradicted else guess
        return f"{STATUS_WORDS[self.status]}. {self.reason} {guess}".strip()
