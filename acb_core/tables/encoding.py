"""Finds the encoding of a text file."""

import codecs
import math
import re
from contextlib import suppress
from typing import BinaryIO

from charset_normalizer import from_bytes

from acb_core.support.errors import InputError
from acb_core.support.phrases import quoted
from acb_core.tables import limits

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
_EAST_ASIAN = ("gbk", "cp949", "cp932", "cp950")
_ALPHABETS = {
    "cp1252": "àâæçéèêëîïôœùûüÿ äöüßé áéíñóúüºª áâãàçéêíóôõúºª àèéìòù åäöæøé áðéíóúýþæö äöõüšž",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű čćđšž ăâîşţ äöüß",
    "cp1254": "çğıöşüâîû\u0307",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž äöõüšž",
}
"""The Latin code pages, the most common first. Each has the non-ASCII letters of its languages."""
_WORD = re.compile(r"(?:[A-Za-z]|[^\x00-\x7f\s‘’“”„«»–—…°µ€×·®©™±]){2,}")
_UNIT = re.compile(r"(?<![^\W\d])(?:[cdkmµ]?m|s|in|ft|R|r)[²³](?!\w)|£[mk](?!\w)|[¿¡](?=[A-Z])")
"""Signs that may rightly stand next to a letter, as in m² or £k."""
_HEAD_BYTES = 4096
_MOST_WORD_BYTES, _MOST_SAMPLE_BYTES = 200, 20_000
_SURE_BYTES = 600
"""If the cells that are not ASCII hold more bytes than this, no other reading is shown."""


def check_known(encoding: str) -> str:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        raise InputError(f"{quoted(encoding)} is not a known encoding: try cp1252.") from None
    return encoding


def detect(stream: BinaryIO, notes: list[str]) -> str:
    stream.seek(0)
    head = stream.read(_HEAD_BYTES)
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    # In UTF-16, each ASCII letter has a zero byte, and always on the same side.
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) // 8, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    if even or odd:
        raise InputError("The file is neither text nor an xlsx workbook: save it as CSV or xlsx.")
    stream.seek(0)
    decoder = codecs.getincrementaldecoder("utf-8")()
    chunk = b""
    try:
        while chunk := stream.read(limits.CHUNK):
            decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        _refuse_damaged_utf8(chunk)
        page = _code_page(chunk)
        notes.append(
            f"The file is not UTF-8, and was read as {page}. If names look wrong, set its "
            f"encoding.{_other_readings(chunk, page)}"
        )
        return page
    return "utf-8"


def _refuse_damaged_utf8(sample: bytes) -> None:
    """If over three in four non-ASCII letters are valid UTF-8, any code page would garble them."""
    text = sample.decode(errors="replace")
    bad = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) - bad > 3 * bad:
        at = text.index("\ufffd")
        near = quoted(text[max(0, at - 15) : at + 15])
        raise InputError(f"The file is UTF-8, but has a stray byte near {near}: correct it there.")


def _code_page(sample: bytes) -> str:
    """A Latin code page, unless whole words are outside ASCII, as in Russian or Japanese."""
    cells = (cell for cell in re.split(rb"[\x00-\x3f]+", sample) if not cell.isascii())
    words = b" ".join(dict.fromkeys(cell[:_MOST_WORD_BYTES] for cell in cells))[:_MOST_SAMPLE_BYTES]
    if re.search(rb"[\x80-\xff]{4}", words):
        best = from_bytes(words, cp_isolation=_OTHER_SCRIPTS).best()
        return best.encoding if best else "cp1251"
    misfits = _latin_misfits(words)
    return min(misfits, key=misfits.__getitem__)


def _latin_misfits(sample: bytes) -> dict[str, float]:
    """For each Latin code page, how many of the words fit the alphabet of none of its languages."""
    misfits: dict[str, float] = {}
    for page, alphabets in _ALPHABETS.items():
        text = _UNIT.sub(" ", sample.decode(page, "replace"))
        words = {word.lower() for word in _WORD.findall(text) if not word.isascii()}
        languages = [set(alphabet) for alphabet in alphabets.split()]
        accents = ({c for c in word if not c.isascii()} for word in words)
        wrong = sum(not any(each <= letters for letters in languages) for each in accents)
        misfits[page] = math.inf if "\ufffd" in text else wrong
    return misfits


def _other_readings(sample: bytes, page: str) -> str:
    """A few words can be valid in several code pages. This sentence lets the user choose."""
    distinct = dict.fromkeys(re.split(rb"[\r\n\t,;]+", sample))
    cells = [cell for cell in distinct if not cell.isascii()]
    if sum(map(len, cells)) > _SURE_BYTES:
        return ""
    rivals = list(_EAST_ASIAN) if page in _EAST_ASIAN else []
    if page in _ALPHABETS:
        misfits = _latin_misfits(b" ".join(cells))
        rivals = [each for each in misfits if misfits[each] == misfits[page]]
    for cell in sorted(cells, key=len, reverse=True):
        readings: dict[str, str] = {}
        for each in dict.fromkeys([page, *rivals]):
            with suppress(UnicodeError):
                b" ".join(cells).decode(each)
                readings.setdefault(cell.decode(each), each)
        if len(readings) > 1:
            ways = " or ".join(f"{quoted(name, 12)} in {each}" for name, each in readings.items())
            return f" The guess is uncertain: one name reads {ways}."
    return ""
