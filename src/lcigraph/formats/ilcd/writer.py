"""Export records as an ILCD folder or zip.

What came from ILCD is written back from its source layer. Other records are converted through
`export.neutral`, and `from_core.py` makes ILCD of them.

A file that is written back is called *native*. The *package* holds the converted data sets. A
native file is changed only to name chosen suppliers, or to give a method further factors.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby

from lxml import etree

from lcigraph.calculating.chain.links_file import Choice
from lcigraph.export.neutral.data_sets import ExportMethod
from lcigraph.export.neutral.gathering import Item, NativeFile, finish, gather
from lcigraph.export.neutral.package import Package
from lcigraph.export.target import Exported, OutputTarget
from lcigraph.export.xml import DECLARATION, write_xml
from lcigraph.export.xml_extras import Remarks
from lcigraph.formats.ilcd.builder import IlcdBuilder
from lcigraph.formats.ilcd.exchange import OPENLCA
from lcigraph.formats.ilcd.from_core import add_factors, to_record
from lcigraph.formats.ilcd.relinking import relinked
from lcigraph.lift.record import Record
from lcigraph.model.namespaces import LCI
from lcigraph.model.table_text import rows_in
from lcigraph.model.versions import version_key
from lcigraph.model.vocabulary import vocabulary
from lcigraph.run import Run
from lcigraph.withhold.inheritance import with_restrictions_of_processes

_FOLDERS = {row["kind"]: row["folder"] for row in rows_in("ilcd.kinds")} | {"list": ""}


def export(run: Run, target: OutputTarget, choices: Sequence[Choice] = ()) -> Exported:
    """Write a run's records to the target. `choices` are the suppliers chosen in a links file."""
    counts: Counter[str] = Counter()

    def add(kind: str, stem: str, xml: bytes) -> None:
        # ILCD tools look for a folder of that name in a zip.
        folder = "/".join(filter(None, ("ILCD" if target.is_zip else "", _FOLDERS[kind])))
        target.add(folder, stem, ".xml", xml)
        counts[kind] += 1

    gathered = gather(run, with_restrictions_of_processes, _native, choices)
    package = Package(gathered, "ilcd") if gathered.is_changed() else None
    for item, stem in _named([item for item in gathered.items if item.native]):
        assert item.native
        xml = item.native.read()
        if package and (relinks := package.chains.relinks(item)):
            xml = relinked(xml, relinks, run.context.parser, gathered.summary)
        if package and (added := package.added_factors(item, run.context)):
            xml = _with_factors(xml, IlcdBuilder(added, package, run.context), added)
        add(item.kind, stem, xml)
    if package and gathered.has_new_data_sets():
        for data_set in package.data_sets():
            add(data_set.kind, data_set.id, to_xml(to_record(data_set, package, run.context)))
    return finish(target, counts, gathered.summary)


def to_xml(record: Record) -> bytes:
    """Return the file of a record that has an ILCD source layer."""
    assert record.source
    element = write_xml(record.source, record.source.node_class.tag, _prefixes(), Remarks(record))
    return (DECLARATION + element).encode()


def _with_factors(xml: bytes, builder: IlcdBuilder, added: ExportMethod) -> bytes:
    """Return the file of a method, with further factors after its own."""
    add_factors(builder, added)
    parser, path = builder.record.context.parser, "{*}characterisationFactors/{*}factor"
    root, further = (etree.fromstring(text, parser) for text in (xml, to_xml(builder.record)))
    last = root.findall(path)[-1]
    for factor in reversed(further.findall(path)):
        last.addnext(factor)
    return (DECLARATION + etree.tostring(root, encoding="unicode")).encode()


@cache
def _prefixes() -> dict[str, str]:
    tables = vocabulary("ilcd"), vocabulary("epd")
    of_tables = {iri: prefix for table in tables for prefix, iri in table.xml_namespaces.items()}
    return of_tables | {LCI: "lci", OPENLCA.strip("{}"): "olca"}


def _native(record: Record) -> NativeFile | None:
    is_own = record.source and record.source.node_class.vocabulary == "ilcd"
    return NativeFile(to_xml(record)) if is_own else None


def _named(items: list[Item]) -> Iterator[tuple[Item, str]]:
    """Yield each item with the stem of its file's name.

    The newest version of a data set gets the bare id, which is what references point at.
    """
    for _, same_id in groupby(items, key=lambda item: item[:2]):
        newest, *others = sorted(same_id, key=lambda item: version_key(item.version), reverse=True)
        yield newest, newest.identifier
        for item in others:
            collection = item.collection if item.collection != newest.collection else ""
            yield item, "_".join(filter(None, (item.identifier, item.version, collection)))
