"""Make the table of `--show links`, which a user can edit and pass back as a links file.

A *link* joins an input to its supplier. A links file overrides those: see `chain/links_file.py`.
"""

from collections import Counter

from lcigraph.calculating.chain.candidates import Candidates
from lcigraph.calculating.chain.links_file import BY_USER, NONE, exchange_number
from lcigraph.calculating.impacts import Impacts
from lcigraph.calculating.supply_chain import SupplyChain
from lcigraph.calculating.views.view import Cell, View, number

_CANDIDATES = 3
COLUMNS = (
    *("name", "flow_name", "amount", "unit", "supplier", "chosen_by", "reason"),
    *(f"candidate_{rank}" for rank in range(1, _CANDIDATES + 1)),
    *("conversion", "process_id", "exchange", "collection", "version", "instance"),
)


def links(chain: SupplyChain, impacts: Impacts) -> View:
    """Tabulate each input with its supplier and how that was chosen, or else with candidates."""
    candidates, label = Candidates(chain.offers), chain.offers.label
    in_order = sorted(chain.system.links.values(), key=lambda link: link.consumer.process.name)
    uses = Counter(activity.process.record for activity in chain.stored)
    rows: list[tuple[Cell, ...]] = []
    for link in in_order:
        process, exchange = link.consumer.process, link.exchange
        supplier = label(link.supplier) if link.supplier else ""
        supplier = supplier or (NONE if link.chosen_by == BY_USER else "")
        offered = [] if link.supplier else [*map(label, candidates.best(link, _CANDIDATES))]
        offered += [""] * (_CANDIDATES - len(offered))
        conversion = link.stated_conversion and number(link.stated_conversion)
        input_ = process.name, exchange.name, exchange.amount, exchange.unit
        place = process.identifier, int(exchange_number(exchange)), process.collection
        choice = supplier, link.chosen_by, link.reason, *offered, conversion
        instance = link.consumer.instance if uses[process.record] > 1 else ""
        rows.append((*input_, *choice, *place, process.version, instance))
    return View(COLUMNS, rows)
