"""Offer what the commands do as Python functions and classes.

Each turns its arguments into a call of `tasks/`, as `cli/` does. Import them from `lcigraph`.
"""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict, Unpack

from lcigraph.export.rdf import WriteRdf, pieces
from lcigraph.lift.settings import Settings
from lcigraph.model.namespaces import prefixes
from lcigraph.querying.library import find_query
from lcigraph.querying.question import Question
from lcigraph.querying.table import Table as Table
from lcigraph.read.pipes import forget_pipes
from lcigraph.run import Run
from lcigraph.store import loading
from lcigraph.store.manifest import read_manifest
from lcigraph.tasks import fixing, querying, storing, writing
from lcigraph.tasks.data_source import DataSource
from lcigraph.tasks.reporter import Reporter
from lcigraph.validate import Options, Report, validate
from lcigraph.withhold import Policy

if TYPE_CHECKING:
    import rdflib

    from lcigraph.tasks.calculating import CalculatedTable
    from lcigraph.web.site_data import SiteInfo

AnyPath: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = AnyPath | Iterable[AnyPath]
Data: TypeAlias = "Paths | Store"
Params: TypeAlias = Mapping[str, object] | None


class Lifting(TypedDict, total=False):
    """The options of everything that reads inputs. They mean what they do on the command line."""

    base: str
    collection: str
    reference: Paths
    terms: Paths
    flow_map: Paths
    jobs: int  # 1 unless given, since workers need `if __name__ == "__main__"` in a script


class Asking(TypedDict, total=False):
    """The options of every query."""

    lang: str | None
    columns: str | Iterable[str]
    output: AnyPath  # a file that gets the rows too: .csv, .xlsx, .json or .ttl


class AskingInputs(Asking, Lifting, total=False):
    """The options of a query on inputs."""

    links: Paths  # files that choose suppliers


class Releasing(Lifting, total=False):
    """The options of everything that makes data available to others."""

    include_restricted: bool
    without_personal_data: bool
    release: str | Iterable[str]  # restricted data sets or collections, by name or id
    list_withheld: AnyPath  # a CSV file that gets what was held back and taken out


class Hosting(Releasing, total=False):
    """The options of a site."""

    title: str
    publisher: str
    license: str


def to_graph(inputs: Paths, **options: Unpack[Lifting]) -> "rdflib.Graph":
    """Return the inputs as an rdflib graph with our prefixes. For a whole database use a Store."""
    import rdflib

    graph = rdflib.Graph()
    for prefix, namespace in prefixes().items():
        graph.bind(prefix, namespace)
    with _run(inputs, options) as run:
        for piece in pieces(run, WriteRdf("nt")):
            graph.parse(data=piece.read(), format="nt")
    return graph


def convert(inputs: Paths, output: AnyPath, **options: Unpack[Lifting]) -> None:
    """Write the inputs to an RDF file, whose ending picks the syntax."""
    writing.convert(_source(_paths(inputs), options), Path(output))


def validate_files(
    inputs: Paths,
    *,
    profiles: str | Iterable[str] = (),
    shapes: Paths = (),
    ignore: str | Iterable[str] = (),
    engine: Literal["fast", "pyshacl"] = "fast",
    baseline: AnyPath | None = None,
    **options: Unpack[Lifting],
) -> Report:
    """Check the inputs, and return a report to iterate over.

    A file that cannot be read is one of its findings.
    """
    earlier = None if baseline is None else Path(baseline)
    chosen = Options(_names(profiles), _paths(shapes), engine, _names(ignore), earlier)
    with _run(inputs, options, warn=False) as run:
        return validate(run, chosen)


def fix(
    inputs: Paths,
    output: AnyPath | None = None,
    *,
    unsafe: bool = False,
    diff: bool = False,
    reference: Paths = (),
    jobs: int = 1,
) -> fixing.Fixed:
    """Write a repaired copy of ILCD, EPD or EcoSpold XML. The input is never changed."""
    source = _source(_paths(inputs), {"reference": reference, "jobs": jobs})
    diff_pieces: list[str] = []
    copy = None if output is None else Path(output)
    fixed = fixing.fix(source, copy, unsafe, diff_pieces.append if diff else None)
    return replace(fixed, diff="".join(diff_pieces))


def query(
    question: AnyPath, inputs: Data, params: Params = None, **options: Unpack[AskingInputs]
) -> Table:
    """Ask the data a query: by its name in the library, as a file, or as SPARQL text."""
    source = _source(inputs, options, AskingInputs)
    return _ask(question, params, source, None, options, _paths(options.get("links", ())))


def calculate(
    data: Data,
    *,
    process: str = "",
    amount: str | float = "",
    method: str | Iterable[str] = (),
    allocation: str = "stated",
    linking: str = "auto",
    links: Paths = (),
    regional: bool = False,
    set: Mapping[str, float] | None = None,
    runs: int = 0,
    seed: int = 0,
    show: str = "results",
    cutoff: float = 0.01,
    columns: str | Iterable[str] = (),
    output: AnyPath | None = None,
    **options: Unpack[Lifting],
) -> "CalculatedTable":
    """Return life cycle results with their supply chains. The table also has their `matrices`."""
    from lcigraph.calculating.chain.links_file import read_choices
    from lcigraph.calculating.request import Request
    from lcigraph.tasks import calculating

    source = _source(data, options)
    request = Request(
        process=process,
        amount=str(amount),
        methods=_names(method),
        allocation=allocation,
        linking=linking,
        choices=read_choices(_paths(links)),
        regional=regional,
        parameters=set or {},
        runs=runs,
        seed=seed,
        cutoff=cutoff,
    )
    file = None if output is None else Path(output)
    return calculating.table(source, request, show, _names(columns), file)


def pull(
    url: str,
    output: AnyPath | None = None,
    *,
    stock: str = "",
    name: str = "",
    list: bool = False,
    timeout: float = 30,
    columns: str | Iterable[str] = (),
) -> Table:
    """Fetch a soda4LCA node's data into an ILCD folder, and return what is missing of it.

    With `list`, return the node's data stocks instead.
    """
    from lcigraph.tasks import pulling

    path = None if output is None else Path(output)
    return pulling.table(
        pulling.NodeRequest(url, stock, name, timeout), list, _names(columns), path
    )


def diff(
    old: "AnyPath | Store",
    new: "AnyPath | Store",
    *,
    method: str | Iterable[str] = (),
    show: str = "datasets",
    columns: str | Iterable[str] = (),
    output: AnyPath | None = None,
    **options: Unpack[Lifting],
) -> Table:
    """Return what changed between two releases: their "datasets", "exchanges" or "fields".

    `output` gets the table, or release notes if it ends in .html or .md, or PROV-O if in .ttl.
    """
    from lcigraph.tasks import comparing

    paths = [release.path if isinstance(release, Store) else release for release in (old, new)]
    source = _source(paths, options)
    file = None if output is None else Path(output)
    return comparing.table(source, _names(method), show, _names(columns), file)


def find(
    words: str,
    data: Data,
    *,
    place: str = "",
    after: int | None = None,
    kind: str = "",
    method: str = "",
    limit: int = 25,
    columns: str | Iterable[str] = (),
    output: AnyPath | None = None,
    **options: Unpack[Lifting],
) -> Table:
    """Return the data sets that the words find, best first. `place` is the command's `--in`."""
    from lcigraph.tasks import finding

    wanted = finding.Wanted(
        words=words, place=place, after=after, kind=kind, method=method, limit=limit
    )
    file = None if output is None else Path(output)
    return finding.table(_source(data, options), wanted, _names(columns), file)


def list_queries() -> Table:
    """Return the library's queries, each with name, title, description, parameters and SPARQL."""
    return Table(querying.listed_queries())


def export_files(
    data: Data,
    output: AnyPath,
    *,
    to: str,
    lang: str | None = None,
    links: Paths = (),
    **options: Unpack[Lifting],
) -> list[str]:
    """Write the data as "ilcd", "olca", "iso14048", "spine" or "xlsx".

    The first two get the suppliers that `links` files choose, and those that a store keeps.
    Returns the lines that say what was changed or not carried. Each is also a warning.
    """
    return writing.export(_source(data, options), Path(output), to, lang, _paths(links))


def report(
    data: Data,
    output: AnyPath,
    *,
    process: str | Iterable[str] = (),
    lang: str = "en",
    summary: bool = False,
    **options: Unpack[Lifting],
) -> None:
    """Write processes as printable ISO/TS 14048 reports, in one HTML file."""
    writing.report(_source(data, options), Path(output), _names(process), lang, summary)


def template(output: AnyPath, *, lang: str = "en") -> None:
    """Write an empty ISO/TS 14048 questionnaire as a workbook."""
    writing.template(Path(output), lang, Reporter())


def publish(
    data: Data,
    output: AnyPath,
    *,
    lean: bool = False,
    all_flows: bool = False,
    **options: Unpack[Hosting],
) -> None:
    """Write a static site. `base` is required, and says where it will be."""
    from lcigraph.tasks import sites

    source, about, policy = _source(data, options, Hosting), _site_info(options), _policy(options)
    sites.publish(source, Path(output), about, policy, all_flows=all_flows, is_lean=lean)


def serve(
    data: Data,
    *,
    host: str = "127.0.0.1",
    port: int = 8000,
    public: bool = False,
    timeout: float = 30,
    result_limit: float = 100,
    **options: Unpack[Hosting],
) -> None:
    """Serve pages and SPARQL until Ctrl-C. In a script it needs `if __name__ == "__main__"`."""
    from lcigraph.tasks import sites

    source, about, policy = _source(data, options, Hosting), _site_info(options), _policy(options)
    sites.serve(source, about, policy, (host, port), public, timeout, result_limit)


def push(
    data: Data,
    endpoint: "str | Endpoint",
    *,
    update: str | None = None,
    graph_store: str | None = None,
    **options: Unpack[Releasing],
) -> dict[str, int]:
    """Send collections to a SPARQL server. Returns the number of statements in each graph."""
    url = endpoint.url if isinstance(endpoint, Endpoint) else endpoint
    source = _source(data, options, Releasing)
    return storing.push(source, url, update, graph_store, _policy(options))


class Store:
    """A store on disk, which the first `load` makes. Each call sees the last finished load."""

    def __init__(self, path: AnyPath) -> None:
        self.path = Path(path)

    def __repr__(self) -> str:
        return f"Store({str(self.path)!r})"

    def load(
        self, inputs: Paths = (), *, links: Paths = (), **options: Unpack[Lifting]
    ) -> list[str]:
        """Load the inputs, all or nothing, and return the names of their collections.

        The store keeps the suppliers that the `links` files choose, in the place of any it had.
        """
        return storing.load(_source(_paths(inputs), options), self.path, _paths(links))

    def collections(self) -> list[str]:
        """Return the names of the store's collections."""
        return list(read_manifest(self.path).collections)

    def counts(self) -> Table:
        """Return each collection with its numbers of data sets, processes, flows and methods."""
        return Table(storing.collections(self.path))

    def drop(self, collection: str | Iterable[str]) -> None:
        """Remove one collection from the store, or several."""
        loading.drop(self.path, _names(collection))

    def query(self, question: AnyPath, params: Params = None, **options: Unpack[Asking]) -> Table:
        """Ask all collections a query: by its name in the library, as a file, or as SPARQL text."""
        return _ask(question, params, _source(self, options, Asking), None, options)


class Endpoint:
    """A SPARQL server that `push` has filled."""

    def __init__(self, url: str) -> None:
        self.url = url

    def query(self, question: AnyPath, params: Params = None, **options: Unpack[Asking]) -> Table:
        """Ask it a query: by its name in the library, as a file, or as SPARQL text."""
        return _ask(question, params, _source((), options, Asking), self.url, options)


def _ask(
    question: AnyPath,
    params: Params,
    source: DataSource,
    endpoint: str | None,
    options: Asking,
    links: Sequence[Path] = (),
) -> Table:
    asked = Question(find_query(question), params, options.get("lang"))
    output = Path(options["output"]) if options.get("output") else None
    return querying.table(
        asked, source, endpoint, _names(options.get("columns", ())), output, links
    )


def _paths(given: Paths) -> tuple[Path, ...]:
    return (Path(given),) if isinstance(given, str | os.PathLike) else tuple(map(Path, given))


def _names(given: str | Iterable[str]) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(given)


def _source(data: Data, options: Mapping[str, Any], known: type = Lifting) -> DataSource:
    """Return the data source for a call. Raises TypeError for an option that `known` lacks."""
    for name in options.keys() - known.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    forget_pipes()
    settings = Settings(
        options.get("base"),
        options.get("collection"),
        options.get("jobs", 1),
        *(_paths(options.get(name, ())) for name in ("reference", "terms", "flow_map")),
    )
    if isinstance(data, Store):
        return DataSource((), data.path, settings, Reporter())
    return DataSource(_paths(data), None, settings, Reporter())


def _run(inputs: Paths, options: Lifting, warn: bool = True) -> AbstractContextManager[Run]:
    return _source(_paths(inputs), options).lifting(warn)


def _policy(options: Releasing) -> Policy:
    return Policy(
        options.get("include_restricted", False),
        options.get("without_personal_data", False),
        _names(options.get("release") or ()),
        Path(options["list_withheld"]) if options.get("list_withheld") else None,
    )


def _site_info(options: Hosting) -> "SiteInfo":
    from lcigraph.web.site_data import SiteInfo

    return SiteInfo(
        options.get("title", ""), options.get("publisher", ""), options.get("license", "")
    )
