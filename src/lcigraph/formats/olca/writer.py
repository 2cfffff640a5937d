"""Records back to an openLCA package, as the same JSON data."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lcigraph.export.json import write_json
from lcigraph.export.target import Exported, Target
from lcigraph.formats.olca import FORMAT
from lcigraph.lift.context import Context
from lcigraph.lift.record import Record
from lcigraph.read.documents import Document, archive_members, find_documents, read_bytes
from lcigraph.run import Run

FOLDERS = {
    "Actor": "actors",
    "Category": "categories",
    "Currency": "currencies",
    "Epd": "epds",
    "DQSystem": "dq_systems",
    "Flow": "flows",
    "FlowMap": "flow_mappings",
    "NwSet": "nw_sets",
    "FlowProperty": "flow_properties",
    "ImpactCategory": "lcia_categories",
    "package": "",
    "ImpactMethod": "lcia_methods",
    "Location": "locations",
    "Parameter": "parameters",
    "Process": "processes",
    "ProductSystem": "product_systems",
    "Project": "projects",
    "Result": "results",
    "SocialIndicator": "social_indicators",
    "Source": "sources",
    "UnitGroup": "unit_groups",
}


class _File(NamedTuple):
    kind: str
    folder: str
    stem: str
    content: bytes


def export(run: Run, target: Target) -> Exported:
    counts: Counter[str] = Counter()
    for files in run.map(_write_group):
        for file in files:
            target.add(file.folder, file.stem, ".json", file.content)
            counts[file.kind] += 1
    for name, document in _attachments(run):
        if name not in target.names:
            target.write(name, read_bytes(document))
    return Exported(counts)


def _write_group(records: Iterable[Record], context: Context) -> list[_File]:
    return [
        _File(
            record.kind,
            FOLDERS[record.source.node_class.tag],
            record.source.text("id") or record.identifier,
            write_json(record).encode(),
        )
        for record in records
        if record.source and record.source.node_class.vocabulary == "olca"
    ]


def _attachments(run: Run) -> Iterator[tuple[str, Document]]:
    """Those of the input folders and zips. They are in no graph, so a store has none."""
    assert FORMAT.attachments
    for source in run.inputs:
        for found in find_documents(source, None, False):
            is_zip = found.is_named and read_bytes(found, 2) == b"PK"
            for document in archive_members(found) if is_zip else [found]:
                if match := FORMAT.attachments.search(document.name):
                    yield match[0].replace("\\", "/").lstrip("/"), document
