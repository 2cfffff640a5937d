"""The suppliers that a process names, and the customers that name it."""

from typing import NamedTuple

from lcigraph.web.index.reading import IndexedRecord
from lcigraph.web.pages.page import Page
from lcigraph.web.wording import processes_in_rows

_SIZE = 100


class Partner(NamedTuple):
    process: IndexedRecord | None  # None where it is not on this site
    product: str
    model: IndexedRecord | None  # the life cycle model that says so, if no input does


def list_partners(page: Page, entry: IndexedRecord) -> None:
    index = page.site.index

    def found(path: str, product: str, model: int | None) -> Partner:
        process = index.at(path) or index.resolve(path, entry.collection)
        return Partner(process, product, index.numbered(model) if model else None)

    def add(title: str, partner: str, condition: str, value: object) -> None:
        among = f"supplies JOIN records ON id = customer WHERE {condition}"

        def fetch(start: int, size: int) -> list[Partner]:
            query = f"SELECT {partner}, product, model FROM {among} ORDER BY supplies.rowid"
            rows = index.rows(f"{query} LIMIT ?, ?", value, start, size)
            return [found(*row) for row in rows]

        counts = f"SELECT count(*), count(DISTINCT {partner}) FROM {among}"
        [(total, processes)] = index.rows(counts, value)
        listing = page.listing(title.lower(), title, "partners", total, fetch, _SIZE)
        listing.tally = processes_in_rows(processes, total)

    add("Suppliers", "supplier", "customer = ?", entry.id)
    add("Customers", "path", "supplier = ? AND is_newest", entry.data_set)
