"""Find stored amounts and factors of openLCA data that disagree with their formulas.

Such a number is *stale*. It matters because queries and pages sum what is stored, while openLCA and
`calculate` follow the formula.
"""

from collections.abc import Iterator
from contextlib import suppress

from lcigraph.calculating.chain.parameters import Parameters
from lcigraph.calculating.formulas import FormulaError, agree
from lcigraph.model.descriptions import Notation
from lcigraph.rows.database import Rows
from lcigraph.rows.tables import Parameter

_WITH_FORMULAS = f"""
    SELECT record, collection, part, amount, formula FROM Exchange JOIN Process USING (record)
    WHERE formula != '' AND notation = '{Notation.OPENLCA.value}' {{condition}}
    UNION ALL
    SELECT record, collection, part, value, formula FROM Factor JOIN Method USING (record)
    WHERE formula != '' {{condition}}"""


def stale_numbers(rows: Rows, record: str = "") -> Iterator[tuple[str, float]]:
    """Yield each stale exchange's or factor's IRI and formula value, in one record or in all."""
    query = _WITH_FORMULAS.format(condition="AND record = :record" if record else "")
    with_formulas = rows.database.execute(query, {"record": record}).fetchall()
    parameters = Parameters(list(rows.select(Parameter, "is_global")) if with_formulas else [])
    scopes = {}
    for holder, collection, part, stored, formula in with_formulas:
        if holder not in scopes:
            own = rows.select(Parameter, "record = ?", holder)
            scopes[holder] = parameters.scope(collection, Notation.OPENLCA, own, {})
        with suppress(FormulaError):
            value = scopes[holder].evaluate(formula)
            if stored is None or not agree(stored, value):
                yield holder + part, value
