"""Split an EcoSpold file into its data sets, and lift each as if it had a file to itself.

Both versions have an `ecoSpold` root element, which can hold any number of data sets.
"""

from collections.abc import Callable, Iterable, Sequence

from lcigraph.errors import InputError
from lcigraph.lift.context import Context
from lcigraph.lift.format import XmlReader
from lcigraph.lift.lifters.from_xml import lift_element
from lcigraph.lift.record import Note, Record
from lcigraph.model.fields import NodeClass
from lcigraph.model.tree import Node
from lcigraph.read.documents import Document
from lcigraph.read.long_lists import LongList, left_out_of
from lcigraph.read.xml import Element, local_name, namespace_of

ROOT = "ecoSpold"
_DATA_SETS_OF_ANY_VERSION = ("dataset", "activityDataset", "childActivityDataset")


def has_data_sets(root: Element, names: frozenset[str], namespaces: Sequence[str]) -> bool:
    """Return whether this is an EcoSpold root whose data sets have one of these `names`.

    The name of the first data set tells the version. Only a root without data sets is judged by its
    namespace.
    """
    if local_name(root.tag) != ROOT:
        return False
    child_names = (local_name(child.tag) for child in root)
    first = next((name for name in child_names if name.lower().endswith("dataset")), None)
    if first is None:
        return namespace_of(root.tag) in namespaces
    if first in _DATA_SETS_OF_ANY_VERSION:
        return first in names
    return any(local_name(child.tag) in names for child in root)


def reader(
    read: Callable[[Element, Document, Context], Iterable[Record]],
    names: frozenset[str],
    namespaces: Sequence[str],
    long_lists: Callable[[], dict[str, LongList]] = dict,
) -> XmlReader:
    """Return the XML reader for the EcoSpold version whose data sets have these `names`."""
    return XmlReader(
        lambda root: has_data_sets(root, names, namespaces),
        read,
        {ROOT: "process"},
        data_set_names=names,
        long_lists=long_lists,
    )


def split_data_sets(
    root: Element, names: frozenset[str], document: Document
) -> list[tuple[Element, Element]]:
    """Move each data set into its own copy of the root, and return the (root, data set) pairs.

    Any other child of the root goes with the data set before it, or else with the first.
    """
    roots: list[tuple[Element, Element]] = []
    current = _empty_copy(root)
    current.text = root.text
    for child in list(root):
        if local_name(child.tag) in names:
            current = _empty_copy(root) if roots else current
            roots.append((current, child))
        current.append(child)
    if not roots:
        cause = f"<{ROOT}> holds no <{min(names)}>, and so no data set"
        raise InputError(document.name, cause, root.sourceline)
    return roots


def _empty_copy(root: Element) -> Element:
    copy = root.makeelement(root.tag, dict(root.items()), root.nsmap)
    # libxml2 keeps a line number in 16 bits.
    copy.sourceline = min(root.sourceline or 1, 65534)  # type: ignore[misc]
    return copy


def lift_data_set(
    record: Record, root: Element, node_class: NodeClass, namespaces: Sequence[str]
) -> Node:
    """Make the record's source layer from a root with one data set, and return it.

    A file in the wrong namespace is read all the same. Unless that is one of `namespaces`, the
    record gets a note for `validate`.
    """
    written, expected = namespace_of(root.tag), namespace_of(node_class.tag)

    def in_expected_namespace(top: Element) -> Element:
        for element in list(top.iter(f"{{{written}}}*")) if written != expected else ():
            element.tag = f"{{{expected}}}{local_name(element.tag)}"
        return top

    if left_out := left_out_of(root):
        left_out = left_out._replace(items=map(in_expected_namespace, left_out.items))
    in_expected_namespace(root)
    record.source = source = lift_element(record, root, node_class, left_out=left_out)
    if written not in namespaces:
        message = f"{ROOT} belongs in the namespace {expected}. It is read all the same."
        record.note(Note(f"{node_class.vocabulary}/namespace", source, "", message, root, written))
    return source


def check_choice(
    record: Record, nodes: Sequence[Node], keys: Sequence[str], required: bool = True
) -> None:
    """Note each node that has several of these fields, or none although one is required.

    This stands in for the schema's `xs:choice`, which a field table cannot express.
    """
    for node in nodes:
        present = [key for key in keys if key in node.values or key in node.parts]
        fields, table = node.node_class.fields, node.node_class.vocabulary
        if len(present) > 1:
            last = present[-1]
            origin = (node.values.get(last) or node.parts[last])[0].origin
            message = f"Only one of {_field_names(node, present, 'and')} is allowed here."
            record.note(Note(f"{table}/repeated", node, fields[last].path, message, origin))
        elif required and not present:
            message = f"One of {_field_names(node, keys, 'or')} is needed here."
            path = fields[keys[0]].path
            record.note(Note(f"{table}/incomplete", node, path, message, node.origin))


def _field_names(node: Node, keys: Sequence[str], conjunction: str) -> str:
    *others, last = (node.node_class.fields[key].name for key in keys)
    return f"{', '.join(others)} {conjunction} {last}"
