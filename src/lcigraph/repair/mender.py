"""Hold the state that the repairs of one file share."""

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
        # markup. None once a repair has depended on more than one text.
        self.texts: list[tuple[Field, str]] | None = []
        self.data_set, self.kind = Tag(""), ""
        self.alias = "", ""  # the table's namespace, and another that serves for it in this file

    def count(self, action: Action, field: Field | None = None, is_text: bool = False) -> None:
        """Count one repair. `is_text` says that it changed only an element's text."""
        self.done[field.vocabulary if field else self.table, action] += 1
        if not (is_text and action in _OF_THE_TEXT_ALONE):
            self.texts = None

    def extension(self, owner: Tag) -> Extension | None:
        """Return the nearest section for extensions, or else the end of an open data set."""
        for holder in owner.ancestry:
            if holder.content and (field := extension_field(holder.content)):
                return Extension(owner, holder, field)
        is_open = self.data_set.content and self.data_set.content.is_open
        return Extension(owner, self.data_set, None) if is_open else None

    def decides_amounts(self, field: Field, owner: Tag) -> bool:
        """Whether an amount, or what it is of, could change if this field were filled."""
        return self.repairs.decides_amounts(field, owner.local_name, self.kind)

    def may_force(self, field: Field, owner: Tag) -> bool:
        """Whether unsafe repairs are asked for, and may touch this field."""
        return self.versions is not None and not self.repairs.is_vital(field, owner.local_name)
