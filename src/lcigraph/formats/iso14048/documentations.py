"""Find the process documentations in an XML file, and gather into each what belongs to it.

Annex A.3 lets a set stand apart from its process and refer to it by keys, as in a relational
database. `_Linker` moves such sets in, so that each documentation ends as one tree.

A *documentation* is the standard's description of one process. A *set* is a group of its fields,
such as 1.2 (an input or output). The *keys* are the process's number, authority and version (3.1 to
3.3), and the exchange's number (1.2.1). The set 1.2.14 says how data was collected, and many
exchanges may share one. A set's `home` is the documentation that it stands in, if any.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field

from lcigraph.formats.iso14048.names import (
    EXCHANGE_KEY,
    PROCESS_KEYS,
    entry,
    fold,
    is_named_documentation,
    is_process_documentation,
    referenced_key,
    sets_by_name,
)
from lcigraph.formats.iso14048.rewriting import (
    Rewriter,
    detach,
    language_around,
    new_child,
    put_in_order,
)
from lcigraph.model.annex import documentation_class, routes
from lcigraph.model.fields import Field
from lcigraph.read.xml import Element

_ID_NAMES = frozenset(map(fold, ("id", "identification_number", "documentation_id")))
_POINTER_NAMES = _ID_NAMES | {fold(name) for name in ("ref", "idref", "href")}
_POINTER_IN_EXCHANGE = re.compile(r"documentation(\..+|id|ref|idref)?")


@dataclass(eq=False)
class XmlDocumentation:
    """The element of one process documentation, rewritten into lcigraph's own form."""

    element: Element
    around: list[Element]  # the elements that held it
    outer: "XmlDocumentation | None" = None  # the one that included it
    # Broken references: each element, with a message for `validate`.
    faults: list[tuple[Element, str]] = field(default_factory=list)
    # Elements that belong to no documentation. At first the file's first one has them all.
    strays: list[Element] = field(default_factory=list)

    def find(self, number: str) -> list[Element]:
        """Return the elements of the entry with this reference number."""
        return self.element.findall("/".join(step.tag for step in routes()[number]))

    def text(self, number: str) -> str:
        """Return the first text of the entry with this reference number."""
        return next(((element.text or "").strip() for element in self.find(number)), "")


def find_documentations(root: Element) -> list[XmlDocumentation]:
    """Return the file's documentations, each rewritten and with the sets that refer to it."""
    outside: list[Element] = []
    documentations = [
        XmlDocumentation(element, list(element.iterancestors())) for element in _search(root)
    ]
    if documentations[0].element is not root:
        holders = {above for documentation in documentations for above in documentation.around}
        elements = {documentation.element for documentation in documentations}
        outside = list(_outside(root, holders, elements))
    for outer in documentations:  # the list grows
        documentations += _included(outer)
    rewriter, table = Rewriter(), documentation_class()
    for documentation in documentations:
        language = language_around(documentation.element)
        rewriter.rewrite(documentation.element, table, table.tag, language)
    if outside or rewriter.left_unknown:
        _Linker(documentations).link(outside)
    return documentations


def _search(element: Element) -> Iterator[Element]:
    """Yield the outermost documentations at or below an element, passing over mere wrappers."""
    holds_others = any(map(is_named_documentation, element))
    if is_process_documentation(element) and not holds_others:
        yield element
    else:
        for child in element:
            yield from _search(child)


def _outside(element: Element, holders: set[Element], own: set[Element]) -> Iterator[Element]:
    """Yield the elements that stand outside all documentations, without the lists around them."""
    for child in element:
        is_list = len(child) and all(_keys(inner) or _is_shared_set(inner) for inner in child)
        if child in holders or (is_list and child not in own and not _keys(child)):
            yield from _outside(child, holders, own)
        elif child not in own:
            yield child


def _included(outer: XmlDocumentation) -> Iterator[XmlDocumentation]:
    """Detach and yield the processes that 1.1.6.4.1 documents in full, leaving their numbers."""
    for holder in list(outer.element.iter("{*}included_processes")):
        for element in list(filter(is_named_documentation, holder)):
            inner, table = XmlDocumentation(element, outer.around, outer), documentation_class()
            Rewriter().rewrite(element, table, table.tag, language_around(element))
            new_child(holder, entry("1.1.6.4.1").tag, inner.text("3.1"))
            detach(element)
            yield inner


def _keys(element: Element) -> dict[str, list[str]]:
    """Return what an element's referencing attributes or children state, by the key's number."""
    stated: dict[str, list[str]] = {}
    for name, text in (*element.items(), *((child.tag, child.text) for child in element)):
        if number := referenced_key(name):
            text = (text or "").strip()
            values = re.findall(r"[^\s,;]+", text) if number == EXCHANGE_KEY else [text]
            stated.setdefault(number, []).extend(values)
    return stated


def _drop_keys(element: Element) -> None:
    for name in filter(referenced_key, element.keys()):
        del element.attrib[name]
    for child in [child for child in element if referenced_key(child.tag)]:
        detach(child)


def _is_shared_set(element: Element) -> bool:
    return sets_by_name().get(fold(element.tag)) is entry("1.2.14")


def _id_attribute(element: Element, names: frozenset[str]) -> str | None:
    return next((name for name in element.attrib if fold(name).split(".")[-1] in names), None)


class _Linker:
    """A linker that moves sets to the process, or the input or output, that their keys name."""

    def __init__(self, documentations: list[XmlDocumentation]) -> None:
        self.documentations = documentations
        self.by_id: dict[str, list[XmlDocumentation]] = defaultdict(list)
        for documentation in documentations:
            self.by_id[documentation.text("3.1")].append(documentation)
        self.numbered: dict[str, list[tuple[XmlDocumentation, Element]]] | None = None
        # Sets of 1.2.14 with an id, by the process that they stand in, if any.
        self.named: dict[tuple[XmlDocumentation | None, str], Element] = {}
        self.used: set[Element] = set()

    def link(self, outside: list[Element]) -> None:
        """Link the elements that stand outside. Those that find no place become strays."""
        free: list[tuple[XmlDocumentation | None, Element]] = []
        for documentation in self.documentations:
            in_process = (child for part in documentation.find("1") for child in part)
            inner = [*documentation.element, *in_process]
            free += [(documentation, element) for element in inner if _is_shared_set(element)]
            self.drop_own_keys(documentation)
        free += [(None, element) for element in outside if _is_shared_set(element)]
        rows = {element: sets_by_name().get(fold(element.tag)) for element in outside}
        loose = [(row, element) for element, row in rows.items() if row and not row.shared]
        for row, element in sorted(loose, key=lambda pair: pair[0].number.count(".")):
            self.move_in(element, row)
        self.share(free)
        self.documentations[0].strays = [element for element in outside if element not in self.used]

    def drop_own_keys(self, documentation: XmlDocumentation) -> None:
        """Remove references to the process or exchange that an element stands in anyway."""
        for element in list(documentation.element.iter()):
            if (keys := _keys(element)) and documentation in self.owners(keys, documentation):
                around = element.iterancestors(entry("1.2").tag)
                numbers = [exchange.findtext(entry(EXCHANGE_KEY).tag) for exchange in around]
                if set(keys.get(EXCHANGE_KEY, ())) <= {(text or "").strip() for text in numbers}:
                    _drop_keys(element)

    def owners(
        self, keys: dict[str, list[str]], home: XmlDocumentation | None
    ) -> list[XmlDocumentation]:
        """Return the documentations that fit the keys. Without a 3.1, `home` is meant if given."""
        candidates = [home] if home else self.documentations
        if "3.1" in keys:
            candidates = self.by_id.get(keys["3.1"][0], [])
        stated = [number for number in PROCESS_KEYS if number in keys]
        return [
            candidate
            for candidate in candidates
            if all(candidate.text(number) == keys[number][0] for number in stated)
        ]

    def exchanges(self, number: str, owners: list[XmlDocumentation]) -> list[Element]:
        """Return the inputs and outputs of these documentations that have this number."""
        if self.numbered is None:
            self.numbered = defaultdict(list)
            for documentation in self.documentations:
                for element in documentation.find("1.2"):
                    own = (element.findtext(entry(EXCHANGE_KEY).tag) or "").strip()
                    self.numbered[own].append((documentation, element))
        return [element for owner, element in self.numbered.get(number, ()) if owner in owners]

    def move_in(self, element: Element, row: Field) -> None:
        """Move a set to its place in the parent that its keys name, if they name just one."""
        keys, route = _keys(element), routes()[row.number]
        owners = self.owners(keys, None)
        parents = [documentation.element for documentation in owners]
        steps, owner = route[:-1], documentation_class()
        if row.number.startswith("1.2."):
            numbers = keys.get(EXCHANGE_KEY, ())
            parents = [
                exchange for number in numbers for exchange in self.exchanges(number, owners)
            ]
            steps, owner = route[2:-1], route[1].part or owner
        elif EXCHANGE_KEY in keys:
            return
        if len(parents) != 1 or not keys:
            return
        parent = parents[0]
        for step in steps:
            existing = parent.findall(step.tag) or [new_child(parent, step.tag)]
            put_in_order(parent, owner)
            if len(existing) > 1 or step.part is None:
                return
            parent, owner = existing[0], step.part
        _drop_keys(element)
        assert row.part
        Rewriter().rewrite(element, row.part, row.tag, language_around(element))
        detach(element)
        parent.append(element)
        put_in_order(parent, owner)
        self.used.add(element)
        if row.number in ("1", "1.2"):
            self.numbered = None

    def share(self, free: list[tuple[XmlDocumentation | None, Element]]) -> None:
        """Give each input and output a copy of every set of 1.2.14 that addresses it."""
        inline = [
            (documentation, element)
            for documentation in self.documentations
            for element in documentation.find("1.2.14")
        ]
        ids = {}
        for home, element in (*free, *inline):
            name = _id_attribute(element, _ID_NAMES)
            if name and not referenced_key(name) and (len(element) or len(element.attrib) > 1):
                ids[element] = name
                self.named[home, element.get(name, "")] = element
                self.named.setdefault((None, element.get(name, "")), element)
        addressed = [(home, element, _keys(element)) for home, element in free]
        for documentation in self.documentations:
            for exchange in documentation.find("1.2"):
                self.follow_pointers(documentation, exchange)
        for home, element, keys in addressed:
            owners = self.owners(keys, home)
            if EXCHANGE_KEY in keys:
                by_key = [self.exchanges(number, owners) for number in keys[EXCHANGE_KEY]]
                targets = [exchange for matches in by_key for exchange in matches]
                if not all(by_key):
                    message = "It addresses an input or output that is not there."
                    (home or self.documentations[0]).faults.append((element, message))
            elif element in ids or not (home or keys):
                targets = []
            else:  # it names none, so it is valid for all
                targets = [exchange for owner in owners for exchange in owner.find("1.2")]
            for exchange in targets:
                self.copy(element, exchange)
        for _, element in free:
            if element in self.used:
                detach(element)
        for _, element in inline:
            if element in ids:
                del element.attrib[ids[element]]

    def follow_pointers(self, documentation: XmlDocumentation, exchange: Element) -> None:
        """Replace an exchange's pointers to sets of 1.2.14 by copies of those sets."""
        for name, text in exchange.items():
            is_pointer = _POINTER_IN_EXCHANGE.fullmatch(fold(name))
            if is_pointer and self.follow(documentation, exchange, text):
                del exchange.attrib[name]
        for child in list(exchange):
            if len(child) or not _POINTER_IN_EXCHANGE.fullmatch(fold(child.tag)):
                continue
            attribute = _id_attribute(child, _POINTER_NAMES)
            text = child.get(attribute, "") if attribute else child.text or ""
            if len(child.attrib) == bool(attribute) and self.follow(documentation, exchange, text):
                detach(child)

    def follow(self, documentation: XmlDocumentation, exchange: Element, text: str) -> bool:
        """Copy the sets with the ids in `text` into an exchange. Return whether all exist."""
        ids = [name.removeprefix("#") for name in text.split()]
        sets = [self.named.get((documentation, name), self.named.get((None, name))) for name in ids]
        for name, element in zip(ids, sets, strict=True):
            if element is None:
                documentation.faults.append((exchange, f"No documentation has the id {name}."))
            else:
                self.copy(element, exchange)
        return bool(sets) and None not in sets

    def copy(self, element: Element, exchange: Element) -> None:
        """Append a copy of a set of 1.2.14 to an exchange, without its keys and its id."""
        self.used.add(element)
        row, copy = entry("1.2.14"), deepcopy(element)
        assert row.part
        _drop_keys(copy)
        if name := _id_attribute(copy, _ID_NAMES):
            del copy.attrib[name]
        copy.tail = None
        Rewriter().rewrite(copy, row.part, row.tag, language_around(element))
        exchange.append(copy)
