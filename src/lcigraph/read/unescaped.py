"""Escaping the bare < and & that someone typed into XML, where they can be nothing but text."""

import re
from collections.abc import Callable
from mmap import mmap

from lcigraph.errors import InputError
from lcigraph.read.documents import Document

BARE_CHARACTER = "a bare < or & is read as text"

_BLOCK_BYTES = 2**20
_LINES_NAMED = 5
_LETTER = rb"A-Za-z_:\x80-\xff"
_NAME = rb"[%b][%b0-9.-]*+" % (_LETTER, _LETTER)
_KEY = rb"\s++%b\s*+=\s*+" % _NAME
_PLAIN_ATTRIBUTE = rb"""%b(?:"[^"<]*+"|'[^'<]*+')""" % _KEY
# A value that runs up to the next attribute's quotation mark has lost its own.
_ANY_ATTRIBUTE = rb"""%b(?:"[^"]*+(?<!=)"|'[^']*+(?<!=)')""" % _KEY
_NO_TAG = rb"[^%b/!?]" % _LETTER
# Neither a reference, nor one that has lost its semicolon.
_AMPERSAND = rb"&(?!%b;|#x?[0-9a-fA-F]|(?:amp|lt|gt|quot|apos)(?![\w=]))" % _NAME
_IN_A_TAG = re.compile(rb"(?!\A)<|%b" % _AMPERSAND)
_SUSPECT = re.compile(
    b"|".join(
        (
            rb"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:]]>|\Z)|<\?.*?(?:\?>|\Z)",
            rb"""<![A-Z](?:[^"'>\[]++|"[^"]*+"|'[^']*+')*+""",  # a declaration
            rb"<%b(?:%b)*+(?:%b)++\s*+/?>(?P<tag>)" % (_NAME, _PLAIN_ATTRIBUTE, _ANY_ATTRIBUTE),
            # < 2.5 um, but not the slips < exchange/> and < /name>
            rb"<(?=%b)(?![^<>]*/>|\s+/%b\s*>)(?P<before_no_name>)" % (_NO_TAG, _NAME),
            # <LOD</name>, where no > follows that could end a tag
            rb"<(?=(?:[%b][^<>=]*+<){1,9}(?:/|%b))(?P<never_closed>)" % (_LETTER, _NO_TAG),
            _AMPERSAND + rb"(?P<ampersand>)",
        )
    ),
    re.DOTALL,
)
_ESCAPED = {b"<": b"&lt;", b"&": b"&amp;"}


def escape_bare(
    data: bytes | mmap, write: Callable[[bytes], object], document: Document
) -> list[InputError]:
    """Write UTF-8 XML again with each bare < and & escaped, and every line where it was.

    Returns one warning. If there are no such characters, it returns none, and writes nothing.
    """
    lines: list[int] = []
    line, done, count = 1 + document.line_offset, 0, 0

    def copy_up_to(end: int) -> None:
        nonlocal line
        for start in range(done, end, _BLOCK_BYTES):
            block = data[start : min(start + _BLOCK_BYTES, end)]
            line += block.count(b"\n")
            write(block)

    for suspect in _SUSPECT.finditer(data):
        if not suspect.lastgroup:
            continue
        inside = _IN_A_TAG.finditer(suspect[0])
        for offset in [bare.start() for bare in inside] if suspect.lastgroup == "tag" else [0]:
            at = suspect.start() + offset
            copy_up_to(at)
            write(_ESCAPED[data[at : at + 1]])
            done, count = at + 1, count + 1
            if len(lines) <= _LINES_NAMED and line not in lines:
                lines.append(line)
    if not lines:
        return []
    copy_up_to(len(data))
    cause = BARE_CHARACTER
    if count > 1:
        named = ", ".join(map(str, lines[:_LINES_NAMED]))
        if len(lines) > _LINES_NAMED:
            named += ", …"
        cause += f", {count:,} times on {'lines' if len(lines) > 1 else 'line'} {named}"
    return [InputError(document.name, f"{cause}. In XML, write &lt; and &amp;", lines[0])]
