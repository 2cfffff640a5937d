"""Find all differences between two releases: pair their data sets, then compare each pair.

An *entry* is the summary of one data set. A *line* is an exchange, a characterisation factor or a
result that an EPD states.
"""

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
    """The differences between two releases, worked out on construction.

    `changes` has each data set that differs, in an order that does not depend on any id.
    """

    def __init__(
        self, old: Release, new: Release, on_progress: Callable[[int, int], None] | None = None
    ) -> None:
        self.old, self.new = old, new
        self.formats = [sorted({entry.format for entry in side.entries}) for side in (old, new)]
        self.is_across_formats = set(self.formats[0]).isdisjoint(self.formats[1])
        is_compared = self._comparability_test()
        self.not_compared = [
            Counter(entry.kind for entry in side.entries if not is_compared(entry))
            for side in (old, new)
        ]
        self.pairing = Pairing(old, new, is_compared, self.is_across_formats)
        self.differences = Differences(old, new, self.pairing)
        renames = self._apply_renames()
        self.changes = [
            *(Change(ADDED, None, entry) for entry in self.pairing.added.values()),
            *(Change(REMOVED, entry, None) for entry in self.pairing.removed.values()),
        ]
        candidates = self._pairs_that_may_differ()
        for done, pair in enumerate(candidates, 1):
            self.changes += filter(None, [self.differences.between(*pair)])
            if on_progress:
                on_progress(done, len(candidates))
        self.unchanged = len(self.pairing.pairs) - sum(c.change == CHANGED for c in self.changes)
        self._report_renames(renames)
        self.changes.sort(key=order_of)

    @property
    def renumbered(self) -> int:
        """How many data sets have another id than before."""
        ids = ((old.identifier, new.identifier) for old, new in self.pairing.pairs)
        return sum(
            old != new and plain_id(old) != plain_id(new) and not new.startswith("no-id-")
            for old, new in ids
        )

    def _comparability_test(self) -> Callable[[DataSetSummary], bool]:
        """Return a test of whether both sides' formats can hold a data set like a given one."""
        if not self.is_across_formats:
            return lambda entry: True
        olds, news = ({entry.kind for entry in side.entries} for side in (self.old, self.new))
        old_held, new_held = (
            {record.kind for name in names for record in vocabulary(name).records}
            for names in self.formats
        )
        # Formats differ in whether a flow is a data set. An export makes its own sources, units and
        # lists.
        kinds = ({"process", "method", "model"} & old_held & new_held) | ({"flow"} & olds & news)
        # A format without models writes each as a process, so those ids are skipped on both sides.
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

    def _pairs_that_may_differ(self) -> list[tuple[DataSetSummary, DataSetSummary]]:
        """Return the pairs that may differ, in themselves or through what they refer to."""
        pairs = self.pairing.pairs
        are_ids_reassigned = any(
            old.identifier != new.identifier
            and self.new.referred_to_by(old.kind, plain_id(old.identifier))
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
            or (are_ids_reassigned and new.kind != "flow")
            or (new.has_formulas and old_globals != new_globals)
        ]

    def _apply_renames(self) -> list[Rename]:
        """Find the renamed flows, and make them known to the pairing and the differences."""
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
            # A flow with a new name and a new id looks removed and added, so pair its data sets.
            olds = [
                e
                for e in self.old.referred_to_by("flow", rename.old.flow)
                if e.iri in pairing.removed
            ]
            news = [
                e
                for e in self.new.referred_to_by("flow", rename.new.flow)
                if e.iri in pairing.added
            ]
            if len(olds) == len(news) == 1:
                pairing.join(*olds, *news)
        return list(renames.values())

    def _report_renames(self, renames: list[Rename]) -> None:
        """Give each renamed flow one row, also where the format has no data sets for flows."""
        flows = {c.new.key: c for c in self.changes if c.old and c.new and c.new.kind == "flow"}
        for old, new, users in renames:
            users.sort(key=lambda entry: (folded(entry.name), entry.place))
            if new.flow in flows:
                flows[new.flow].users += users
            elif not self._is_known_otherwise(old, new):
                entries, fields = (
                    (_entry_of_flow(old), _entry_of_flow(new)),
                    _rename_changes(old, new),
                )
                self.changes.append(Change(CHANGED, *entries, fields=[*fields], users=users))

    def _is_known_otherwise(self, old: ComparedAmount, new: ComparedAmount) -> bool:
        """Tell whether a seeming rename is due to the format, or to an added or removed flow."""
        is_translated = self.is_across_formats and folded(old.name) == folded(new.name)
        return is_translated or self.differences.is_flow_added_or_removed(old, new)


def _entry_of_flow(line: ComparedAmount) -> DataSetSummary:
    """Make up a summary for a flow that is known only from an exchange or a factor."""
    identifier = line.flow.rpartition("~")[2]
    name, place = line.name, line.compartment
    return DataSetSummary(
        "flow", "", identifier, line.flow, "", name, place, "", "", False, False, b""
    )


def _rename_changes(old: ComparedAmount, new: ComparedAmount) -> Iterator[FieldChange]:
    if folded(old.name) != folded(new.name):
        yield FieldChange("Name", old.name, new.name)
    if old.compartment != new.compartment:
        yield FieldChange("Compartment", old.compartment, new.compartment)


def order_of(change: Change) -> tuple[object, ...]:
    """Return the sort key: by kind, then by type of change with changed lines first, then name."""
    entry = change.entry
    rank = _CHANGES.index(change.change) if change.change in _CHANGES else len(_CHANGES)
    old_id = change.old.identifier if change.old else ""
    return (
        _KINDS.index(entry.kind),
        rank,
        not change.lines,
        folded(entry.name),
        entry.place,
        old_id,
    )
