"""Put the suppliers chosen in a links file into an openLCA process that is otherwise unchanged.

A `Relink` is one such choice. It has the exchange's position (`place`) and the supplier's id
(`provider`). If the supplier's flow is another, it has that `flow` and a `factor` for the amount.
"""

import json
from collections.abc import Iterable

from lcigraph.calculating.formulas.writing import multiplied
from lcigraph.export.neutral.data_sets import INPUT, DataSet
from lcigraph.export.neutral.summary import LOST
from lcigraph.export.neutral.suppliers import MISPLACED, Relink
from lcigraph.formats.olca.builder import Json, OlcaBuilder, entity
from lcigraph.match.units import times
from lcigraph.model.values import Value


def relinked(
    builder: OlcaBuilder, content: bytes, relinks: Iterable[Relink], holder: DataSet
) -> bytes:
    """Return the process's file with those suppliers. `holder` is the process."""
    process = json.loads(content)
    listed = process.get("exchanges")
    exchanges = [e for e in listed if isinstance(e, dict)] if isinstance(listed, list) else []
    for relink in relinks:
        exchange = exchanges[relink.place] if relink.place < len(exchanges) else {}
        flow = exchange.get("flow")
        if not (isinstance(flow, dict) and relink.is_for(str(flow.get("@id", "")))):
            builder.summary[LOST, MISPLACED] += 1
            continue
        exchange.pop("defaultProvider", None)
        if relink.provider:
            exchange["defaultProvider"] = entity("Process", id=relink.provider)
        if relink.flow:
            _give_flow(builder, exchange, relink, holder)
    return json.dumps(process, ensure_ascii=False).encode(errors="replace")


def _give_flow(builder: OlcaBuilder, exchange: Json, relink: Relink, holder: DataSet) -> None:
    """Point an exchange at its supplier's flow, and convert its amounts to that flow's unit."""
    flow, former = relink.flow, exchange["flow"]
    assert flow
    note = f"Flow in the source: {former.get('name') or former.get('@id')}"
    exchange["description"] = f"{exchange.get('description') or ''}\n{note}".lstrip()
    exchange["flow"] = builder.flow(flow, holder)
    for key in "unit", "flowProperty":
        exchange.pop(key, None)
    if flow.quantity and flow.quantity.group:
        exchange |= builder.measure(flow, flow.quantity.group.units[0], holder)
    if relink.direction:
        for key in "input", "avoidedProduct":  # of schema 1, which early files of schema 2 keep
            exchange.pop(key, None)
        exchange |= {"isInput": relink.direction == INPUT, "isAvoidedProduct": False}
    if isinstance(formula := exchange.get("amountFormula"), str):
        exchange["amountFormula"] = multiplied(formula.strip(), relink.factor)
    _scale(exchange, ["amount"], relink.factor)
    if isinstance(spread := exchange.get("uncertainty"), dict):
        _scale(spread, ["mean", "geomMean", "minimum", "mode", "maximum"], relink.factor)
        _scale(spread, ["sd"], abs(relink.factor))
        if relink.factor < 0 and {"minimum", "maximum"} <= spread.keys():
            spread["minimum"], spread["maximum"] = spread["maximum"], spread["minimum"]


def _scale(holder: Json, keys: list[str], factor: float) -> None:
    for key in keys:
        number = Value(str(holder.get(key))).number  # it may be written as a text
        if number is not None:
            holder[key] = times(number, factor)
