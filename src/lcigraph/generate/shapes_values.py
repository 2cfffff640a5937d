"""Turn a field's data type and code list into SHACL constraints on its values, with messages.

A *closed* code list allows only its own terms. An open one may be added to, so another term is only
reported as Info. A data type may have a *tolerated* pattern beside its strict one: a value that
fits only that is understood, and gets a warning.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lcigraph.model.codes import CodeList
from lcigraph.model.fields import DataType, Field
from lcigraph.model.namespaces import prefixed
from lcigraph.model.ntriples import literal
from lcigraph.validate.engines.results import THIS_VALUE

_TEXT = ":textWithOrWithoutLanguage"
# Turtle makes a decimal of 0.92 and an integer of 1, and other tools have types of their own.
_WHOLE = ("integer", "int", "long")
_NUMBERS = {
    "integer": (":wholeNumber", _WHOLE),
    "decimal": (":decimalNumber", ("decimal", *_WHOLE)),
    "double": (":realNumber", ("double", "decimal", "float", *_WHOLE)),
}
_NOT_ALLOWED = f"{THIS_VALUE} is not allowed here."
_TERMS_NAMED = 15
_LEAP_YEAR = "([0-9]{2}(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)"
_DAY = (
    "([0-9]{4}((0[1-9]|1[0-2])(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])(29|30)|(0[13578]|1[02])31)"
    f"|{_LEAP_YEAR}0229)"
)
_PATTERNS = {"interval": f"{_DAY}/{_DAY}", "uuid": "[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}"}
_EXAMPLES = {
    "boolean": "true or false",
    "date": "a real date such as 2024-03-01",
    "dateTime": "a real date and time such as 2024-03-01T12:00:00",
    "decimal": "a number such as 12.5",
    "double": "a number such as 1.5 or 2.3E-6",
    "integer": "a whole number",
    "interval": "two real dates such as 20240101/20241231",
    "uuid": "a UUID such as 0b2f7c1e-5d34-4a8e-9c60-7e1f3a9d4b52",
    "string": "plain text",
    "text": "text",
}


class Constraint(NamedTuple):
    """The parameters of one SHACL property shape, as Turtle, with its message."""

    parameters: str
    message: str
    severity: str = ""  # a violation, unless it is given


def term(iri: str) -> str:
    """Return an IRI as Turtle, with a prefix if it has one."""
    return prefixed(iri) or f"<{iri}>"


def _list_name(codes: CodeList) -> str:
    table = codes.iri.partition("#")[0].rpartition("/")[2]
    return f":{table}.{codes.stem}"


def named_lists(fields: Iterable[Field]) -> dict[str, list[str]]:
    """Return the RDF lists that the constraints name, so that each is written once."""
    lists = {}
    for field in fields:
        if codes := field.terms:
            if codes.codes:
                lists[_list_name(codes)] = [term(code.iri) for code in codes.codes]
        elif field.datatype and field.datatype.base == "text":
            lists[_TEXT] = ["[ sh:datatype rdf:langString ]", "[ sh:datatype xsd:string ]"]
        elif field.datatype and field.datatype.base in _NUMBERS:
            name, types = _NUMBERS[field.datatype.base]
            lists[name] = [f"[ sh:datatype xsd:{type_name} ]" for type_name in types]
    return dict(sorted(lists.items()))


def value_constraints(field: Field) -> Iterator[Constraint]:
    """Yield the constraints that each value of a field must meet."""
    datatype = field.datatype
    assert datatype
    if codes := field.terms:
        yield from _code_constraints(codes, datatype)
    elif datatype.base == "link":
        yield Constraint("sh:nodeKind sh:IRI", f"{_NOT_ALLOWED} Give an IRI.")
    else:
        yield from _type_constraints(datatype)
        if length := datatype.limits.get("length"):
            message = f"{THIS_VALUE} is too long. Shorten it to {int(length):,} characters."
            yield Constraint(f"sh:maxLength {length}", message)


def _code_constraints(codes: CodeList, datatype: DataType) -> Iterator[Constraint]:
    values = [  # a numeric code is shown with its label
        f"{code.value} ({code.label})" if code.value.isdigit() and code.row["label"] else code.value
        for code in codes.codes
    ]
    separator = "; " if any("," in value for value in values) else ", "
    listed = separator.join(values[:_TERMS_NAMED])
    if len(values) > _TERMS_NAMED:
        listed += f" and {len(values) - _TERMS_NAMED} more"
    among = f"sh:in {_list_name(codes) if values else '()'}"
    if codes.is_closed:
        yield Constraint(among, f"{_NOT_ALLOWED} Use one of: {listed}.")
        return
    # On reading, a term outside the list gets an IRI too. One that is too long stays a literal.
    length = datatype.limits.get("length")
    advice = f"Give a term of at most {length} characters" if length else "Give a term"
    yield Constraint("sh:nodeKind sh:IRI", f"{_NOT_ALLOWED} {advice}; in RDF, as an IRI.")
    if values:
        name = literal(codes.row["label"] or codes.name)
        known = f"The list has: {listed}. " if len(values) <= _TERMS_NAMED else ""
        message = (
            f"{THIS_VALUE} is not in the list {name}, which may be added to. "
            f"{known}If the term is meant, declare it with --terms."
        )
        yield Constraint(among, message, "Info")
        ours = literal(f"^{codes.iri.partition('#')[0]}#")
        message = (
            f"{THIS_VALUE} is not a term of the list {name}. "
            "Check its spelling. A term of your own needs an IRI of your own."
        )
        yield Constraint(f"sh:not [ sh:pattern {ours} ; sh:not [ {among} ] ]", message)


def _type_constraints(datatype: DataType) -> Iterator[Constraint]:
    limits = datatype.limits
    parameters = [f"sh:datatype {term(datatype.xsd) if datatype.xsd else 'xsd:string'}"]
    if datatype.base == "text":
        parameters = [f"sh:or {_TEXT}"]
    elif datatype.base in _NUMBERS:
        parameters = [f"sh:or {_NUMBERS[datatype.base][0]}"]
    for limit, name in ("min", "minInclusive"), ("max", "maxInclusive"):
        if limit in limits:
            parameters.append(f"sh:{name} {limits[limit]}")
    strict = limits.get("pattern") or _PATTERNS.get(datatype.base) or _digits(limits)
    tolerated = limits.get("tolerated")
    if strict:
        parameters.append(_pattern(f"{strict}|{tolerated}" if tolerated else strict))
    wanted = _wanted(datatype)
    yield Constraint(" ; ".join(parameters), f"{_NOT_ALLOWED} Give {wanted}.")
    if strict and tolerated:
        either = f"sh:or ( [ {_pattern(strict)} ] [ sh:not [ {_pattern(tolerated)} ] ] )"
        message = f"{THIS_VALUE} is clear, but schema validators refuse it. They ask for {wanted}."
        yield Constraint(either, message, "Warning")


def _pattern(whole: str) -> str:
    """Return an anchored sh:pattern, since SHACL's match any part of a text and XSD's all of it."""
    return f"sh:pattern {literal(f'^({whole})$')}"


def _digits(limits: dict[str, str]) -> str:
    """Return a pattern for XML Schema's totalDigits and fractionDigits.

    Zeros at either end do not count.
    """
    if "digits" not in limits:
        return rf"[-+]?[0-9]*(\.[0-9]{{0,{limits['decimals']}}}0*)?" if "decimals" in limits else ""
    digits = int(limits["digits"])
    splits = (
        rf"[0-9]{{0,{digits - decimals}}}(\.[0-9]{{0,{decimals}}}0*)?"
        for decimals in range(int(limits.get("decimals", digits)) + 1)
    )
    return f"[-+]?0*({'|'.join(splits)})"


def _wanted(datatype: DataType) -> str:
    """Describe a good value of a data type, for a message."""
    limits, example = datatype.limits, _EXAMPLES[datatype.base]
    label = datatype.row["label"] if datatype.row else ""
    if "such as" in label and limits.keys() - {"length"}:
        return f"{'an' if label[0] in 'aeio' else 'a'} {label}"
    if "pattern" in limits and datatype.base != "uuid":
        return f"a value that matches the regular expression {limits['pattern']}"
    words = {"min": "at least {}", "max": "at most {}"}
    words |= {"digits": "up to {} digits", "decimals": "up to {} decimals"}
    bounds = [text.format(limits[name]) for name, text in words.items() if name in limits]
    return f"{example} ({', '.join(bounds)})" if bounds else example
