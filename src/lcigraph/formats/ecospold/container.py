"""An `ecoSpold` element holds many data sets. Each is lifted as if it had a file to itself."""

from collections.abc import Callable, Iterable, Sequence

from lcigraph.errors import InputError
from lcigraph.lift.context import Context
from lcigraph.lift.format import XmlReader
from lcigraph.lift.lifters.from_xml import lift_element
from lcigraph.lift.record import Note, Record
from lcigraph.model.fields import NodeClass
from lcigraph.model.tree import Node
from lcigraph.read.documents import Document
from lcigraph.read.xml import Element, local_name, namespace_of

ROOT = "ecoSpold"
_OF_BOTH = ("dataset", "activityDataset", "childActivityDataset")


def holds(root: Element, names: frozenset[str], namespaces: Sequence[str]) -> bool:
    """Its first data set's name tells the version. Only an empty root goes by its namespace."""
    if local_name(root.tag) != ROOT:
        return False
    inside = (local_name(child.tag) for child in root)
    first = next((name for name in inside if name.lower().endswith("dataset")), None)
    if first is None:
        return namespace_of(root.tag) in namespaces
    return first in names if first in _OF_BOTH else any(local_name(c.tag) in names for c in root)


def reader(
    read: Callable[[Element, Document, Context], Iterable[Record]],
    names: frozenset[str],
    namespaces: Sequence[str],
) -> XmlReader:
    return XmlReader(
        lambda root: holds(root, names, namespaces), read, {ROOT: "process"}, data_set_names=names
    )


def single_roots(
    root: Element, names: frozenset[str], document: Document
) -> list[tuple[Element, Element]]:
    """Each data set, after a root of its own that has the attributes of the file's.

    Whatever else the root holds goes with the data set before it, or else with the first.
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
    copy.sourceline = min(root.sourceline or 1, 65534)  # type: ignore[misc]
    return copy


def lift_data_set(
    record: Record, root: Element, node_class: NodeClass, namespaces: Sequence[str]
) -> Node:
    """A file in another namespace is read all the same; outside `namespaces`, with a note."""
    written, right = namespace_of(root.tag), namespace_of(node_class.tag)
    if written != right:
        for element in list(root.iter(f"{{{written}}}*")):
            element.tag = f"{{{right}}}{local_name(element.tag)}"
    record.source = source = lift_element(record, root, node_class)
    if written not in namespaces:
        message = f"{ROOT} belongs in the namespace {right}. It is read all the same."
        record.note(Note(f"{node_class.vocabulary}/namespace", source, "", message, root, written))
    return source


def check_choice(
    record: Record, nodes: Sequence[Node], keys: Sequence[str], required: bool = True
) -> None:
    """Notes where a node has several of these fields, or none. A table cannot say "one of"."""
    for node in nodes:
        present = [key for key in keys if key in node.values or key in node.parts]
        fields, table = node.node_class.fields, node.node_class.vocabulary
        if len(present) > 1:
            last = present[-1]
            origin = (node.values.get(last) or node.parts[last])[0].origin
            message = f"Only one of {_listed(node, present, 'and')} is allowed here."
            record.note(Note(f"{table}/repeated", node, fields[last].path, message, origin))
        elif required and not present:
            message = f"One of {_listed(node, keys, 'or')} is needed here."
            path = fields[keys[0]].path
            record.note(Note(f"{table}/incomplete", node, path, message, node.origin))


def _listed(node: Node, keys: Sequence[str], conjunction: str) -> str:
    *others, last = (node.node_class.fields[key].name for key in keys)
    return f"{', '.join(others)} {conjunction} {last}"
