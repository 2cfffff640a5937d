"""The pages of flows, substances and products: who makes, uses or emits them, and their factors."""

from lcigraph.model.descriptions import ELEMENTARY
from lcigraph.model.iris import segment_text
from lcigraph.web.index.reading import Index, IndexedRecord
from lcigraph.web.pages.browse import list_records
from lcigraph.web.pages.fields import FieldRow, Fields, FieldValue
from lcigraph.web.pages.flow_factors import (
    factors_of_flow,
    factors_of_kinds,
    kinds_with,
    list_factors,
)
from lcigraph.web.pages.page import Heading, Page
from lcigraph.web.pages.record import heading, record_context
from lcigraph.web.pages.uses import list_uses
from lcigraph.web.wording import compartment_label


def flow_page(page: Page, entry: IndexedRecord) -> str:
    """Draw a flow's page, also for one that has no data set and is known only from exchanges."""
    site = page.site
    record = site.record(entry) if entry.is_present else None
    factors = factors_of_flow(site, entry, record)
    list_factors(page, factors)
    list_uses(page, "flow", entry.data_set)
    source = Fields(site, record).source() if record else []
    formula = record.core.text("formula") if record else ""
    context = record_context(
        page, entry, source, FieldRow("Formula", [FieldValue(formula)] if formula else [])
    )
    head = heading(entry, record)._replace(subtitle=site.compartment(entry))
    is_elementary = entry.type == ELEMENTARY
    return page.render("flow", head, gaps=factors.gaps, is_elementary=is_elementary, **context)


def substance_page(page: Page, cas: str) -> str:
    """Draw the page of a CAS number, with its flows and their uses in all collections."""
    id_query = "SELECT id FROM records WHERE cas = ? AND is_newest"
    list_records(page, "flows", "Flows", id_query, cas)
    list_uses(page, "cas", cas)
    query = """SELECT name FROM (SELECT name FROM records WHERE cas = ?1 AND is_newest
        UNION ALL SELECT name FROM exchanges WHERE cas = ?1)
        GROUP BY name ORDER BY count(*) DESC, name"""
    name = page.site.index.value(query, cas)
    return page.render("substance", Heading(f"CAS {cas}", (), [(name or "", "")]))


def product_page(page: Page) -> str:
    """Draw the page of a product that goes by its name, since its format has no flows."""
    list_uses(page, "product", page.path)
    head = Heading(shared_name(page.site.index, page.path))
    return page.render("referred", head, subject="product")


def elementary_page(page: Page) -> str:
    """Draw the page of one substance in one compartment, whichever database lists it."""
    site = page.site
    kinds = kinds_with(site, "elementary", page.path)
    factors = factors_of_kinds(site, kinds)
    list_factors(page, factors)
    list_uses(page, "elementary", page.path)
    compartment = compartment_label(kinds[0].compartment) if kinds else ""
    head = Heading(shared_name(site.index, page.path), subtitle=compartment)
    return page.render(
        "referred", head, subject="elementary", gaps=factors.gaps, is_elementary=True
    )


def shared_name(index: Index, path: str) -> str:
    """Return the commonest spelling of the name of a product or an elementary flow.

    Its IRI will not do, since that has the name in lower case. The first step of `path` is also
    the name of the column to look in.
    """
    column, _, last_step = path.partition("/")
    query = f"""SELECT name FROM exchanges WHERE {column} = ?
        GROUP BY name ORDER BY count(*) DESC, name"""
    return index.value(query, path) or segment_text(last_step)
