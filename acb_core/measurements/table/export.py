"""Saves groups as CSV or xlsx, so that users' names stay text."""

import csv
import io
from collections.abc import Iterable, Sequence

from acb_core.measurements.grouping.item_groups import ItemGroups
from acb_core.support.phrases import not_a_formula

HEADER = ("item", "group", "repeats", "measure_next", "status", "certified", "risk", "gap")
MOST_MEAN_COLUMNS = 1000
"""With more columns, a saved file leaves out the groups' means, to stay small enough to open."""


def _table(groups: ItemGroups) -> list[tuple[object, ...]]:
    """The header, and a row for each item. A file's text columns follow, and the group's means."""
    unsettled, details = set(groups.wanted or groups.unsettled), groups.details.values()
    with_means = bool(groups.means) and len(groups.columns) <= MOST_MEAN_COLUMNS
    of_means = [f"group mean of {column}" for column in groups.columns if with_means]
    rows: list[tuple[object, ...]] = [(*HEADER, *groups.details, "risk_holds", *of_means)]
    guarantee = "yes" if groups.certified else "no", round(groups.risk, 12), groups.gap or ""
    condition = groups.condition or "for this gap"
    for item in groups.item_order:
        group, to_measure = groups.labels[item], "yes" if item in unsettled else "no"
        own = item, group, groups.repeats[item], to_measure, groups.status
        means = [float(f"{mean:.12g}") for mean in groups.means[group]] if with_means else []
        texts = (column.get(item, "") for column in details)
        rows.append((*own, *guarantee, *texts, condition, *means))
    return rows


def _answer(groups: ItemGroups) -> list[tuple[object, ...]]:
    """The verdict, with the settings that a user needs to continue on another day."""
    settings = {"Gap": groups.gap, "Noise level σ": groups.sigma}
    return [
        *groups.facts(),
        *((name, value) for name, value in settings.items() if value),
        *(("Note", warning) for warning in groups.warnings),
    ]


def as_csv(groups: ItemGroups) -> bytes:
    return _csv(_table(groups))


def _escaped(cell: object) -> object:
    return not_a_formula(cell) if isinstance(cell, str) else cell


def _csv(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(_escaped, row) for row in rows)
    content = text.getvalue()
    return content.encode("utf-8" if content.isascii() else "utf-8-sig")  # Excel needs the mark


def wanted_csv(groups: ItemGroups) -> bytes:
    """The list of what to measure next."""
    return _csv([("item", "rows_to_add"), *groups.wanted.items()])


def as_xlsx(groups: ItemGroups) -> bytes:
    """The table, and a sheet with the answer in words. Names are text, so 007 keeps its zeros."""
    import openpyxl  # slow to import, and CSV does without it
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    book = openpyxl.Workbook(write_only=True)

    def as_text(text: str) -> object:
        cell = WriteOnlyCell(book.worksheets[-1], ILLEGAL_CHARACTERS_RE.sub("\ufffd", text))
        cell.data_type = "s"
        return cell

    for name, rows in (("groups", _table(groups)), ("answer", _answer(groups))):
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([as_text(cell) if isinstance(cell, str) else cell for cell in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
