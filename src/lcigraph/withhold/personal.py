"""Taking e-mail addresses and telephone numbers out of statements, in every layer."""

import re
from functools import cache

from lcigraph.model.iris import segment, segment_text
from lcigraph.model.namespaces import LCI
from lcigraph.model.ntriples import datatype_of, literal, parse_literal, split_lines
from lcigraph.model.vocabulary import vocabularies

REMOVED = "[removed]"

_FIELD_NAME = re.compile(r'(e-?mail(_?address)?|(phone|fax)(_?number)?)"?$', re.IGNORECASE)
# A note or an extension names its field with the first two, and holds the value in the others.
_NAMING = (f"<{LCI}field>", f"<{LCI}attribute>")
_HOLDING = (f"<{LCI}writtenAs>", f"<{LCI}readAs>", f"<{LCI}text>")

# Letters of alphabets only: Chinese text runs up to an address without a space.
_LETTER = "A-Za-z0-9\u00c0-\u052f"
_NUMBER = r"[+(]{0,2}[0-9](?:[ \u00a0()./–-]{0,3}[0-9]){5,19}"
_ADDRESS = re.compile(
    rf"(?:mailto:)?[{_LETTER}_][{_LETTER}._%+'-]{{0,63}}(?:@|＠| ?[(\[]at[)\]] ?)"
    rf"(?:[{_LETTER}-]{{1,63}}\.){{1,8}}[A-Za-z]{{2,24}}"
)
_LABELLED_NUMBER = re.compile(
    r"((?:(?<![a-z])(?:t[eé]l|t[eé]l[eé](?:phone|fon|fax)|phone|fax|mobile?)|电话|手机|传真)"
    rf"""(?: ?(?:number|no|nr|号码?))?[ .:：=>"']{{0,4}}){_NUMBER}(?: ?[,/;] ?{_NUMBER})*""",
    re.IGNORECASE,
)
# With a country code and in groups, which sets it apart from a sum or an exponent.
_INTERNATIONAL_NUMBER = re.compile(
    r"(?<![A-Za-z0-9)])\+[0-9]{1,3}[ -]?(?:\([0-9]{1,4}\) ?)?[0-9](?:[ -]?[0-9]){6,12}"
    r"(?![.,]?[0-9])"
)
_LITERAL = re.compile(r'> "(.*)')
_ENCODED = re.compile(r"/(?:term|category)/[^>\n]*")
_MINTED_FROM_TEXT = re.compile(r"(<[^>]*?/(?:term|category)/)([^>]*%[^>]*)>")
# What every text with personal data has, in lower case. It is also a pattern for SPARQL's REGEX.
SIGN = (
    r"@[^ \n]+\.|＠|[(\[]at[)\]]|\+[0-9][0-9 ()-]{7}|t[eé]l[^a-z]|t[eé]l[eé]f|mail|phone|fax|mobil"
    "|电话|手机|传真"
)
_SIGN = re.compile(SIGN)


@cache
def own_predicates() -> frozenset[str]:
    """The fields of all formats that hold nothing else, in N-Triples."""
    iris = {field.iri for table in vocabularies() for field in table.fields if not field.part}
    return frozenset(f"<{iri}>" for iri in iris if _FIELD_NAME.search(iri))


def without_personal_data(ntriples: bytes) -> tuple[bytes, int]:
    """The statements without addresses and numbers, and how many statements that changed."""
    text = ntriples.decode()
    if not _may_hold_any(text):
        return ntriples, 0
    statements = split_lines(text)
    remarks = {s for s, p, o in statements if p in _NAMING and _FIELD_NAME.search(o)}
    dedicated = {
        (s, p, o)
        for s, p, o in statements
        if p in own_predicates() or (s in remarks and p in _HOLDING)
    }
    # A mapping may have copied a number into running text, where nothing marks it as one.
    values = {parse_literal(o)[0].strip() for _, _, o in dedicated if o.startswith('"')}
    copied = sorted((v for v in values if sum(map(str.isdigit, v)) > 4), key=len, reverse=True)
    lines, changed = [], 0
    for subject, predicate, term in statements:
        if (subject, predicate, term) in dedicated:
            changed += not term.startswith('""')
            continue
        line = f"{_cleaned_term(subject, [])} {predicate} {_cleaned_term(term, copied)} .\n"
        changed += line != f"{subject} {predicate} {term} .\n"
        lines.append(line)
    return ("".join(dict.fromkeys(lines)).encode(), changed) if changed else (ntriples, 0)


def _may_hold_any(ntriples: str) -> bool:
    """A quick look, which most records pass. A term's IRI may spell out an address or a number."""
    if any(predicate in ntriples for predicate in own_predicates()):
        return True
    texts = [*_LITERAL.findall(ntriples), *map(segment_text, set(_ENCODED.findall(ntriples)))]
    return _SIGN.search("\n".join(texts).lower()) is not None


def _cleaned_term(term: str, copied: list[str]) -> str:
    if term.startswith('"'):
        (text, language), datatype = parse_literal(term), datatype_of(term)
        is_number = datatype.endswith(("#double", "#integer", "#decimal"))
        cleaned = text if is_number else _cleaned(text, copied)
        return term if cleaned == text else literal(cleaned, language, datatype)
    if minted := _MINTED_FROM_TEXT.fullmatch(term):
        steps = (segment(_cleaned(segment_text(step), [])) for step in minted[2].split("/"))
        return f"{minted[1]}{'/'.join(steps)}>"
    return term


def _cleaned(text: str, copied: list[str]) -> str:
    for value in copied:
        if value in text:  # but not as a part of an identifier or of a longer number
            text = re.sub(rf"(?<![0-9A-Za-z-]){re.escape(value)}(?![0-9A-Za-z-])", REMOVED, text)
    if not _SIGN.search(text.lower()):
        return text
    text = _LABELLED_NUMBER.sub(rf"\1{REMOVED}", _ADDRESS.sub(REMOVED, text))
    return _INTERNATIONAL_NUMBER.sub(REMOVED, text)
