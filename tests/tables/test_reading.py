import csv
import io
import unicodedata
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acb_core import InputError
from acb_core.tables import limits
from acb_core.tables.arrangement import arranged
from acb_core.tables.guesses import guess_key
from acb_core.tables.reading import parse_table
from acb_core.tables.selection import select

CLEAN = "item,größe,weight\n007,1.5,-2\nNA,0.25,3e-2\nZoë,1234.5,4\n007,2.5,0\n"


def read(content, key="item", encoding=None, **options):
    content = content.encode() if isinstance(content, str) else content
    table = parse_table(io.BytesIO(content), "test", encoding)
    return select(arranged(table, key, features=options.pop("features", None)), True, **options)


def workbook(rows, cover=False):
    book = openpyxl.Workbook()
    if cover:
        book.active.append(["Read me first"])
    sheet = book.create_sheet("data") if cover else book.active
    for row in rows:
        sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


CELLS = [
    ["item", "größe", "weight"],
    ["007", 1.5, -2],
    ["NA", 0.25, 0.03],
    ["Zoë", 1234.5, 4],
    ["007", 2.5, 0],
]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
VARIANTS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "windows code page": CLEAN.encode("cp1252"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": EUROPEAN,
    "thousands": EUROPEAN.replace("1234", "1.234"),
    "quoted thousands": CLEAN.replace("1234.5", '"1,234.5"'),
    "declared separator": "sep=;\n" + EUROPEAN,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "title": "Lab results\nExported, today\n\n" + CLEAN,
    "padded title": "Lab results,,\n,,\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,\n"),
    "empty columns": "".join(f",{line.replace(',', ',,', 1)},\n" for line in CLEAN.splitlines()),
    "spaces and case": CLEAN.replace("item", " ITEM ").replace(",", " , "),
    "index": "".join(f"{i - 1 if i else ''},{line}\n" for i, line in enumerate(CLEAN.splitlines())),
    "typographic minus": CLEAN.replace("-2", "−2"),
    "xlsx": workbook(CELLS),
    "xlsx with a cover and a title": workbook(
        [["Results"], [], *([None, *row] for row in CELLS)], cover=True
    ),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_file_reads_the_same_however_it_was_saved(variant):
    found = read(VARIANTS[variant])
    assert (found.names, found.columns) == (("007", "NA", "Zoë"), ("größe", "weight"))
    assert found.codes.tolist() == [0, 1, 2, 0]
    assert found.values.tolist() == [[1.5, -2], [0.25, 0.03], [1234.5, 4], [2.5, 0]]


def test_another_scripts_code_page_is_guessed_aloud_and_can_be_set():
    content = "item,длина\nобразец первый,1.5\nконтрольная проба,2.5\n".encode("cp1251")
    guessed = read(content)
    assert (
        guessed.names
        == read(content, encoding="cp1251").names
        == ("образец первый", "контрольная проба")
    )
    assert "cp1251" in guessed.notes[0]


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1250", ("Łódź", "Gdańsk", "Kraków")),
        ("cp1250", ("Plzeň", "Příbram", "Děčín")),
        ("cp1254", ("Muğla", "Çanakkale", "Eskişehir", "İzmir")),
        ("cp1257", ("Rīga", "Liepāja", "Ķekava", "Cēsis")),
        ("cp1252", ("Søren", "Muñoz", "Françoise", "Müller")),
        ("cp1252", ("cost in £m", "5 m³", "20 °C", "µg")),
    ],
)
def test_a_latin_code_page_is_told_by_its_words_or_shown_as_a_close_guess(page, names):
    found = read(
        "".join(f"{name};1,5\n" for name in ("item;x\n" + names[0], *names[1:])).encode(page)
    )
    assert found.names == names or f"in {page}" in found.notes[0]
    assert found.names == names or page not in ("cp1250", "cp1252")


@pytest.mark.parametrize(("part", "kind"), [("content.xml", "OpenDocument"), ("a.csv", "zip")])
def test_an_archive_that_is_no_workbook_is_named(part, kind):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(part, "a,b")
    with pytest.raises(InputError, match=kind):
        read(content.getvalue())


NAMES = st.text(
    st.characters(categories=["L", "N", "P"], max_codepoint=0x52F), min_size=1, max_size=8
)
ROWS = st.lists(
    st.tuples(NAMES, *[st.floats(-1e9, 1e9).filter(lambda x: x % 1)] * 2), min_size=2, max_size=12
)


@given(
    ROWS,
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.booleans(),
    st.booleans(),
)
def test_what_is_written_is_read_back(rows, delimiter, encoding, line_end, decimal_comma, title):
    text = io.StringIO(newline="")
    writer = csv.writer(text, delimiter=delimiter, lineterminator=line_end)
    if title:
        writer.writerows([["My table"], []])
    writer.writerow(["item", "x", "y"])
    for name, *values in rows:
        writer.writerow(
            [name, *(f"{value:.17e}".replace(".", ".,"[decimal_comma]) for value in values)]
        )
    found = read(text.getvalue().encode(encoding))
    assert [found.names[code] for code in found.codes] == [
        unicodedata.normalize("NFC", row[0]) for row in rows
    ]
    assert found.values.tolist() == [list(row[1:]) for row in rows]


PIECES = [
    "item",
    "a",
    "1",
    "2.5",
    "1,5",
    "1e999",
    ",",
    ",",
    ";",
    "\t",
    "\n",
    "\n",
    "\r",
    '"',
    " ",
    "NA",
    "é",
]


@given(
    st.binary(max_size=60)
    | st.lists(st.sampled_from(PIECES), max_size=40).map(lambda p: "item,x\n" + "".join(p))
)
def test_any_content_gives_finite_numbers_or_one_sentence(content):
    try:
        outcome = read(content).values
    except InputError as error:
        outcome = str(error)
    if isinstance(outcome, str):
        assert outcome.endswith(".")
        assert "\n" not in outcome
    else:
        assert outcome.size
        assert np.isfinite(outcome).all()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("item,x\n", "no rows"),
        (CLEAN.encode() + "Renée,1.5,2\n".encode() + b"x\xff,1.5,2", "stray byte"),
        ("item\na\nb\n", "one column"),
        ("thing,x\na,1.5\n", "no column “item”"),
        ("Item,ITEM,x\na,b,1.5\n", "Several columns"),
        ("item,x\na,b\n", "no column holds numbers"),
        ("item,x\na,1.5\nb,2.5\nc,oops\n", "line 4, “oops” in the column “x”"),
        ("item,x\na,1.5\nb,2.5\nc,2..5\n", "line 4, “2..5”"),
        ("item,x\na,1.5\nb,1e999\n", "too large"),
        ("item;x\na;1,5\nb;2,5\nc;2.5\n", "decimal comma"),
        ('item,x\na,"1,234"\nb,"2,500"\n', "decimals or thousands"),
        ("item,x\na,1.5\nb,2,5\nc,3.5\n", "Line 3 has 3 cells"),
        ('item,x\n"a,1.5\nb,2.5\n', "quotation mark"),
        ("item,x\na,1.5\nb,\n", "Line 3"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\1\2" * 9, "neither text nor"),
        (workbook(CELLS)[:900], "damaged or incomplete"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "old or a locked workbook"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_or_ambiguous_file_names_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_a_row_of_totals_among_the_others_is_pointed_out():
    assert "“Total”" in read(CLEAN + "Total,1238.75,2.03\nc,1.5,2.5\n").notes[0]


def test_the_decimal_mark_can_be_set():
    content = 'item,x\na,"1,234"\n'
    assert [read(content, decimal=mark).values.item() for mark in ("point", "comma")] == [
        1234,
        1.234,
    ]


def test_nothing_is_left_out_in_silence():
    lines = [
        f"s{i % 4},{100 + i},ok,{i % 5}.5,{'' if i == 3 else 0.5 * i},{'NA' if i > 2 else 1.5}"
        for i in range(12)
    ]
    found = read("\n".join(["item,serial,remark,x,y,sparse", *lines, ",112,ok,1.5,2.5,3.5"]))
    said = " ".join(found.notes)
    assert (found.columns, len(found.values)) == (("x", "y"), 11)
    for fact in (
        "1 text column: “remark”",
        "“serial”",
        "10 missing cells in 2 columns",
        "1 column with missing cells: “sparse”",
        "(line 5)",
        "no “item” (line 14)",
    ):
        assert fact in said


def test_features_that_are_named_lose_rows_and_never_columns():
    content = "item,x,y\n" + "a,0.5,\n" * 5 + "a,1.5,2.5\n"
    assert read(content).values.shape == (6, 1)
    assert read(content, features=["x", "y"]).values.tolist() == [[1.5, 2.5]]


def test_an_identifier_is_used_only_when_asked_for():
    content = "item,SampleID,x\na,12,0.5\nb,7,1.5\n"
    assert read(content).columns == ("x",)
    asked = read(content, features=["sampleid", "X"])
    assert asked.columns == ("SampleID", "x")
    assert "SampleID" in asked.notes[0]


def test_standardising_gives_unit_spread_and_spares_constants():
    found = read("item,x,y\na,0.5,2.5\nb,900.5,2.5\nc,7.5,2.5\n", standardise=True)
    assert found.values.std(axis=0) == pytest.approx([1, 0])


def test_the_pickers_guess_well():
    rows = [f"{i},m{i // 2},{i}.5,{'ab'[i // 4]}" for i in range(8)]
    table = parse_table(io.BytesIO("\n".join(["row,mouse,x,class", *rows]).encode()), "test")
    assert (guess_key(table, repeats=True), guess_key(table, repeats=False)) == ("mouse", "class")


@pytest.mark.parametrize("what", ["bytes", "rows", "columns", "cells"])
@pytest.mark.parametrize("content", [CLEAN, VARIANTS["xlsx"]], ids=["csv", "xlsx"])
def test_each_limit_refuses(what, content, monkeypatch):
    monkeypatch.setitem(limits.MOST, what, 2)
    with pytest.raises(InputError, match="holds more than"):
        read(content)


def test_a_workbook_that_unpacks_too_far_is_refused(monkeypatch):
    monkeypatch.setitem(limits.MOST, "unpacked bytes", 2**20)
    with zipfile.ZipFile(
        content := io.BytesIO(VARIANTS["xlsx"]), "a", zipfile.ZIP_DEFLATED
    ) as archive:
        archive.writestr("xl/padding.xml", bytes(2**21))
    with pytest.raises(InputError, match="1 MB once unpacked"):
        read(content.getvalue())


def test_a_lone_line_without_values_is_named():
    found = read("item,x,y\na,0.5,1.5\nb,2.5,3.5\nEnd of file\n")
    assert (found.names, found.blank) == (("a", "b"), ("End of file",))
    assert "“End of file”" in found.cautions[0]
    with pytest.raises(InputError, match=r"Line 4 has missing cells, .* no other row has its name"):
        read("item,x,y\na,0.5,1.5\nb,2.5,3.5\nc,4.5\n", features=["x", "y"])
