"""Turn the results of a SHACL engine into findings, each with its rule, place and message.

A result names its node and property by IRI. `findings_of` looks them up in the record's tree, which
knows the line and the field's name in the file.

`Places` holds a record, and gives the `Place` (file, line and field) of each node. A *part* is a
child node. A *table* lists a format's fields, and our shapes are generated from it. The *lifter* is
the code in `lift/` that reads a file into a record, and it reports some faults itself.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from lcigraph.model.calculated_ids import is_calculated
from lcigraph.model.codes import CodeList
from lcigraph.model.fields import Field
from lcigraph.model.ntriples import RECORD, parse_literal
from lcigraph.model.tree import Node
from lcigraph.model.values import Value
from lcigraph.repair.values import with_zeros
from lcigraph.validate.engines.shacl import SH, ShaclResult
from lcigraph.validate.findings import FullFinding, did_you_mean, quoted
from lcigraph.validate.places import STEP, Place, Places
from lcigraph.validate.rules import OWN_SHAPES, SHAPES, format_profiles

THIS_VALUE = "This value"  # at the start of a shape's message, it is replaced by the value
_WRITE = " Write "
_SPARQL = SH + "SPARQLConstraintComponent"

# The rule for a generated shape, by constraint and severity. Any other pair is the rule "type".
_TABLE_RULES = {
    ("MinCount", "violation"): "required",
    ("MaxCount", "violation"): "repeated",
    ("UniqueLang", "violation"): "repeated",
    ("QualifiedMaxCount", "violation"): "repeated",
    ("QualifiedMaxCount", "warning"): "repeated",
    ("MaxLength", "violation"): "length",
    ("In", "violation"): "code",
    ("Not", "violation"): "code",
    ("Closed", "violation"): "unknown",
    ("Or", "warning"): "form",
    ("In", "info"): "new-term",
}


@lru_cache(maxsize=1024)
def rule_of(shape: str, component: str, severity: str) -> str:
    """Return the id of the rule that a shape's constraint stands for."""
    if not shape.startswith(SHAPES):
        return f"{OWN_SHAPES}/{_local_name(shape) or 'unnamed'}"
    profile, _, name = shape.removeprefix(SHAPES).partition("#")
    if profile in format_profiles():
        name = _TABLE_RULES.get((_constraint(component), severity), "type")
    elif profile.endswith("-recommended"):
        name = "recommended" if severity == "info" else "mandatory"
    return f"{profile}/{name.partition('.')[0]}"  # one rule may take several shapes: name.1, name.2


def _local_name(iri: str) -> str:
    return re.split("[#/:]", iri.strip("<>"))[-1]


def _constraint(component: str) -> str:
    return _local_name(component).removesuffix("ConstraintComponent")


def text_of(term: str) -> str:
    """Return the text of an N-Triples literal, or an IRI without its brackets."""
    return parse_literal(term)[0] if term.startswith('"') else term.strip("<>")


def focus_of(places: Places, result: ShaclResult) -> Node | None:
    """Return the node that a result is about. Of the layers' roots, the one that has its path."""
    record = places.record
    fragment = result.focus.removeprefix(record.iri)
    if fragment:
        return places.by_fragment.get(fragment)
    for root in filter(None, (record.source, record.iso, record.core)):
        if result.path and result.path[0] in root.node_class.by_predicate:
            return root
    return places.root


def follow(node: Node, path: tuple[str, ...], term: str) -> tuple[Node, list[Field]]:
    """Follow a SHACL path from a node. Return the last node that exists, and the fields left.

    Among several such nodes, it takes the one that has the value `term`.
    """
    fields: list[Field] = []
    owner = node.node_class
    for predicate in path:
        field = owner.by_predicate.get(predicate)
        if field is None:
            return node, []
        fields.append(field)
        owner = field.part or owner
    nodes = [node]
    while fields[1:] and (below := [p for n in nodes for p in n.parts.get(fields[0].key, ())]):
        nodes, fields = below, fields[1:]
    holders = (holder for holder in nodes if fields and _value(holder, fields[0], term))
    return next(holders, nodes[0]), fields


def _value(node: Node, field: Field, term: str) -> Value | None:
    return next((value for value in node.values.get(field.key, ()) if value.term == term), None)


def place_of(places: Places, node: Node, fields: list[Field], origin: object = None) -> Place:
    """Return the place of the last of some fields, each of which is inside the one before."""
    path = fields[0].path if fields else ""
    if fields and fields[0].name == "-":  # it has no XML name, and goes by its term
        path = _local_name(fields[0].iri)
    place = places.of(node, path, origin)
    if len(fields) < 2:
        return place
    names = [re.sub(r"^\[ISO .*?\] ", "", place.field), *(field.name for field in fields[1:])]
    number = f"[ISO {fields[-1].number}] " if fields[-1].number else ""
    return place._replace(field=number + STEP.join(names))


def findings_of(places: Places, node: Node | None, result: ShaclResult) -> Iterator[FullFinding]:
    """Yield the findings for one result: mostly one, but one for each surplus of a repeated field.

    There is none where the lifter has reported the fault, or a new term has been declared.
    """
    rule = rule_of(result.shape, result.component, result.severity)
    name = rule.partition("/")[2] if result.shape.startswith(SHAPES) else ""
    if node and result.component == _SPARQL:
        node, result = _part_at_fault(places, node, result)
    target, fields = follow(node, result.path, result.term) if node else (places.root, [])
    field = fields[0] if len(fields) == 1 else None
    shacl = result.path[-1][1:-1] if result.path else "", result.term, result.component

    if field and name == "required" and places.lacks_section_of(target, field):
        return
    if field and name == "repeated":
        for origin, text, term in _surplus(places, target, field, _constraint(result.component)):
            place = places.of(target, field.path, origin, term)
            yield place.row(rule, text, result.message, result.severity, *shacl)
        return
    value = _value(target, field, result.term) if field and result.term else None
    if name == "new-term" and field and not _is_new(places, field, result.term[1:-1]):
        return
    if value:
        text = value.text.replace(RECORD, places.record.iri)
    else:
        is_focus = result.term[1:-1] == result.focus
        text = "" if is_focus else text_of(result.term)
    place = place_of(places, target, fields, value.origin if value else None)
    if result.path and not fields:  # no table has the property here
        steps = [place.field] if target.field else []
        place = place._replace(field=STEP.join([*steps, _local_name(result.path[-1])]))
    if node is None:
        place = place._replace(node=result.focus)
    message = message_of(result, text, _hint(name, field, text) if field else "")
    yield place.row(rule, text, message, result.severity, *shacl)


def _is_new(places: Places, field: Field, iri: str) -> bool:
    """Whether a term that an open code list lacks is to be reported as new.

    It is not if the user has declared it, or it is a misspelt term of ours, which is a violation.
    """
    assert field.codes
    if is_calculated(places.record.identifier):  # its terms are those of its sources
        return False
    is_ours = iri.startswith(field.codes.iri.partition("#")[0] + "#")
    return not (is_ours or iri in places.record.context.user_terms.by_iri)


def _part_at_fault(places: Places, focus: Node, result: ShaclResult) -> tuple[Node, ShaclResult]:
    """Move the result of a SPARQL constraint to the part that it is about.

    A query may give a part of its focus node as ?value, and a field of that part as ?path.
    """
    part = places.by_fragment.get(result.term[1:-1].removeprefix(places.record.iri))
    if part is None or not result.path or result.path[0] in focus.node_class.by_predicate:
        return focus, result
    field = part.node_class.by_predicate.get(result.path[0])
    for value in part.values.get(field.key, ()) if field else ():
        return part, result._replace(term=value.term)
    return focus, result


def message_of(result: ShaclResult, text: str, hint: str = "") -> str:
    """Return a result's message. The value and a hint go in where it starts with THIS_VALUE."""
    message = result.message.replace("{?value}", text).replace("{$value}", text)
    if not message:
        shape = f"the shape {_local_name(result.shape)}" if result.shape else "a shape"
        subject = THIS_VALUE if text else "The field" if result.path else "The node"
        message = f"{subject} breaks the {_constraint(result.component)} constraint of {shape}."
    if not message.startswith(THIS_VALUE):
        return message
    verdict, _, advice = message.removeprefix(THIS_VALUE).partition(". ")
    if hint.startswith(_WRITE):  # which leaves nothing to advise
        return f"{quoted(text)}{verdict}.{hint}"
    return f"{quoted(text)}{verdict}.{hint} {advice}" if advice else quoted(text) + verdict


def _surplus(
    places: Places, node: Node, field: Field, constraint: str
) -> Iterator[tuple[object, str, str]]:
    """Yield the origin, text and term of each repetition in a field. SHACL names only the field."""
    for part in node.parts.get(field.key, [])[1:]:
        yield part.origin, "", f"<{places.record.iri}{part.fragment}>"
    values = node.values.get(field.key, [])
    if constraint == "QualifiedMaxCount":
        is_judged = _lifter_has_judged(places, node, field)
        values = [] if is_judged else [value for value in values if not value.language]
    elif field.per_language:
        values = [value for value in values if value.language]
    languages: set[str] = set()
    for value in values:
        language = value.language if field.per_language else ""
        if language in languages:
            yield value.origin, value.text, value.term
        languages.add(language)


def _lifter_has_judged(places: Places, node: Node, field: Field) -> bool:
    """Whether to ignore the shapes' result on repeated texts that have no language.

    That is so if the lifter has reported the repetition, or if the XML has xml:lang="", which RDF
    cannot tell from no xml:lang.
    """
    if (node.fragment, field.path) in places.noted_repeats:
        return True
    kept = (part for part in places.record.core.nodes("extension") if 'lang=""' in part.text("xml"))
    return any(part.text("about") == RECORD + node.fragment for part in kept)


def _hint(name: str, field: Field, text: str) -> str:
    """Return a sentence that helps to mend a value which breaks the rule `name`, or ""."""
    if name in ("code", "new-term") and field.codes:
        if text.startswith(f"{field.codes.stem}_"):  # the end of an IRI
            return did_you_mean(text, (_local_name(code.iri) for code in field.codes.codes), 0.8)
        return _nearest_code(field.codes, text)
    if name == "length":
        return f" It has {len(text):,} characters."
    if name == "form" and (padded := with_zeros(field, text)):
        return f'{_WRITE}"{padded}".'
    return ""


@lru_cache(maxsize=4096)
def _nearest_code(codes: CodeList, text: str) -> str:
    cutoff = 0.6 if codes.is_closed else 0.85
    return did_you_mean(text, (code.value for code in codes.codes), cutoff)
