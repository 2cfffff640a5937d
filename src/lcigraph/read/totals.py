"""Recognising the rows of totals that people put under a list of amounts."""

import re

_TOTAL = re.compile(
    r"(?:grand |sub-?|sous-)?(?:totals?|totaux|sum|somme|summe)"
    r"(?: (?:of |des )?(?:inputs?|outputs?|entrées|sorties|général))?\s*:?",
    re.IGNORECASE,
)
TOTAL_ROW = "this row looks like a total, but is read as one more flow. If it is a total, delete it"


def names_a_total(*labels: str) -> bool:
    """Whether one of a row's labels is a word such as "Total" and nothing else."""
    return any(_TOTAL.fullmatch(label) for label in labels)
