"""The EcoSpold 1 format: process, impact and elementary data sets, often thousands in a file.

Start at `_read` here, which makes a record of each data set. `process.py` and `exchange.py` map a
process to ISO/TS 14048, and `describe.py` describes flows and impact categories.
"""

from collections.abc import Iterator

from lcigraph.formats.ecospold.access import access
from lcigraph.formats.ecospold.container import check_choice, lift_data_set, reader, split_data_sets
from lcigraph.formats.ecospold1.allocation import allocation
from lcigraph.formats.ecospold1.describe import describe
from lcigraph.formats.ecospold1.exchange import names
from lcigraph.formats.ecospold1.identity import identify
from lcigraph.formats.ecospold1.process import PROCESS, class_path
from lcigraph.lift.context import Context
from lcigraph.lift.enrich.categories import link_category
from lcigraph.lift.format import Format
from lcigraph.lift.record import Record
from lcigraph.model.fields import NodeClass
from lcigraph.model.spelling import read_cas
from lcigraph.model.tree import Node
from lcigraph.model.vocabulary import vocabulary
from lcigraph.read.documents import Document
from lcigraph.read.long_lists import LongList
from lcigraph.read.xml import Element, namespace_of

DATA_SETS = frozenset(["dataset"])
_PROCESS_NAMESPACE = "http://www.EcoInvent.org/EcoSpold01"
_CLASS_OF_NAMESPACE = {
    f"{_PROCESS_NAMESPACE}Impact": "ImpactDataSet",
    f"{_PROCESS_NAMESPACE}Elementary": "ElementaryDataSet",
}
_CLASS_OF_TYPE = {"3": "ElementaryDataSet", "4": "ImpactDataSet"}
NAMESPACES = (_PROCESS_NAMESPACE, *_CLASS_OF_NAMESPACE)
_GROUPS = ("inputGroup", "outputGroup")


def class_of(data_set: Element) -> NodeClass:
    """Return the class of a data set, by its namespace or else by its stated type.

    Flows and impact categories may be written in the namespace for processes.
    """
    information = data_set.find("{*}metaInformation/{*}processInformation/{*}dataSetInformation")
    stated_type = "" if information is None else information.get("type", "").strip()
    name = _CLASS_OF_NAMESPACE.get(namespace_of(data_set.tag)) or _CLASS_OF_TYPE.get(stated_type)
    return vocabulary("ecospold1").classes[name or "ProcessDataSet"]


def _read(root: Element, document: Document, context: Context) -> Iterator[Record]:
    roots = split_data_sets(root, DATA_SETS, document)
    if len(roots) > 1:
        document = document._replace(has_many=True)
    for own_root, data_set in roots:
        record = Record(context, document)
        source = lift_data_set(record, own_root, class_of(data_set), NAMESPACES)
        _check_choices(record, source)
        identify(record, source)
        record.name(record.core, names(source, source))
        if path := class_path(source):
            link_category(record, "ecospold1", path)
        if record.kind == "process":
            PROCESS.apply(record)
        elif record.kind == "method" and (cas := read_cas(source.text("casNumber"))):
            record.add(record.core, "cas", record.iris.substance(cas))
        yield record


def _long_lists() -> dict[str, LongList]:
    """The exchanges of a process and the factors of a method, by the tag of the file's root."""
    prefixes = f"{{{_PROCESS_NAMESPACE}}}", f"{{{_PROCESS_NAMESPACE}Impact}}"
    return {
        f"{prefix}ecoSpold": LongList(f"{prefix}flowData", f"{prefix}exchange", is_wrapped=True)
        for prefix in prefixes
    }


def _check_choices(record: Record, source: Node) -> None:
    check_choice(record, [*source.nodes("exchange"), *source.nodes("factor")], _GROUPS, False)
    if "dataValidForEntirePeriod" in source.values:  # else the whole period is missing
        check_choice(record, [source], ("startYear", "startYearMonth", "startDate"))
        check_choice(record, [source], ("endYear", "endYearMonth", "endDate"))


FORMAT = Format(
    name="ecospold1",
    readers=[reader(_read, DATA_SETS, NAMESPACES, _long_lists)],
    mappings=(PROCESS,),
    describe=describe,
    allocation=allocation,
    calculated=("allocation",),
    synonyms=("synonym", "localName"),
    access=access,
    incidental=(
        *("*/generator", "*/*[tT]imestamp", "*/version", "*/internalVersion"),
        *("*Allocation/referenceTo*", "*Allocation/fraction", "*Allocation/allocationMethod"),
    ),
)
