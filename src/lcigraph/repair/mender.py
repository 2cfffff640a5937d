"""Hold the state that the repairs of one file share.

`table` is the name of the format's field table. An *extension* is a place where the schema allows
foreign content; repairs keep there what they take out. A *vital* field is one that an amount, a
flow, a unit or the right of access depends on.
"""

from collections import Counter
from typing import TypeAlias

from lcigraph.model.fields import Field
from lcigraph.repair.actions import Action
from lcigraph.repair.extension import Extension, extension_field
from lcigraph.repair.formats import Repairs, Versions
from lcigraph.repair.markup import Tag

Done: TypeAlias = Counter[tuple[str, Action]]  # by the table of the field, and the action

_OF_THE_TEXT_ALONE = (Action.PAD, Action.RESPELL)


class Mender:
    """The format's rules and the counts for one file. With `versions`, unsafe repairs are made."""

    def __init__(self, table: str, repairs: Repairs, versions: Versions | None) -> None:
        self.table, self.repairs, self.versions = table, repairs, versions
        self.done: Done = Counter()
        # Each text with its field, from which `files.py` learns to repair files of the same
        # markup. None once a repair has done more than respell or pad a single text.
        self.texts: list[tuple[Field, str]] | None = []
        self.data_set, self.kind = Tag(""), ""  # the data set that is being repaired
        # The table's namespace, and the one that this file uses in its place.
        self.alias = "", ""

    def count(self, action: Action, field: Field | None = None, is_text: bool = False) -> None:
        """Count one repair. `is_text` says that it changed only an element's text."""
        self.done[field.vocabulary if field else self.table, action] += 1
        if not (is_text and action in _OF_THE_TEXT_ALONE):
            self.texts = None

    def extension(self, owner: Tag) -> Extension | None:
        """Return the place that keeps what is taken out of `owner`, or None if there is none.

        It is the nearest section for extensions, or else the end of a data set that allows foreign
        elements.
        """
        for holder in owner.ancestry:
            if holder.content and (field := extension_field(holder.content)):
                return Extension(owner, holder, field)
        is_open = self.data_set.content and self.data_set.content.is_open
        return Extension(owner, self.data_set, None) if is_open else None

    def decides_amounts(self, field: Field, owner: Tag) -> bool:
        """Whether filling this field could change an amount, or the flow that it is of."""
        return self.repairs.decides_amounts(field, owner.local_name, self.kind)

    def may_force(self, field: Field, owner: Tag) -> bool:
        """Whether unsafe repairs are asked for, and the field is not vital."""
        return self.versions is not None and not self.repairs.is_vital(field, owner.local_name)
