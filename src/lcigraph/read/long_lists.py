"""Parsing a very large data set without holding its long list, such as its exchanges.

A tree takes up to eight times the size of its file. So a first pass checks the whole file and keeps
all but the list, and a second gives the list's items one by one, with their own lines.
"""

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from lxml import etree

from lcigraph.read.xml import OPTIONS, Element, local_name, new_parser

FROM_FILE_BYTES = 2**23
_BLOCK_BYTES = 2**16


class LongList(NamedTuple):
    """Where a data set's long list is: the tags of a child of the root, and of the items in it."""

    section: str
    item: str
    is_wrapped: bool = False  # the root only wraps the data set, so the list is one level deeper

    def skim(self, data: bytes) -> Element:
        """Parse a file without the items at the start of the list. `left_out_of` gives those."""
        parser = _Pass(self)
        count = sum(1 for _ in parser.take_items(data))
        root: Element = parser.close()
        above = "*/" if self.is_wrapped else ""
        namesakes = root.findall(f"{above}{{*}}{local_name(self.section)}")
        # Parse it whole after all if the section occurs twice (the reader then keeps its XML
        # verbatim), or if the root wraps several data sets.
        if namesakes[1:] or (self.is_wrapped and len(root.findall("*")) > 1):
            return etree.fromstring(data, new_parser())
        if count:
            items = islice(_Pass(self).take_items(data), count)
            parser.left_out = LeftOut(namesakes[0], items)
        return root


class LeftOut(NamedTuple):
    """The items that `LongList.skim` left out of a section, parsed as they are asked for."""

    section: Element
    items: Iterator[Element]  # in the file they come before the children that `section` still has


def left_out_of(element: Element) -> LeftOut | None:
    """Return the items that were left out of the element's tree. Only the first call gets them."""
    parser = element.getroottree().parser
    return vars(parser).pop("left_out", None) if isinstance(parser, _Pass) else None


class _Pass(etree.XMLPullParser):
    """One pass over the file, which takes the list's items out of the tree as it goes."""

    left_out: LeftOut

    def __init__(self, wanted: LongList) -> None:
        super().__init__(("start",), tag=wanted.item, **OPTIONS)  # type: ignore[call-arg]
        self.wanted = wanted

    def take_items(self, data: bytes) -> Iterator[Element]:
        """Yield and remove each item once the next has begun, and so it is complete.

        From anything irregular on, the items stay in the tree.
        """
        for start in range(0, len(data), _BLOCK_BYTES):
            self.feed(data[start : start + _BLOCK_BYTES])
            following: Any
            for _, following in self.read_events():
                item = following.getprevious()
                if item is not None and self._leads_the_list(item):
                    yield item
                    following.getparent().remove(item)

    def _leads_the_list(self, item: Any) -> bool:
        section = item.getparent()
        return (
            (section.tag, item.tag) == (self.wanted.section, self.wanted.item)
            and item.getprevious() is None
            and sum(1 for _ in section.iterancestors()) == (2 if self.wanted.is_wrapped else 1)
            and not (item.tail or "").strip()
        )
