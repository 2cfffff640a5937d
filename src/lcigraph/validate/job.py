"""The checks on one group of records, as a job for the workers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache

from lcigraph.lift.context import Context
from lcigraph.lift.record import Note, Record
from lcigraph.model.fields import NodeClass
from lcigraph.model.vocabulary import vocabulary
from lcigraph.repair import fixability
from lcigraph.validate.checks import cpm
from lcigraph.validate.checks.distributions import without_echoes
from lcigraph.validate.checks.format_checks import checks_of
from lcigraph.validate.checks.formulae import check_formulas, undefined_variables
from lcigraph.validate.checks.keys import check_keys
from lcigraph.validate.checks.layers import disagreements
from lcigraph.validate.checks.references import Packed, Wants
from lcigraph.validate.checks.unknown_terms import unknown_terms
from lcigraph.validate.engines.deduplication import Condenser
from lcigraph.validate.engines.own_shapes import OwnShapes
from lcigraph.validate.engines.results import focus_of, rows_of
from lcigraph.validate.engines.shacl import ShaclResult, Validator, profile_shapes
from lcigraph.validate.findings import Completeness, FullFinding
from lcigraph.validate.options import Options
from lcigraph.validate.physical.declarations import wrong_sums
from lcigraph.validate.physical.gathering import PhysicalInputs
from lcigraph.validate.places import Places
from lcigraph.validate.rules import profile_names

ISO, PHYSICAL = "iso14048", "physical"


@dataclass
class Checked:
    rows: list[FullFinding] = field(default_factory=list)
    completeness: list[Completeness] = field(default_factory=list)
    wants: Packed = field(default_factory=lambda: ([], [], []))
    profiles: set[str] = field(default_factory=set)  # those that had something to check
    names: dict[str, str] = field(default_factory=dict)  # of the records, by IRI
    statements: bytes = b""  # for the user's shapes that must see the whole run
    gathered: PhysicalInputs = field(
        default_factory=PhysicalInputs
    )  # for the physical checks on rows


@dataclass(frozen=True)
class Check:
    options: Options
    own_shapes: OwnShapes | None = None

    @property
    def needs_iso(self) -> bool:
        on_iso = {ISO, "cpm", "plausibility", PHYSICAL}
        return bool(self.own_shapes or on_iso.intersection(self.options.profiles))

    @property
    def sees_references(self) -> bool:
        """Their processes are peers and suppliers for the physical checks."""
        return PHYSICAL in self.options.profiles

    def __call__(self, records: Iterable[Record], context: Context | None = None) -> Checked:
        checked, wants = Checked(), Wants(context)
        alike: dict[frozenset[str], list[Places]] = defaultdict(list)
        for record in records:
            if record.document.is_reference:
                checked.gathered.add_reference(record)
                continue
            places = Places(record)
            if PHYSICAL in self.options.profiles:
                checked.gathered.add(places)
            checked.names[record.iri] = record.core.text("name")
            table = places.root.node_class.vocabulary
            profiles = _applicable(self.options.profiles, table, record.iso is not None)
            alike[profiles - _idle_guests(places, table)].append(places)
            checked.rows += _noted(places, profiles, table)
            checked.rows += check_keys(places, profiles)
            if record.stated:
                checked.rows += unknown_terms(places, profiles)
                checked.rows += disagreements(places, profiles)
            if "plausibility" in profiles or not self.options.profiles:
                checked.rows += check_formulas(places)
            if "links" in profiles:
                checked.rows += checks_of(places.root.node_class).links(places, wants)
        for profiles, group in alike.items():
            checked.profiles |= profiles
            self._run_shapes(group, profiles, checked)
        by_iri = {places.record.iri: places for group in alike.values() for places in group}
        checked.rows = [*self._judged(checked.rows, by_iri)]
        checked.wants = wants.packed()
        return checked

    def _judged(self, rows: list[FullFinding], by_iri: dict[str, Places]) -> Iterator[FullFinding]:
        for row in rows:
            if places := by_iri.get(row.node.partition("#")[0]):
                checks = checks_of(places.root.node_class)
                if checks.excuses(places, row, self.options.profiles):
                    continue
                if checks.tolerates(places, row):
                    row = row._replace(severity="warning")
                if row.path and (fix := _value_forecast(places, row)):
                    row = row._replace(fix=fix)
            if row.rule not in self.options.ignore:
                yield row

    def _run_shapes(self, group: list[Places], profiles: frozenset[str], checked: Checked) -> None:
        engine, rows = self.options.engine, checked.rows
        from_tables = tuple(sorted(profiles - {"links", "plausibility", PHYSICAL, "cpm"}))
        if from_tables:
            rows += self._table_rows(group, from_tables)
        if "plausibility" in profiles:
            results = _by_record(group, profile_shapes(engine, ("plausibility",)))
            for places in group:
                found = [*checks_of(places.root.node_class).plausibility(places)]
                for result in results[places]:
                    found += rows_of(places, focus_of(places, result), result)
                rows += without_echoes(places, found)
                rows += undefined_variables(places)
        if PHYSICAL in profiles:
            rows += _whole_rows(group, profile_shapes(engine, (PHYSICAL,)), source=False)
            rows += (row for places in group for row in wrong_sums(places))
        if "cpm" in profiles:
            validate = profile_shapes(engine, ("cpm",))
            whole = _by_record([*filter(self._is_asked_whole, group)], validate, source=False)
            for places in group:
                gaps, completeness = cpm.assess(
                    places,
                    ((focus_of(places, result), result) for result in whole[places])
                    if self._is_asked_whole(places)
                    else _outlines(validate).gaps(places),
                )
                rows += gaps
                checked.completeness.append(completeness)
        if (own := self.own_shapes) and own.needs_whole_run:
            checked.statements += own.needed(b"".join(p.record.ntriples() for p in group))
        elif own:
            rows += _whole_rows(group, own.validate)

    def _is_asked_whole(self, places: Places) -> bool:
        """RDF may say more than a tree holds, and the reference engine takes no short cut."""
        return places.record.stated is not None or self.options.engine != "fast"

    def _table_rows(self, group: list[Places], profiles: tuple[str, ...]) -> list[FullFinding]:
        engine, with_iso = self.options.engine, ISO in profiles
        with_source = profiles != (ISO,)
        whole = [*filter(self._is_asked_whole, group)]
        validate = profile_shapes(engine, profiles)
        rows = list(_whole_rows(whole, validate, with_source, with_iso))
        layers = [
            (places, layer)
            for places in group
            if not self._is_asked_whole(places)
            for layer in (places.source if with_source else [], places.iso if with_iso else [])
        ]
        for places, node, result in _condenser(validate).results(layers):
            rows += rows_of(places, node, result)
        # A value of the wrong type also fails its limits, which says nothing new.
        rows.sort(key=lambda row: row.component, reverse=True)
        return list({row[:9]: row for row in rows}.values())


@cache
def _guests(table: str) -> dict[str, dict[NodeClass, set[str]]]:
    """The tables that add fields to this one's classes, each with the keys of those fields."""
    added: dict[str, dict[NodeClass, set[str]]] = defaultdict(dict)
    for node_class in vocabulary(table).classes.values():
        for key, entry in node_class.fields.items():
            if entry.vocabulary != table:
                added[entry.vocabulary].setdefault(node_class, set()).add(key)
    return added


def _idle_guests(places: Places, table: str) -> set[str]:
    """Those that the record has no field of. Their shapes need not be loaded."""
    idle = set()
    for guest, hosts in _guests(table).items():
        for node in places.source:
            keys = hosts.get(node.node_class)
            if keys and not (keys.isdisjoint(node.values) and keys.isdisjoint(node.parts)):
                break
        else:
            idle.add(guest)
    return idle


@cache
def _applicable(chosen: tuple[str, ...], table: str, has_iso: bool) -> frozenset[str]:
    """The profiles that have something to say of a record."""
    own = {table, *_guests(table), "links"}
    if not chosen:
        return frozenset(own)
    fitting = {*own, f"{table}-recommended", "plausibility", *[ISO, PHYSICAL, "cpm"] * has_iso}
    return frozenset(fitting.intersection(chosen))


# One for each set of shapes, which lasts as long as the worker.
_condenser, _outlines = cache(Condenser), cache(cpm.Outlines)


def _by_record(
    group: list[Places], validate: Validator, source: bool = True, iso: bool = True
) -> dict[Places, list[ShaclResult]]:
    by_iri = {places.record.iri: places for places in group}
    found: dict[Places, list[ShaclResult]] = defaultdict(list)
    data = b"".join(places.record.ntriples(source, iso) for places in group)
    for result in validate(data.decode()) if data else ():
        found[by_iri.get(result.focus.partition("#")[0], group[0])].append(result)
    return found


def _whole_rows(
    group: list[Places], validate: Validator, source: bool = True, iso: bool = True
) -> Iterator[FullFinding]:
    for places, results in _by_record(group, validate, source, iso).items():
        for result in results:
            yield from rows_of(places, focus_of(places, result), result)


def _noted(places: Places, profiles: frozenset[str], table: str) -> Iterator[FullFinding]:
    """The lifter's notes. One whose rule names no profile counts to its record's format."""
    for note in places.record.notes:
        profile = note.rule.partition("/")[0]
        if (profile if profile in profile_names() else table) in profiles:
            repairs = fixability.repairs_for(places.record)
            fix = fixability.for_note(places.record, repairs, note) if repairs else ""
            yield _note_row(places, note)._replace(fix=fix)


def _value_forecast(places: Places, row: FullFinding) -> str:
    record = places.record
    table, _, rule = row.rule.partition("/")
    fragment = row.node.removeprefix(record.iri)
    node = places.by_fragment.get(fragment) if fragment else places.root
    field = node.node_class.by_predicate.get(f"<{row.path}>") if node else None
    repairs = fixability.repairs_for(record)
    if not (repairs and node and field and field.vocabulary == table != ISO):
        return ""
    return fixability.for_value(record, repairs, node, field, rule, row.value)


def _note_row(places: Places, note: Note) -> FullFinding:
    place = places.of(note.node, note.field, note.origin)
    if note.rule == "links/conflicting-copy" and note.written_as:
        return place.row(note.rule, "", f"{note.message} The other is in {note.written_as}.")
    field = note.node.node_class.by_path.get(note.field)
    # The standard's own example spells its terms loosely.
    is_harmless = note.rule == f"{ISO}/spelling" and field is not None and field.codes is not None
    return place.row(note.rule, note.written_as, note.message, "info" * is_harmless)
