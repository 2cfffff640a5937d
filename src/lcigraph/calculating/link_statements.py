"""State in RDF which supplier each input is linked to, or why it is cut off.

The statements go into the derived graph, so that queries see the links that `calculate` uses.

The *derived graph* holds what lcigraph works out from several records. An *offer* is the exchange
by which a process makes a product or treats a waste. `choices` are the rows of links files, in
which a user picks suppliers.
"""

from collections.abc import Iterator, Sequence

from lcigraph.calculating.chain import linking
from lcigraph.calculating.chain.all_links import AllLinks
from lcigraph.calculating.chain.linking import Link
from lcigraph.calculating.chain.links_file import Choice
from lcigraph.model.namespaces import LCI, XSD
from lcigraph.model.ntriples import TYPE, literal
from lcigraph.model.spelling import shortest
from lcigraph.rows.database import Rows
from lcigraph.rows.making import digest

_LINK = "urn:lcigraph:link:"
# For these reasons a calculation cuts an input off, although some process could supply it.
_COULD_BE_SUPPLIED = (linking.SEVERAL, linking.NO_AMOUNT, linking.NO_OUTPUT, linking.NO_INVENTORY)


def link_statements(rows: Rows, choices: Sequence[Choice] = ()) -> bytes:
    """Return N-Triples of each input's supplier. Inputs with an equal outcome share its node."""
    lines, nodes = list[str](), dict[tuple[str, ...], str]()
    for link in AllLinks(rows, choices).without_impossible_loops():
        if (content := tuple(_predicates_and_objects(link))) not in nodes:
            node = nodes[content] = f"<{_LINK}{digest(content)}>"
            lines += (f"{node} {rest} .\n" for rest in content)
        exchange = link.exchange.record + link.exchange.part
        lines.append(f"<{exchange}> <{LCI}supplierLink> {nodes[content]} .\n")
    return "".join(lines).encode()


def _predicates_and_objects(link: Link) -> Iterator[str]:
    """Yield the predicate and object of each statement on a link, with no text of a links file."""
    yield f"{TYPE} <{LCI}SupplierLink>"
    if link.supplier:
        yield f"<{LCI}chosenOffer> <{link.supplier.iri}>"
    if link.chosen_by:
        yield f"<{LCI}chosenBy> {literal(link.chosen_by)}"
    if link.supplier and link.stated_conversion:
        number = literal(shortest(link.stated_conversion), datatype=XSD + "double")
        yield f"<{LCI}statedConversion> {number}"
    if link.reason:
        yield f"<{LCI}cutOffReason> {literal(link.reason)}"
    if link.reason in _COULD_BE_SUPPLIED:
        others = (f for f in link.rivals if f.exchanges and f.activity is not link.consumer)
        yield from (f"<{LCI}possibleOffer> <{iri}>" for iri in sorted(f.iri for f in others))
