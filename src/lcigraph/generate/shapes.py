"""Generate the SHACL files in `shapes/` from the field tables.

Each format gets a profile of what its schema demands. The completeness profiles ask for the fields
that a format recommends, or that the CPM documentation criteria name.

A *profile* is one SHACL file. A *field table* lists the classes and fields of one vocabulary. A
field's `name` is that in files: `@x` for an attribute, `.` for an element's text, `-` for none. CPM
is a Swedish LCA centre, whose criteria list the ISO/TS 14048 fields that a well documented process
has.
"""

from collections.abc import Iterable, Iterator

from lcigraph.generate.shapes_values import Constraint, named_lists, term, value_constraints
from lcigraph.model.annex import documentation_class, routes
from lcigraph.model.fields import Field, NodeClass
from lcigraph.model.namespaces import HOME, prefixes
from lcigraph.model.ntriples import literal
from lcigraph.model.vocabulary import Vocabulary, vocabularies, vocabulary
from lcigraph.validate.checks.cpm import sections
from lcigraph.validate.checks.unknown_terms import known_properties, other_layers
from lcigraph.validate.engines.results import THIS_VALUE
from lcigraph.validate.engines.shacl import SH, SPARQL_PART
from lcigraph.validate.rules import SHAPES, format_profiles, recommended_profiles

_LONGEST_NAME = 255


def files() -> dict[str, str]:
    """Return the Turtle of each profile, by its path."""
    profiles = {f"shapes/{name}.ttl": _profile(vocabulary(name)) for name in format_profiles()}
    for name in recommended_profiles():
        profiles[f"shapes/{name}.ttl"] = _recommended(vocabulary(name.removesuffix("-recommended")))
    return profiles | {"shapes/cpm.ttl": _cpm()}


def _document(profile: str, title: str, source: str, blocks: Iterable[str]) -> str:
    body = "\n".join(blocks)
    used = {"": f"{SHAPES}{profile}#", "sh": SH}
    used |= {prefix: iri for prefix, iri in prefixes().items() if f" {prefix}:" in body}
    head = f"# {title}\n# They need no ontology. Generated from {source}.\n\n"
    return (
        head + "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in used.items()) + "\n" + body
    )


def _wrapped(terms: Iterable[str], indent: str) -> str:
    lines = [indent]
    for word in terms:
        if len(lines[-1]) + len(word) > 99 and lines[-1] != indent:
            lines.append(indent)
        lines[-1] += f"{word} "
    return "\n".join(line.rstrip() for line in lines)


def _property(path: str, constraint: Constraint) -> str:
    severity = f" sh:severity sh:{constraint.severity} ;" if constraint.severity else ""
    return (
        f"    sh:property [ sh:path {path} ; {constraint.parameters} ;{severity}\n"
        f"        sh:message {literal(constraint.message)} ]"
    )


def _node_shape(name: str, target: NodeClass, statements: list[str]) -> str:
    head = f":{name} a sh:NodeShape ;\n    sh:targetClass {term(target.iri)}"
    return " ;\n".join([head, *statements]) + " .\n"


def _field_shapes(field: Field, constraints: Iterable[Constraint]) -> list[str]:
    shapes = [_property(term(field.iri), constraint) for constraint in constraints]
    if shapes and field.name != "-":
        shapes[0] = f"\n    # {field.number} {field.path}\n{shapes[0]}".replace("#  ", "# ")
    return shapes


def _name(field: Field) -> str:
    """Return a field's name for a message.

    It is set off from the sentence, since fields have names such as "other" and "value".
    """
    if field.number:
        return f"{field.label} ({field.number})"
    if field.name == ".":
        return "The text"
    if field.name[0] == "@":
        return f"The attribute {field.name[1:]}"
    if field.name == "-":
        return term(field.iri)
    return f"<{field.name}>" if vocabulary(field.vocabulary).xml_namespaces else f'"{field.name}"'


def _profile(table: Vocabulary) -> str:
    """Return the shapes for what a format's schema demands."""
    blocks = []
    for other in sorted(vocabularies(), key=lambda other: other is not table):
        for node_class in sorted(
            other.classes.values(), key=lambda node_class: not node_class.kind
        ):
            own = [f for f in node_class.fields.values() if f.vocabulary == table.name]
            shapes = [shape for f in own for shape in _field_shapes(f, _constraints(f))]
            if own:  # a table may add fields to a class of another
                prefix = "" if other is table else f"{other.prefix}."
                blocks.append(_node_shape(prefix + node_class.name, node_class, shapes))
    for name, (first, *rest) in named_lists(table.fields).items():
        blocks.append(f"{name} rdf:first {first} ; rdf:rest (\n{_wrapped(rest, '    ')}\n) .\n")
    blocks += SPARQL_PART, *map(_known_terms, table.classes.values())
    title = f"{table.title}: occurrences, data types and code lists."
    return _document(table.name, title, f"{table.name}.fields", blocks)


def _known_terms(node_class: NodeClass) -> str:
    """Return a shape that reports properties in our namespaces which the class does not have.

    It uses SPARQL, since sh:closed would refuse the terms of other vocabularies too.
    """
    known = " ".join(sorted(iri.removeprefix(HOME) for iri in known_properties(node_class)))
    layers = "|".join(sorted(other_layers(node_class)))
    tests = ['?name != ""', f'!CONTAINS(" {known} ", CONCAT(" ", ?name, " "))']
    tests += [f'!REGEX(?name, "^({layers})#")'] if layers else []
    message = f"{term(node_class.iri)} has no property {{?path}}. Check its spelling and its place."
    query = (
        "SELECT $this ?path ?value WHERE {\n"
        f'            $this ?path ?value . BIND (STRAFTER(STR(?path), "{HOME}") AS ?name)\n'
        f"            FILTER ({' && '.join(tests)}) }}"
    )
    sparql = f'    sh:sparql [ sh:message {literal(message)} ;\n        sh:select """{query}""" ]'
    return _node_shape(f"{node_class.name}.terms", node_class, [sparql])


def _constraints(field: Field) -> Iterator[Constraint]:
    name = _name(field)
    # A conditional field is required only if its XML section is present. RDF has no node for that
    # section, so the lifter checks those fields while it reads the file.
    if field.required and not field.conditional:
        advice = "Add it." if field.part else "Give it a value."
        yield Constraint("sh:minCount 1", f"{name} is required, but missing or empty. {advice}")
    if not field.repeatable:
        message = f"{name} appears more than once here, and only one is allowed. Keep one."
        yield Constraint("sh:maxCount 1", message)
    elif field.per_language:
        yield from _one_in_each_language(field)
    if field.part:
        part = term(field.part.iri)
        message = (
            f"{THIS_VALUE} is not allowed here. {name} needs a node of the type {part}, "
            "with fields of its own."
        )
        yield Constraint(f"sh:class {part}", message)
    else:
        yield from value_constraints(field)


def _one_in_each_language(field: Field) -> Iterator[Constraint]:
    """Yield the constraints for one text in each language, and one with no language.

    sh:uniqueLang overlooks the latter.
    """
    assert field.datatype
    twice, advice = f"{_name(field)} appears more than once", "Keep one, or join them."
    yield Constraint("sh:uniqueLang true", f"{twice} in the same language. {advice}")
    # Some schemas allow several texts with no language. That still gets a warning in a short
    # field such as a name, but none in a long one such as a remark.
    limits = field.datatype.limits
    is_allowed = limits.get("untagged") == "free"
    if not is_allowed or int(limits["length"]) <= _LONGEST_NAME:
        yield Constraint(
            "sh:qualifiedValueShape [ sh:datatype xsd:string ] ; sh:qualifiedMaxCount 1",
            f"{twice} with no language. Keep one, join them, or give each its language.",
            "Warning" if is_allowed else "",
        )


def _recommended(table: Vocabulary) -> str:
    """Return the shapes for fields whose `level` is m (mandatory) or r (recommended)."""
    blocks = []
    for node_class in sorted(table.classes.values(), key=lambda node_class: not node_class.kind):
        own = (f for f in node_class.fields.values() if f.vocabulary == table.name)
        shapes = [shape for f in own for shape in _field_shapes(f, _asked_for(node_class, f))]
        if shapes:
            blocks.append(_node_shape(node_class.name, node_class, shapes))
    title = f"{table.title}: mandatory and recommended fields that are empty."
    return _document(f"{table.name}-recommended", title, f"{table.name}.fields", blocks)


def _asked_for(owner: NodeClass, field: Field) -> Iterator[Constraint]:
    """Yield the constraint for a mandatory or recommended field that the schema lets be empty."""
    steps = field.path.split("/")
    around = (owner.by_path["/".join(steps[:depth])] for depth in range(1, len(steps)))
    is_optional = any(section.row["level"] == "o" for section in around)
    if is_optional or field.row["level"] not in ("m", "r"):
        return
    parameters = [] if field.required and not field.conditional else ["sh:minCount 1"]
    if field.required and field.is_plain:  # an empty element meets the schema
        parameters.append("sh:minLength 1")
    if parameters:
        is_mandatory = field.row["level"] == "m"
        level, severity = ("mandatory", "Warning") if is_mandatory else ("recommended", "Info")
        message = f"{_name(field)} is {level} in {owner.vocabulary.upper()}, but empty. Fill it in."
        yield Constraint(" ; ".join(parameters), message, severity)


def _cpm() -> str:
    """Return a shape for each section of the CPM criteria. Entry 1.2 is an input or output."""
    exchange = routes()["1.2"][-1].part
    assert exchange
    blocks = []
    for section in sections():
        target, depth = (exchange, 2) if section.is_per_exchange else (documentation_class(), 0)
        shapes = [_asked_by_cpm(number, depth) for number in section.entries]
        blocks.append(f"# {section.title}\n" + _node_shape(section.name, target, shapes))
    blocks.append(_node_shape("flows.any", documentation_class(), [_asked_by_cpm("1.2", 0)]))
    return _document(
        "cpm", "The CPM documentation criteria, on the ISO layer.", "cpm.rules", blocks
    )


def _asked_by_cpm(number: str, depth: int) -> str:
    """Return the shape that asks for an entry. Its path skips the first `depth` steps."""
    route = routes()[number]
    steps = [term(field.iri) for field in route[depth:]]
    path = f"( {' '.join(steps)} )" if steps[1:] else steps[0]
    label = route[-1].label
    if " " not in label and len(route) > 2 + depth // 2:  # "Name" alone says little
        label = f"{route[-2].label}: {label.lower()}"
    message = f"{label} ({number}) is not documented. The CPM criteria ask for it."
    return _property(path, Constraint("sh:minCount 1", message, "Warning"))
