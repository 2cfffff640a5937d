"""Hold XML as a tree that gives back every character: quotes, prefixes, comments, indentation.

A parser forgets these, so repairs edit this tree instead, and `str` writes it back. The text must
be well-formed, and declare no entities. `raw` always means text as the file has it.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from xml.sax.saxutils import escape

from lxml import etree

from lcigraph.model.fields import Content
from lcigraph.read.xml import Element

LANGUAGE = "xml:lang"

_ASIDE = r"<!--.*?-->|<\?.*?\?>"  # a comment or a processing instruction
_DOCTYPE = (
    rf"""<!DOCTYPE(?:[^"'>\[]++|"[^"]*"|'[^']*'|\[(?:{_ASIDE}|"[^"]*"|'[^']*'|[^\]])*+])*+>"""
)
# What precedes a tag, and the tag. An element that has only text is matched whole.
_TOKEN = re.compile(
    rf"((?:[^<]++|{_ASIDE}|<!\[CDATA\[.*?]]>|{_DOCTYPE})*+)"
    r"""(?:<([^\s/>]++)((?:[^>"'/]++|"[^"]*+"|'[^']*+')*+)(?:(/)>|>(?:([^<]*+)(</[^>]*>))?)"""
    r"|(</[^>]*>)|\Z)",
    re.DOTALL,
)
_ATTRIBUTE = re.compile(r"""(\s+)([^\s=]+)(\s*=\s*)("[^"]*"|'[^']*')""")
_PIECE = re.compile(rf"({_ASIDE})|<!\[CDATA\[(.*?)]]>|([^<]+)", re.DOTALL)
_COMMENT = re.compile(rf"{_ASIDE}|(<!\[CDATA\[.*?]]>)", re.DOTALL)
_REFERENCE = re.compile(r"&(#x?)?(\w+);")
_ENTITIES = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}
_LINE_END = re.compile(r"\r\n?|\n")
_COMMENT_BESIDE = re.compile(r"[ \t]*<!--(?:(?!-->).)*-->(?=[ \t]*[\r\n])")
_IN_ATTRIBUTE = {'"': "&quot;", "'": "&apos;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}


def _resolved(reference: re.Match[str]) -> str:
    base, name = reference.groups()
    return chr(int(name, 16 if base == "#x" else 10)) if base else _ENTITIES.get(name, reference[0])


def text_in(raw: str) -> str:
    """Return the text that a parser reads from what stands between two tags."""
    raw = _LINE_END.sub("\n", raw) if "\r" in raw else raw
    if "<" not in raw and "&" not in raw:
        return raw
    return "".join(kept or _REFERENCE.sub(_resolved, text) for _, kept, text in _PIECE.findall(raw))


def comments_in(raw: str) -> str:
    """Return only the comments, each with the line end and indentation before it."""
    pieces = _PIECE.findall(raw)
    return "".join(
        indentation(before[2]) + comment
        for before, (comment, _, _) in zip([("", "", ""), *pieces], pieces, strict=False)
        if comment
    )


def without_comments(raw: str) -> str:
    """Return the raw text without its comments and processing instructions."""
    return _COMMENT.sub(r"\1", raw)


def indentation(raw: str) -> str:
    """Return the last line end and the white space after it, if the raw text ends in those."""
    line = raw.rstrip(" \t")
    return raw[len(line) - line.endswith("\r\n") - 1 :] if line.endswith(("\r", "\n")) else ""


@lru_cache(maxsize=4096)
def _attributes(stated: str) -> dict[str, str]:
    return {
        name: _REFERENCE.sub(_resolved, re.sub(r"\r\n|[\t\r\n]", " ", quoted[1:-1]))
        for _, name, _, quoted in _ATTRIBUTE.findall(stated)
    }


def _is_declaration(name: str) -> bool:
    return name == "xmlns" or name.startswith("xmlns:")


class Tag:
    """An element, with all that stands between its start tag and the tag before it.

    In `<a> <b x="1">text</b></a>`, the tag b has the `name` b, ` x="1"` as `stated`, a space as
    `before`, and "text" as `last`.
    """

    __slots__ = (
        *("before", "children", "content", "end", "last", "name", "parent", "stated", "tag"),
        *("last_taken", "extension", "steps"),
    )

    def __init__(self, name: str, stated: str = "", before: str = "", last: str = "") -> None:
        self.name, self.stated = name, stated  # the name includes its prefix
        self.before, self.last = before, last  # `last` is what follows its last child
        self.end = ""  # its end tag, if it had one
        self.children: list[Tag] = []
        self.parent: Tag | None = None
        self.tag = ""  # with its namespace, as lxml has it
        self.content: Content | None = None  # what the format allows in it, once that is known
        # Caches, so that repairing each of many children does not search them all each time.
        self.extension: Tag | None = None  # its section for extensions
        self.steps: dict[Tag, str] | None = None  # its children's names in XPath
        self.last_taken = 0  # the index at which a child was last removed

    def __str__(self) -> str:
        inside = "".join(map(str, self.children)) + self.last
        start = f"{self.before}<{self.name}{self.stated}"
        if not (inside or self.end):
            return start + "/>"
        return f"{start}>{inside}{self.end or f'</{self.name}>'}"

    @property
    def local_name(self) -> str:
        return self.name.rpartition(":")[2]

    @property
    def ancestry(self) -> list["Tag"]:
        """The element itself and its ancestors, with the root last."""
        return [self, *self.parent.ancestry] if self.parent else [self]

    @property
    def namespaces(self) -> dict[str, str]:
        """The namespaces in force, by prefix."""
        above = self.parent.namespaces if self.parent else _BUILT_IN
        return above | _declared(self.stated) if "xmlns" in self.stated else above

    @property
    def attributes(self) -> dict[str, str]:
        """The attributes by their names as written, without namespace declarations."""
        attributes = _attributes(self.stated)
        if "xmlns" not in self.stated:
            return attributes
        return {name: text for name, text in attributes.items() if not _is_declaration(name)}

    def attribute_tag(self, name: str) -> str:
        """Return an attribute's name with its namespace, as lxml has it."""
        if ":" not in name:
            return name
        return _expanded(name, _BUILT_IN if name.startswith("xml:") else self.namespaces)

    def items(self) -> list[tuple[str, str]]:
        """Return the attributes as lxml's `items` does."""
        return [(self.attribute_tag(name), text) for name, text in self.attributes.items()]

    def set(self, name: str, text: str | None, new_name: str = "") -> None:
        """Change, add or with None remove an attribute. Its quotes and its place stay."""
        old = next((match for match in _ATTRIBUTE.finditer(self.stated) if match[2] == name), None)
        end = len(self.stated.rstrip())
        start, end = old.span() if old else (end, end)
        space, _, equals, quoted = old.groups() if old else (" ", "", "=", '"')
        new = ""
        if text is not None:
            other = "'" if quoted[0] == '"' else '"'
            value = escape(text, {k: v for k, v in _IN_ATTRIBUTE.items() if k != other})
            new = f"{space}{new_name or name}{equals}{quoted[0]}{value}{quoted[0]}"
        self.stated = self.stated[:start] + new + self.stated[end:]

    def rename(self, name: str) -> None:
        self.name, self.end = name, self.end and f"</{name}>"
        self.tag = _expanded(name, self.namespaces)

    @property
    def step(self) -> str:
        """Its step in an XPath, numbered as its siblings stood when the first of them was asked."""
        assert self.parent
        if self not in (self.parent.steps or ()):
            namesakes = defaultdict(list)
            for child in self.parent.children:
                namesakes[child.name].append(child)
            self.parent.steps = {
                child: f"{name}[{number}]" if len(children) > 1 else name
                for name, children in namesakes.items()
                for number, child in enumerate(children, 1)
            }
        assert self.parent.steps
        return self.parent.steps[self]

    @property
    def inside(self) -> str:
        return "".join(map(str, self.children)) + self.last

    def as_element(self) -> Element:
        """Return it as an lxml element, with local names and texts but no attributes."""
        element = etree.Element(self.local_name)
        texts = [text_in(raw) for raw in (*(child.before for child in self.children), self.last)]
        element.text = texts[0]
        for child, tail in zip(self.children, texts[1:], strict=True):
            element.append(child.as_element())
            element[-1].tail = tail
        return element

    def walk(self) -> Iterator["Tag"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def dissolve(self) -> None:
        """Cut the links to parents, so that the tree is freed without a search for cycles."""
        for child in self.children:
            child.parent = None
            if child.children:
                child.dissolve()

    def between_tags(self) -> Iterator[str]:
        """Yield all that stands between the tags inside it, as it is written."""
        for child in self.children:
            yield child.before
            yield from child.between_tags()
        yield self.last

    def set_text(self, text: str) -> None:
        """Replace its content with a text.

        Its comments follow directly, since white space before them would be a part of the text.
        """
        line_end = _LINE_END.search(self.inside)
        escapes = {"\r": "&#13;", "\n": line_end[0] if line_end else "&#10;"}
        self.last, self.children = escape(text, escapes) + self.comments(), []

    def comments(self) -> str:
        """Return all the comments inside it, as one raw text."""
        return "".join(piece[0] for raw in self.between_tags() for piece in _PIECE.findall(raw))

    def remove(self) -> None:
        """Remove it from its parent, and leave the comments in it behind."""
        self.take_out(self.comments())

    def take_out(self, instead: str = "") -> None:
        """Take it from its parent, and leave the raw text `instead` in its place.

        Its line goes too, unless a comment is left on it.
        """
        parent = self.parent
        assert parent
        try:
            place = parent.children.index(self, parent.last_taken)
        except ValueError:
            place = parent.children.index(self)
        del parent.children[place]
        parent.last_taken = place
        is_last = place == len(parent.children)
        after = parent.last if is_last else parent.children[place].before
        if instead:
            left = self.before + instead + after
        elif _COMMENT_BESIDE.match(after):
            left = self.before + after.lstrip(" \t")
        else:
            left = self.before.removesuffix(indentation(self.before)) + after
        if is_last:
            parent.last = left
        else:
            parent.children[place].before = left

    def append(self, child: "Tag") -> None:
        """Add a last child, on a line of its own if the file has lines.

        If the child comes from elsewhere in the tree, its prefixes keep their meaning.
        """
        if child.parent:
            declared, in_force = _declared(child.stated), self.namespaces
            for prefix, namespace in child.parent.namespaces.items():
                if prefix not in declared and in_force.get(prefix) != namespace:
                    child.set(f"xmlns:{prefix}".rstrip(":"), namespace)
        root = self.ancestry[-1]
        top = indentation(root.children[0].before) if root.children else ""
        own = indentation(self.before) if self.parent else top.rstrip(" \t")
        deeper = own and own + top.lstrip("\r\n")
        line = indentation(self.children[-1].before) if self.children else deeper
        old, comments = indentation(child.before), comments_in(child.before)
        comments = comments.replace(old, line) if old else comments
        closing = indentation(self.last) or ("" if self.children else own)
        child.before = self.last.removesuffix(closing).rstrip(" \t") + comments + line
        child.parent, self.last = self, closing
        child.tag = child.tag or _expanded(child.name, child.namespaces)
        self.children.append(child)

    def arrange(self, children: list["Tag"]) -> None:
        """Put its children in that order. A comment stays above or beside its element."""
        beside = {}
        for child, following in zip(self.children, [*self.children[1:], None], strict=True):
            if comment := _COMMENT_BESIDE.match(following.before if following else self.last):
                beside[child] = comment[0]
                if following:
                    following.before = following.before[comment.end() :]
                else:
                    self.last = self.last[comment.end() :]
        self.children = children
        for child, following in pairwise(children):
            following.before = beside.get(child, "") + following.before
        self.last = beside.get(children[-1], "") + self.last


_BUILT_IN = {"xml": "http://www.w3.org/XML/1998/namespace", "": ""}


def _declared(stated: str) -> dict[str, str]:
    attributes = _attributes(stated).items()
    return {name.partition(":")[2]: text for name, text in attributes if _is_declaration(name)}


def _expanded(name: str, namespaces: dict[str, str]) -> str:
    prefix, _, local = name.rpartition(":")
    return f"{{{namespaces[prefix]}}}{local}" if namespaces.get(prefix) else local


def declares_entities(root: Element) -> bool:
    """Whether a parsed file has a DTD with entities, which this tree cannot hold."""
    declarations = root.getroottree().docinfo.internalDTD
    return declarations is not None and bool(declarations.entities())


def read_markup(text: str) -> tuple[Tag, str]:
    """Parse XML text into tags. Return the root, and the text that follows it."""
    parent: Tag | None = None
    # For each open element: the namespaces in force, and a cache of expanded names.
    scopes: list[tuple[dict[str, str], dict[str, str]]] = [(_BUILT_IN, {})]
    for token in _TOKEN.finditer(text):
        before, name, stated, is_empty, leaf, leaf_end, end = token.groups()
        if name:
            element = Tag(name, stated, before)
            scope = scopes[-1]
            if "xmlns" in stated:
                scope = scope[0] | _declared(stated), {}
            element.tag = scope[1].get(name) or scope[1].setdefault(name, _expanded(name, scope[0]))
            element.parent = parent
            if parent:
                parent.children.append(element)
            if leaf_end:
                element.last, element.end = leaf, leaf_end
            elif not is_empty:
                parent = element
                scopes.append(scope)
        elif parent:
            element, parent = parent, parent.parent
            element.last, element.end = before, end
            scopes.pop()
        else:
            break
    return element, before
