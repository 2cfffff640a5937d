"""Keep what a repair removes or changes in the file, at a place that allows extensions.

    <common:other>
      <fix:copyright fix:from="common:copyright">maybe</fix:copyright>
    </common:other>

A field keeps its local name, by which personal or restricted data is still recognised. An attribute
gives the path that it had: MOVED if it was taken from there, ORIGINAL if it was changed there.
"""

from functools import cache
from itertools import count

from lcigraph.lift.enrich.extensions import MOVED, ORIGINAL
from lcigraph.lift.lifters.namespaces import field_meant, is_ours, usual_prefixes
from lcigraph.model.fields import Content, Field
from lcigraph.model.namespaces import FIX
from lcigraph.repair.markup import LANGUAGE, Tag, without_comments


@cache
def extension_field(content: Content) -> Field | None:
    """Return the section of an element that is there for extensions alone, if it has one."""
    return next((f for f in content.fields if f.section and f.section.needs_element), None)


def qualified(tag: str, at: Tag, is_attribute: bool = False) -> str:
    """Return a name with the prefix that it needs at an element.

    If its namespace has no prefix there, one is declared at the root.
    """
    namespace, _, name = tag.removeprefix("{").rpartition("}")
    known = at.namespaces
    if not namespace or (known[""] == namespace and not is_attribute):
        return name
    prefix = next((p for p, bound in known.items() if p and bound == namespace), "")
    if not prefix:
        usual = usual_prefixes().get(namespace, "fix")
        prefix = next(candidate for n in count() if (candidate := f"{usual}{n or ''}") not in known)
        at.ancestry[-1].set(f"xmlns:{prefix}", namespace)
    return f"{prefix}:{name}"


class Extension:
    """The place that keeps what is taken from the element `owner`.

    It is the section `field` of `holder`, or with no field the end of `holder` itself.
    """

    def __init__(self, owner: Tag, holder: Tag, field: Field | None) -> None:
        self.owner, self.holder, self.field = owner, holder, field

    def keep_element(self, element: Tag) -> None:
        """Move a child of the owner into the extension."""
        path = self._path(element)
        element.take_out()
        element.before = ""
        # An element of a format gets our namespace, or it would be read as a field again.
        self._add(element, element.local_name if is_ours(element.tag) else "", MOVED, path)

    def keep_original(self, leaf: Tag) -> None:
        """Copy a value that is about to change. Its comments stay with the value."""
        copy = Tag(leaf.name, leaf.stated, last=without_comments(leaf.inside))
        copy.parent = leaf.parent
        self._add(copy, leaf.local_name, ORIGINAL, self._path(leaf))

    def keep_attribute(self, name: str, how: str) -> None:
        """Copy an attribute of the owner. `how` is MOVED or ORIGINAL."""
        kept = Tag("")
        kept.set_text(self.owner.attributes[name])
        path = "/".join(filter(None, (self._path(self.owner), f"@{name}")))
        self._add(kept, name.rpartition(":")[2], how, path)

    def keep_text(self, raw: str, language: str | None) -> None:
        """Keep text that stood loose in the owner."""
        kept = Tag("", last=without_comments(raw).strip(" \t\r\n"))
        kept.set(LANGUAGE, language)
        is_in_place = self.field and self.owner.content is self.field.section
        self._add(kept, "text", MOVED, "" if is_in_place else self._path(self.owner) or ".")

    def _path(self, element: Tag) -> str:
        """Return the XPath from the holder to an element."""
        steps = []
        while element is not self.holder and element.parent:
            steps.append(element.step)
            element = element.parent
        if element is not self.holder:  # it is the root around the data sets
            steps.append("..")
        return "/".join(reversed(steps))

    def _add(self, kept: Tag, name: str, how: str, path: str) -> None:
        self._section().append(kept)
        if name:
            kept.rename(qualified(f"{{{FIX}}}{name}", kept))
        if path:
            kept.set(qualified(f"{{{FIX}}}{how}", kept, is_attribute=True), path)

    def _section(self) -> Tag:
        """Return the element that takes what is kept, adding it if the holder has none yet."""
        holder, field = self.holder, self.field
        if not (field and (content := holder.content)):
            return holder
        sections = (child for child in holder.children if field_meant(child, content) is field)
        holder.extension = holder.extension or next(sections, None)
        if not holder.extension:
            holder.extension = Tag(qualified(field.tag, holder))
            holder.extension.content = field.section
            holder.append(holder.extension)
        return holder.extension
