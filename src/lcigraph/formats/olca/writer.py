"""An openLCA package. What came from one goes back as the same JSON data.

A package has one schema. So data sets of schema 1 are converted where they meet any others.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from lcigraph.calculating.chain.links_file import Choice
from lcigraph.export.json import write_json
from lcigraph.export.neutral.gathering import Native, finish, gather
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

_KINDS = {FOLDERS[one.tag]: one.kind for one in vocabulary("olca").records}
# openLCA reads the first, and without it takes a package for schema 1. Its Python library writes
# the second.
_MARKERS = {"openlca.json": b'{"schemaVersion": 2}', "olca-schema.json": b'{"version": 2}'}


def export(run: Run, target: OutputTarget, choices: Sequence[Choice] = ()) -> Exported:
    """`choices` are the suppliers that a person has chosen."""
    counts: Counter[str] = Counter()
    gathered = gather(run, with_restrictions_of_processes, _native, choices)
    new = OlcaBuilder(Package(gathered, "olca")) if gathered.is_changed() else None
    for item in gathered.items:
        if item.native:
            content = item.native.read()
            if new and (relinks := new.package.chains.relinks(item)):
                content = relinked(new, content, relinks, item.read())
            if new and (added := new.package.added_factors(item, run.context)):
                content = with_factors(new, content, added)
            target.add(*item.name, ".json", content)
            counts[item.kind] += 1
    if new and gathered.has_new_data_sets():
        there = {name.casefold() for name in target.names}
        for path, text in files(new):
            if path not in there:  # as a location may be
                target.write(path, text.encode(errors="replace"))
                if kind := _KINDS.get(path.partition("/")[0]):  # else it is an attachment
                    counts[kind] += 1
        for name in sorted(_MARKERS.keys() - there):
            target.write(name, _MARKERS[name])
    for name, document in _attachments(run):
        if name not in target.names:
            target.write(name, read_bytes(document))
    return finish(target, counts, gathered.summary)


def _native(record: Record) -> Native | None:
    source = record.source
    if not (source and source.node_class.vocabulary == "olca"):
        return None
    name = FOLDERS[source.node_class.tag], source.text("id") or record.identifier
    schema = _schema_of(record, source)
    return Native(write_json(record).encode(), name, schema == 1, schema == 2)


def _schema_of(record: Record, source: Node) -> int | None:
    """None for a data set that is the same in both."""
    if record.kind == "list":
        is_first = record.identifier == "context" or '"version": 1' in write_json(record)
        return 1 if is_first else 2
    used = {
        node.node_class.fields[key] for node in source.walk() for key in (*node.values, *node.parts)
    }
    if "category" in source.parts or record.kind in ("folder", "weightingset"):
        return 1
    # Early files of schema 2 still have a few keys of schema 1, so its own signs come first.
    is_flagged = record.kind != "model" and any(re.match("is[A-Z]", one.name) for one in used)
    if is_flagged or "categoryText" in source.values:
        return 2
    return 1 if any(one.label.endswith("(schema 1)") for one in used) else None


def _attachments(run: Run) -> Iterator[tuple[str, Document]]:
    """Those of the input folders and zips. They are in no graph, so a store has none."""
    assert FORMAT.attachments
    for source in run.inputs:
        for found in find_documents(source, None, False):
            is_zip = found.is_named and read_bytes(found, 2) == b"PK"
            for document in archive_members(found) if is_zip else [found]:
                if match := FORMAT.attachments.search(document.name):
                    yield match[0].replace("\\", "/"), document
