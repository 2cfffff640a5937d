"""Records back to an ILCD folder or zip, from their source layer alone."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby
from typing import NamedTuple

from lcigraph.errors import InputError
from lcigraph.export.remarks import Remarks
from lcigraph.export.target import Exported, Target
from lcigraph.export.xml import DECLARATION, write_xml
from lcigraph.lift.context import Context
from lcigraph.lift.record import Record
from lcigraph.model.rows import rows_in
from lcigraph.model.versions import version_key
from lcigraph.model.vocabulary import vocabulary
from lcigraph.read.documents import scratch_file
from lcigraph.run import Run

_FOLDERS = {row["kind"]: row["folder"] for row in rows_in("ilcd.kinds")} | {"list": ""}


class _File(NamedTuple):
    """A record's XML, waiting in a scratch file until all names are known."""

    kind: str
    identifier: str
    version: str
    collection: str
    iri: str
    path: str
    offset: int
    length: int

    def read(self) -> bytes:
        with open(self.path, "rb", buffering=0) as stream:
            stream.seek(self.offset)
            return stream.read(self.length)


class _Group(NamedTuple):
    files: list[_File]
    foreign: list[str]  # where each record without an ILCD layer is from
    problems: list[InputError]


def export(run: Run, target: Target) -> Exported:
    files: list[_File] = []
    foreign: list[str] = []
    for group in run.map(_write_group):
        files += group.files
        foreign += group.foreign
        run.problems += group.problems
    for file, stem in _named(files):
        # ILCD tools look for a folder of that name in a zip.
        folder = "/".join(filter(None, ("ILCD" * target.is_zip, _FOLDERS[file.kind])))
        target.add(folder, stem, ".xml", file.read())
    return Exported(Counter(file.kind for file in files), [_refusal(foreign)] if foreign else [])


def to_xml(record: Record) -> bytes:
    assert record.source
    element = write_xml(record.source, record.source.node_class.tag, _prefixes(), Remarks(record))
    return (DECLARATION + element).encode()


@cache
def _prefixes() -> dict[str, str]:
    tables = vocabulary("ilcd"), vocabulary("epd")
    return {iri: prefix for table in tables for prefix, iri in table.xml_namespaces.items()}


def _write_group(records: Iterable[Record], context: Context) -> _Group:
    group = _Group([], [], [])
    with scratch_file(context.scratch) as (stream, path):
        for record in records:
            if record.source is None or record.source.node_class.vocabulary != "ilcd":
                collection = f"the collection {record.iris.collection}"
                group.foreign.append(collection if record.stated else record.document.name)
                continue
            try:
                xml = to_xml(record)
            except InputError as problem:
                group.problems.append(problem)
                continue
            identity = record.kind, record.identifier, record.version, record.iris.collection
            group.files.append(_File(*identity, record.iri, path, stream.tell(), len(xml)))
            stream.write(xml)
    return group


def _named(files: list[_File]) -> Iterator[tuple[_File, str]]:
    """The newest version of a data set gets the bare id, which is what references point at."""
    for _, same_id in groupby(sorted(files), key=lambda file: file[:2]):
        newest, *others = sorted(same_id, key=lambda f: version_key(f.version), reverse=True)
        yield newest, newest.identifier
        for file in others:
            collection = file.collection if file.collection != newest.collection else ""
            yield file, "_".join(filter(None, (file.identifier, file.version, collection)))


def _refusal(places: list[str]) -> str:
    others = len(set(places)) - 1
    place = places[0] + (f" and {others:,} more" if others else "")
    what = "1 data set" if len(places) == 1 else f"{len(places):,} data sets"
    return (
        f"{place}: {what} did not come from ILCD and cannot be written as ILCD. "
        "Use --to iso14048, which takes processes from every format"
    )
