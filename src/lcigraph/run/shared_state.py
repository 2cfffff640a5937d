"""Tasks that share what they work on, in worker processes or in this one."""

import gc
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import Any, TypeVar

from lcigraph.run.batch import rare_collections
from lcigraph.workers import Pool

T = TypeVar("T")
_Map = Callable[..., Iterable[Any]]

_COLLECTION_THRESHOLD = 50_000  # a record is many objects, and few of them are in cycles


@contextmanager
def working(opened: Callable[[], T], jobs: int, here: T | None = None) -> Iterator[_Map]:
    """Gives a function like `Pool.map`. Each task is handed what `opened` returns.

    `here` is such a thing that this process has open already.
    """
    if jobs > 1:
        with closing(Pool(jobs, partial(in_worker, opened))) as pool:
            yield pool.map
    else:  # no worker, which would import a user's script again
        with rare_collections(_COLLECTION_THRESHOLD):
            own = here or opened()
            yield lambda task, arguments: (task(own, one) for one in arguments)


def in_worker(opened: Callable[[], T]) -> T:
    gc.set_threshold(_COLLECTION_THRESHOLD)
    return opened()
