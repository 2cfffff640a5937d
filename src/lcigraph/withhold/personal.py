"""Take e-mail addresses and telephone numbers out of statements, in every layer.

A field meant for an address or a number is dropped whole. Elsewhere, in texts and IRIs, only the
address or number is replaced. In the functions below, `taken` collects what was removed, and
`copied` has the values of such fields, to be removed wherever the same statements repeat them.
"""

import hmac
import re
from collections.abc import Iterable
from functools import cache
from urllib.parse import unquote

from lcigraph.model.access import REMOVED
from lcigraph.model.iris import segment, segment_text
from lcigraph.model.namespaces import HOME, LCI
from lcigraph.model.ntriples import datatype_of, literal, parse_literal, split_lines
from lcigraph.model.vocabulary import vocabularies
from lcigraph.withhold.mail_addresses import mail_addresses_in
from lcigraph.withhold.phone_numbers import KnownNumbers, Span, phone_numbers_in
from lcigraph.withhold.references import UUID
from lcigraph.withhold.removal import PERSONAL, Removal, removal

_FIELD_NAME = re.compile(
    r"(e-?mail|e-?post|phone|fax|t[eé]l[eé]f[oó]no?|电话|手机|传真|邮箱|联系方式"
    r"|(?<![a-z])(?:t[eé]l|mail|mobile?|handy))"
    r'[ ._-]*(address|adresse|number|nummer|no|nr)?[ ._0-9]*(\([^()]*\))?"?$',
    re.IGNORECASE,
)
# A note or an extension names its field with the first two, and holds the value in the others.
_NAMING = (f"<{LCI}field>", f"<{LCI}attribute>")
_HOLDING = (f"<{LCI}writtenAs>", f"<{LCI}readAs>", f"<{LCI}text>")

_ELEMENT = re.compile(r"(<([\w.:-]++)[^<>]*+(?<!/)>)(\s*+[^<]++)(?=</)")
_URL_ENCODED = re.compile(r"(?<!\S)[^\s%]*%\S*")
# IRIs that stand for a text alone, so two may become one when they are cleaned.
_MERGEABLE_IRI = re.compile(r"/(?:term|category)/|/product/[^/]*$")
_NON_TEXT_TYPES = ("#double", "#integer", "#decimal", "#boolean", "#date", "#dateTime")
_REMEMBERED_TERMS = 50_000


@cache
def contact_predicates() -> frozenset[str]:
    """Return the predicates of all formats' e-mail, phone and fax fields, as N-Triples terms."""
    iris = {field.iri for table in vocabularies() for field in table.fields if not field.part}
    return frozenset(f"<{iri}>" for iri in iris if _FIELD_NAME.search(iri))


def without_personal_data(ntriples: bytes) -> tuple[bytes, int]:
    """Return the statements without addresses and numbers, and how many of them changed."""
    cleaned, changes, _ = Cleaner().clean(ntriples.decode())
    return cleaned.encode(), changes


def is_personal(text: str) -> bool:
    """Tell whether the text has an e-mail address or a telephone number."""
    return Cleaner().clean_text(text, []) != text


class Cleaner:
    """Takes e-mail addresses and telephone numbers out of statements.

    `phone_numbers` are those of contacts, which are removed wherever they recur. `salt` keys a
    digest that keeps two cleaned IRIs apart without telling what they were.
    """

    def __init__(self, phone_numbers: Iterable[str] = (), salt: bytes = b"") -> None:
        self._known, self._salt = KnownNumbers(phone_numbers), salt
        self._harmless: set[str] = set()  # most terms stand in many statements

    def clean(self, ntriples: str) -> tuple[str, int, list[Removal]]:
        """Return the cleaned statements, how many have changed, and what was taken out."""
        statements = split_lines(ntriples)
        remarks = {s for s, p, o in statements if p in _NAMING and _FIELD_NAME.search(o)}
        dedicated = {
            (s, p, o): parse_literal(o)[0].strip() if o.startswith('"') else o.strip("<>")
            for s, p, o in statements
            if _is_contact_field(p, o) or (s in remarks and p in _HOLDING)
        }
        # A mapping may have copied a number into running text, where nothing marks it as one.
        numbers = {text for text in dedicated.values() if sum(map(str.isdigit, text)) > 4}
        copied = sorted(numbers, key=lambda text: (-len(text), text))
        lines, changes, removals = [], 0, []
        for subject, predicate, term in statements:
            taken: list[str] = []
            if (subject, predicate, term) in dedicated:
                taken += filter(None, [dedicated[subject, predicate, term]])
                changes += len(taken)
            else:
                about = self._cleaned_term(subject, [], [])
                cleaned = self._cleaned_term(term, copied, taken)
                lines.append(f"{about} {predicate} {cleaned} .\n")
                changes += (about, cleaned) != (subject, term)
            removals += [removal(PERSONAL, subject, predicate, text) for text in taken]
        return "".join(dict.fromkeys(lines)) if changes else ntriples, changes, removals

    def _cleaned_term(self, term: str, copied: list[str], taken: list[str]) -> str:
        if term.startswith("<"):
            iri, mark, fragment = term[1:-1].partition("#")
            # Only a product's IRI loses such copies. Any other IRI is also a subject in other
            # records, which do not know these copies and would keep the old IRI.
            copied = [value.casefold() for value in copied] if "/product/" in iri else []
            if iri in self._harmless and not copied:
                return term
            cleaned = self._cleaned_iri(iri, copied, taken)
            self._remember(iri, is_harmless=cleaned == iri)
            return f"<{cleaned}{mark}{fragment}>"
        is_text = term.startswith('"') and not datatype_of(term).endswith(_NON_TEXT_TYPES)
        if not is_text or (term in self._harmless and not copied):
            return term
        text, language = parse_literal(term)
        cleaned = self.clean_text(_without_copies(text, copied, taken), taken)
        self._remember(term, is_harmless=cleaned == text)
        return term if cleaned == text else literal(cleaned, language, datatype_of(term))

    def _remember(self, term: str, is_harmless: bool) -> None:
        if len(self._harmless) > _REMEMBERED_TERMS:
            self._harmless.clear()
        if is_harmless:
            self._harmless.add(term)

    def _cleaned_iri(self, iri: str, copied: list[str], taken: list[str]) -> str:
        if iri.startswith(HOME):
            return iri
        if "://" not in iri:
            return iri if self.clean_text(iri, taken) == iri else "urn:lcigraph:removed"
        segments = iri.split("/")
        for index, text in enumerate(map(segment_text, segments[3:]), 3):
            cleaned = self.clean_text(_without_copies(text, copied, taken), taken)
            if cleaned != text:
                if not _MERGEABLE_IRI.search(iri):
                    cleaned += "-" + hmac.digest(self._salt, text.encode(), "sha256").hex()[:12]
                segments[index] = segment(cleaned)
        return "/".join(segments)

    def clean_text(self, text: str, taken: list[str]) -> str:
        """Return the text without addresses and numbers, and add those to `taken`."""
        if UUID.fullmatch(text):
            return text
        if "</" in text:  # an extension holds XML, where a tag may mark its text as personal
            elements = (match for match in _ELEMENT.finditer(text) if _FIELD_NAME.search(match[2]))
            text = _without(text, [element.span(3) for element in elements], taken)
        text = _without(text, mail_addresses_in(text), taken)
        text = _without(text, [*phone_numbers_in(text), *self._known.found_in(text)], taken)
        if "%" in text:
            text = _URL_ENCODED.sub(lambda match: self._cleaned_url(match[0], taken), text)
        return text

    def _cleaned_url(self, url: str, taken: list[str]) -> str:
        decoded = unquote(url)
        cleaned = decoded if decoded == url or "%" in decoded else self.clean_text(decoded, taken)
        return url if cleaned == decoded else cleaned.replace(" ", "%20")


def contact_numbers(ntriples: str) -> set[str]:
    """Return the texts that the statements give as telephone numbers, by a field or a label."""
    _, _, removals = Cleaner().clean(ntriples)
    return {entry.text for entry in removals if not any(mail_addresses_in(entry.text))}


def _is_contact_field(predicate: str, term: str) -> bool:
    """Tell whether a predicate is for an address or number, also in FOAF, schema.org and such."""
    if predicate.startswith(f"<{HOME}"):
        return predicate in contact_predicates()
    return term[0] == '"' and bool(_FIELD_NAME.search(predicate[:-1]))


def _without_copies(text: str, copied: list[str], taken: list[str]) -> str:
    for value in copied:
        if value in text:  # but not as a part of an identifier or of a longer number
            copies = re.finditer(rf"(?<![0-9A-Za-z-]){re.escape(value)}(?![0-9A-Za-z-])", text)
            text = _without(text, [copy.span() for copy in copies], taken)
    return text


def _without(text: str, spans: Iterable[Span], taken: list[str]) -> str:
    """Return the text with a mark in place of each span. Spans that overlap count as one."""
    pieces, done = [], 0
    for start, end in sorted(spans):
        if start >= done:
            pieces += [text[done:start], REMOVED]
            taken.append(text[start:end])
        elif end > done:
            taken[-1] += text[done:end]
        done = max(done, end)
    return "".join([*pieces, text[done:]])
