"""Export records as an openLCA JSON-LD package.

What came from openLCA is written back as the same JSON data. Other records are converted through
`export.neutral` and `from_core.py`. A package has one schema, so data sets of schema 1 are
converted too where they meet any others.

A file that is written back is called *native*. It is changed only to name chosen suppliers, or to
give an impact category further factors.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from lcigraph.calculating.chain.links_file import Choice
from lcigraph.export.json import write_json
from lcigraph.export.neutral.gathering import NativeFile, finish, gather
from lcigraph.export.neutral.package import Package
from lcigraph.export.target import Exported, OutputTarget
from lcigraph.formats.olca import FORMAT
from lcigraph.formats.olca.builder import OlcaBuilder
from lcigraph.formats.olca.folders import FOLDERS
from lcigraph.formats.olca.from_core import files, with_factors
from lcigraph.formats.olca.relinking import relinked
from lcigraph.lift.record import Record
from lcigraph.model.tree import Node
from lcigraph.model.vocabulary import vocabulary
from lcigraph.read.documents import Document, archive_members, find_documents, read_bytes
from lcigraph.run import Run
from lcigraph.withhold.inheritance import with_restrictions_of_processes

_KINDS = {FOLDERS[record.tag]: record.kind for record in vocabulary("olca").records}
# openLCA reads the first, and without it takes a package for schema 1. Its Python library writes
# the second.
_MARKERS = {"openlca.json": b'{"schemaVersion": 2}', "olca-schema.json": b'{"version": 2}'}


def export(run: Run, target: OutputTarget, choices: Sequence[Choice] = ()) -> Exported:
    """Write a run's records to the target. `choices` are the suppliers chosen in a links file."""
    counts: Counter[str] = Counter()
    gathered = gather(run, with_restrictions_of_processes, _native, choices)
    builder = OlcaBuilder(Package(gathered, "olca")) if gathered.is_changed() else None
    for item in gathered.items:
        if item.native:
            content = item.native.read()
            if builder and (relinks := builder.package.chains.relinks(item)):
                content = relinked(builder, content, relinks, item.read())
            if builder and (added := builder.package.added_factors(item, run.context)):
                content = with_factors(builder, content, added)
            target.add(*item.name, ".json", content)
            counts[item.kind] += 1
    if builder and gathered.has_new_data_sets():
        written = {name.casefold() for name in target.names}
        for path, text in files(builder):
            # a native file may have that name already, such as a location's
            if path not in written:
                target.write(path, text.encode(errors="replace"))
                if kind := _KINDS.get(path.partition("/")[0]):  # else it is an attachment
                    counts[kind] += 1
        for name in sorted(_MARKERS.keys() - written):
            target.write(name, _MARKERS[name])
    for name, document in _attachments(run):
        if name not in target.names:
            target.write(name, read_bytes(document))
    return finish(target, counts, gathered.summary)


def _native(record: Record) -> NativeFile | None:
    source = record.source
    if not (source and source.node_class.vocabulary == "olca"):
        return None
    name = FOLDERS[source.node_class.tag], source.text("id") or record.identifier
    schema = _schema_of(record, source)
    return NativeFile(write_json(record).encode(), name, schema == 1, schema == 2)


def _schema_of(record: Record, source: Node) -> int | None:
    """Return the schema that a data set is of, 1 or 2. None if it is the same in both."""
    if record.kind == "list":
        is_first = record.identifier == "context" or '"version": 1' in write_json(record)
        return 1 if is_first else 2
    used = {
        node.node_class.fields[key] for node in source.walk() for key in (*node.values, *node.parts)
    }
    if "category" in source.parts or record.kind in ("folder", "weightingset"):
        return 1
    # Early files of schema 2 still have a few keys of schema 1, so its own signs come first.
    is_flagged = record.kind != "model" and any(re.match("is[A-Z]", field.name) for field in used)
    if is_flagged or "categoryText" in source.values:
        return 2
    return 1 if any(field.label.endswith("(schema 1)") for field in used) else None


def _attachments(run: Run) -> Iterator[tuple[str, Document]]:
    """Yield the files in the input folders and zips that are no data sets, each with its name.

    They are in no graph, so a store has none.
    """
    assert FORMAT.attachments
    for source in run.inputs:
        for file in find_documents(source, None, False):
            is_zip = file.is_named and read_bytes(file, 2) == b"PK"
            for document in archive_members(file) if is_zip else [file]:
                if match := FORMAT.attachments.search(document.name):
                    yield match[0].replace("\\", "/"), document
