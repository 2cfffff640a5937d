"""Telling what a file is from its first bytes."""

import re

from lcigraph.read.encoding import decode_head

_IRI = r"<[A-Za-z][A-Za-z0-9+.-]*:[^\s<>]*>"
_SUBJECT = rf"(?:{_IRI}|_:\S+)"
_OBJECT = rf'(?:{_SUBJECT}|"(?:[^"\\]|\\.)*"\S*)'
_COMMENTS = r"(?:\s|#[^\r\n]*[\r\n])*+"
_QUAD = re.compile(rf"{_COMMENTS}{_SUBJECT}\s+{_IRI}\s+{_OBJECT}[ \t]+{_SUBJECT}\s*\.")
_TURTLE = re.compile(
    rf"{_COMMENTS}(?:@prefix\s|@base\s|(?i:prefix\s+[\w-]*:|base\s+<|graph\s+<)"
    rf"|(?:<\w+://[^\s<>]*>|<urn:[^\s<>]*>|_:\S+)\s+(?:{_IRI}|a\s|\{{)"
    r"|(?:<[^\s<>]*>|\[\s*+\]?)\s*+(?:a\s*+)?<\w+://)"  # a relative IRI, or brackets
)
# With comments too, so that the parser can say what is wrong with them.
_JSON = re.compile(r'(?:[\s\[]|//[^\r\n]*+)*+\{(?:\s|//[^\r\n]*+)*+["}]')
_JSON_LD = re.compile(r'\s*[\[{].*"@(?:context|id|graph)"', re.DOTALL)
_ROOT = re.compile(
    r"(?:\s|<\?.*?\?>|<!--.*?-->|<!(?i:doctype)(?:[^\[>]|\[.*?\](?=\s*>))*+>)*+<(?:[\w.-]+:)?([\w.-]+)",
    re.DOTALL,
)
_USUAL_XML = re.compile(rb"(?:<\?xml[^>]*>\s*)+<(?:\w+:)?(\w+)[\s>]")
_HTML_DOCTYPE = re.compile(r"\s*<!doctype\s+html", re.IGNORECASE)
_OTHER_ARCHIVE = re.compile(rb"7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|BZh\d1AY|.{257}ustar[\0 ]", re.DOTALL)


def _by_root(name: str) -> tuple[str, str]:
    if name.lower() in ("html", "head", "body"):
        return "html", name
    return "rdf" if name == "RDF" else "xml", name


def sniff(head: bytes) -> tuple[str, str]:
    """Return a file's syntax, and for XML the local name of the root element if it is near the top.

    The syntax is zip, gzip, xml, html, nq, trig (which covers Turtle and N-Triples), jsonld, json,
    rdf (RDF/XML), archive (of a kind that is not read), empty, or other.
    """
    if head.startswith((b"PK\3\4", b"PK\5\6")):
        return "zip", ""
    if head.startswith(b"\x1f\x8b"):
        return "gzip", ""
    if usual := _USUAL_XML.match(head):
        return _by_root(usual[1].decode())
    if _OTHER_ARCHIVE.match(head):
        return "archive", ""
    text = decode_head(head[:65536]).lstrip("\ufeff")
    if _HTML_DOCTYPE.match(text):
        return "html", ""
    for syntax, start in ("nq", _QUAD), ("trig", _TURTLE), ("jsonld", _JSON_LD), ("json", _JSON):
        if start.match(text):
            return syntax, ""
    if root := _ROOT.match(text):
        return _by_root(root[1])
    if not text.strip():
        return "empty", ""
    return ("xml" if text.lstrip().startswith("<") else "other"), ""
