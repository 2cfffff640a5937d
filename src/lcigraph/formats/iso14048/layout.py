"""Finding a file's documentations, and moving into each the sets that belong to it by reference."""

import re
from collections import defaultdict
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field

from lcigraph.formats.iso14048.dialect import (
    Rewriter,
    detach,
    language_around,
    new_child,
    put_in_order,
)
from lcigraph.formats.iso14048.names import (
    EXCHANGE_KEY,
    PROCESS_KEYS,
    entry,
    fold,
    is_named_documentation,
    is_process_documentation,
    referenced,
    sets_by_name,
)
from lcigraph.model.annex import documentation_class, routes
from lcigraph.model.fields import Field
from lcigraph.read.xml import Element

_ID_NAMES = frozenset(map(fold, ("id", "identification_number", "documentation_id")))
_POINTER_NAMES = _ID_NAMES | {fold(name) for name in ("ref", "idref", "href")}
_POINTER_IN_EXCHANGE = re.compile(r"documentation(\..+|id|ref|idref)?")


@dataclass(eq=False)
class XmlDocumentation:
    """One process's element, in our form."""

    element: Element
    around: list[Element]  # the elements that held it
    outer: "XmlDocumentation | None" = None  # the one that included it
    faults: list[tuple[Element, str]] = field(default_factory=list)
    strays: list[Element] = field(default_factory=list)  # the first has those that belong to none

    def find(self, number: str) -> list[Element]:
        return self.element.findall("/".join(step.tag for step in routes()[number]))

    def text(self, number: str) -> str:
        return next(((found.text or "").strip() for found in self.find(number)), "")


def documentations(root: Element) -> list[XmlDocumentation]:
    outside: list[Element] = []
    found = [XmlDocumentation(element, list(element.iterancestors())) for element in _search(root)]
    if found[0].element is not root:
        holders = {above for one in found for above in one.around}
        outside = list(_outside(root, holders, {one.element for one in found}))
    for outer in found:  # the list grows
        found += _included(outer)
    rewriter, table = Rewriter(), documentation_class()
    for one in found:
        language = language_around(one.element)
        rewriter.rewrite(one.element, table, table.tag, language)
    if outside or rewriter.left_something:
        _Linker(found).link(outside)
    return found


def _search(element: Element) -> Iterator[Element]:
    holds_others = any(map(is_named_documentation, element))
    if is_process_documentation(element) and not holds_others:
        yield element
    else:
        for child in element:
            yield from _search(child)


def _outside(element: Element, holders: set[Element], own: set[Element]) -> Iterator[Element]:
    for child in element:
        is_list = len(child) and all(_keys(inner) or _is_shared_set(inner) for inner in child)
        if child in holders or (is_list and child not in own and not _keys(child)):
            yield from _outside(child, holders, own)
        elif child not in own:
            yield child


def _included(outer: XmlDocumentation) -> Iterator[XmlDocumentation]:
    """Processes that are documented in full inside 1.1.6.4.1 leave their number there."""
    for holder in list(outer.element.iter("{*}included_processes")):
        for element in list(filter(is_named_documentation, holder)):
            inner, table = XmlDocumentation(element, outer.around, outer), documentation_class()
            Rewriter().rewrite(element, table, table.tag, language_around(element))
            new_child(holder, entry("1.1.6.4.1").tag, inner.text("3.1"))
            detach(element)
            yield inner


def _keys(element: Element) -> dict[str, list[str]]:
    """What an element's referencing attributes or children state, by the key's number."""
    stated: dict[str, list[str]] = {}
    for name, text in (*element.items(), *((child.tag, child.text) for child in element)):
        if number := referenced(name):
            text = (text or "").strip()
            values = re.findall(r"[^\s,;]+", text) if number == EXCHANGE_KEY else [text]
            stated.setdefault(number, []).extend(values)
    return stated


def _drop_keys(element: Element) -> None:
    for name in filter(referenced, element.keys()):
        del element.attrib[name]
    for child in [child for child in element if referenced(child.tag)]:
        detach(child)


def _is_shared_set(element: Element) -> bool:
    return sets_by_name().get(fold(element.tag)) is entry("1.2.14")


def _id_attribute(element: Element, names: frozenset[str]) -> str | None:
    return next((name for name in element.attrib if fold(name).split(".")[-1] in names), None)


class _Linker:
    def __init__(self, found: list[XmlDocumentation]) -> None:
        self.found = found
        self.by_id: dict[str, list[XmlDocumentation]] = defaultdict(list)
        for one in found:
            self.by_id[one.text("3.1")].append(one)
        self.numbered: dict[str, list[tuple[XmlDocumentation, Element]]] | None = None
        # Sets of 1.2.14 with an id, by the process that they stand in, if any.
        self.named: dict[tuple[XmlDocumentation | None, str], Element] = {}
        self.used: set[Element] = set()

    def link(self, outside: list[Element]) -> None:
        free: list[tuple[XmlDocumentation | None, Element]] = []
        for one in self.found:
            inner = [*one.element, *(child for part in one.find("1") for child in part)]
            free += [(one, element) for element in inner if _is_shared_set(element)]
            self.drop_own_keys(one)
        free += [(None, element) for element in outside if _is_shared_set(element)]
        rows = {element: sets_by_name().get(fold(element.tag)) for element in outside}
        loose = [(row, element) for element, row in rows.items() if row and not row.shared]
        for row, element in sorted(loose, key=lambda pair: pair[0].number.count(".")):
            self.move_in(element, row)
        self.share(free)
        self.found[0].strays = [element for element in outside if element not in self.used]

    def drop_own_keys(self, one: XmlDocumentation) -> None:
        """A reference to what an element stands in anyway says nothing new."""
        for element in list(one.element.iter()):
            if (keys := _keys(element)) and one in self.owners(keys, one):
                around = element.iterancestors(entry("1.2").tag)
                numbers = [exchange.findtext(entry(EXCHANGE_KEY).tag) for exchange in around]
                if set(keys.get(EXCHANGE_KEY, ())) <= {(text or "").strip() for text in numbers}:
                    _drop_keys(element)

    def owners(
        self, keys: dict[str, list[str]], home: XmlDocumentation | None
    ) -> list[XmlDocumentation]:
        candidates = [home] if home else self.found
        if "3.1" in keys:
            candidates = self.by_id.get(keys["3.1"][0], [])
        stated = [number for number in PROCESS_KEYS if number in keys]
        return [one for one in candidates if all(one.text(n) == keys[n][0] for n in stated)]

    def exchanges(self, number: str, owners: list[XmlDocumentation]) -> list[Element]:
        if self.numbered is None:
            self.numbered = defaultdict(list)
            for one in self.found:
                for element in one.find("1.2"):
                    own = (element.findtext(entry(EXCHANGE_KEY).tag) or "").strip()
                    self.numbered[own].append((one, element))
        return [element for one, element in self.numbered.get(number, ()) if one in owners]

    def move_in(self, element: Element, row: Field) -> None:
        keys, route = _keys(element), routes()[row.number]
        owners = self.owners(keys, None)
        parents, steps, owner = [one.element for one in owners], route[:-1], documentation_class()
        if row.number.startswith("1.2."):
            numbers = keys.get(EXCHANGE_KEY, ())
            parents = [found for number in numbers for found in self.exchanges(number, owners)]
            steps, owner = route[2:-1], route[1].part or owner
        elif EXCHANGE_KEY in keys:
            return
        if len(parents) != 1 or not keys:
            return
        parent = parents[0]
        for step in steps:
            there = parent.findall(step.tag) or [new_child(parent, step.tag)]
            put_in_order(parent, owner)
            if len(there) > 1 or step.part is None:
                return
            parent, owner = there[0], step.part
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
        inline = [(one, element) for one in self.found for element in one.find("1.2.14")]
        ids = {}
        for home, element in (*free, *inline):
            name = _id_attribute(element, _ID_NAMES)
            if name and not referenced(name) and (len(element) or len(element.attrib) > 1):
                ids[element] = name
                self.named[home, element.get(name, "")] = element
                self.named.setdefault((None, element.get(name, "")), element)
        addressed = [(home, element, _keys(element)) for home, element in free]
        for one in self.found:
            for exchange in one.find("1.2"):
                self.follow_pointers(one, exchange)
        for home, element, keys in addressed:
            owners = self.owners(keys, home)
            if EXCHANGE_KEY in keys:
                found = [self.exchanges(number, owners) for number in keys[EXCHANGE_KEY]]
                targets = [exchange for matches in found for exchange in matches]
                if not all(found):
                    message = "It addresses an input or output that is not there."
                    (home or self.found[0]).faults.append((element, message))
            elif element in ids or not (home or keys):
                targets = []
            else:  # it names none, so it is valid for all
                targets = [exchange for one in owners for exchange in one.find("1.2")]
            for exchange in targets:
                self.copy(element, exchange)
        for _, element in free:
            if element in self.used:
                detach(element)
        for _, element in inline:
            if element in ids:
                del element.attrib[ids[element]]

    def follow_pointers(self, one: XmlDocumentation, exchange: Element) -> None:
        for name, text in exchange.items():
            if _POINTER_IN_EXCHANGE.fullmatch(fold(name)) and self.follow(one, exchange, text):
                del exchange.attrib[name]
        for child in list(exchange):
            if len(child) or not _POINTER_IN_EXCHANGE.fullmatch(fold(child.tag)):
                continue
            attribute = _id_attribute(child, _POINTER_NAMES)
            text = child.get(attribute, "") if attribute else child.text or ""
            if len(child.attrib) == bool(attribute) and self.follow(one, exchange, text):
                detach(child)

    def follow(self, one: XmlDocumentation, exchange: Element, text: str) -> bool:
        ids = [name.removeprefix("#") for name in text.split()]
        sets = [self.named.get((one, name), self.named.get((None, name))) for name in ids]
        for name, element in zip(ids, sets, strict=True):
            if element is None:
                one.faults.append((exchange, f"No documentation has the id {name}."))
            else:
                self.copy(element, exchange)
        return bool(sets) and None not in sets

    def copy(self, element: Element, exchange: Element) -> None:
        self.used.add(element)
        row, copy = entry("1.2.14"), deepcopy(element)
        assert row.part
        _drop_keys(copy)
        if name := _id_attribute(copy, _ID_NAMES):
            del copy.attrib[name]
        copy.tail = None
        Rewriter().rewrite(copy, row.part, row.tag, language_around(element))
        exchange.append(copy)
