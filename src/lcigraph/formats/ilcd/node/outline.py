"""Read which data set an ILCD file is and what it refers to, without lifting it."""

import re
from functools import cache, lru_cache
from typing import IO, NamedTuple
from urllib.parse import unquote

from lxml import etree

from lcigraph.formats.ilcd.references import EXTERNAL_FILE, KIND_OF_REFERENCE, PRECEDING, kind_named
from lcigraph.model.fields import Field
from lcigraph.model.table_text import rows_in
from lcigraph.model.vocabulary import vocabulary
from lcigraph.read.xml import Element, local_name

# A node's addresses have the names of ILCD's folders.
FOLDERS = {row["kind"]: row["folder"] for row in rows_in("ilcd.kinds")}
UUID = re.compile("[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}")
_KIND_OF_ROOT = {row["root"]: row["kind"] for row in rows_in("ilcd.kinds")}
_NO_VERSION = "00.00.000"  # what a node makes of a version that is not stated
_VERSION = re.compile(r"([0-9]{1,2})(?:\.([0-9]{1,2})(?:\.([0-9]{1,3}))?)?")
_WEB_ADDRESS = re.compile(r"(?i)(?!file:)[a-z][a-z0-9+.-]+:|//|www\.")


class Reference(NamedTuple):
    """A data set on a node. Without a version it is the newest."""

    kind: str
    id: str  # in lower case, if it is a UUID
    version: str = ""  # as 01.02.003, so that versions sort as texts


class Outline(NamedTuple):
    """What a pull needs to know of a data set."""

    own: Reference  # the data set's own kind, id and version
    references: tuple[Reference, ...]
    files: tuple[str, ...]  # the names of a source's digital files


class NoDataSet(ValueError):
    """A file is well-formed XML, but no ILCD data set."""

    def __init__(self, root: str) -> None:
        super().__init__(f"<{local_name(root)}>, which is no ILCD data set")
        self.root = root


@lru_cache(maxsize=4096)  # so that the many references to one data set are one object
def reference_to(kind: str, stated_id: str, stated_version: str) -> Reference:
    """Make a reference with id and version in one spelling. A malformed version counts as none."""
    stated_id, version = stated_id.strip(), ""
    if match := _VERSION.fullmatch(stated_version.strip()):
        version = "{:02}.{:02}.{:03}".format(*(int(number or 0) for number in match.groups()))
    return Reference(kind, stated_id.lower() if UUID.fullmatch(stated_id) else stated_id, version)


def file_name(path: str) -> str:
    """Return the last segment of a path, with either kind of slash."""
    return re.split(r"[/\\]", path)[-1]


def read_outline(file: IO[bytes]) -> Outline:
    """Read a data set's identity, references and digital files in one streaming pass.

    Unless the file is a whole data set, raises a ValueError that says what it is instead.
    """
    stated: dict[str, str] = {}
    references: dict[Reference | None, None] = {}
    files: dict[str, None] = {}
    try:
        for _, element in etree.iterparse(file, resolve_entities=False, remove_comments=True):
            name = local_name(element.tag)
            if name in ("UUID", "dataSetVersion"):
                stated.setdefault(name, element.text or "")
            elif name == "referenceToDigitalFile":
                uri = element.get("uri", "").strip()
                if uri and not _WEB_ADDRESS.match(uri):
                    files[file_name(unquote(uri))] = None
            elif name != PRECEDING and (name.startswith("reference") or element.get("refObjectId")):
                references[_reference(element, name)] = None
            # A method may have hundreds of megabytes, so no tree is kept.
            parent = element.getparent()
            if parent is not None and element.getprevious() is not None:
                del parent[0]
    except etree.XMLSyntaxError as error:
        raise ValueError(f"XML that is broken off or not well-formed: {error.msg}") from error
    if name not in _KIND_OF_ROOT:
        raise NoDataSet(str(element.tag))
    own = reference_to(
        _KIND_OF_ROOT[name], stated.get("UUID", ""), stated.get("dataSetVersion", "")
    )
    if not UUID.fullmatch(own.id):
        raise ValueError("a data set that has no UUID")
    own = own._replace(version=own.version or _NO_VERSION)
    return Outline(
        own, tuple(filter(None, references)), tuple(files) if own.kind == "source" else ()
    )


def _reference(element: Element, name: str) -> Reference | None:
    stated_type, uri = element.get("type", "").strip(), element.get("uri", "")
    stated_id = element.get("refObjectId", "").strip() or "".join(UUID.findall(uri)[-1:])
    if not stated_id or stated_type == EXTERNAL_FILE:
        return None
    field, steps = _reference_fields().get(name), re.split(r"[/\\]", uri)
    kind = kind_named(field, stated_type) if field else KIND_OF_REFERENCE.get(stated_type)
    if kind not in FOLDERS:
        kind = next((kind for kind, folder in FOLDERS.items() if folder in steps), "")
    version = element.get("version", "")
    return reference_to(kind, stated_id, "" if version == _NO_VERSION else version)


@cache
def _reference_fields() -> dict[str, Field]:
    """Return the reference fields by XML name, except names whose target depends on the place."""
    fields = [field for table in ("ilcd", "epd") for field in vocabulary(table).fields]
    references = [field for field in fields if field.part and field.part.name == "Reference"]
    by_name = {field.name: field for field in references}
    unclear = {f.name for f in references if f.row["values"] != by_name[f.name].row["values"]}
    return {name: field for name, field in by_name.items() if name not in unclear}
