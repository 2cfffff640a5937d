"""Recognise the units, substances, compartments, places and indicators that databases share.

Each database spells these in its own way. Lifting reads them into common terms, so that amounts
convert and a method's factors find the flows of any database. Start at `flows.py`, which puts a
substance and a compartment together as an elementary flow, or at `units.py`.

The knowledge is in `match/tables/`, and each table's opening comment explains its columns:

to add                     edit                       which is read by
a unit                     `units.sizes`              `units.py`
a name of a substance      `substances.names`         `substances.py`
a group, such as NMVOC     `core.groups.codes`        `substances.py`
a compartment              `core.compartments.codes`  `compartments.py`
a region                   `core.places.codes`        `places.py`
an indicator of EN 15804   `core.indicators.codes`    `declarations.py`

A unit's row holds its base unit, its size in that unit, and its symbols:

    unit kg | 0.001 | g; gram

The `.codes` tables are part of the ontology, so run `make generate` after editing one.
"""
