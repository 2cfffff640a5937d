"""The suppliers that a process names, and the customers that name it."""

from typing import NamedTuple

from lcigraph.web.index.reading import IndexedRecord
from lcigraph.web.pages.page import Page
from lcigraph.web.wording import processes_in_rows

_SIZE = 100  # rows on one page of a list


class Partner(NamedTuple):
    """A supplier or a customer of a process, and the product that passes between them."""

    process: IndexedRecord | None  # None where it is not on this site
    product: str
    model: IndexedRecord | None  # the life cycle model that links the two; None if an input does


def list_partners(page: Page, entry: IndexedRecord) -> None:
    """Add the lists "Suppliers" and "Customers" to a process's page."""
    index = page.site.index

    def partner_at(path: str, product: str, model: int | None) -> Partner:
        process = index.at(path) or index.resolve(path, entry.collection)
        return Partner(process, product, index.by_id(model) if model else None)

    def add(title: str, column: str, condition: str, value: object) -> None:
        source = f"supplies JOIN records ON id = customer WHERE {condition}"

        def fetch(start: int, size: int) -> list[Partner]:
            query = f"SELECT {column}, product, model FROM {source} ORDER BY supplies.rowid"
            rows = index.rows(f"{query} LIMIT ?, ?", value, start, size)
            return [partner_at(*row) for row in rows]

        counts = f"SELECT count(*), count(DISTINCT {column}) FROM {source}"
        [(total, processes)] = index.rows(counts, value)
        listing = page.add_listing(title.lower(), title, "partners", total, fetch, _SIZE)
        listing.tally = processes_in_rows(processes, total)

    add("Suppliers", "supplier", "customer = ?", entry.id)
    add("Customers", "path", "supplier = ? AND is_newest", entry.data_set)
