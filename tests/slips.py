"""The trial of the profile `physical`: slips are planted in a real database, and looked for.

- Each kind of slip is planted equally often, as far as the database has places for it.
- Its process is drawn evenly among those that have such a place, and then the place among those
  of the process. Nothing asks whether a slip could be found there.
- A confusion of two units goes either way, by the toss of a coin.
- A process gets at most one slip, and a tenth of the processes get one in each round.
- A slip is found if its process has a finding that it did not have untouched: another rule, or
  another input or output.
- Slips are planted in rows, so a database is read only once. An amount loses its formula.
"""

import random
import re
from collections import Counter, defaultdict
from contextlib import closing

from lcigraph.lift.settings import Settings
from lcigraph.rows.database import Rows
from lcigraph.rows.tables import Exchange, Process, Role, Share
from lcigraph.run import Run
from lcigraph.validate.physical.checks import doubts
from lcigraph.validate.physical.gathering import PhysicalInputs
from lcigraph.validate.places import Places


def _gather(records, context):
    gathered = PhysicalInputs()
    for record in records:
        gathered.add(Places(record))
    return gathered


def read(database):
    """Its rows, and the particulars of its processes."""
    rows, particulars = [], {}
    with Run([database], Settings(jobs=None)) as run:
        for gathered in run.map(_gather):
            rows += gathered.rows
            particulars |= gathered.particulars
    return rows, particulars


def all_doubts(rows, particulars):
    with closing(Rows()) as database:
        database.add(rows)
        return list(doubts(database, particulars))


def _times(row, factor):
    return row._replace(amount=row.amount * factor, outflow=row.outflow * factor, formula="")


def _confused(factor):
    return lambda row, draw, suppliers: [_times(row, draw.choice([factor, 1 / factor]))]


def _is_electricity(row):
    return row.outflow_unit == "MJ" and "electricity" in row.name.casefold()


def _is_emitted_dioxide(row):
    return row.outflow > 0 and re.search(r"/124-38-9~.*air", row.elementary_flow)


def _in_another_kind_of_unit(row, draw, suppliers):
    unit, base, size = ("kWh", "MJ", 3.6) if row.outflow_unit == "kg" else ("kg", "kg", 1)
    per_unit = size if row.outflow_per_unit > 0 else -size
    others = dict.fromkeys(("mass", "energy", "volume", "in_flow_unit")) | {"flow_unit": ""}
    outflow = {"outflow": row.amount * per_unit, "outflow_per_unit": per_unit}
    return [row._replace(unit=unit, outflow_unit=base, **outflow, **others)]


def _with_another_supplier(row, draw, suppliers):
    return [row._replace(supplier=draw.choice([key for key in suppliers if key != row.supplier]))]


DOUBLED, NO_DIOXIDE, SHARE = "doubled row", "missing CO2", "allocation share"
SUPPLIER_OF_EMISSION = "supplier of an elementary flow"
# Each kind, with the exchanges that it can befall, and the rows that take the place of one.
KINDS = {
    "reference 1 kg for 1 t": (
        lambda row: row.is_reference and row.outflow_unit == "kg",
        lambda row, draw, suppliers: [_times(row, 0.001)],
    ),
    "ha and m2": (lambda row: row.outflow_unit in ("m2", "m2·a"), _confused(10_000)),
    "MJ and kWh": (_is_electricity, _confused(3.6)),
    "g and kg": (lambda row: row.outflow_unit == "kg" and not row.is_reference, _confused(1000)),
    "kg·km for t·km": (
        lambda row: row.outflow_unit == "t·km" and not row.is_reference,
        lambda row, draw, suppliers: [_times(row, 1000)],
    ),
    "kind of unit": (
        lambda row: _is_electricity(row) or _is_emitted_dioxide(row) or row.outflow_unit == "t·km",
        _in_another_kind_of_unit,
    ),
    DOUBLED: (
        lambda row: not row.is_reference,
        lambda row, draw, suppliers: [row, row._replace(part=row.part + "0000")],
    ),
    "sign": (lambda row: True, lambda row, draw, suppliers: [_times(row, -1)]),
    NO_DIOXIDE: (_is_emitted_dioxide, lambda row, draw, suppliers: []),
    "wrong supplier": (lambda row: row.supplier, _with_another_supplier),
    SUPPLIER_OF_EMISSION: (lambda row: row.role == Role.ELEMENTARY, _with_another_supplier),
}


def _places(rows):
    """By kind of slip and by process, the rows that it can befall."""
    places = defaultdict(lambda: defaultdict(list))
    methods = {row.record: row.allocation for row in rows if isinstance(row, Process)}
    for row in rows:
        if isinstance(row, Exchange) and row.amount and row.outflow:
            for kind, (can_befall, _) in KINDS.items():
                if can_befall(row):
                    places[kind][row.record].append(row)
        elif isinstance(row, Share) and row.value and methods[row.record] in ("", row.method):
            places[SHARE][row.record].append(row)
    if "wrong supplier" not in places:  # the database states none
        del places[SUPPLIER_OF_EMISSION]
    return places


def planted(rows, particulars, seed):
    """The rows and particulars with one round of slips, and by process each slip's kind and row."""
    draw, places, particulars = random.Random(seed), _places(rows), dict(particulars)
    suppliers = [row.supplier_key for row in rows if isinstance(row, Process)]
    kinds, slips, replaced = sorted(places), {}, {}
    draw.shuffle(kinds)
    for turn in range(len(suppliers) // 10):
        kind = kinds[turn % len(kinds)]
        if not (untouched := [record for record in places[kind] if record not in slips]):
            continue
        record = draw.choice(untouched)
        row = draw.choice(places[kind][record])
        slips[record] = kind, row
        if kind == SHARE:
            replaced[id(row)] = [row._replace(value=row.value / 10, formula="")]
            continue
        for spoilt in places[kind][record] if kind == NO_DIOXIDE else [row]:
            replaced[id(spoilt)] = KINDS[kind][1](spoilt, draw, suppliers)
        if kind == DOUBLED:  # all that is said of a row is said of its copy
            digests = particulars[record].digests
            same = {copy.part: digests.get(row.part, "copied") for copy in replaced[id(row)]}
            particulars[record] = particulars[record]._replace(digests=digests | same)
    return [new for row in rows for new in replaced.get(id(row), [row])], particulars, slips


def trial(rows, particulars, seeds):
    """How many slips of each kind were planted and found, and the untouched data's doubts."""
    untouched = all_doubts(rows, particulars)
    known = {(doubt.record, doubt.rule, doubt.part) for doubt in untouched}
    tried, found = Counter(), Counter()
    for seed in seeds:
        *spoilt, slips = planted(rows, particulars, seed)
        new = {d.record for d in all_doubts(*spoilt) if (d.record, d.rule, d.part) not in known}
        tried.update(kind for kind, _ in slips.values())
        found.update(kind for record, (kind, _) in slips.items() if record in new)
    return tried, found, untouched
