"""What passes between the endpoint and the processes that run its queries."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    """The time, memory and size that a query may take, and how many may run or wait."""

    seconds: float = 30
    result_bytes: int = 100 * 2**20
    memory_bytes: int = 2 * 2**30  # for each worker, where the system can enforce it
    query_bytes: int = 2**20
    workers: int = 3
    waiting: int = 24  # queries that may queue for a worker


@dataclass(frozen=True)
class SparqlRequest:
    """A query as the SPARQL 1.1 Protocol sends it."""

    query: str
    accept: str = ""
    format_name: str = ""  # from the address, for links, which cannot set a header
    default_graphs: tuple[str, ...] = ()
    named_graphs: tuple[str, ...] = ()


@dataclass(frozen=True)
class PageQuestion:
    """What the query page asks: a visitor's own SPARQL, or a ready-made query of the library."""

    get: str  # "table" to show, or "csv" or "json" to save
    query: str  # the visitor's SPARQL; empty if `start` is given
    start: str  # the name of the library's query
    values: dict[str, str]  # of the parameters of `start`


@dataclass(frozen=True)
class WrittenAnswer:
    """The media type of the results that a worker wrote.

    With a `file_name`, a browser saves them.
    """

    media_type: str
    file_name: str = ""


class Refusal(Exception):
    """An answer other than results: an HTTP status, and a message in plain words."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(status, message)
        self.status, self.message = status, message


READ_ONLY = "This endpoint is read-only: it takes SELECT, ASK, CONSTRUCT and DESCRIBE, no updates."
ADVICE = "No results were sent. Ask for less, or take them in pages with LIMIT and OFFSET."


def megabytes(size: int) -> str:
    """Word a number of bytes for a message, as in "100 MB"."""
    return f"{size / 2**20:,.4g} MB"
