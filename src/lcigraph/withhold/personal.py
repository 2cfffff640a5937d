"""Taking e-mail addresses and telephone numbers out of statements, in every layer."""

import hmac
import re
from functools import cache, lru_cache
from urllib.parse import unquote

from lcigraph.model.access import REMOVED
from lcigraph.model.iris import segment, segment_text
from lcigraph.model.namespaces import HOME, LCI
from lcigraph.model.ntriples import (
    datatype_of,
    literal,
    node_iris,
    parse_literal,
    split_lines,
    topic_of,
)
from lcigraph.model.vocabulary import vocabularies

_FIELD_NAME = re.compile(
    r"(e-?mail|e-?post|phone|fax|t[eé]l[eé]f[oó]no?|电话|手机|传真|邮箱|(?<![a-z])(?:t[eé]l|mail|mobile?))"
    r'[ ._-]*(address|adresse|number|nummer|no|nr)?[ ._0-9]*(\([^()]*\))?"?$',
    re.IGNORECASE,
)
# A note or an extension names its field with the first two, and holds the value in the others.
_NAMING = (f"<{LCI}field>", f"<{LCI}attribute>")
_HOLDING = (f"<{LCI}writtenAs>", f"<{LCI}readAs>", f"<{LCI}text>")

# Letters of alphabets only: Chinese text runs up to an address without a space.
_LETTER = "A-Za-z0-9\u00c0-\u052f"
_NUMBER = r"[+(]{0,2}[0-9](?:[ \u00a0()./–-]{0,3}[0-9]){5,19}"
_ADDRESS = re.compile(
    rf"(?:mailto:)?[{_LETTER}_][{_LETTER}._%+'-]{{0,63}}"
    r"(?:@|＠|%(?:25)?40|&#0*64;|&#x0*40;| ?[(\[{](?i:at)[)\]}] ?)"
    rf"(?:[{_LETTER}-]{{1,63}}(?:\.|%2[Ee]| ?[(\[]dot[)\]] ?)){{1,8}}[A-Za-z]{{2,24}}"
)
_LABEL = (
    r"(?:(?<![a-z])(?:t[eé]l(?:[eé](?:phone|f[oó]n[eo]?|fax))?|(?:cell|mobile)?phone|fax|mobile?"
    r"|fon|tfn|tlf|whatsapp)|电话|手机|传真)"
)
_BETWEEN = r"""[\s.:：=>"'#–-]{0,40}"""
_LABELLED_NUMBER = re.compile(
    rf"({_LABEL}(?:{_BETWEEN}(?:numbers?|nummer|n[or°º]|号码?|is|ist|office|work|home|direct"
    rf"|\([^()0-9]{{1,20}}\))){{0,3}}{_BETWEEN})"
    rf"{_NUMBER}(?:\s*(?:[,/;&或]|or|and|oder|und|ou|eller)\s*{_NUMBER})*",
    re.IGNORECASE,
)
# With a country code and in groups, which sets it apart from a sum, an exponent or a decimal.
_INTERNATIONAL_NUMBER = re.compile(
    r"(?<![A-Za-z0-9)])(?:\(\+[0-9]{1,3}\)|\+[0-9]{1,3})"
    r"(?:[ \u00a0-]?(?:\([0-9]{1,4}\) ?)?[0-9](?:(?: ?[/–-] ?|[ \u00a0])?[0-9]){6,12}"
    r"|(?=[ .0-9]{9})(?:[ .][0-9]{1,4})(?:\.[0-9]{2,8}){1,5})(?![.,]?[0-9])"
)
_ELEMENT = re.compile(r"(<([\w.:-]++)[^<>]*+(?<!/)>)(\s*+[^<]++)(?=</)")
_URL_ENCODED = re.compile(r"(?<!\S)[^\s%]*%\S*")
_MERGING = re.compile(r"/(?:term|category)/|/product/[^/]*$")  # there, one text is one thing
# What every text with personal data has, in lower case.
_SIGN = re.compile(
    r"@[^ \n]+\.|＠|%(25)?40|%2b|&#|[(\[{](at|dot)[)\]}]|\+[0-9][0-9 ()./–-]{3}"
    "|t[eé]l([^a-z]|n[or])|t[eé]l[eé]f|mail|e-?post|phone|fax|mobil|fon[^a-z]"
    "|tfn|tlf|whatsapp|电话|手机|传真|邮箱"
)


@cache
def own_predicates() -> frozenset[str]:
    """The fields of all formats that hold nothing else, in N-Triples."""
    iris = {field.iri for table in vocabularies() for field in table.fields if not field.part}
    return frozenset(f"<{iri}>" for iri in iris if _FIELD_NAME.search(iri))


def without_personal_data(ntriples: bytes, salt: bytes = b"") -> tuple[bytes, int]:
    """The statements without addresses and numbers, and how many statements that changed.

    `salt` keeps ids apart that differ in nothing else, without telling what they were.
    """
    text = ntriples.decode()
    if not _may_hold_any(text):
        return ntriples, 0
    statements = split_lines(text)
    remarks = {s for s, p, o in statements if p in _NAMING and _FIELD_NAME.search(o)}
    dedicated = {
        (s, p, o)
        for s, p, o in statements
        if _holds_nothing_else(p, o) or (s in remarks and p in _HOLDING)
    }
    # A mapping may have copied a number into running text, where nothing marks it as one.
    values = {parse_literal(o)[0].strip() for _, _, o in dedicated if o.startswith('"')}
    copied = sorted((v for v in values if sum(map(str.isdigit, v)) > 4), key=len, reverse=True)
    lines, changed = [], 0
    for subject, predicate, term in statements:
        if (subject, predicate, term) in dedicated:
            changed += not term.startswith('""')
            continue
        about = _cleaned_term(subject, [], salt)
        line = f"{about} {predicate} {_cleaned_term(term, copied, salt)} .\n"
        changed += line != f"{subject} {predicate} {term} .\n"
        lines.append(line)
    return ("".join(dict.fromkeys(lines)).encode(), changed) if changed else (ntriples, 0)


def _holds_nothing_else(predicate: str, term: str) -> bool:
    """Other vocabularies have such fields too, as foaf:phone and schema:email."""
    if predicate.startswith(f"<{HOME}"):
        return predicate in own_predicates()
    return term[0] == '"' and bool(_FIELD_NAME.search(predicate[:-1]))


def is_personal(text: str) -> bool:
    return _cleaned(text, []) != text


def _may_hold_any(ntriples: str) -> bool:
    """A quick look, which most records pass."""
    if any(predicate in ntriples for predicate in own_predicates()):
        return True
    literals = ((p, term) for _, p, term in split_lines(ntriples) if term[0] == '"')
    # In another vocabulary the property may tell what a text is.
    texts = "\n".join(o if p.startswith(HOME, 1) else p + o for p, o in literals).lower()
    iris = set(map(topic_of, node_iris(ntriples)))
    return bool(_SIGN.search(texts)) or any(_cleaned_iri(iri, (), b"") != iri for iri in iris)


def _cleaned_term(term: str, copied: list[str], salt: bytes) -> str:
    if term.startswith('"'):
        (text, language), datatype = parse_literal(term), datatype_of(term)
        is_number = datatype.endswith(("#double", "#integer", "#decimal"))
        cleaned = text if is_number else _cleaned(text, copied)
        return term if cleaned == text else literal(cleaned, language, datatype)
    if not term.startswith("<"):
        return term
    iri, mark, fragment = term[1:-1].partition("#")
    # Only a product has no statements elsewhere, whose subject would have to change with it.
    known = tuple(value.casefold() for value in copied) if "/product/" in iri else ()
    return f"<{_cleaned_iri(iri, known, salt)}{mark}{fragment}>"


@lru_cache(maxsize=4096)
def _cleaned_iri(iri: str, copied: tuple[str, ...], salt: bytes) -> str:
    if iri.startswith(HOME):
        return iri
    if "://" not in iri:
        return "urn:lcigraph:removed" if is_personal(iri) else iri
    steps = iri.split("/")
    for index, text in enumerate(map(segment_text, steps)):
        if index > 2 and (cleaned := _cleaned(text, list(copied))) != text:
            if not _MERGING.search(iri):
                cleaned += "-" + hmac.digest(salt, text.encode(), "sha256").hex()[:12]
            steps[index] = segment(cleaned)
    return "/".join(steps)


def _cleaned(text: str, copied: list[str]) -> str:
    for value in copied:
        if value in text:  # but not as a part of an identifier or of a longer number
            text = re.sub(rf"(?<![0-9A-Za-z-]){re.escape(value)}(?![0-9A-Za-z-])", REMOVED, text)
    if not _SIGN.search(text.lower()):
        return text
    text = _ELEMENT.sub(_cleaned_element, text) if "</" in text else text
    text = _LABELLED_NUMBER.sub(rf"\1{REMOVED}", _ADDRESS.sub(REMOVED, text))
    text = _INTERNATIONAL_NUMBER.sub(REMOVED, text)
    return _URL_ENCODED.sub(_cleaned_url, text) if "%" in text else text


def _cleaned_element(match: re.Match[str]) -> str:
    """An extension holds XML, in which a name may show what its text does not."""
    start, name, _ = match.groups()
    return start + REMOVED if _FIELD_NAME.search(name) else match[0]


def _cleaned_url(match: re.Match[str]) -> str:
    decoded = unquote(match[0])
    cleaned = decoded if decoded == match[0] or "%" in decoded else _cleaned(decoded, [])
    return match[0] if cleaned == decoded else cleaned.replace(" ", "%20")
