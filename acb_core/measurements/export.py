"""Groups as a spreadsheet, in which users' names stay text."""

import csv
import io
from collections.abc import Iterable, Sequence

from acb_core.measurements.groups import ItemGroups

HEADER = ("item", "group", "repeats", "measure_next", "status")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def rows(groups: ItemGroups) -> list[tuple[str, int, int, str, str]]:
    unsettled = set(groups.wanted or groups.unsettled)
    return [
        (item, group, groups.repeats[item], "yes" if item in unsettled else "no", groups.status)
        for item, group in groups.labels.items()
    ]


def as_csv(groups: ItemGroups) -> bytes:
    return _csv(HEADER, rows(groups))


def _csv(header: Sequence[str], lines: Iterable[tuple[str, *tuple[object, ...]]]) -> bytes:
    """A name that a spreadsheet would run as a formula gets an apostrophe in front."""
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(header)
    for item, *rest in lines:
        writer.writerow(("'" * item.startswith(_FORMULA_STARTS) + item, *rest))
    content = text.getvalue()
    return content.encode("utf-8" if content.isascii() else "utf-8-sig")  # Excel needs the mark


def wanted_csv(groups: ItemGroups) -> bytes:
    """The list to take to the bench."""
    return _csv(("item", "rows_to_add"), groups.wanted.items())


def as_xlsx(groups: ItemGroups) -> bytes:
    """Names are cells of type text, so that 007 keeps its zeros."""
    import openpyxl  # slow to import, and CSV does without it
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("groups")
    sheet.append(HEADER)
    for item, *rest in rows(groups):
        name = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", item))
        name.data_type = "s"
        sheet.append([name, *rest])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
