"""The profile `physical`: check whether the numbers of a process can be true, in any format.

Start at `checks.py`, which runs the checks in order. They see a process as an `Inventory`, and
return a `Doubt`, a finding without its file and line (both in `inventory.py`). A check that cannot
tell stays quiet.

To add a check:

1. Write it in the module that the table below names. A balance is a function from an `Inventory` to
   a `Doubt` or None, which it makes with `doubt_of(exchange, "<name>", message)`.
   `energy.lost_electricity` is a short example. A check of one row yields each doubt with the
   corrections that would end it.
2. List it where the table says. Of two balances that blame one row, only the first is reported.
3. If its rule is new, add a row to `validate/tables/physical.rules`. The rule's id is then
   `physical/<name>`: `rule <name> | warning | physical | <what is wrong> | rule | <what to do>`.
4. Run `make generate`, which lists the rule in `docs/rules.md`.
5. Describe it in `docs/physical.md`, and add a case to `tests/validate/test_physical.py`.

a check that needs            goes in                               and is listed in
one row                       `single_rows`                         `checks.OF_SINGLE_ROWS`
the amounts of one process    `mass`, `carbon`, `energy`, `land`,   `checks.BALANCES`
                              `transport`, with `sums`
like processes (`peers`)      `outliers`, `omissions`               `checks._check_amounts`
links or shares               `suppliers`, `allocation`             `checks.doubts`
the results of an EPD         `declarations`                        `declarations._slips`
one value, such as a year     `shapes/physical.ttl`

To make the checks know another flow, such as a fuel, add it to `validate/tables/physical.flows`.
"""

import pickle
from collections.abc import Iterator

from lcigraph.rows.database import Rows
from lcigraph.validate.findings import FullFinding
from lcigraph.validate.physical.gathering import ExchangeField, Particulars, PhysicalInputs

# A rule on the left is not reported in a data set that breaks the rule on the right.
REPORTED_ELSEWHERE = {
    "physical/wrong-supplier": "links/wrong-supplier",
    "physical/allocation": "plausibility/percentage",
    "physical/year": "plausibility/end-before-start",
}


class Physical:
    """Keeps what the workers gather on disk, and runs the checks once all records are seen."""

    def __init__(self) -> None:
        self._rows = Rows()
        self._rows.database.execute("CREATE TABLE places (record PRIMARY KEY, places)")
        self._checked: dict[str, Particulars] = {}

    def add(self, gathered: PhysicalInputs) -> None:
        """Keep what a worker has gathered of some records."""
        self._rows.add(gathered.rows)
        self._checked |= gathered.particulars
        insert = "INSERT OR REPLACE INTO places VALUES (?, ?)"
        self._rows.database.executemany(insert, gathered.places.items())

    def close(self) -> None:
        self._rows.close()

    def findings(self) -> Iterator[FullFinding]:
        """Run the checks, and give each doubt its file and line."""
        from lcigraph.validate.physical.checks import doubts  # which imports SciPy

        for doubt in doubts(self._rows, self._checked):
            query = "SELECT places FROM places WHERE record = ?"
            places = pickle.loads(self._rows.database.execute(query, (doubt.record,)).fetchone()[0])
            place = (
                places.get((doubt.part, doubt.entry)) or places[doubt.part, ExchangeField.AMOUNT]
            )
            yield place.row(f"physical/{doubt.rule}", doubt.value, doubt.message)
