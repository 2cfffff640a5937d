"""Decode a file for repair, correct its XML declaration, and encode it again as it was."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import suppress

from lcigraph.read.documents import Document
from lcigraph.read.encoding import declared_code_page, decoded
from lcigraph.read.unescaped import escape_bare
from lcigraph.repair.actions import Action

_WIDE = ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
_STRAY = "surrogateescape"
_MARK = "\ufeff"
_DECLARATION = re.compile(r"\A(\ufeff?)([\s\ufeff]*)(<\?xml\s[^>]*\?>)")
_ENCODING = re.compile(r"""(encoding\s*=\s*["'])([^"']*)""")


class DecodedFile:
    """A file's text with its encoding, and the `actions` that made its characters fit to parse.

    If the encoding had to be guessed, only `is_unsafe` changes it, to UTF-8.
    """

    def __init__(self, data: bytes, document: Document, is_unsafe: bool) -> None:
        text, guess = decoded(data, document.name)
        self.actions: list[Action] = []
        # If no encoding gives back these very bytes, read UTF-8 and keep invalid bytes unchanged.
        reading = next(_readings(data, text, guess), None)
        as_read, self.encoding = reading or (data.decode("utf-8", _STRAY), "utf-8")
        self.text = as_read
        if guess and is_unsafe:
            self.text, self.encoding = text, "utf-8"
            self._declare(True)
            self.actions.append(Action.RECODE)
        elif not guess:
            self._declare(self._is_misdeclared(data))
            if self.text != as_read:
                self.actions.append(Action.DECLARE)

    def _is_misdeclared(self, data: bytes) -> bool:
        declaration = _DECLARATION.match(self.text)
        named = _ENCODING.search(declaration[3]) if declaration else None
        if not named or self.encoding not in ("utf-8", *_WIDE):
            return False
        label = named[2].lower()
        if self.encoding in _WIDE:
            return not label.startswith(self.encoding[:6])
        return label != "utf-8" and not (data.isascii() and declared_code_page(data))

    def _declare(self, with_encoding: bool) -> None:
        """Move the XML declaration to the very start, and drop padding at the end of the file.

        `with_encoding` also makes it name the real encoding.
        """

        def corrected(match: re.Match[str]) -> str:
            name = self.encoding[:6].upper()
            stated = _ENCODING.sub(rf"\g<1>{name}", match[3]) if with_encoding else match[3]
            return match[1] + stated + match[2].replace(_MARK, "")

        self.text = _DECLARATION.sub(corrected, self.text).rstrip("\0\x1a")

    def escape_bare(self, document: Document) -> None:
        """Escape each < and & that is not markup."""
        escaped = io.BytesIO()
        if escape_bare(self.text.encode(errors=_STRAY), escaped.write, document):
            self.text = escaped.getvalue().decode(errors=_STRAY)
            self.actions.append(Action.ESCAPE)

    def encode(self, text: str) -> bytes:
        """Return repaired text as bytes in the file's encoding."""
        return text.encode(
            self.encoding, _STRAY if self.encoding == "utf-8" else "xmlcharrefreplace"
        )


def _readings(data: bytes, text: str, guess: str) -> Iterator[tuple[str, str]]:
    """Yield the text, with any byte-order mark, and each encoding that gives these very bytes."""
    declared = declared_code_page(data.removeprefix(codecs.BOM_UTF8))
    for encoding in filter(None, ("utf-8", declared, guess, *_WIDE)):
        for whole in text, _MARK + text:
            with suppress(UnicodeError, LookupError):
                if whole.encode(encoding) == data:
                    yield whole, encoding
