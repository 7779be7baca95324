"""One small table in the forms and shapes that people keep it in."""

import numpy as np
import openpyxl
import pytest

from acb_core import InputError, cluster_file, read_classes

ITEMS = "ABCDEF" * 12
VALUES = (
    np.random.default_rng(1).normal(size=(72, 4)) + 4 * np.eye(3, 4)[np.arange(72) % 3]
).round(2)
HEADER = ["sample", "w", "x", "y", "z"]
ROWS = [[item, *row] for item, row in zip(ITEMS, VALUES.tolist(), strict=True)]
GROUPS = dict(zip("ABCDEF", [0, 1, 2] * 2, strict=True))


def text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def with_cell(cell):
    return text([HEADER, *ROWS[:7], [*ROWS[7][:2], cell, *ROWS[7][3:]], *ROWS[8:]])


def with_column(name, values):
    return text(
        [[*HEADER, name], *([*row, value] for row, value in zip(ROWS, values, strict=True))]
    )


def respelled(spell):
    return text([HEADER, *([row[0], *map(spell, row[1:])] for row in ROWS)])


@pytest.fixture
def grouped(tmp_path):
    def read(content, item="sample", encoding="utf-8", **options):
        (tmp_path / "t.csv").write_text(content, encoding=encoding)
        return cluster_file(tmp_path / "t.csv", item, 3, **options)

    return read


SAME = {
    "aligned": (
        text([f"{cell:>7}" for cell in row] for row in [HEADER, *ROWS]).replace(",", ""),
        "",
    ),
    "R": (
        text(
            [
                [f'"{cell}"' for cell in HEADER],
                *([f'"{at}"', *row] for at, row in enumerate(ROWS, 1)),
            ],
            " ",
        ),
        "as R",
    ),
    "units": (
        text([HEADER, ["name", *["mV"] * 4], ["str", *["float"] * 4], *ROWS]),
        "2 rows of units",
    ),
    "joined": (text([HEADER, *ROWS[:30], HEADER, *ROWS[30:]]), "header again (line 32)"),
    "totals": (
        text([HEADER, *ROWS, ["Total", 9, 9, 9, 9], ["Mean", 1, 1, 1, 1]]),
        "2 rows of totals",
    ),
    "brackets": (respelled(lambda x: f"({-x})" if x < 0 else x), ""),
    "trailing minus": (respelled(lambda x: f"{-x}-" if x < 0 else x), ""),
    "full width": (respelled(lambda x: "".join(chr(ord(c) + 0xFEE0) for c in str(x))), ""),
    "clock": (with_column("t", 1.7e9 + 30.5 * np.arange(72)), "“t”"),
    "rater": (with_column("rater", np.arange(72) * 7 % 40), "“rater”"),
}


@pytest.mark.parametrize("name", SAME)
def test_a_form_with_one_meaning_gives_the_clean_result(name, grouped):
    (content, note), clean = SAME[name], grouped(text([HEADER, *ROWS]))
    found = grouped(content)
    assert (found.status, found.labels, found.sigma, found.columns) == (
        "done",
        GROUPS,
        clean.sigma,
        HEADER[1:],
    )
    assert note in " ".join(found.warnings)


@pytest.mark.parametrize("cell", ["#DIV/0!", "#N/A", "Inf", "-inf"])
def test_errors_and_infinities_are_missing_cells(cell, grouped):
    found = grouped(with_cell(cell))
    assert (found.labels, sum(found.repeats.values())) == (GROUPS, 71)


def test_unclear_text_is_refused_and_a_wild_value_pointed_out(grouped):
    with pytest.raises(InputError, match=r"line 9, “<0\.01”"):
        grouped(with_cell("<0.01"))
    assert "On line 9, -9999 in the column “x”" in " ".join(grouped(with_cell(-9999)).warnings)
    with pytest.raises(InputError, match="Line 9 has 4 cells"):
        grouped(with_cell("").replace(",", " "))


SHAPED = {
    "suffix": text(
        [HEADER, *([f"{row[0]}-rep{at // 6}", *row[1:]] for at, row in enumerate(ROWS))]
    ),
    "columns": text(zip(HEADER, *ROWS, strict=True)),
    "long": text(
        [
            ["sample", "rep", "measure", "value"],
            *(
                [row[0], at // 6, name, row[i]]
                for i, name in enumerate(HEADER)
                if i
                for at, row in enumerate(ROWS)
            ),
        ]
    ),
    "wide": text(
        [
            ["sample", *(f"{name}_{at}" for at in range(12) for name in HEADER[1:])],
            *([ITEMS[at], *VALUES[at::6].ravel()] for at in range(6)),
        ]
    ),
}


@pytest.mark.parametrize("shape", SHAPED)
def test_another_shape_is_named_first_and_read_when_asked(shape, grouped, tmp_path):
    assert f"--shape {shape}" in grouped(SHAPED[shape]).warnings[0]
    found = grouped(SHAPED[shape], shape=shape)
    assert (found.status, found.labels, found.columns) == ("done", GROUPS, HEADER[1:])
    assert read_classes(tmp_path / "t.csv", "sample", shape=shape).means[0] == pytest.approx(
        VALUES[::6].mean(axis=0)
    )


def test_a_file_with_no_header_is_told_so_and_read_by_number(grouped):
    with pytest.raises(InputError, match="no header"):
        grouped(text(ROWS))
    found = grouped(text(ROWS), item="1")
    assert (found.labels, sum(found.repeats.values())) == (GROUPS, 72)


def test_units_do_not_matter_without_sigma_and_are_named_with_it(grouped):
    loud = text([HEADER, *([*row[:4], 1000 * row[4]] for row in ROWS)])
    clean = grouped(text([HEADER, *ROWS]))
    assert (grouped(loud).labels, grouped(loud).budget) == (GROUPS, clean.budget)
    assert "noise in “z”" in grouped(loud, sigma=1).warnings[0]
    assert grouped(with_column("shelf", [ord(item) * 37 % 101 for item in ITEMS])).labels == GROUPS


def test_merged_cells_and_unsaved_formulas(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "t.xlsx"
    for row in [HEADER, *sorted(ROWS, key=lambda row: row[0])]:
        book.active.append(row)
    for top in range(2, 74, 12):
        book.active.merge_cells(f"A{top}:A{top + 11}")
    book.active["C5"] = "=1+1"
    book.save(path)
    found = cluster_file(path, "sample", 3)
    assert (found.labels, sum(found.repeats.values())) == (GROUPS, 71)
    assert "a formula with no saved value in 1 cell, starting at C5" in " ".join(found.warnings)


def test_a_close_guess_of_the_encoding_shows_a_name_both_ways(grouped):
    found = grouped(text([HEADER, *(["样品" + row[0], *row[1:]] for row in ROWS)]), encoding="gbk")
    assert "“样品A” in gbk" in " ".join(found.warnings)


def test_in_order_asks_for_the_features_when_new_rows_could_change_them(grouped):
    timed = with_column("t", 30.5 * np.arange(72))
    guessed, named = (
        grouped(timed, sigma=1, in_order=True, features=f) for f in (None, HEADER[1:])
    )
    assert (guessed.certified, named.certified) == (False, True)
    assert "name the features" in guessed.warnings[0]


def test_the_order_in_which_items_first_appear_does_not_matter(grouped):
    by_item = sorted(ROWS, key=lambda row: row[0])
    backwards = sorted(ROWS, key=lambda row: -ord(row[0]))
    one, other = (grouped(text([HEADER, *rows]), sigma=1) for rows in (by_item, backwards))
    assert (one.budget, one.progress) == (other.budget, other.progress)


def test_excluded_columns_are_not_read(grouped, acb, tmp_path):
    assert grouped(with_cell("<0.01"), exclude=["x"]).columns == ["w", "y", "z"]
    found = acb("cluster --item sample --groups 3 --exclude x,z", tmp_path / "t.csv")
    assert found["columns"] == ["w", "y"]
    with pytest.raises(InputError, match="keep one"):
        grouped(with_cell(0), exclude=HEADER[1:])


def test_a_line_of_dashes_does_not_hide_that_a_table_is_long(grouped):
    found = grouped(SHAPED["long"].replace("\n", "\n,-,,-\n", 1), shape="long")
    assert (found.labels, found.columns) == (GROUPS, HEADER[1:])


def test_settled_items_are_checked_while_others_still_want_rows(grouped):
    apart = [[item, w, x, y, z + 3 * (item == "D")] for item, w, x, y, z in ROWS]
    rows = [*apart, *(["G", *row] for row in VALUES[:3].tolist())]
    found = grouped(text([HEADER, *rows]), algorithm="certify-free")
    assert (found.status, found.contradicted) == ("needs_more_data", True)
    assert "before you measure more" in found.verdict(0.1)
