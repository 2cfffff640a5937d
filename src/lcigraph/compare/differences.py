"""Compare one data set with its successor: amounts, suppliers, fields and allocation shares.

A *line* is an exchange, a characterisation factor or a result that an EPD states. An *entry* is the
summary of one data set. A *hint* is a remark for the reader on a changed line.
"""

from collections.abc import Iterator, Mapping
from math import isclose

from lcigraph.compare import amounts
from lcigraph.compare.across_formats import comparable_lines, is_same_across_formats, shared_changes
from lcigraph.compare.changes import CHANGED, FLOW, SUPPLIER, Change, LineChange
from lcigraph.compare.contents import RESULT, ComparedAmount, DataSetContent, DataSetSummary
from lcigraph.compare.field_changes import FieldChange, FieldComparer, follows_from
from lcigraph.compare.line_pairing import PairedLines, pair_by_amount, pair_lines
from lcigraph.compare.pairing import Pairing
from lcigraph.compare.reading import FlowName, Release, flow_name
from lcigraph.model.spelling import read_uuid, shortest
from lcigraph.model.versions import version_key


class Differences:
    """Compares pairs of data sets, knowing what became of the flows and suppliers in them."""

    def __init__(self, old: Release, new: Release, pairing: Pairing) -> None:
        self._old, self._new, self._pairing = old, new, pairing
        self.renamed: Mapping[FlowName, FlowName] = {}  # renames that are reported on their own

    def new_flow_id(self, old_id: str) -> str:
        """Return the id of an old flow in the new release. Empty if that is not known."""
        for entry in self._old.referred_to_by("flow", old_id):
            if successor := self._pairing.successors.get(entry.iri):
                return successor.key
        return read_uuid(old_id) or ""

    def paired_lines(self, old: DataSetSummary, new: DataSetSummary) -> PairedLines:
        """Pair the exchanges or factors of two data sets."""
        return self._pair(self._old.content(old), self._new.content(new))

    def _pair(self, old: DataSetContent, new: DataSetContent) -> PairedLines:
        return pair_lines(old.lines, new.lines, self.new_flow_id, self.renamed)

    def between(self, old: DataSetSummary, new: DataSetSummary) -> Change | None:
        """Return how two paired data sets differ, or None if they are the same."""
        before, after = self._old.content(old), self._new.content(new)
        paired, change = self._pair(before, after), Change(CHANGED, old, new)
        is_across_formats = old.format != new.format
        if is_across_formats:
            paired = comparable_lines(paired, before, after)
            change.fields += shared_changes(before.shared_fields, after.shared_fields)
        else:
            change.fields += self._field_changes(before, after, paired)
        for old_line, new_line in paired.pairs:
            self._compare_lines(change, old_line, new_line, is_across_formats)
        replaced = {
            after.part: f'the amount of "{flow_label(before)}", which was removed'
            for before, after in pair_by_amount(paired)
        }
        change.lines += [LineChange(line, None) for line in paired.removed]
        change.lines += [
            LineChange(None, line, hint=replaced.get(line.part, "")) for line in paired.added
        ]
        change.lines.sort(key=_order)
        is_same_version = version_key(old.version) == version_key(new.version)
        is_edited = any(not line.is_indirect for line in change.lines) or (
            bool(change.fields) and not is_across_formats
        )
        change.kept_version = is_edited and is_same_version and bool(new.version)
        has_new_version = not (is_same_version or is_across_formats)
        return change if change.lines or change.fields or has_new_version else None

    def _field_changes(
        self, before: DataSetContent, after: DataSetContent, paired: PairedLines
    ) -> Iterator[FieldChange]:
        comparer = FieldComparer(self._pairing.is_same_target)
        # Some formats repeat the amount and unit of the reference flow among the other fields.
        repeated = {
            texts
            for old, new in paired.pairs
            if old.is_reference and new.is_reference
            for texts in ((old.unit, new.unit), (_number(old.amount), _number(new.amount)))
        }
        for change in comparer.changes(before.fields, after.fields):
            if (change.old, change.new) not in repeated:
                yield change
        for old, new in sorted(paired.pairs, key=lambda pair: flow_name(pair[1])):
            if old.fields != new.fields or any(target for _, _, target, _ in new.fields):
                for change in comparer.changes(old.fields, new.fields):
                    if not follows_from(change, old, new):
                        yield change._replace(exchange=new.name)
        yield from _share_changes(before, after, paired)

    def _compare_lines(
        self, change: Change, old: ComparedAmount, new: ComparedAmount, is_across_formats: bool
    ) -> None:
        """Add to `change` whatever differs between two paired lines."""
        is_same = (
            is_same_across_formats(old, new)
            if is_across_formats
            else amounts.is_same_amount(old, new)
        )
        hints = [] if is_same else amounts.hints(old, new)
        if is_same and not is_across_formats and old.stored != new.stored:
            # The formula gives the same amount, but the stored number was edited: report that.
            stored = [_as_stored(line) for line in (old, new)]
            if not amounts.is_same_amount(*stored):
                (old, new), is_same = stored, False
                hints = [*amounts.hints(old, new), "the stored number; its formula gives the same"]
        suppliers = self._other_supplier(old, new, is_across_formats)
        is_indirect = not (is_same or suppliers or is_across_formats) and self._is_indirect(
            old, new
        )
        if is_indirect:
            hints.append("through its formula" if old.amount != new.amount else "through its flow")
        if suppliers:
            hints.append("another supplier")
            change.fields.append(FieldChange(SUPPLIER, *suppliers, new.name))
        if suppliers or not is_same:
            ratio = None if is_same else amounts.ratio_of(old, new)
            change.lines.append(
                LineChange(old, new, not is_same, ratio, "; ".join(hints), suppliers, is_indirect)
            )
        if flows := self._other_flow(old, new, is_across_formats):
            change.fields.append(FieldChange(FLOW, *flows, new.name))
        has_lost_or_won_unit = is_same and bool(old.unit) != bool(new.unit)
        if has_lost_or_won_unit and not (
            is_across_formats or self.is_flow_added_or_removed(old, new)
        ):
            change.fields.append(FieldChange("Unit", old.unit, new.unit, new.name))
        if not is_across_formats and old.is_reference != new.is_reference:
            marks = ("yes", "no") if old.is_reference else ("no", "yes")
            change.fields.append(FieldChange("Reference flow", *marks, new.name))
        if (
            not is_across_formats
            and old.location != new.location
            and _has_own_location(old)
            and _has_own_location(new)
        ):
            change.fields.append(FieldChange("Location", old.location, new.location, new.name))

    def _is_indirect(self, old: ComparedAmount, new: ComparedAmount) -> bool:
        """Tell whether an amount changed through its formula or flow, and not by its own edit."""
        if (_as_stored(old).amount, old.direction) != (_as_stored(new).amount, new.direction):
            return False
        old_units = {entry.unit for entry in self._old.referred_to_by("flow", old.flow)}
        new_units = {entry.unit for entry in self._new.referred_to_by("flow", new.flow)}
        is_same_flow = self.new_flow_id(old.flow) == new.flow
        return old.unit == new.unit or (is_same_flow and old_units != new_units)

    def _other_supplier(
        self, old: ComparedAmount, new: ComparedAmount, is_across_formats: bool
    ) -> tuple[str, str] | None:
        """Return the names of the old and the new supplier, if the supplier changed."""
        if not (old.supplier or new.supplier) or (
            is_across_formats and not (old.supplier and new.supplier)
        ):
            return None
        if self._pairing.is_same_target("process", old.supplier, new.supplier):
            return None
        ends = (self._old, old.supplier), (self._new, new.supplier)
        names = [_supplier_name(release, key) for release, key in ends]
        if is_across_formats and names == [old.supplier, new.supplier]:
            return None  # neither is in the data, and converting replaces an id that is no UUID
        if names[0] == names[1]:
            return f"{names[0]} [{old.supplier}]", f"{names[1]} [{new.supplier}]"
        return names[0], names[1]

    def is_flow_added_or_removed(self, old: ComparedAmount, new: ComparedAmount) -> bool:
        """Tell whether two lines name one flow, whose data set is in only one of the releases."""
        records = (
            self._old.referred_to_by("flow", old.flow),
            self._new.referred_to_by("flow", new.flow),
        )
        return old.flow == new.flow and bool(records[0]) != bool(records[1])

    def _other_flow(
        self, old: ComparedAmount, new: ComparedAmount, is_across_formats: bool
    ) -> tuple[str, str] | None:
        """Return the labels of both flows, if the line now names a different flow.

        A renamed or edited flow gives None: it is reported once, and not in each line.
        """
        has_records = self._old.referred_to_by("flow", old.flow) and self._new.referred_to_by(
            "flow", new.flow
        )
        if old.sort == RESULT or (
            has_records and self._pairing.is_same_target("flow", old.flow, new.flow)
        ):
            return None
        if self.is_flow_added_or_removed(old, new):
            return None
        was, now = flow_name(old), flow_name(new)
        if was == now or self.renamed.get(was) == now or (is_across_formats and was[0] == now[0]):
            is_namesake = has_records and was == now and not is_across_formats
            return (f"{old.name} [{old.flow}]", f"{new.name} [{new.flow}]") if is_namesake else None
        return flow_label(old), flow_label(new)


def flow_label(line: ComparedAmount) -> str:
    """Return the name of a line's flow, with its compartment."""
    return f"{line.name or line.flow} ({line.compartment})" if line.compartment else line.name


def _has_own_location(line: ComparedAmount) -> bool:
    """Whether the line's location is its own, and not one that it has from its flow."""
    return not line.location or any(text == line.location for _, text, _, _ in line.fields)


def _as_stored(line: ComparedAmount) -> ComparedAmount:
    return line if line.stored is None else line._replace(amount=line.stored, stored=None)


def _number(amount: float | None) -> str:
    return "" if amount is None else shortest(amount)


def _supplier_name(release: Release, key: str) -> str:
    for entry in release.referred_to_by("process", key):
        return ", ".join(filter(None, (entry.name, entry.place))) or key
    return key


def _order(change: LineChange) -> tuple[object, ...]:
    line = change.line
    return (
        not change.needs_attention,
        flow_name(line),
        line.location,
        change.change,
        line.base_amount or 0,
    )


def _share_changes(
    before: DataSetContent, after: DataSetContent, paired: PairedLines
) -> Iterator[FieldChange]:
    """Yield the changes of allocation shares, for exchanges that both data sets have."""
    new_parts = {"": "", **{old.part: new.part for old, new in paired.pairs}}
    names = {new.part: new.name for _, new in paired.pairs}
    olds = {
        (share.method, new_parts[share.product], new_parts[share.exchange]): share.value
        for share in before.shares
        if share.product in new_parts and share.exchange in new_parts
    }
    news = {
        (share.method, share.product, share.exchange): share.value
        for share in after.shares
        if share.product in names and (share.exchange in names or not share.exchange)
    }
    for method, product, exchange in olds | news:
        old, new = (shares.get((method, product, exchange)) for shares in (olds, news))
        if old != new and (old is None or new is None or not isclose(old, new)):
            label = f'{method} allocation share of "{names[product]}"'.strip()
            label = label[0].upper() + label[1:]
            yield FieldChange(label, _number(old), _number(new), names.get(exchange, ""))
