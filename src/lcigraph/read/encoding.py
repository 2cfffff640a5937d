"""Finding the encoding of a text. What the bytes show counts for more than what a file declares."""

import codecs
import re
from typing import NamedTuple

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)""")
_RUN_OF_HIGH_BYTES = re.compile(rb"[\x80-\xff]+")
_NON_LATIN = ["gb18030", "cp932", "cp949", "big5", "cp1251", "cp1253"]
# Windows writes its own superset where a file declares one of these.
_SUPERSETS = {"iso8859-1": "cp1252", "gb2312": "gb18030", "gbk": "gb18030", "shift_jis": "cp932"}


class Decoded(NamedTuple):
    text: str
    guess: str = ""  # the encoding, where nothing in the file settles it


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error("lcigraph-1252", _as_windows_1252)


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, told by a byte-order mark or by the zero bytes of ASCII letters."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    pattern = bytes(byte != 0 for byte in head[:4])
    return {b"\1\0\1\0": "utf-16-le", b"\0\1\0\1": "utf-16-be"}.get(pattern)


def decode_head(head: bytes) -> str:
    """The start of a file, read well enough to tell what it is."""
    return head.decode(wide_encoding(head) or "utf-8-sig", "replace")


def decode(data: bytes) -> Decoded:
    """Raises UnicodeDecodeError only for UTF-16 or UTF-32 that is damaged."""
    if wide := wide_encoding(data):
        return Decoded(data.decode(wide))
    data = data.removeprefix(codecs.BOM_UTF8)
    for encoding in filter(None, ("utf-8", _declared_code_page(data))):
        try:
            return Decoded(data.decode(encoding))
        except (UnicodeError, LookupError):
            continue
    return _guess(data)


def _declared_code_page(data: bytes) -> str | None:
    declared = _DECLARED.match(data)
    try:
        name = codecs.lookup(declared[1].decode()).name if declared else "utf-8"
    except LookupError:
        return None
    return None if name.startswith("utf") else _SUPERSETS.get(name, name)


def _guess(data: bytes) -> Decoded:
    runs = _RUN_OF_HIGH_BYTES.findall(data)
    if sum(map(_is_utf8, runs)) * 2 > len(runs):
        return Decoded(data.decode("utf-8", "lcigraph-1252"), "UTF-8 mixed with Windows-1252")
    if sum(map(len, runs)) >= 2 * len(runs):  # accented Latin letters mostly stand alone
        from charset_normalizer import from_bytes

        sample = b" ".join(re.findall(rb"[\x80-\xff][^<>\"\r\n;,\t]*", data))
        for candidate in from_bytes(sample, cp_isolation=_NON_LATIN):
            try:
                return Decoded(data.decode(candidate.encoding), candidate.encoding)
            except UnicodeError:
                continue
    return Decoded(data.decode("cp1252", "lcigraph-1252"), "Windows-1252")


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeError:
        return False
    return True
