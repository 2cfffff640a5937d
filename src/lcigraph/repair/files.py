"""Repair one XML file, from its bytes to its repaired bytes.

Most files of a database differ only in their texts. So a small file is *cut* into its markup and
its texts, and a *pattern* remembers the field of each text for markup that needed no repair.
`versions` has the versions of all data sets, and is None unless unsafe repairs are asked for.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from lcigraph.errors import InputError
from lcigraph.lift.lifters import similar_files
from lcigraph.lift.lifters.namespaces import is_welcome
from lcigraph.model.fields import Field, NodeClass
from lcigraph.read.documents import Document
from lcigraph.read.xml import PLAIN_START, Element, namespace_of, new_parser, parse
from lcigraph.repair.actions import Action
from lcigraph.repair.attributes_and_text import mend_attributes, mend_loose_text
from lcigraph.repair.elements import mend, rename
from lcigraph.repair.encoding import DecodedFile
from lcigraph.repair.formats import Repairs, Versions, repairs_by_format
from lcigraph.repair.markup import Tag, declares_entities, read_markup
from lcigraph.repair.mender import Done, Mender
from lcigraph.repair.values import safe_repair, unsafe_repair

_MAX_PATTERNS = 5000


class Repaired(NamedTuple):
    """The counts of a file's repairs, and its new content."""

    done: Done
    data: bytes = b""  # empty if nothing was repaired


class _Pattern(NamedTuple):
    """What is known of the small files that share one markup, in which only texts can be wrong."""

    repairs: Repairs
    fields: list[Field]  # the field of each text, in the file's order


class FileRepairer:
    """Repairs files one after another, and remembers their markup to speed up similar ones.

    With `versions` it makes the unsafe repairs too.
    """

    def __init__(self, versions: Versions | None) -> None:
        self.versions, self.parser = versions, new_parser()
        self._patterns: dict[str, _Pattern] = {}  # by markup

    def repair(self, data: bytes, document: Document) -> Repaired | None:
        """Repair a file. Return None if it cannot be read, or is of no format that has repairs."""
        is_small = len(data) < similar_files.MAX_FILE_BYTES and PLAIN_START.match(data)
        cut = similar_files.cut(data) if is_small else None
        if cut and (repaired := self._as_its_pattern(cut)):
            return repaired
        try:
            root, guesses = parse(data, document, self.parser)
        except InputError:
            return None
        if not (recognised := _format_of(root)):
            return None
        table, repairs, classes = recognised
        if declares_entities(root):  # `markup.py` cannot edit texts that entities supply
            return Repaired(Counter())
        del root  # a large file is not held twice
        decoded_file = DecodedFile(data, document, self.versions is not None)
        if guesses:
            decoded_file.escape_bare(document)
        mender = Mender(table, repairs, self.versions)
        for action in decoded_file.actions:
            mender.count(action)
        element, after = _in_its_namespace(decoded_file.text, classes[0], mender)
        _mend_data_sets(element, classes, mender)
        is_pattern = cut and mender.texts and [text for _, text in mender.texts] == cut.texts
        if cut and mender.texts and is_pattern and len(self._patterns) < _MAX_PATTERNS:
            self._patterns[cut.markup] = _Pattern(repairs, [field for field, _ in mender.texts])
        done, data = mender.done, decoded_file.encode(f"{element}{after}") if mender.done else b""
        element.dissolve()
        del element, mender
        if done:
            parse(data, document, self.parser)  # raises if a repair has broken the XML
        return Repaired(done, data)

    def _as_its_pattern(self, file: similar_files.Cut) -> Repaired | None:
        """Repair a file whose markup is known, without parsing it.

        None if it must be parsed. Most of a database is flows, which differ only in a few texts.
        """
        if not (pattern := self._patterns.get(file.markup)):
            return None
        repairs, fields = pattern
        done: Done = Counter()
        texts = file.texts.copy()
        for place, text in enumerate(file.texts):
            if len(text) <= (field := fields[place]).free_length:
                continue
            if "&" in text:  # it has an escape, which only a parser resolves
                return None
            action, proper = safe_repair(field, text) or (None, text)
            if not proper or repairs.has_no_room(field, proper):
                return None
            if self.versions is not None and unsafe_repair(field, proper.strip()):
                return None
            if action:
                texts[place] = proper
                done[field.vocabulary, action] += 1
        return Repaired(done, similar_files.joined(file.markup, texts) if done else b"")


def _format_of(root: Element) -> tuple[str, Repairs, Sequence[NodeClass]] | None:
    """Return the name and the repairs of a file's format, and the classes of its data sets."""
    for name, repairs in repairs_by_format().items():
        if classes := repairs.classes(root):
            return name, repairs, classes
    return None


def _in_its_namespace(text: str, first: NodeClass, mender: Mender) -> tuple[Tag, str]:
    """Parse the text, and correct its root's namespace. Return the root and what follows it."""
    root, after = read_markup(text)
    written, right = namespace_of(root.tag), namespace_of(first.tag)
    if written == right or written in mender.repairs.namespaces:
        return root, after
    for element in root.walk():
        for prefix, namespace in element.namespaces.items():
            if namespace == written and (element is root or "xmlns" in element.stated):
                element.set(f"xmlns:{prefix}".rstrip(":"), right)
    mender.count(Action.QUALIFY)
    return read_markup(f"{root}{after}")


def _mend_data_sets(root: Tag, classes: Sequence[NodeClass], mender: Mender) -> None:
    """Repair the file's one data set or, where the root holds several, each of them."""
    names = mender.repairs.data_set_names
    if not names:
        mender.data_set, mender.kind = root, classes[0].kind
        mend(mender, root, classes[0].content)
        return
    mender.texts = None
    written = namespace_of(root.tag)
    data_sets = [child for child in root.children if child.local_name in names]
    for data_set, node_class in zip(data_sets, classes, strict=True):
        right = namespace_of(node_class.tag)
        mender.data_set, mender.alias = data_set, (f"{{{right}}}", f"{{{written}}}")
        mender.kind = node_class.kind
        for element in data_set.walk() if written != right else ():
            element.tag = element.tag.replace(f"{{{written}}}", f"{{{right}}}", 1)
        field = next(f for f in node_class.content.fields if f.name == data_set.local_name)
        assert field.content
        if data_set.tag != field.tag:
            rename(mender, data_set, field, Action.QUALIFY)
        mend(mender, data_set, field.content)
    # What is wrong beside the data sets goes into the last of them.
    mend_attributes(mender, root, content := classes[-1].content)
    mend_loose_text(mender, root, content)
    for child in [element for element in root.children if element.local_name not in names]:
        if (beside := content.elements.get(child.tag)) and beside.content:
            mend(mender, child, beside.content)
        elif not is_welcome(child.tag, root.tag, content) and (extension := mender.extension(root)):
            extension.keep_element(child)
            mender.count(Action.MOVE_UNKNOWN)
