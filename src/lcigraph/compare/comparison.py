"""All differences between two releases."""

from collections import Counter
from collections.abc import Callable, Iterator

from lcigraph.calculating.chain.offers import folded
from lcigraph.compare.changes import ADDED, CHANGED, REMOVED, Change
from lcigraph.compare.contents import ComparedAmount, DataSetSummary
from lcigraph.compare.differences import Differences
from lcigraph.compare.field_changes import FieldChange
from lcigraph.compare.fields import plain_id
from lcigraph.compare.pairing import Pairing
from lcigraph.compare.reading import Release, flow_name
from lcigraph.compare.renames import Rename, find_renames
from lcigraph.model.vocabulary import vocabulary
from lcigraph.wording import KIND_NOUNS

_KINDS = ["process", "method", "model", *KIND_NOUNS]  # in the order in which they are listed
_CHANGES = [ADDED, REMOVED, CHANGED]


class Comparison:
    """`changes` has each data set that differs, in an order that does not depend on any id."""

    def __init__(
        self, old: Release, new: Release, on_progress: Callable[[int, int], None] | None = None
    ) -> None:
        self.old, self.new = old, new
        self.formats = [sorted({entry.format for entry in side.entries}) for side in (old, new)]
        self.is_across = set(self.formats[0]).isdisjoint(self.formats[1])
        is_compared = self._compared()
        self.not_compared = [
            Counter(entry.kind for entry in side.entries if not is_compared(entry))
            for side in (old, new)
        ]
        self.pairing = Pairing(old, new, is_compared, self.is_across)
        self.differences = Differences(old, new, self.pairing)
        renames = self._renames()
        self.changes = [
            *(Change(ADDED, None, entry) for entry in self.pairing.added.values()),
            *(Change(REMOVED, entry, None) for entry in self.pairing.removed.values()),
        ]
        doubtful = self._doubtful_pairs()
        for done, pair in enumerate(doubtful, 1):
            self.changes += filter(None, [self.differences.between(*pair)])
            if on_progress:
                on_progress(done, len(doubtful))
        self.unchanged = len(self.pairing.pairs) - sum(c.change == CHANGED for c in self.changes)
        self._tell_once(renames)
        self.changes.sort(key=order_of)

    @property
    def renumbered(self) -> int:
        """How many data sets have another id than before."""
        ids = ((old.identifier, new.identifier) for old, new in self.pairing.pairs)
        return sum(
            old != new and plain_id(old) != plain_id(new) and not new.startswith("no-id-")
            for old, new in ids
        )

    def _compared(self) -> Callable[[DataSetSummary], bool]:
        """Tells the data sets that both sides have a place for."""
        if not self.is_across:
            return lambda entry: True
        olds, news = ({entry.kind for entry in side.entries} for side in (self.old, self.new))
        old_held, new_held = (
            {record.kind for name in names for record in vocabulary(name).records}
            for names in self.formats
        )
        # Formats differ in whether a flow is a data set. An export makes its own sources, units and
        # lists.
        kinds = ({"process", "method", "model"} & old_held & new_held) | ({"flow"} & olds & news)
        # A format without models has each as a process.
        entries = () if "model" in kinds else (*self.old.entries, *self.new.entries)
        models = {entry.identifier for entry in entries if entry.kind == "model"}
        # A format may name an EPD's indicators by methods without factors.
        indicators = {
            entry
            for side in (self.old, self.new)
            for entry in side.entries
            if entry.kind == "method" and not side.content(entry).lines
        }
        return lambda entry: (
            entry.kind in kinds and entry.identifier not in models and entry not in indicators
        )

    def _doubtful_pairs(self) -> list[tuple[DataSetSummary, DataSetSummary]]:
        """Those that may differ: in themselves, or through what they refer to."""
        pairs = self.pairing.pairs
        ids_passed_on = any(
            old.identifier != new.identifier and self.new.called(old.kind, plain_id(old.identifier))
            for old, new in pairs
        )
        old_globals, new_globals = (
            {(row.name, row.value, row.formula) for row in side.parameters.shared}
            for side in (self.old, self.new)
        )
        return [
            (old, new)
            for old, new in pairs
            if (old.digest, old.version) != (new.digest, new.version)
            or (ids_passed_on and new.kind != "flow")
            or (new.has_formulas and old_globals != new_globals)
        ]

    def _renames(self) -> list[Rename]:
        differences, pairing = self.differences, self.pairing
        if self.old.flow_names == self.new.flow_names:
            return []
        paired = (
            (new, differences.paired_lines(old, new))
            for old, new in pairing.pairs
            if old.digest != new.digest and new.kind in ("process", "method")
        )
        renames = find_renames(self.old, self.new, paired, differences.new_flow_id)
        differences.renamed = {name: flow_name(rename.new) for name, rename in renames.items()}
        for rename in renames.values():
            # A flow with a new name and a new id is known only by its place in the exchanges.
            olds = [e for e in self.old.called("flow", rename.old.flow) if e.iri in pairing.removed]
            news = [e for e in self.new.called("flow", rename.new.flow) if e.iri in pairing.added]
            if len(olds) == len(news) == 1:
                pairing.join(*olds, *news)
        return list(renames.values())

    def _tell_once(self, renames: list[Rename]) -> None:
        """Give each renamed flow one row, also where the format has no data sets for flows."""
        flows = {c.new.key: c for c in self.changes if c.old and c.new and c.new.kind == "flow"}
        for old, new, users in renames:
            users.sort(key=lambda entry: (folded(entry.name), entry.place))
            if new.flow in flows:
                flows[new.flow].users += users
            elif not self._is_known_otherwise(old, new):
                entries, fields = (_entry_of_flow(old), _entry_of_flow(new)), _renaming(old, new)
                self.changes.append(Change(CHANGED, *entries, fields=[*fields], users=users))

    def _is_known_otherwise(self, old: ComparedAmount, new: ComparedAmount) -> bool:
        """Whether a flow differs only in what its format, or its own data set, tells of it."""
        is_translated = self.is_across and folded(old.name) == folded(new.name)
        return is_translated or self.differences.is_record_of_one_side(old, new)


def _entry_of_flow(line: ComparedAmount) -> DataSetSummary:
    identifier = line.flow.rpartition("~")[2]
    name, place = line.name, line.compartment
    return DataSetSummary(
        "flow", "", identifier, line.flow, "", name, place, "", "", False, False, b""
    )


def _renaming(old: ComparedAmount, new: ComparedAmount) -> Iterator[FieldChange]:
    if folded(old.name) != folded(new.name):
        yield FieldChange("Name", old.name, new.name)
    if old.compartment != new.compartment:
        yield FieldChange("Compartment", old.compartment, new.compartment)


def order_of(change: Change) -> tuple[object, ...]:
    """By kind, then by sort of change with changed amounts first, then by name."""
    entry = change.entry
    place = _CHANGES.index(change.change) if change.change in _CHANGES else len(_CHANGES)
    old_id = change.old.identifier if change.old else ""
    return (
        _KINDS.index(entry.kind),
        place,
        not change.lines,
        folded(entry.name),
        entry.place,
        old_id,
    )
