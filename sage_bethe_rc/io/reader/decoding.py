"""From the bytes of a file to its text."""

from __future__ import annotations

import codecs
import re

from ...errors import InputError

# The mark of UTF-32 begins with that of UTF-16, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 4096
_LINE_END = re.compile("\r*\n|[\r\x85\u2028\u2029]")


def decoded(data: bytes) -> str:
    r"""
    Return the text of a file, with ``\n`` for every kind of line end.

    A line that is not UTF-8 is read as Windows-1252, which has `\pm` and the dashes
    where the other Windows code pages have them.
    """
    if encoding := _wide_encoding(data):
        text = data.decode(encoding, errors="replace")
    elif data.isascii():
        text = data.decode()
    else:
        text = "".join(map(_narrow_line, data.splitlines(keepends=True)))
    if text.rstrip("\0").count("\0", 0, _SAMPLE) > 2:
        raise InputError("the file is not text: save the roots as text or CSV")
    text = text.rstrip("\0\x1a").replace("\ufeff", "")
    return text if text.isascii() and "\r" not in text else _LINE_END.sub("\n", text)


def _wide_encoding(data: bytes) -> str | None:
    """Recognise UTF-16 or UTF-32 by its mark, or UTF-16 by the zero bytes of ASCII."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:_SAMPLE:2], data[1:_SAMPLE:2]
    for high, low, encoding in (odd, even, "utf-16-le"), (even, odd, "utf-16-be"):
        if 2 * high.count(0) > len(high) and 8 * low.count(0) < len(low):
            return encoding
    return None


def _narrow_line(line: bytes) -> str:
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")
