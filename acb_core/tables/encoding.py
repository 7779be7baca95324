"""Finds the encoding of a text file."""

import codecs
import math
import re
from contextlib import suppress
from typing import BinaryIO

from charset_normalizer import from_bytes

from acb_core.support.errors import InputError
from acb_core.support.phrases import quoted

_MARKS = (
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
"""The Latin code pages, the commonest first, with the letters beyond ASCII of each language."""
_MARK = r"[^\x00-\x7f\s‘’“”„«»–—…°µ€×·®©™±]"
_WORD = re.compile(rf"(?:[A-Za-z]|{_MARK}){{2,}}")
_UNIT = re.compile(r"(?<![^\W\d])(?:[cdkmµ]?m|s|in|ft|R|r)[²³](?!\w)|£[mk](?!\w)|[¿¡](?=[A-Z])")
"""Signs that do stand beside a letter."""
_SURE_BYTES = 600
_CHUNK = 2**20


def check_known(encoding: str) -> str:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        raise InputError(f"{quoted(encoding)} is not a known encoding: try cp1252.") from None
    return encoding


def detect(stream: BinaryIO) -> tuple[str, str | None]:
    """The encoding, and a note if it had to be guessed."""
    stream.seek(0)
    head = stream.read(4096)
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding, None
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) // 8, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le", None
    if even or odd:
        raise InputError("The file is neither text nor an xlsx workbook: save it as CSV or xlsx.")
    stream.seek(0)
    decoder = codecs.getincrementaldecoder("utf-8")()
    chunk = b""
    try:
        while chunk := stream.read(_CHUNK):
            decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        _refuse_damaged_utf8(chunk)
        page = _code_page(chunk)
        note = (
            f"The file is not UTF-8 and was read as {page}; if names look wrong, set its encoding."
        )
        return page, note + _other_readings(chunk, page)
    return "utf-8", None


def _refuse_damaged_utf8(sample: bytes) -> None:
    """Text that is mostly sound UTF-8 would be garbled by any code page."""
    text = sample.decode(errors="replace")
    bad = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) - bad > 3 * bad:
        at = text.index("\ufffd")
        near = quoted(text[max(0, at - 15) : at + 15])
        raise InputError(f"The file is UTF-8 but for a stray byte near {near}: mend it there.")


def _code_page(sample: bytes) -> str:
    """A Latin one, unless whole words lie outside ASCII, as in Cyrillic, Greek or Japanese."""
    cells = (cell for cell in re.split(rb"[\x00-\x3f]+", sample) if not cell.isascii())
    words = b" ".join(dict.fromkeys(cell[:200] for cell in cells))[:20_000]
    if re.search(rb"[\x80-\xff]{4}", words):
        best = from_bytes(words, cp_isolation=_OTHER_SCRIPTS).best()
        return best.encoding if best else "cp1251"
    misfits = _latin_misfits(words)
    return min(misfits, key=misfits.__getitem__)


def _latin_misfits(sample: bytes) -> dict[str, float]:
    """For each Latin code page, how many words would be spelled as in none of its languages."""
    misfits: dict[str, float] = {}
    for page, alphabets in _ALPHABETS.items():
        text = _UNIT.sub(" ", sample.decode(page, "replace"))
        words = {word.lower() for word in _WORD.findall(text) if not word.isascii()}
        marks = ({c for c in word if not c.isascii()} for word in words)
        wrong = sum(
            not any(each <= set(letters) for letters in alphabets.split()) for each in marks
        )
        misfits[page] = math.inf if "\ufffd" in text else wrong
    return misfits


def _other_readings(sample: bytes, page: str) -> str:
    """A few words can be sound in several code pages, and only a reader can tell which is meant."""
    cells = [
        cell for cell in dict.fromkeys(re.split(rb"[\r\n\t,;]+", sample)) if not cell.isascii()
    ]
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
            return f" The guess is close: one name reads {ways}."
    return ""
