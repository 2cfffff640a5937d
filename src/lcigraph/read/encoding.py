"""Finding the encoding of a text. What the bytes show counts for more than what a file declares."""

import codecs
import io
import re
from typing import IO, NamedTuple

from lcigraph.errors import InputError

WRONG_ENCODING = "it is not in the encoding that it declares"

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
_SUPERSETS = {
    "iso8859-1": "cp1252",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "shift_jis": "cp932",
    "euc_kr": "cp949",
    "big5": "cp950",
}
_ALIASES = {"windows-874": "cp874", "windows-31j": "cp932"}
_NO_CODE_PAGES = ("utf", "unicode-escape", "raw-unicode-escape", "idna", "punycode")
_EAST_ASIAN = ("gb18030", "cp932", "cp949", "cp950", "euc_jp")
_LONG_UTF8 = re.compile(rb"[\xe0-\xf4]")
_PAIR_IN_A_WORD = re.compile(rb"(?<=[A-Za-z])[\xc0-\xff]{2}(?![\x80-\xff])")  # Größe, ação
_ZERO_BYTES = {
    b"\1\0\1\0": "utf-16-le",
    b"\0\1\0\1": "utf-16-be",
    b"\1\0\0\0": "utf-32-le",
    b"\0\0\0\1": "utf-32-be",
}


class Decoded(NamedTuple):
    """A file's text, and its encoding if that had to be guessed."""

    text: str
    guess: str = ""  # the encoding, where nothing in the file settles it


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error("lcigraph-1252", _as_windows_1252)


def wide_encoding(head: bytes) -> str | None:
    """Return the UTF-16 or UTF-32 codec that a byte-order mark or zero bytes show, or None."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    return _ZERO_BYTES.get(bytes(byte != 0 for byte in head[:4]))


def decode_head(head: bytes) -> str:
    """Decode the start of a file, well enough to tell what it is."""
    return head.decode(wide_encoding(head) or "utf-8-sig", "replace")


def decode(data: bytes) -> Decoded:
    """Decode a file by its byte-order mark, as UTF-8, as it declares, or else by a guess.

    Raises UnicodeDecodeError only for UTF-16 or UTF-32 that is damaged.
    """
    if wide := wide_encoding(data):
        return Decoded(data.decode(wide))
    is_marked = data.startswith(codecs.BOM_UTF8)
    data = data.removeprefix(codecs.BOM_UTF8)
    declared = declared_code_page(data) or "utf-8"
    first = declared if not is_marked and _may_pass_for_utf8(data, declared) else "utf-8"
    for encoding in dict.fromkeys((first, "utf-8", declared)):
        try:
            return Decoded(data.decode(encoding))
        except (UnicodeError, LookupError):
            continue
    return _guess(data)


def decoded(data: bytes, file: str) -> Decoded:
    """Like `decode`, but raise an InputError that names the file."""
    try:
        return decode(data)
    except UnicodeError as error:
        raise InputError(file, "its UTF-16 text is damaged or cut short") from error


def text_stream(stream: IO[bytes]) -> IO[str]:
    """Stream a text too large to decode at once, as UTF-8 mixed with Windows-1252, or as UTF-16."""
    head = stream.read(4)
    stream.seek(0)
    return io.TextIOWrapper(stream, wide_encoding(head) or "utf-8-sig", "lcigraph-1252")


def with_line_feeds(text: str) -> str:
    """Replace the line ends of Windows and of old Macs with line feeds."""
    return text.replace("\r\n", "\n").replace("\r", "\n")


def encoding_warnings(guess: str, file: str) -> list[InputError]:
    """Return a warning if the file's encoding was guessed."""
    cause = f"{WRONG_ENCODING}, and is read as {guess}. Save it as UTF-8"
    return [InputError(file, cause, 1)] if guess else []


def _may_pass_for_utf8(data: bytes, code_page: str) -> bool:
    """Whether text in this code page might also decode as UTF-8, to the wrong characters.

    煤 in GB 2312 is ú in UTF-8, whereas East Asian text in UTF-8 has longer sequences.
    """
    if code_page in _EAST_ASIAN:
        return not _LONG_UTF8.search(data)
    return code_page.startswith("iso2022")


def declared_code_page(data: bytes) -> str | None:
    """Return the codec that an XML declaration names, or None if it is Unicode or unknown."""
    declared = _DECLARED.match(data)
    label = declared[1].decode().lower().removeprefix("x-") if declared else "utf-8"
    try:
        name = codecs.lookup(_ALIASES.get(label, label)).name
    except LookupError:
        return None
    return None if name.startswith(_NO_CODE_PAGES) else _SUPERSETS.get(name, name)


def _guess(data: bytes) -> Decoded:
    runs = _RUN_OF_HIGH_BYTES.findall(data)
    if sum(map(_is_utf8, runs)) * 2 > len(runs):
        return Decoded(data.decode("utf-8", "lcigraph-1252"), "UTF-8 mixed with Windows-1252")
    letters = sum(map(len, runs)) - len(_PAIR_IN_A_WORD.findall(data))
    if letters >= 2 * len(runs):  # accented Latin letters mostly stand alone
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
