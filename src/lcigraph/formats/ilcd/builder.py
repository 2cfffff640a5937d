"""Build a new ILCD data set that its schema accepts, however long its texts or odd its numbers.

The `from_*` modules decide what goes into which field. `IlcdBuilder` puts it into a record's source
layer, which `writer.py` then writes as XML.

The *package* holds all data sets of the export, in a form that belongs to no format. A *part* is a
node below the record's root, and a `key` is a field's name in the ILCD field table. An *extension*
is XML in another namespace, for what ILCD has no field for. `summary` counts what was lost, changed
or put into extensions, for the export's report.
"""

import math
import re
from collections.abc import Sequence

from lxml import etree

from lcigraph.export.neutral.data_sets import INPUT, OUTPUT, DataSet
from lcigraph.export.neutral.entries import CommentLine, best, comment, joined
from lcigraph.export.neutral.package import Package, terms_of_access
from lcigraph.export.neutral.summary import EXTENDED, LOST
from lcigraph.export.xml import without_forbidden_characters
from lcigraph.formats.ilcd.exchange import OPENLCA
from lcigraph.lift.context import Context
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import Texts
from lcigraph.model.namespaces import LCI
from lcigraph.model.spelling import shortest
from lcigraph.model.table_text import rows_in
from lcigraph.model.tree import Node
from lcigraph.model.vocabulary import vocabulary
from lcigraph.read.documents import Document
from lcigraph.read.xml import XML_LANG, Element
from lcigraph.rows import uncertainty as shapes

DIRECTIONS = {INPUT: "Input", OUTPUT: "Output"}
DISTRIBUTIONS = {
    shapes.LOG_NORMAL: "log-normal",
    shapes.NORMAL: "normal",
    shapes.TRIANGULAR: "triangular",
    shapes.UNIFORM: "uniform",
}
EXCHANGE_NUMBERS = range(1_000_000)
# A line of the export's report, about what openLCA will misread.
NO_UNIT_ID = "providers and avoided products whose unit has no id, for which use --to olca"
_KINDS = {row["kind"]: row for row in rows_in("ilcd.kinds")}
_VERSION = re.compile(r"0*([0-9]{1,2})(?:\.0*([0-9]{1,2})(?:\.0*([0-9]{1,3}))?)?((?:\..*)?)")


def percentage(number: float) -> str:
    """Return a percentage in the five digits that ILCD has for it. Empty if that is too few."""
    for decimals in (3, 2, 1, 0):
        text = f"{abs(number):.{decimals}f}"
        if len(text.replace(".", "")) <= 5 and math.isfinite(number):
            sign = "-" if number < 0 else ""
            return sign + (text.rstrip("0").rstrip(".") if decimals else text)
    return ""


class IlcdBuilder:
    """Builds the ILCD record of one data set. `notes` collects the lines for its comment."""

    def __init__(self, data_set: DataSet, package: Package, context: Context) -> None:
        self.data_set, self.package, self.summary = data_set, package, package.summary
        self.record = Record(context, Document(data_set.id, "", data_set.id))
        records = vocabulary("ilcd").records
        self.root = Node(
            next(record_class for record_class in records if record_class.kind == data_set.kind)
        )
        self.record.source = self.root
        self.notes = list(data_set.notes)
        self.set(self.root, formatVersion="1.1", uuid=data_set.id, dataSetVersion=self._version())

    def _version(self) -> str:
        """Return the version as NN.NN.NNN. One that does not fit is noted for the comment."""
        stated = self.data_set.version
        match = _VERSION.fullmatch(stated)
        if stated and not (match and not match[4].strip(".0")):
            self.notes.append(CommentLine.of("Version in the source", stated))
        major, minor, revision = match.groups("")[:3] if match else ("1", "", "")
        return f"{major:0>2}.{minor:0>2}.{revision:0>3}"

    def set(self, node: Node, **values: str | float | Texts | None) -> None:
        """Fill fields of a node, by their keys.

        A text that is too long for its field is cut there, and stands whole in an extension.
        """
        for key, value in values.items():
            if isinstance(value, float) and not math.isfinite(value):
                self.summary[LOST, "numbers too large to write"] += 1
                continue
            if isinstance(value, str | float | int):
                value = [(value if isinstance(value, str) else shortest(value), "")]
            field = node.node_class.fields[key]
            assert field.datatype
            longest = int(field.datatype.limits.get("length", 0))
            for text, language in _one_per_language(value or (), field.is_multilingual):
                if 0 < longest < len(text):
                    self.summary[EXTENDED, f"{field.label}, where it is too long"] += 1
                    holder = node if "other" in node.node_class.by_path else self.root
                    self.extend(holder, "fullText", [(text, language)], of=field.name.lstrip("@"))
                    text = text[: longest - 1] + "…"
                self.record.add(node, key, text, language)

    def extend(self, node: Node, name: str, texts: Texts, **attributes: str) -> None:
        """Add an extension element in the lci namespace for each of the texts."""
        for text, language in texts:
            element = etree.Element(f"{{{LCI}}}{name}", attributes)
            element.text = without_forbidden_characters(text)
            if language:
                element.set(XML_LANG, language)
            self.extend_by(node, element)

    def extend_by(self, node: Node, element: Element) -> None:
        """Put an element into a part's place for extensions."""
        xml = etree.tostring(element, encoding="unicode")
        self.record.remark("extension", node, "other", xml=xml)

    def mark(self, node: Node, tag: str, text: str) -> None:
        """Give a part an attribute of another namespace."""
        self.record.remark("extension", node, "", attribute=tag, text=text)

    def mark_for_openlca(self, node: Node, name: str, text: str) -> None:
        """Add one of the attributes in which openLCA keeps what ILCD has no field for."""
        if text:
            self.summary[EXTENDED, f"openLCA's attribute {name}"] += 1
            self.mark(node, OPENLCA + name, text)

    def part(self, node: Node, key: str, **values: str | float | Texts | None) -> Node:
        """Add a part to a node, fill its fields and return it."""
        part = node.add_part(node.node_class.fields[key])
        self.set(part, **values)
        return part

    def refer(
        self, node: Node, key: str, kind: str, target: str, names: Texts, has_file: bool = True
    ) -> None:
        """Add a reference to the data set of that kind whose id is `target`."""
        row = _KINDS[kind]
        uri = f"../{row['folder']}/{target}.xml" if target and has_file else ""
        reference = self.part(node, key, referenceType=row["reference"], refObjectId=target)
        self.set(reference, uri=uri, shortDescription=names)

    def link(self, node: Node, key: str, target: DataSet) -> None:
        """Add a reference to a data set of the package, with its name unless that is restricted."""
        self.refer(node, key, target.kind, target.id, target.names_for(self.data_set))

    def cite(self, node: Node, key: str, citations: Sequence[Texts]) -> None:
        """Add references to the sources or contacts that these texts stand for."""
        kind = node.node_class.fields[key].target
        targets = {
            self.package.cited(kind, citation, self.data_set): citation
            for citation in citations
            if citation
        }
        for target, texts in targets.items():
            self.refer(node, key, kind, target.id, texts if target.names_for(self.data_set) else ())

    def classify(self, path: Sequence[str], key: str = "classification", system: str = "") -> None:
        """Add a category path as a classification, or as an elementary flow's categories."""
        if len(path) > 10:  # the deepest level is 9
            path = [*path[:9], " / ".join(path[9:])]
        if path:
            part = self.part(self.root, key, name=system)
            for level, name in enumerate(path):
                step = "class" if key == "classification" else "category"
                self.part(part, step, level=level, className=name)

    def finish(self, key: str, own: Texts = ()) -> Record:
        """Write the comment and the terms of access, and return the record.

        `key` is the field for comments, and `own` the data set's own comment.
        """
        self.set(self.root, **{key: comment(own, self.notes, self.summary)})
        terms = terms_of_access(self.data_set)
        if "accessRestrictions" in self.root.node_class.fields:
            self.set(self.root, accessRestrictions=terms)
        elif terms:
            self.summary[EXTENDED, "Access restrictions"] += 1
            self.extend(self.root, "accessRestrictions", terms)
        return self.record


def _one_per_language(texts: Texts, is_multilingual: bool) -> Texts:
    """Join texts into one for each language, as ILCD demands. No language counts as English."""
    if not is_multilingual:
        return [(best(texts), "")] if texts else ()
    by_language: dict[str, list[Texts]] = {}
    for text, language in texts:
        by_language.setdefault(language or "en", []).append(((text, ""),))
    return [(best(joined(dict.fromkeys(pieces), " ")), tag) for tag, pieces in by_language.items()]
