"""Tasks on a site's data, in worker processes or in this one."""

import gc
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import Any, TypeVar

from lcigraph.run.batch import rare_collections
from lcigraph.workers import Pool

T = TypeVar("T")

_COLLECTION_THRESHOLD = 50_000  # a record is many objects, and few of them are in cycles


@contextmanager
def working(opened: Callable[[], Any], jobs: int) -> Iterator[Callable[..., Iterable[Any]]]:
    """Gives a function like `Pool.map`. Each task is handed what `opened` returns."""
    if jobs > 1:
        with closing(Pool(jobs, partial(in_worker, opened))) as pool:
            yield pool.map
    else:  # no worker, which would import a user's script again
        with closing(opened()) as own, rare_collections(_COLLECTION_THRESHOLD):
            yield lambda task, arguments: (task(own, one) for one in arguments)


def in_worker(opened: Callable[[], T]) -> T:
    gc.set_threshold(_COLLECTION_THRESHOLD)
    return opened()
