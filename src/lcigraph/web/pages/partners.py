"""The suppliers that a process names, and the customers that name it."""

from typing import NamedTuple

from lcigraph.web.index.reading import IndexedRecord
from lcigraph.web.pages.page import Page

_SIZE = 100


class Partner(NamedTuple):
    process: IndexedRecord | None  # None where it is not on this site
    product: str
    model: IndexedRecord | None  # the life cycle model that says so, if no input does


def list_partners(page: Page, entry: IndexedRecord) -> None:
    index = page.site.index

    def add(title: str, partner: str, condition: str, value: object) -> None:
        among = f"supplies JOIN records ON id = customer WHERE {condition}"

        def fetch(start: int, size: int) -> list[Partner]:
            query = f"SELECT {partner}, product, model FROM {among} ORDER BY supplies.rowid"
            return [
                Partner(
                    index.at(path) or index.resolve(path, entry.collection),
                    product,
                    model and index.numbered(model),
                )
                for path, product, model in index.rows(f"{query} LIMIT ?, ?", value, start, size)
            ]

        total = index.value(f"SELECT count(*) FROM {among}", value)
        page.listing(title.lower(), title, "partners", total, fetch, _SIZE)

    add("Suppliers", "supplier", "customer = ?", entry.id)
    add("Customers", "path", "supplier = ? AND is_newest", entry.data_set)
