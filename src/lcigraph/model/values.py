"""A value of a field. `Field.value` makes one from a text, and `Field.value_of` from a term."""

from collections.abc import Iterable
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, NamedTuple

from lcigraph.model.ntriples import split_line
from lcigraph.model.spelling import read_double, shortest

if TYPE_CHECKING:
    from lcigraph.model.fields import Field

_LONGEST_REAL = 24


class Sort(Enum):
    """What a value is in RDF: a text, an IRI or a typed literal."""

    TEXT = auto()  # also whatever breaks its field's format
    CODE = auto()  # a term of a code list
    LINK = auto()
    REAL = auto()
    NUMBER = auto()  # whole or decimal
    TYPED = auto()  # a date, a time or a truth value


class Value(NamedTuple):
    """A text with its language, its place in the input, and its RDF statement.

    Mappings also use it for a mere text, which has no field yet.
    """

    text: str
    language: str = ""
    origin: Any = None  # where it was read: an XML element or a Line. Both have `sourceline`
    field: "Field | None" = None
    statement: str = ""  # in N-Triples, without the subject
    sort: Sort = Sort.TEXT

    @property
    def term(self) -> str:
        """The value alone in N-Triples."""
        return split_line(self.statement)[2] if self.statement else ""

    @property
    def number(self) -> float | None:
        spelling = read_double(self.text)
        return float(spelling) if spelling else None

    @property
    def is_code(self) -> bool:
        return self.sort is Sort.CODE

    @property
    def is_number(self) -> bool:
        return self.sort in (Sort.REAL, Sort.NUMBER)

    @property
    def is_typed(self) -> bool:
        return self.is_number or self.sort is Sort.TYPED

    @property
    def iri(self) -> str:
        """The IRI of a code or a link; else empty."""
        return self.term.strip("<>") if self.sort in (Sort.CODE, Sort.LINK) else ""

    @property
    def shown(self) -> str:
        """The text, with a real number in its shortest form."""
        number = self.number if self.sort is Sort.REAL else None
        return self.text if number is None else shortest(number)

    @property
    def written(self) -> str:
        """The text as it stands, unless it is a real number with very many digits.

        That is shortened, since a store writes 1e-40 with all its zeros.
        """
        return self.shown if len(self.text) > _LONGEST_REAL else self.text


class Line(NamedTuple):
    """The origin of a value that comes from no XML element."""

    sourceline: int
    file: str = ""  # set only if it is from another file than the rest of its record


def in_language(values: list[Value], language: str = "en") -> Value | None:
    """Return the value in that language; else in English, in no language, or in any other."""
    for value in values:
        if value.language == language:
            return value
    if len(values) < 2:
        return values[0] if values else None
    order = [language.partition("-")[0], "en", ""]

    def rank(value: Value) -> tuple[int, str]:
        primary = value.language.partition("-")[0]
        return order.index(primary) if primary in order else len(order), value.language

    return min(values, key=rank)


def best_text(values: list[Value]) -> str:
    """Return the text that `in_language` picks for English, or an empty string."""
    best = in_language(values)
    return best.text if best else ""


def texts_of(values: list[Value]) -> list[tuple[str, str]]:
    """Return each value's text and language, as pairs that can be pickled for a worker."""
    return [(value.text, value.language) for value in values]


def values_of(texts: Iterable[tuple[str, str]]) -> list[Value]:
    """Make values of texts and languages: the reverse of `texts_of`."""
    return [Value(*text) for text in texts]


def sort_key(value: Value) -> tuple[bool, str, float, str]:
    """Return the key for the default order of a field's values: English first, then by content.

    Numbers sort by size and not by spelling, because a store may turn 1.50 into 1.5.
    """
    number = value.number if value.is_typed else None
    text = value.text if number is None else ""
    return value.language != "en", value.language, number or 0.0, text
