"""The state that a worker shares among all the records that it lifts.

To *lift* is to turn documents into *records*, each one version of one data set. That goes in
*stages*, flows before processes for example, and the *catalog* indexes the records of earlier
stages. A *job* is what a command does with the records. A *reload* loads a store again, and skips
the files whose content and look-ups are unchanged.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any, Self, TypeVar

from lcigraph.lift.catalog import Catalog, CatalogEntry, Known
from lcigraph.lift.lifters.similar_files import Lookalikes
from lcigraph.lift.needs import JobNeeds
from lcigraph.lift.settings import Settings
from lcigraph.lift.user_terms import UserTerms, read_user_terms
from lcigraph.match.flow_map import FlowMap
from lcigraph.model.fields import Field
from lcigraph.model.iris import DEFAULT_BASE, Iris
from lcigraph.model.tree import Node
from lcigraph.read.xml import new_parser

T = TypeVar("T")

_MAX_REMEMBERED = 2**15


class Context:
    """The user's settings, the catalog, the current stage and the caches of one process.

    Lifting must learn of other records through this class alone, so that a reload can tell what
    each record depends on. `run.batch.work` sets `needs` from the job.
    """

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
        self.needs = JobNeeds()
        self.originals: dict[Hashable, Node] = {}  # see `mapping/repeats.py`
        self.shared_parts: dict[tuple[Field, str], Node] = {}  # see `lifters/from_json.py`
        self.iris = cache(partial(Iris, settings.base or DEFAULT_BASE))  # by collection
        self._remembered: dict[Hashable, tuple[Any, tuple[tuple[str, str], ...]]] = {}

    @classmethod
    def without_inputs(cls, scratch: Path) -> Self:
        """Return a context with an empty catalog, enough to rebuild a record from its RDF."""
        return cls(Settings(), read_user_terms(()), scratch, FlowMap())

    @contextmanager
    def whole_records(self) -> Iterator[None]:
        """Leave nothing out of the records that are lifted in the block, whatever the job needs."""
        needs = self.needs
        self.needs = replace(needs, terms=None, causal_shares=True, distributions=True)
        try:
            yield
        finally:
            self.needs = needs

    def entry(self, kind: str, key: str, version: str, collection: str) -> CatalogEntry | None:
        """Return the catalog's entry for a data set of an earlier stage, or None if it has none."""
        return self.catalog.find(kind, key, version, collection, self.stage, self.needs.withholding)

    def known(self, kind: str, key: str, version: str, collection: str) -> Known[Any] | None:
        """Return the names and description of a data set of an earlier stage, or None."""
        entry = self.entry(kind, key, version, collection)
        return entry.known if entry else None

    def remembered(self, look_up: Callable[..., T], *arguments: str) -> T:
        """Return `look_up(context, *arguments)`, worked out once for the many records that ask."""
        return self.remembered_by((look_up, *arguments), look_up, self, *arguments)

    def remembered_by(self, key: Hashable, work_out: Callable[..., T], *arguments: object) -> T:
        """Return `work_out(*arguments)`, cached. It must depend only on the key and the catalog.

        Its look-ups are noted again on each cache hit, since a reload relies on that list.
        """
        catalog = self.catalog
        if (remembered := self._remembered.get((self.stage, key))) is None:
            before, catalog.asked = catalog.asked, set()
            try:
                remembered = work_out(*arguments), tuple(catalog.asked)
            finally:
                catalog.asked = before
            if len(self._remembered) >= _MAX_REMEMBERED:
                self._remembered.clear()
            self._remembered[self.stage, key] = remembered
        catalog.asked.update(remembered[1])
        return remembered[0]
