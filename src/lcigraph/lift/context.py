"""What a worker knows while it lifts."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, Self, TypeVar

from lcigraph.lift.catalog import Catalog, CatalogEntry, Known
from lcigraph.lift.lifters.similar_files import Lookalikes
from lcigraph.lift.settings import Settings
from lcigraph.lift.user_terms import UserTerms, read_user_terms
from lcigraph.match.flow_map import FlowMap
from lcigraph.model.iris import DEFAULT_BASE, Iris
from lcigraph.read.xml import new_parser

T = TypeVar("T")


class Context:
    def __init__(
        self, settings: Settings, user_terms: UserTerms, scratch: Path, flow_map: FlowMap
    ) -> None:
        self.settings = settings
        self.user_terms = user_terms
        self.flow_map = flow_map
        self.scratch = scratch  # removed when the run ends
        self.catalog = Catalog(scratch)
        self.parser = new_parser()
        self.lookalikes: Lookalikes[Any] = Lookalikes()
        self.stage = 0
        self.needs_iso = True  # if not, only the source layer is needed, which halves the work
        self.needs_documentation = True  # entry 1.2.14, the documentation of each exchange
        self.shares_parts = True  # whether equal references in JSON become one node
        self.withholds = False  # then nothing is known of restricted records
        self.rulings: Mapping[str, bool] = {}  # by IRI: held back or not, whatever a record says
        self.iris = lru_cache(maxsize=None)(self._iris)
        self._remembered = lru_cache(maxsize=16384)(self._work_out)

    @classmethod
    def without_inputs(cls, scratch: Path) -> Self:
        """Enough to make a record from its statements, which looks nothing up."""
        return cls(Settings(), read_user_terms(()), scratch, FlowMap())

    def _iris(self, collection: str) -> Iris:
        return Iris(self.settings.base or DEFAULT_BASE, collection)

    def entry(self, kind: str, key: str, version: str, collection: str) -> CatalogEntry | None:
        """A record of an earlier stage, if the inputs or the references hold it."""
        return self.catalog.find(kind, key, version, collection, self.stage, self.withholds)

    def known(self, kind: str, key: str, version: str, collection: str) -> Known[Any] | None:
        entry = self.entry(kind, key, version, collection)
        return entry.known if entry else None

    def remembered(self, look_up: Callable[..., T], *arguments: str) -> T:
        """`look_up(context, *arguments)`, worked out once for the many records that ask."""
        found, asked = self._remembered(look_up, self.stage, *arguments)
        self.catalog.asked.update(asked)
        return found  # type: ignore[no-any-return]

    def _work_out(
        self, look_up: Callable[..., Any], stage: int, *arguments: str
    ) -> tuple[Any, tuple[tuple[str, str], ...]]:
        catalog = self.catalog
        before, catalog.asked = catalog.asked, set()
        try:
            return look_up(self, *arguments), tuple(catalog.asked)
        finally:
            catalog.asked = before
