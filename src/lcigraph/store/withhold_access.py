"""Whether a record may be given to everybody, judged by its statements.

A licence type or an access code decides where there is one, unless the text beside it forbids
spreading. Text on its own must be known to be open: in doubt, a record is held back.
"""

import html
import re
from collections import defaultdict
from functools import cache

from lcigraph.model.namespaces import HOME, LCI
from lcigraph.model.ntriples import TYPE, parse_literal, split_lines
from lcigraph.model.vocabulary import vocabularies

LICENCE, CODE = "licenseType", "accessRestrictedTo"
TEXT, EXCLUSIVE = "accessRestrictions", "referenceToEntitiesWithExclusiveAccess"
FIELDS = (LICENCE, CODE, TEXT, EXCLUSIVE)

_FREE = "free of charge for all users and uses"
_SHOWN = 60
# A field in a place where its format does not have it is kept as XML, and still counts.
_MISPLACED = re.compile(rf"<(?:[\w.-]+:)?({LICENCE}|{TEXT}|{EXCLUSIVE})\b([^<>]*)>([^<]*)")
_MISPLACED_CODE = re.compile(rf'\b{CODE}="([^"]*)"')

_OPEN = re.compile(
    r"""(none|no|nil|n/?a|not\ applicable|0|public|open|free|unrestricted|unlimited
      | (there\ are\ )?no\ (access\ (and\ use\ )?)?restrictions?(\ apply)?
      | public(ly\ (available|accessible)|\ domain|\ access|\ data)?
      | open\ (access|data|to\ (all|everyone|the\ public))
      | free(\ of\ charge|\ access|ly\ available)?(\ (for|to)\ (all|everyone|anybody))?
      | free\ of\ charge\ for\ all\ users\ and\ uses
      | the\ data\ ?set\ can\ be\ used\ free\ of\ charge\ by\ anybody\b.*
      | ((licen[sc]ed|published|released)\ under\ (the\ |a\ )?|licen[sc]e:\ )?
        (cc[ -]?(0|by|zero)|creative\ commons|odbl|odc-by|pddl|mit\ licen[sc]e|mit$
         | open\ (government|database)\ licen[sc]e|dl-de|https?://creativecommons)\b.*
      | keine(\ (einschränkungen|beschränkungen))?|öffentlich|frei(\ verfügbar)?
      | aucune?(\ restriction)?|libre|publique|ninguna|público|inga|ingen|offentlig
      | 无|無|无限制|公开|免费)""",
    re.VERBOSE,
)
_CLOSED = re.compile(
    r"""(?<!non-)(?<!non)(?<!not\ )(?<!no\ )\b(confiden[tc]i|proprietary|secret|restricted\b)
      | \binternal(ly)?\ (use|only)|\bembargo|\bnda\b|non-?disclosure|exclusive\ access
      | \b(members?|licensees?|subscribers?|customers?|clients?|partners?|staff|results)\ only
      | \bonly\ (for|to|by)\ ([\w-]+\ ){0,2}(member|licen[sc]e|subscriber|customer|client|partner)
      | (?<!no\ )(?<!without\ )\blicen[sc]e\ fee|some\ user\ types|\b(not\ |non-?)public
      | (\bnot|\bnever|cannot|\bno)\ ((to|be|for|further|public|external)\ )*
        (re-?)?(publi(sh|cation)|distribut|shar(e|ing)|disclos|spread|pass(ed)?\ on|release)
      | (distribution|publication|sharing|disclosure)\ (is\ )?(prohibited|forbidden|not\ )
      | vertraulich|geheim|nicht\ öffentlich|nur\ (für|intern)|usage\ interne|hemlig
      | 保密|机密|内部|不公开|非公开|不得|禁止|仅限""",
    re.VERBOSE,
)


def restriction(ntriples: bytes) -> str:
    """Why the record with these statements is restricted, or an empty string if it is open."""
    if not any(name.encode() in ntriples for name in FIELDS):
        return ""
    said = _access_fields(split_lines(ntriples.decode()))
    for licence, _ in said[LICENCE]:
        if _plain(licence) != _FREE:
            return f'licence type "{_shortened(licence)}"'
    for code, _ in said[CODE]:
        if _plain(code) not in ("0", "public"):
            return f'access code "{_shortened(code)}"'
    if said[EXCLUSIVE]:
        return "exclusive access for named entities"
    texts = sorted(said[TEXT], key=lambda value: (value[1] != "en", value))
    for text, _ in texts:
        if _CLOSED.search(_plain(text)):
            return f'access restrictions "{_shortened(text)}"'
    if not texts or said[LICENCE] or said[CODE]:
        return ""
    # Texts in several languages say the same, so one language that we understand is enough.
    doubtful = [(text, language) for text, language in texts if not _is_open(text)]
    if {language for _, language in texts} - {language for _, language in doubtful}:
        return ""
    return f'access restrictions not known to be open: "{_shortened(doubtful[0][0])}"'


@cache
def access_predicates() -> dict[str, str]:
    """The predicates of all formats that speak of access, in N-Triples, with the field of each."""
    return {f"<{HOME}{table.name}#{name}>": name for table in vocabularies() for name in FIELDS}


@cache
def _code_values() -> dict[str, str]:
    return {
        f"<{iri}>": term.value
        for table in vocabularies()
        for node_class in table.classes.values()
        for predicate, field in node_class.by_predicate.items()
        if field.codes and predicate in access_predicates()
        for iri, term in field.codes.by_iri.items()
    }


def _access_fields(statements: list[list[str]]) -> dict[str, list[tuple[str, str]]]:
    """The texts, each with its language, of every field that speaks of access."""
    said: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for _, predicate, term in statements:
        name = access_predicates().get(predicate)
        if name == EXCLUSIVE:
            if any(s == term and _names_somebody(p, o) for s, p, o in statements):
                said[name].append((term, ""))
        elif name:
            is_text = term.startswith('"')
            said[name].append(parse_literal(term) if is_text else (_code_value(term), ""))
        elif predicate == f"<{LCI}xml>":
            xml = parse_literal(term)[0]
            said[CODE] += [(code, "") for code in _MISPLACED_CODE.findall(xml)]
            for name, attributes, text in _MISPLACED.findall(xml):
                is_named = name == EXCLUSIVE and "refObjectId" in attributes
                said[name].append((attributes if is_named else html.unescape(text), ""))
    return defaultdict(list, {name: [v for v in said[name] if _plain(v[0])] for name in said})


def _code_value(iri: str) -> str:
    return _code_values().get(iri) or re.split("[/#]", iri.strip("<>"))[-1]


def _names_somebody(predicate: str, term: str) -> bool:
    """Editors leave empty references behind, which have a type at most."""
    is_type = predicate == TYPE or predicate.lower().endswith("type>")
    return not is_type and not term.startswith('""')


def _is_open(text: str) -> bool:
    """The first sentence must say so: "None of this may be copied" is not "None"."""
    return bool(_OPEN.fullmatch(re.split(r"[;；。]|\. ", _plain(text))[0].strip()))


def _plain(text: str) -> str:
    return " ".join(text.casefold().split()).strip(" .-–\"'")


def _shortened(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _SHOWN else text[: _SHOWN - 1] + "…"
