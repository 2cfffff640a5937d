"""A process's stated results, and what makes it an EPD, as parts of an outgoing package."""

import re

from lcigraph.export.neutral.data_sets import (
    INPUT,
    OUTPUT,
    ExportDeclaration,
    ExportExchange,
    ExportIndicator,
    ExportProcess,
    id_for,
    made_up,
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
    """Give the draft its results. An exchange that only stands for an indicator makes way."""
    candidates = [exchange for exchange in process.exchanges if not exchange.is_reference]
    standing_in: set[int] = set()
    for result in stated_results(record):
        own = [exchange for exchange in candidates if _stands_for(exchange, result)]
        standing_in.update(map(id, own))
        names = result.names or (own[0].use.names if own else ())
        key = made_up("indicator named", best(names), result.unit)
        key = id_for("method", result.indicator_id) if result.indicator_id else key
        process.indicators.append(
            ExportIndicator(key, _direction(result, own), result._replace(names=names))
        )
    process.exchanges = [one for one in process.exchanges if id(one) not in standing_in]
    if stated := declaration_of(record):
        owners = _texts_for(record, list(stated.owners))
        process.notes += (CommentLine.of(stated.owner_role, text) for text in owners[1:])
        standards = _texts_for(record, list(stated.standards))
        process.notes += (CommentLine.of("Standard", text) for text in standards)
        process.declaration = ExportDeclaration(
            record.core.text("subtype"),
            owners[0] if owners else "",
            record.core.number("referenceMass"),
            {scenario.name: scenario for scenario in stated.scenarios},
        )


def _stands_for(exchange: ExportExchange, result: StatedResult) -> bool:
    if result.is_impact:
        return False
    if result.indicator_id:
        return exchange.use.id == id_for("flow", result.indicator_id)
    return not exchange.use.is_listed and best(exchange.use.names) == best(result.names)


def _direction(result: StatedResult, exchanges: list[ExportExchange]) -> str:
    """Empty for an impact. openLCA has only impacts, so EN 15804 tells which of them are none."""
    stated = [exchange.use.direction for exchange in exchanges]
    standard = [side for side, names in _INVENTORY.items() if names.fullmatch(result.standard)]
    return next(filter(None, stated + standard), "" if result.is_impact else INPUT)


def _texts_for(record: Record, references: list[Node]) -> list[str]:
    own_format = format_of(record)
    gists = map(own_format.gist, references) if own_format else ()
    return [gist.texts[0] for gist in gists if gist and gist.texts]
