"""How a site describes itself: DCAT-AP 3 and VoID in RDF, and schema.org markup in its pages.

A *collection* is one database of the site. Its *dump* is its download as gzipped N-Quads, in one or
more files. A file that is a `piece` was cut from a larger gzip file, and so gets no media type.
"""

import re
from collections.abc import Iterator
from typing import Any

from lcigraph.lift.record import Record
from lcigraph.model.iris import KINDS, segment
from lcigraph.model.namespaces import HOME, STANDARD, XSD, vocabulary_names
from lcigraph.model.ntriples import TYPE, integer, literal
from lcigraph.web import wording
from lcigraph.web.index.reading import IndexedRecord
from lcigraph.web.site_data import Dump, Site
from lcigraph.wording import counted

PREFIXES = {
    "dcat": "http://www.w3.org/ns/dcat#",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "spdx": "http://spdx.org/rdf/terms#",
    "void": "http://rdfs.org/ns/void#",
}
_MEDIA_TYPES = "https://www.iana.org/assignments/media-types/"
_RANGES = {
    "dcat:compressFormat": "dcterms:MediaType",
    "dcat:landingPage": "foaf:Document",
    "dcat:mediaType": "dcterms:MediaType",
    "dcterms:conformsTo": "dcterms:Standard",
    "dcterms:license": "dcterms:LicenseDocument",
    "dcterms:rights": "dcterms:RightsStatement",
    "foaf:homepage": "foaf:Document",
    "spdx:algorithm": "spdx:ChecksumAlgorithm",
}
_LONGEST_DESCRIPTION = 1000

Markup = dict[str, Any]


def _term(name: str) -> str:
    prefix, _, local_name = name.partition(":")
    return f"<{(STANDARD | PREFIXES)[prefix]}{local_name}>"


def _triples(subject: str, *pairs: tuple[str, str]) -> str:
    """Return N-Triples about a subject from (property, object) pairs, skipping empty objects."""
    return "".join(
        f"<{subject}> {TYPE if name == 'a' else _term(name)} {term} .\n"
        for name, term in pairs
        if term
    )


def _terms_of_use(site: Site) -> list[tuple[str, str]]:
    about = site.about
    return [
        ("dcterms:license", about.licence and f"<{about.licence}>"),
        ("dcterms:publisher", about.publisher and f"<{site.base}#publisher>"),
    ]


def _publisher(site: Site) -> str:
    name = site.about.publisher
    pairs = ("a", _term("foaf:Agent")), ("foaf:name", literal(name))
    return name and _triples(f"{site.base}#publisher", *pairs)


def _with_classes(statements: str) -> str:
    """Add the class of each object whose property is in `_RANGES`.

    DCAT-AP's shapes do no reasoning, so these classes have to be stated.
    """
    classes = {
        _triples(target, ("a", _term(kind)))
        for name, kind in _RANGES.items()
        for target in re.findall(rf"(?m)^\S+ {re.escape(_term(name))} <(\S+)> \.$", statements)
    }
    return statements + "".join(sorted(classes))


def site_statements(site: Site) -> str:
    """Return N-Triples that describe the site as a DCAT catalog, with all its collections."""
    graphs = [f"<{site.base}{path}>" for path in site.collections]
    endpoint = "" if site.is_static else f"<{site.base}sparql>"
    catalog = _triples(
        site.base,
        ("a", _term("dcat:Catalog")),
        ("dcterms:title", literal(site.title)),
        ("dcterms:description", literal(_site_description(site), "en")),
        ("foaf:homepage", f"<{site.base}>"),
        *_terms_of_use(site),
        *(("dcat:dataset", graph) for graph in graphs),
        ("dcat:service", endpoint),
    )
    service = endpoint and _triples(
        endpoint[1:-1],
        ("a", _term("dcat:DataService")),
        ("dcterms:title", literal("SPARQL endpoint", "en")),
        ("dcterms:conformsTo", "<https://www.w3.org/TR/sparql11-protocol/>"),
        ("dcat:endpointURL", endpoint),
        *(("dcat:servesDataset", graph) for graph in graphs),
    )
    collections = (text for name in site.collections.values() for text in _collection(site, name))
    return _with_classes("".join((catalog, service, _publisher(site), *collections)))


def collection_statements(site: Site, name: str) -> str:
    """Return N-Triples that describe one collection as a DCAT and VoID dataset."""
    return _with_classes("".join(_collection(site, name)) + _publisher(site))


def _collection(site: Site, name: str) -> Iterator[str]:
    iri, counts = site.base + segment(name), site.counts[name]
    dumps = site.dumps.get(name, [])
    numbered = {"" if len(dumps) == 1 else f"-{n}": dump for n, dump in enumerate(dumps, 1)}
    example = site.index.value(
        "SELECT path FROM records WHERE collection = ? AND is_present ORDER BY id", name
    )
    licences = site.index.rows("SELECT term FROM licences WHERE collection = ?", name)
    yield site.statements_about(segment(name))
    yield _triples(
        iri,
        ("a", _term("dcat:Dataset")),
        ("a", _term("void:Dataset")),
        ("dcterms:title", literal(name)),
        ("dcterms:description", literal(_description(site, name), "en")),
        *_terms_of_use(site),
        *(("dcterms:rights", f"<{term}>") for (term,) in licences if term.startswith(HOME)),
        ("dcat:landingPage", f"<{iri}>"),
        *(("dcat:distribution", f"<{iri}#dump{part}>") for part in numbered),
        ("void:uriSpace", literal(iri + "/")),
        ("void:entities", integer(sum(counts.values()))),
        ("void:triples", integer(sum(dump.statements for dump in dumps)) if dumps else ""),
        *(("void:dataDump", f"<{site.base}{dump.path}>") for dump in dumps),
        ("void:sparqlEndpoint", "" if site.is_static else f"<{site.base}sparql>"),
        ("void:exampleResource", example and f"<{site.base}{example}>"),
        *(("void:vocabulary", f"<{HOME}{table}>") for table in vocabulary_names()),
        *(("void:classPartition", f"<{iri}#{kind}>") for kind in sorted(counts)),
    )
    for kind, count in sorted(counts.items()):
        pairs = ("void:class", f"<{KINDS[kind]}>"), ("void:entities", integer(count))
        yield _triples(f"{iri}#{kind}", *pairs)
    yield from (_distribution(site, iri, part, dump) for part, dump in numbered.items())


def _distribution(site: Site, collection: str, part: str, dump: Dump) -> str:
    return _triples(
        f"{collection}#dump{part}",
        ("a", _term("dcat:Distribution")),
        ("dcat:accessURL", f"<{site.base}{dump.path}>"),
        ("dcat:downloadURL", f"<{site.base}{dump.path}>"),
        ("dcat:mediaType", "" if dump.piece else f"<{_MEDIA_TYPES}application/n-quads>"),
        ("dcat:compressFormat", "" if dump.piece else f"<{_MEDIA_TYPES}application/gzip>"),
        ("dcat:byteSize", integer(dump.size, "nonNegativeInteger")),
        ("spdx:checksum", f"<{collection}#checksum{part}>"),
        _terms_of_use(site)[0],
    ) + _triples(
        f"{collection}#checksum{part}",
        ("a", _term("spdx:Checksum")),
        ("spdx:algorithm", _term("spdx:checksumAlgorithm_sha256")),
        ("spdx:checksumValue", literal(dump.sha256, datatype=XSD + "hexBinary")),
    )


def _site_description(site: Site) -> str:
    collections = counted(len(site.collections), "collection")
    return f"Life cycle inventory data as ISO/TS 14048 linked data, in {collections}."


def _description(site: Site, name: str) -> str:
    counts = site.counts[name]
    kinds = (f"{wording.kinds(kind)}: {counts[kind]:,}." for kind in KINDS if counts.get(kind))
    return " ".join((f"The life cycle inventory data of {name}, as linked data.", *kinds))


def _markup(site: Site, kind: str, path: str, **properties: object) -> Markup:
    """Return a schema.org object of that type, without its empty properties."""
    publisher = site.about.publisher and {"@type": "Organization", "name": site.about.publisher}
    properties |= {"url": site.base + path, "license": site.about.licence, "publisher": publisher}
    head = {"@context": "https://schema.org/", "@type": kind, "@id": site.base + path}
    return head | {name: value for name, value in properties.items() if value}


def _download(address: str, media_type: str) -> Markup:
    return {"@type": "DataDownload", "contentUrl": address, "encodingFormat": media_type}


def site_markup(site: Site) -> Markup:
    """Return the schema.org JSON-LD for the home page."""
    collections = [collection_markup(site, name) for name in site.collections.values()]
    description = _site_description(site)
    return _markup(
        site, "DataCatalog", "", name=site.title, description=description, dataset=collections
    )


def collection_markup(site: Site, name: str) -> Markup:
    """Return the schema.org JSON-LD for a collection's page."""
    dumps = site.dumps.get(name, [])
    downloads = [_download(site.base + dump.path, "application/gzip") for dump in dumps]
    description = _description(site, name)
    return _markup(
        site, "Dataset", segment(name), name=name, description=description, distribution=downloads
    )


def process_markup(site: Site, entry: IndexedRecord, record: Record) -> Markup:
    """Return the schema.org JSON-LD for a process's page."""
    path = "process/processDescription/technology/technicalContentAndFunctionality"
    technology = record.iso.text(path) if record.iso else ""
    description = f"Life cycle inventory of the process {entry.name}. {technology}".strip()
    syntaxes = {name: wording.SYNTAXES[name].media_type for name in site.addresses.syntaxes}
    return _markup(
        site,
        "Dataset",
        entry.path,
        name=entry.name,
        alternateName=[text for text, _ in entry.other_names],
        description=description[:_LONGEST_DESCRIPTION],
        identifier=entry.identifier,
        version=entry.version,
        spatialCoverage=entry.location,
        temporalCoverage=entry.year,
        isPartOf=site.base + segment(entry.collection),
        distribution=[
            _download(site.base + site.addresses.data(entry.path, name), media_type)
            for name, media_type in syntaxes.items()
        ],
    )
