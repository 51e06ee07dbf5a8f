"""Rows of delimited text, in whatever encoding it was saved."""

import codecs
import csv
import io
import re
from collections.abc import Iterator

from model.sites.reading.findings import Unreadable
from model.sites.reading.limits import MAX_BYTES, MAX_CELLS, MAX_COLUMNS, MAX_LINES

Rows = Iterator[tuple[int, list]]  # the row's number, and its cells

DELIMITERS = (",", ";", "\t", "|", " ")

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CHUNK = 2**20
_AS_WINDOWS = "amazon-planner-cp1252"  # the name of an error handler
_MOST_MIXED = 2**22  # bytes; the handler is too slow for more


def as_utf8(name: str, content: bytes) -> bytes:
    """The text in UTF-8. What is neither marked nor UTF-8 is taken as Windows-1252."""
    text = _recoded(content, _encoding(content))
    text = text.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a\x00")
    if b"\x00" in text:
        raise Unreadable(name, "not_text")
    if not text or text.isspace():
        raise Unreadable(name, "empty")
    return text


def decoded(content: bytes) -> str:
    return content.decode("utf-8", _AS_WINDOWS)


def text_rows(name: str, text: bytes, delimiter: str) -> Rows:
    """The rows that are not empty."""
    if max(text.count(b"\n"), text.count(b"\r")) > MAX_LINES:
        raise Unreadable(name, "too_many_lines", limit=MAX_LINES)
    if text.count(delimiter.encode()) > MAX_CELLS:
        raise Unreadable(name, "too_many_cells", limit=MAX_CELLS)
    csv.field_size_limit(max(csv.field_size_limit(), MAX_BYTES // 10))  # a column may hold WKT
    lines = io.TextIOWrapper(io.BytesIO(text), "utf-8", newline="")
    trimmed = (line.strip(" \r\n") for line in lines) if delimiter == " " else lines
    number = 0
    try:
        for number, cells in enumerate(
            csv.reader(trimmed, delimiter=delimiter, skipinitialspace=True), 1
        ):
            joined = "".join(cells)
            if not joined or joined.isspace() or joined.startswith("```"):  # as pasted from a chat
                continue
            if ("\n" in joined or "\r" in joined) and _swallows_rows(cells, delimiter):
                raise Unreadable(name, "open_quote", number)
            yield number, cells
    except csv.Error as error:
        raise Unreadable(name, "long_cell", number + 1) from error


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Whether a quoted cell runs over lines that look like rows of the table."""
    enough = max(len(cells) - 1, 1)
    return any(
        line.count(delimiter) >= enough and any(map(str.isdigit, line))
        for cell in cells[:MAX_COLUMNS]
        for line in cell[:_CHUNK].splitlines()[1:]
    )


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:2000]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return encoding
    declared = re.match(rb"<\?xml[^>]+encoding=.(gbk|shift_jis|windows-125[0-8])", start, re.I)
    return declared[1].decode() if declared else "utf-8"


def _recoded(content: bytes, encoding: str) -> bytes:
    if encoding == "utf-8" and content.isascii():
        return content
    if not encoding.startswith("utf-8"):
        return _in_chunks(content, encoding, "replace")
    try:
        return _in_chunks(
            content, encoding, _AS_WINDOWS if len(content) < _MOST_MIXED else "strict"
        )
    except UnicodeError:
        return _in_chunks(content.removeprefix(codecs.BOM_UTF8), "cp1252", "replace")


def _in_chunks(content: bytes, encoding: str, errors: str) -> bytes:
    chunks = (content[start : start + _CHUNK] for start in range(0, len(content), _CHUNK))
    return b"".join(part.encode() for part in codecs.iterdecode(chunks, encoding, errors))


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_AS_WINDOWS, _as_windows)
