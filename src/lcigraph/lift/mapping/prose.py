"""Join several source fields into one free text of the ISO layer, in each language.

The *ISO layer* is a process in the terms of ISO/TS 14048, which has one text where a format may
have many fields. An *item* is what one field gives: a text, or a list of its translations.
"""

import re
from collections.abc import Sequence

from lcigraph.lift.mapping.rules import joined
from lcigraph.model.values import Value

_NOTHING = re.compile(
    r"(none?|nil|n\W?a|not applicable|not defined|undefined|no statement|no deviations?|keine"
    r"|无|無|暂无|)[\W_]*",
    re.IGNORECASE,
)
_EAST_ASIAN = re.compile("[\u3040-\u9fff\uac00-\ud7af]")


def without_placeholders(values: list[Value]) -> list[Value]:
    """Return the values without the likes of "None", which would make a void entry look filled."""
    return [value for value in values if not _NOTHING.fullmatch(value.text)]


def labelled(label: str, value: Value) -> Value:
    """Put a label in front of a text, unless the text is not English, as our labels are."""
    is_foreign = not _may_be_english(value.language) or _EAST_ASIAN.search(value.text)
    text = value.text if is_foreign else f"{label}: {value.text}"
    return Value(text, value.language, value.origin)


def paragraphs(items: Sequence[str | Value | list[Value]]) -> list[Value]:
    """Join items with line breaks, into one text for each language.

    The English text has every item, translated or not. Another language has only the items that are
    written in it.
    """
    texts = joined(items, "\n")
    if all(_may_be_english(text.language) for text in texts):
        return texts
    phrases = [item if isinstance(item, list) else joined([item], "\n") for item in items]
    pieces = [piece for phrase in phrases for piece in phrase]
    english = [text for text in texts if _may_be_english(text.language)]
    if not english and any(not piece.language for piece in pieces):
        english = joined(
            [piece._replace(language="") for piece in _in_first_language(phrases)], "\n"
        )
    foreign = dict.fromkeys(text.language for text in texts if not _may_be_english(text.language))
    by_language = (
        [piece for piece in pieces if piece.language == language] for language in foreign
    )
    return english + [text for group in by_language for text in joined([group], "\n")]


def _in_first_language(phrases: list[list[Value]]) -> list[Value]:
    return [piece for phrase in phrases for piece in phrase if piece.language == phrase[0].language]


def _may_be_english(language: str) -> bool:
    return language.partition("-")[0] in ("", "en")
