"""List every kind of repair, and whether it is safe or is made only on request.

A *safe* repair keeps what the file means. An *unsafe* one cuts, guesses or takes out a value. An
*extension* is a place where the schema allows foreign content; repairs keep there what they take
out.
"""

from enum import Enum

SAFE, UNSAFE = "safe", "unsafe"


class Action(Enum):
    """A kind of repair: the rule whose findings it mends, its safety, and its line in a summary."""

    SORT = "order", SAFE, "Elements put in the schema's order"
    PAD = "form", SAFE, "Numbers padded with zeros"
    MOVE_LONG = "form", SAFE, "Numbers that the schema has no room for moved to an extension"
    RESPELL = "spelling", SAFE, "Values spelt as the schema asks"
    REMOVE_EMPTY = "empty", SAFE, "Empty optional fields removed"
    MERGE = "repeated", SAFE, "Repeated sections merged"
    REMOVE_TWIN = "repeated", SAFE, "Exact repeats removed"
    RENAME = "unknown", SAFE, "Misspelt names corrected"
    MOVE_UNKNOWN = "unknown", SAFE, "Unknown fields moved to an extension"
    REMOVE_NIL = "unknown", SAFE, "xsi:nil removed"
    MOVE_LOOKALIKE = (
        "unknown",
        SAFE,
        "Names close to an amount's, flow's or unit's moved to an extension: check them",
    )
    MOVE_TEXT = "unknown", SAFE, "Loose text moved to an extension"
    FLATTEN = "unknown", SAFE, "Markup taken out of texts"
    QUALIFY = "namespace", SAFE, "Names given their namespace"
    ESCAPE = "read/guess", SAFE, "Files with a bare < or & escaped"
    DECLARE = "read/guess", SAFE, "XML declarations corrected"
    CUT = "length", UNSAFE, "Long texts cut"
    TAKE_OUT_LONG = "length", UNSAFE, "Long codes taken out"
    ROUND = "type", UNSAFE, "Percentages rounded"
    TAKE_OUT = "type", UNSAFE, "Unusable values taken out"
    CORRECT_TERM = "code", UNSAFE, "Misspelt terms corrected"
    TAKE_OUT_TERM = "code", UNSAFE, "Unknown terms taken out"
    TAKE_OUT_SURPLUS = "repeated", UNSAFE, "Second values taken out"
    RELINK = "links/wrong-version", UNSAFE, "References moved to the version that is there"
    RECODE = "read/guess", UNSAFE, "Files in a guessed encoding saved as UTF-8"

    def __init__(self, rule: str, safety: str, description: str) -> None:
        self.rule, self.safety, self.description = rule, safety, description

    def rule_in(self, table: str) -> str:
        """Return the id of its rule for a field of this format's table, such as `ilcd/order`."""
        return self.rule if "/" in self.rule else f"{table}/{self.rule}"
