"""State the quantitative reference of a process, which its amounts are per, in the core layer.

The *core layer* is a record's `lci:` statements. Entry 1.1.3 is the quantitative reference of
ISO/TS 14048. A *base amount* is in the unit in which its quantity is compared, such as kg or MJ.
"""

from lcigraph.lift.enrich.matching import known_flow, measure_stated, properties_of
from lcigraph.lift.record import Record
from lcigraph.match.equivalents import equivalents
from lcigraph.match.units import sure_measure_of, times
from lcigraph.model.spelling import shortest
from lcigraph.model.values import Value, best_text

_STATED = "process/processDescription/quantitativeReference"


def add_reference(record: Record) -> None:
    """Add the reference's name, amount and unit, and if possible its base amount and mass.

    They come from the reference flow; else from entry 1.1.3, or else from the product. A process
    with several such flows gets only their names.
    """
    assert record.iso
    core = record.core
    flows = [exchange for exchange in record.exchanges if exchange.is_true("lci:isReference")]
    if not (flows or record.iso.get(f"{_STATED}/referenceAmount")):
        flows = [exchange for exchange in record.exchanges if exchange.text("group") == "Product"]
    if len(flows) > 1:
        names = sorted({exchange.text("lci:name") for exchange in flows} - {""})
        record.add(core, "referenceName", " + ".join(names))
        return
    if flows:
        labels, unit = flows[0].get("rdfs:label"), flows[0].text("lci:unit")
        amount = flows[0].text("lci:amount")
    else:
        labels, unit, amount = record.iso.get(f"{_STATED}/referenceName"), "", ""
    # Take amount and unit from the same place, since the two places may use different units.
    if not (unit or amount):
        unit, amount = (record.iso.text(f"{_STATED}/reference{key}") for key in ("Unit", "Amount"))
    record.add(core, "referenceName", best_text(labels))
    for name in labels:
        record.add(core, "referenceLabel", name.text, name.language.partition("-")[0])
    record.add(core, "referenceUnit", unit)
    number = Value(amount).number
    if number is None:
        return
    record.add(core, "referenceAmount", amount)
    flow = known_flow(record, flows[0].text("lci:flow")) if flows else None
    measure = (measure_stated(flows[0]) if flows else None) or sure_measure_of(unit)
    if not (measure and number):
        return
    record.add(core, "referenceBaseAmount", shortest(times(number, measure.size)))
    record.add(core, "referenceBaseUnit", measure.base)
    stated = list(properties_of(flows[0])) if flows else []
    stated += flow.description.materials if flow else ()
    mass = measure.size if measure.base == "kg" else equivalents(unit, "", stated).get("kg")
    if mass:
        record.add(core, "referenceMass", shortest(times(number, mass)))
