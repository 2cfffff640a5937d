"""Saving memory in a very large record, by compressing the values of parts that are not in use.

A node unpacks itself when its values are asked for, so no other code need know. Of a value's
origin, only the line is kept.

A *part* is a node below a record's root, such as an exchange. To *pack* it is to compress its
values. A value's *origin* is the XML element that it was read from.
"""

import marshal
import weakref
import zlib
from collections import OrderedDict
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from lcigraph.model.fields import NodeClass
from lcigraph.model.tree import Node
from lcigraph.model.values import Line, Sort, Value

_NODES_AT_HAND = 100  # few, so that they stay in the processor's cache
_WINDOW = -11  # for zlib: 2 KiB, and no header

_Values: TypeAlias = dict[str, list[Value]]


class _Packing(NamedTuple):
    """What the packed nodes of one class share."""

    shelf: "weakref.ref[Shelf]"  # weak, so that a record holds no cycles
    sample: bytes  # the first packed node's bytes, which zlib uses as its dictionary


class Shelf:
    """Keeps the latest nodes of one record unpacked, and compresses the values of the others."""

    def __init__(self, line_of: Callable[[Any], int | None]) -> None:
        self._line_of = line_of
        # The unpacked nodes, oldest first. One that was packed before has a copy of its values
        # here: if they are unchanged, it need not be compressed again.
        self._at_hand: OrderedDict[Node, _Values | None] = OrderedDict()
        self._packings: dict[NodeClass, _Packing] = {}

    def put(self, part: Node) -> None:
        """Allow a part and all nodes below it to be packed from now on."""
        for node in part.walk():
            if type(node) is Node and node not in self._at_hand:
                self.keep_at_hand(node, None)

    def keep_at_hand(self, node: Node, as_packed: _Values | None) -> None:
        """Note that a node is unpacked, and pack the oldest if there are too many."""
        self._at_hand[node] = as_packed
        if len(self._at_hand) > _NODES_AT_HAND:
            self._pack(*self._at_hand.popitem(last=False))

    def _pack(self, node: Node, as_packed: _Values | None) -> None:
        if node.values != as_packed:
            plain = {key: list(map(self._plain, values)) for key, values in node.values.items()}
            data = marshal.dumps(plain)
            packing = _Packing(weakref.ref(self), data)
            node.packing = self._packings.setdefault(node.node_class, packing)
            packer = zlib.compressobj(1, wbits=_WINDOW, memLevel=1, zdict=node.packing.sample)
            node.packed = packer.compress(data) + packer.flush()
            if type(node.origin) is not Line and (line := self._line_of(node.origin)):
                node.origin = Line(line)
        del node.values
        node.__class__ = _Packed

    def _plain(self, value: Value) -> tuple[str, str, int | None, str]:
        term = value.iri if value.sort is Sort.CODE else ""
        return value.text, value.language, self._line_of(value.origin), term


class _Packed(Node):
    """A node whose values are compressed. Reading or setting them makes it a plain Node again.

    It is a class of its own, since a property would slow every other node down.
    """

    __slots__ = ()

    @property
    def values(self) -> _Values:
        values: _Values = {}
        data = zlib.decompressobj(_WINDOW, self.packing.sample).decompress(self.packed)
        for key, plain in marshal.loads(data).items():
            field, values[key] = self.node_class.fields[key], []
            for text, language, line, term in plain:
                origin = line and Line(line)
                values[key].append(
                    field.code(text, term, origin) if term else field.value(text, language, origin)
                )
        self._become_unpacked(values, {key: unpacked.copy() for key, unpacked in values.items()})
        return values

    @values.setter
    def values(self, values: _Values) -> None:
        self._become_unpacked(values, None)

    def _become_unpacked(self, values: _Values, as_packed: _Values | None) -> None:
        self.__class__ = Node  # type: ignore[assignment]
        self.values = values
        if shelf := self.packing.shelf():
            shelf.keep_at_hand(self, as_packed)
