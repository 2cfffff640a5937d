"""Run tasks that all need the same costly object, in worker processes or in this one."""

import gc
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import Any, TypeVar

from lcigraph.run.batch import rare_garbage_collection
from lcigraph.workers import Pool

T = TypeVar("T")
_Map = Callable[..., Iterable[Any]]

_COLLECTION_THRESHOLD = 50_000  # a record is many objects, and few of them are in cycles


@contextmanager
def working(opened: Callable[[], T], jobs: int, here: T | None = None) -> Iterator[_Map]:
    """Give a function like `Pool.map`, whose tasks first get what `opened` returns.

    `opened` is called once in each process. `here` is its result, if this process has that already.
    """
    if jobs > 1:
        with closing(Pool(jobs, partial(in_worker, opened))) as pool:
            yield pool.map
    else:  # no worker, which would import a user's script again
        with rare_garbage_collection(_COLLECTION_THRESHOLD):
            state = here or opened()
            yield lambda task, arguments: (task(state, argument) for argument in arguments)


def in_worker(opened: Callable[[], T]) -> T:
    """Make a worker's garbage collector run less often, and return what `opened` returns."""
    gc.set_threshold(_COLLECTION_THRESHOLD)
    return opened()
