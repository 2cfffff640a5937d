"""What the commands do, for Python programs."""

import os
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeAlias, TypedDict, Unpack

from lcigraph.errors import InputWarning, LcigraphError
from lcigraph.export.rdf import WriteRdf, pieces, write_rdf
from lcigraph.lift.settings import Settings
from lcigraph.model.namespaces import prefixes
from lcigraph.querying.choices import Choices
from lcigraph.querying.library import find_query
from lcigraph.querying.question import Question
from lcigraph.querying.results import PythonValue, Results
from lcigraph.run import Run
from lcigraph.store import embedded, loading
from lcigraph.store.adhoc import query_inputs
from lcigraph.store.manifest import read_manifest
from lcigraph.store.upgrade import Upgrader
from lcigraph.validate import Options, Report, validate

if TYPE_CHECKING:
    import pandas
    import rdflib

AnyPath: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = AnyPath | Iterable[AnyPath]


# No warning, since a program that turns warnings into errors must keep working.
_UPGRADER = Upgrader(lambda message: print(message, file=sys.stderr))


class Lifting(TypedDict, total=False):
    """The options of everything that reads inputs. They mean what they do on the command line."""

    base: str
    collection: str
    reference: Paths
    terms: Paths
    flow_map: Paths
    jobs: int  # 1 unless given, since workers need `if __name__ == "__main__"` in a script


class Table(list[dict[str, PythonValue]]):
    """The rows of a query, each a dict of Python values by column. A void is None.

    `notes` says what they leave out or assume.
    """

    def __init__(self, results: Results) -> None:
        super().__init__(results)
        self.columns = results.columns
        self.notes = list(results.notes)

    def to_pandas(self) -> "pandas.DataFrame":
        try:
            import pandas
        except ImportError as error:
            raise LcigraphError("to_pandas needs pandas: pip install pandas") from error
        return pandas.DataFrame(list(self), columns=list(self.columns))


def to_graph(inputs: Paths, **options: Unpack[Lifting]) -> "rdflib.Graph":
    """The inputs as an rdflib graph, with our prefixes bound. For a whole database use a Store."""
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
    with _run(inputs, options) as run:
        write_rdf(run, Path(output))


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
    """A report to iterate over. A file that cannot be read is one of its findings."""
    earlier = None if baseline is None else Path(baseline)
    chosen = Options(_names(profiles), _paths(shapes), engine, _names(ignore), earlier)
    with _run(inputs, options, warn=False) as run:
        return validate(run, chosen)


def query(
    question: AnyPath,
    inputs: Paths,
    params: Mapping[str, object] | None = None,
    *,
    lang: str | None = None,
    **options: Unpack[Lifting],
) -> Table:
    """Ask the inputs a query: by its name in the library, as a file, or as SPARQL text."""
    asked = Question(find_query(question), params, lang)
    with _run(inputs, options) as run, query_inputs(run, asked) as results:
        _warn_of(asked.choices)
        return Table(results)


class Store:
    """A store on disk, which the first `load` makes. Each call sees the last finished load."""

    def __init__(self, path: AnyPath) -> None:
        self.path = Path(path)

    def __repr__(self) -> str:
        return f"Store({str(self.path)!r})"

    def load(self, inputs: Paths, **options: Unpack[Lifting]) -> list[str]:
        """Load the inputs, all or nothing, and return the names of their collections."""
        if base := loading.base_for(self.path, options.get("base")):
            options["base"] = base
        with _run(inputs, options) as run:
            return [
                collection.name for collection in loading.load(run, _UPGRADER.writable(self.path))
            ]

    def collections(self) -> list[str]:
        return list(read_manifest(self.path).collections)

    def drop(self, collection: str) -> None:
        loading.drop(self.path, [collection])

    def query(
        self,
        question: AnyPath,
        params: Mapping[str, object] | None = None,
        *,
        lang: str | None = None,
    ) -> Table:
        """Ask all collections a query: by its name in the library, as a file, or as SPARQL text."""
        asked = Question(find_query(question), params, lang)
        with embedded.Store(_UPGRADER.readable(self.path)) as store:
            results = asked.answer(store.query)
            _warn_of(asked.choices)
            return Table(results)


def _warn_of(choices: Choices) -> None:
    for warning in choices.warnings:
        warnings.warn(warning, InputWarning, stacklevel=3)


def _paths(given: Paths) -> tuple[Path, ...]:
    return (Path(given),) if isinstance(given, str | os.PathLike) else tuple(map(Path, given))


def _names(given: str | Iterable[str]) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(given)


@contextmanager
def _run(inputs: Paths, options: Lifting, warn: bool = True) -> Iterator[Run]:
    for name in options.keys() - Lifting.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    settings = Settings(
        options.get("base"),
        options.get("collection"),
        options.get("jobs", 1),
        _paths(options.get("reference", ())),
        _paths(options.get("terms", ())),
        _paths(options.get("flow_map", ())),
    )
    run = Run(_paths(inputs), settings)
    try:
        with run:
            yield run
    finally:
        for problem in (*run.problems, *run.warnings) if warn or not run.counts else ():
            warnings.warn(str(problem), InputWarning, stacklevel=4)
