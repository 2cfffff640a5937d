"""Parsing JSON safely, with the line of each key, and numbers as they are written."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from lcigraph.errors import InputError
from lcigraph.read import limits
from lcigraph.read.documents import Document
from lcigraph.read.encoding import decoded

_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"(\s*:)?|[][{}]', re.DOTALL)


class Number(str):
    """A number's own text, so that no digit is lost."""


class JsonObject(NamedTuple):
    members: Sequence[tuple[str, "JsonValue", int]]  # key, value and line; a key may come twice
    sourceline: int

    def get(self, key: str) -> "JsonValue":
        return next((value for name, value, _ in self.members if name == key), None)


JsonValue: TypeAlias = JsonObject | list["JsonValue"] | str | bool | None


def parse_json(data: bytes, document: Document) -> tuple[JsonValue, str]:
    """The document's value, and the encoding if it had to be guessed."""
    text, guess = decoded(data, document.name)
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\0\x1a")
    lines = iter(list(lines_of_objects(text, document)))

    def made(pairs: list[tuple[str, Any]]) -> JsonObject:
        start, *of_keys = next(lines)
        return JsonObject([(*pair, line) for pair, line in zip(pairs, of_keys, strict=True)], start)

    numbers: dict[str, Any] = dict.fromkeys(("parse_int", "parse_float", "parse_constant"), Number)
    try:
        return json.loads(text, object_pairs_hook=made, strict=False, **numbers), guess
    except json.JSONDecodeError as error:
        cause = f"not valid JSON: {error.msg.removesuffix(' at').lower()}"
        raise InputError(document.name, cause, error.lineno) from error


def lines_of_objects(text: str, document: Document) -> Iterator[list[int]]:
    """For each object as it ends, the line of its start and those of its keys. Bounds the depth."""
    line, counted_to = 1, 0
    inside: list[list[int]] = []
    for token in _TOKEN.finditer(text):
        line += text.count("\n", counted_to, token.start())
        counted_to = token.start()
        if token[0] in "[{":
            inside.append([line])
            if len(inside) > limits.MAX_DEPTH:
                raise InputError(
                    document.name, f"it is nested more than {limits.MAX_DEPTH} deep", line
                )
        elif inside and token[1]:
            inside[-1].append(line)
        elif inside and token[0] == "}":
            yield inside.pop()
        elif inside and token[0] == "]":
            inside.pop()


def as_text(value: JsonValue) -> str:
    """JSON again, on one line."""
    if isinstance(value, JsonObject):
        members = (f"{as_text(key)}: {as_text(inner)}" for key, inner, _ in value.members)
        return "{" + ", ".join(members) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_text, value)) + "]"
    return value if isinstance(value, Number) else json.dumps(value, ensure_ascii=False)
