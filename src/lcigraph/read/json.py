"""Parsing JSON safely, with the line of each key, and numbers as they are written."""

import io
import json
import pickle
import re
from array import array
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, islice, repeat
from typing import IO, Any, NamedTuple, TypeAlias

from lcigraph.errors import InputError
from lcigraph.read import limits, long_lists
from lcigraph.read.documents import Document
from lcigraph.read.encoding import decoded

# A string's closing quote is optional here, or a file that is cut short would take quadratic time.
_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"?(\s*:)?|[][{}]', re.DOTALL)
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_UP_TO_HALF_A_CHARACTER = re.compile(
    r"(?:[^\\]++|\\ud[89ab]..\\ud[c-f]|\\(?!ud[89a-f]).)*+(\\ud[89a-f]..)", re.DOTALL | re.I
)
_CAUSES = {
    r",\s*[]}]": "a comma must not stand before ] or }",
    r"/[/*]": "comments are not allowed",
    r"['“”„]": 'texts must stand in straight quotation marks (")',
}
_TOO_DEEP = f"it is nested more than {limits.MAX_DEPTH} deep"
_DEPTH_OF_ITEMS = 2  # the depth of an object in a top-level key's list, such as an exchange
_BLOCK_BYTES = 2**18
_NO_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_AS_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")  # 1 and -1


class Number(str):
    """A number's own text, so that no digit is lost."""

    def __repr__(self) -> str:
        return str(self)


@dataclass(slots=True, repr=False)
class JsonObject:
    """A JSON object with the lines on which it and its keys stand. A key may come twice."""

    pairs: Sequence["Pair"]
    sourceline: int
    key_lines: Sequence[int] = ()  # may be empty if all keys are on `sourceline`

    @classmethod
    def of(cls, members: Sequence["Member"], sourceline: int) -> "JsonObject":
        """Make an object of these members."""
        return cls([member[:2] for member in members], sourceline, [line for *_, line in members])

    @property
    def members(self) -> list["Member"]:
        """Each key with its value and its line."""
        lines = self.key_lines or repeat(self.sourceline)
        return [(*pair, line) for pair, line in zip(self.pairs, lines, strict=False)]

    def get(self, key: str) -> "JsonValue":
        """Return the first value of a key, or None."""
        return next((value for name, value in self.pairs if name == key), None)

    def __repr__(self) -> str:
        """The content without the lines, so equal objects give the same text wherever they are."""
        return f"{{{self.pairs!r}}}"


JsonValue: TypeAlias = JsonObject | list["JsonValue"] | str | bool | None
Pair: TypeAlias = tuple[str, JsonValue]
Member: TypeAlias = tuple[str, JsonValue, int]  # key, value and line


class PackedPairs(Sequence[Pair]):
    """The pairs of an item in a very large file's list, in a sixth of their usual memory."""

    __slots__ = ("_packed",)

    def __init__(self, pairs: list[Pair]) -> None:
        self._packed = pickle.dumps(pairs)

    def __repr__(self) -> str:
        return repr(_unpacked(self._packed))

    def __iter__(self) -> Iterator[Pair]:
        return iter(_unpacked(self._packed))

    def __len__(self) -> int:
        return len(_unpacked(self._packed))

    def __getitem__(self, index: Any) -> Any:
        return _unpacked(self._packed)[index]


@lru_cache(maxsize=1)
def _unpacked(packed: bytes) -> list[Pair]:
    pairs: list[Pair] = pickle.loads(packed)
    return pairs


def parse_json(data: bytes, document: Document) -> tuple[JsonValue, str]:
    """Return the document's value, and the encoding if it had to be guessed."""
    text, guess = decoded(data, document.name)
    text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\0\x1a")
    is_large = len(data) >= long_lists.FROM_FILE_BYTES
    if is_large or "\n" in text.rstrip() or len(text) > limits.MAX_TEXT_LENGTH:
        make_object = _maker_with_lines(text, document, is_large)
    else:  # on one line, as openLCA writes it. Finding lines takes longer than parsing does
        check_depth(io.BytesIO(text.encode(errors="replace")), document)
        make_object = _on_first_line
    numbers: dict[str, Any] = dict.fromkeys(("parse_int", "parse_float", "parse_constant"), Number)
    try:
        value = json.loads(text, object_pairs_hook=make_object, strict=False, **numbers)
    except json.JSONDecodeError as error:
        raise InputError(document.name, f"not valid JSON: {_cause(error)}", error.lineno) from error
    if _SURROGATE.search(text) and (half := _UP_TO_HALF_A_CHARACTER.match(text)):
        cause = f"{half[1]} is only half of a character: delete it"
        raise InputError(document.name, cause, text.count("\n", 0, half.end()) + 1)
    return value, guess


def _on_first_line(pairs: list[Pair]) -> JsonObject:
    return JsonObject(pairs, 1)


def _maker_with_lines(
    text: str, document: Document, is_large: bool
) -> Callable[[list[Pair]], JsonObject]:
    """Return a function that makes the objects of this text, in the order in which they end."""
    layout = array("I")  # flat, since there can be millions of objects
    for depth, lines in _lines_of_objects(text, document):
        layout.extend((depth, len(lines), *lines))
    rest = iter(layout)

    def make_object(pairs: list[Pair]) -> JsonObject:
        depth = next(rest)
        start, *key_lines = islice(rest, next(rest))
        is_packed = is_large and depth == _DEPTH_OF_ITEMS
        is_one_line = not key_lines or key_lines[-1] == start
        lines = () if is_one_line else array("I", key_lines)
        return JsonObject(PackedPairs(pairs) if is_packed else pairs, start, lines)

    return make_object


def _cause(error: json.JSONDecodeError) -> str:
    """Explain a syntax error in plain words."""
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    cause = error.msg.removesuffix(" at").removesuffix(" starting").lower()
    if not rest.strip() or cause == "unterminated string":
        return f"{cause}: the file is cut short"
    if cause == "extra data":
        return "more follows after its end. Give each data set a file of its own"
    places = (rest, before[-1:] + rest)
    for pattern, explanation in _CAUSES.items():
        if any(re.match(pattern, place) for place in places):
            return explanation
    return cause


def _lines_of_objects(text: str, document: Document) -> Iterator[tuple[int, list[int]]]:
    """Yield, for each object as it ends, its depth and the lines of its start and of its keys.

    Raises InputError for a text that is too long, or nesting that is too deep.
    """
    line, counted_to = 1, 0
    inside: list[list[int]] = []
    for token in _TOKEN.finditer(text):
        line += text.count("\n", counted_to, token.start())
        counted_to = token.start()
        if token.end() - counted_to > limits.MAX_TEXT_LENGTH:
            raise InputError(document.name, "one text is longer than 10 MB", line)
        if token[0] in "[{":
            inside.append([line])
            if len(inside) > limits.MAX_DEPTH:
                raise InputError(document.name, _TOO_DEEP, line)
        elif inside and token[1]:
            inside[-1].append(line)
        elif inside and token[0] == "}":
            yield len(inside) - 1, inside.pop()
        elif inside and token[0] == "]":
            inside.pop()


class _Nesting(NamedTuple):
    """The state of `check_depth` between two blocks of JSON."""

    depth: int = 0
    deepest: int = 0
    in_text: bool = False
    backslash: bytes = b""  # one that ended the last block, and escapes the next one's first byte

    def after(self, block: bytes) -> "_Nesting":
        """Return the state after one more block, counting only brackets outside strings."""
        plain = (self.backslash + block).replace(b"\\\\", b"").replace(b'\\"', b"")
        parts = plain.translate(_AS_STEPS, _NO_STRUCTURE).replace(b'""', b"").split(b'"')
        steps = array("b", b"".join(parts[self.in_text :: 2]))
        return _Nesting(
            self.depth + sum(steps),
            max(accumulate(steps, initial=self.depth)),
            self.in_text == bool(len(parts) % 2),
            b"\\" if plain.endswith(b"\\") else b"",
        )


def check_depth(stream: IO[bytes], document: Document) -> None:
    """Raise InputError if UTF-8 JSON is nested too deep.

    It suits any size, since it holds one block at a time, and has no loop over tokens.
    """
    place, line = _Nesting(), 1
    while block := stream.read(_BLOCK_BYTES):
        if (end := place.after(block)).deepest > limits.MAX_DEPTH:
            for number, text in enumerate(io.BytesIO(block), line):
                if (place := place.after(text)).deepest > limits.MAX_DEPTH:
                    raise InputError(document.name, _TOO_DEEP, number)
        place, line = end, line + block.count(b"\n")


def as_text(value: JsonValue) -> str:
    """Write a parsed value as JSON again, on one line."""
    if isinstance(value, JsonObject):
        members = (f"{as_text(key)}: {as_text(inner)}" for key, inner in value.pairs)
        return "{" + ", ".join(members) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_text, value)) + "]"
    return value if isinstance(value, Number) else json.dumps(value, ensure_ascii=False)
