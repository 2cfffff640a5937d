"""A file's text, and the way back to its bytes."""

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


class Coded:
    """XML that any parser takes, as far as that is a matter of characters."""

    def __init__(self, data: bytes, document: Document, is_unsafe: bool) -> None:
        text, guess = decoded(data, document.name)
        self.actions: list[Action] = []
        # Where no encoding explains every byte, the others are carried along as they are.
        reading = next(_readings(data, text, guess), None)
        as_read, self.encoding = reading or (data.decode("utf-8", _STRAY), "utf-8")
        self.text = as_read
        if guess and is_unsafe:
            self.text, self.encoding = text, "utf-8"
            self._declare(True)
            self.actions.append(Action.RECODE)
        elif not guess:
            self._declare(self._is_misdeclared(data))
            self.actions += [Action.DECLARE] * (self.text != as_read)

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
        def first(found: re.Match[str]) -> str:
            name = self.encoding[:6].upper()
            stated = _ENCODING.sub(rf"\g<1>{name}", found[3]) if with_encoding else found[3]
            return found[1] + stated + found[2].replace(_MARK, "")

        self.text = _DECLARATION.sub(first, self.text).rstrip("\0\x1a")

    def escape_bare(self, document: Document) -> None:
        escaped = io.BytesIO()
        if escape_bare(self.text.encode(errors=_STRAY), escaped.write, document):
            self.text = escaped.getvalue().decode(errors=_STRAY)
            self.actions.append(Action.ESCAPE)

    def encode(self, text: str) -> bytes:
        return text.encode(
            self.encoding, _STRAY if self.encoding == "utf-8" else "xmlcharrefreplace"
        )


def _readings(data: bytes, text: str, guess: str) -> Iterator[tuple[str, str]]:
    """The text with its byte-order mark, and an encoding in which it is these very bytes."""
    declared = declared_code_page(data.removeprefix(codecs.BOM_UTF8))
    for encoding in filter(None, ("utf-8", declared, guess, *_WIDE)):
        for whole in text, _MARK + text:
            with suppress(UnicodeError, LookupError):
                if whole.encode(encoding) == data:
                    yield whole, encoding
