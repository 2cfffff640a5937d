"""Add to a drafted process its stated results and, for an EPD, its owner and scenarios.

A *declaration* is an EPD. ILCD+EPD lists indicators such as the use of fresh water among the
exchanges; such an exchange *stands for* the indicator, and is written as a result instead.
"""

import re

from lcigraph.export.neutral.data_sets import (
    INPUT,
    OUTPUT,
    ExportDeclaration,
    ExportExchange,
    ExportIndicator,
    ExportProcess,
    id_for,
    stable_uuid,
)
from lcigraph.export.neutral.entries import CommentLine, best
from lcigraph.export.results import StatedResult, declaration_of, stated_results
from lcigraph.lift.format import format_of
from lcigraph.lift.record import Record
from lcigraph.model.tree import Node

# The indicators of EN 15804 that are no impacts, and which ILCD+EPD lists as inputs and outputs.
_INVENTORY = {
    INPUT: re.compile("PEN?R[EMT]|SM|N?RSF|FW"),
    OUTPUT: re.compile("N?HWD|RWD|CRU|M[FE]R|EE[ET]"),
}


def add_results(record: Record, process: ExportProcess) -> None:
    """Give the draft its results, and drop the exchanges that only stand for an indicator."""
    candidates = [exchange for exchange in process.exchanges if not exchange.is_reference]
    standing_in: set[int] = set()
    for result in stated_results(record):
        stand_ins = [exchange for exchange in candidates if _stands_for(exchange, result)]
        standing_in.update(map(id, stand_ins))
        names = result.names or (stand_ins[0].use.names if stand_ins else ())
        key = stable_uuid("indicator named", best(names), result.unit)
        key = id_for("method", result.indicator_id) if result.indicator_id else key
        process.indicators.append(
            ExportIndicator(key, _direction(result, stand_ins), result._replace(names=names))
        )
    process.exchanges = [
        exchange for exchange in process.exchanges if id(exchange) not in standing_in
    ]
    if declaration := declaration_of(record):
        owners = _texts_for(record, list(declaration.owners))
        process.notes += (CommentLine.of(declaration.owner_role, text) for text in owners[1:])
        standards = _texts_for(record, list(declaration.standards))
        process.notes += (CommentLine.of("Standard", text) for text in standards)
        process.declaration = ExportDeclaration(
            record.core.text("subtype"),
            owners[0] if owners else "",
            record.core.number("referenceMass"),
            {scenario.name: scenario for scenario in declaration.scenarios},
        )


def _stands_for(exchange: ExportExchange, result: StatedResult) -> bool:
    if result.is_impact:
        return False
    if result.indicator_id:
        return exchange.use.id == id_for("flow", result.indicator_id)
    return not exchange.use.is_listed and best(exchange.use.names) == best(result.names)


def _direction(result: StatedResult, exchanges: list[ExportExchange]) -> str:
    """Return whether an indicator is an input or an output.

    Empty for an impact. openLCA treats all indicators as impacts, so their names in EN 15804 are
    consulted too.
    """
    stated = [exchange.use.direction for exchange in exchanges]
    standard = [side for side, names in _INVENTORY.items() if names.fullmatch(result.standard)]
    return next(filter(None, stated + standard), "" if result.is_impact else INPUT)


def _texts_for(record: Record, references: list[Node]) -> list[str]:
    """Return the one-line text of each reference, such as a contact's name."""
    own_format = format_of(record)
    gists = map(own_format.gist, references) if own_format else ()
    return [gist.texts[0] for gist in gists if gist and gist.texts]
