"""Read back from a server's derived graph the suppliers that links files chose.

A server keeps no links file, so `push` needs this to keep the choices for the collections that
it does not replace.

A *links file* is a user's table of which supplier serves which input. The *derived graph* holds the
links that resulted, each marked with how it was chosen. An *offer* is the product of a process that
an input can be linked to.
"""

from collections.abc import Iterator

from lcigraph.calculating.chain.activities import read_activities
from lcigraph.calculating.chain.links_file import BY_USER, NONE, Choice, exchange_number
from lcigraph.calculating.chain.offers import Offers
from lcigraph.model.iris import key_of
from lcigraph.model.namespaces import DERIVED_GRAPH, LCI
from lcigraph.querying.results import as_text
from lcigraph.remote.endpoint import SparqlServer
from lcigraph.rows.database import Rows


def choices_on(server: SparqlServer, rows: Rows, replaced: set[str]) -> Iterator[Choice]:
    """Yield the user's choices of supplier for these rows, except in the `replaced` records."""

    def stated(name: str) -> dict[str, str]:
        pairs = server.all_rows(f"?subject <{LCI}{name}> ?term", DERIVED_GRAPH)
        return {as_text(subject): as_text(term) for subject, term in pairs}

    chosen = {link for link, way in stated("chosenBy").items() if way == BY_USER}
    if not chosen:
        return
    links, outputs, conversions = map(stated, ("supplierLink", "chosenOffer", "statedConversion"))
    activities = read_activities(rows)
    offers = Offers(activities)
    labels = {function.iri: offers.label(function) for function in offers.functions}
    for activity in (a for a in activities if a.process.record not in replaced):
        process = activity.process
        for exchange in activity.exchanges:
            if (link := links.get(exchange.record + exchange.part)) in chosen:
                output = outputs.get(link, NONE)
                yield Choice(
                    labels.get(output, output),
                    process.identifier,
                    exchange.name or key_of(exchange.flow),
                    exchange_number(exchange),
                    process.collection,
                    process.version,
                    float(conversions[link]) if link in conversions else None,
                    is_own=True,
                    file="the server",
                    line=0,
                    is_kept=True,
                )
