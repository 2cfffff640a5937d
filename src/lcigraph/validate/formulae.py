"""Variables that a formula uses but nothing defines. SHACL cannot take a formula apart."""

import re
from collections.abc import Iterator

from lcigraph.validate.findings import Row, did_you_mean, quoted
from lcigraph.validate.places import Places

# Text in quotes and numbers are passed over, and a name with a bracket after it is a function.
_TOKEN = re.compile(r"""'[^']*'|"[^"]*"|[0-9.]+(?:[eE][-+]?[0-9]+)?|([^\W\d]\w*)(\s*\()?""")
_DEFINITION = re.compile(r"\s*([^=<>!()]+?)\s*=(?!=)")
_WORDS = frozenset("pi e true false and or not xor mod div if then else".split())
_FORMULAE = ("modelFormula", "relationFormula")
_NAMES = ("modelVariableName", "relationVariableName")


def undefined_variables(places: Places) -> Iterator[Row]:
    """Letter case does not matter, as in most LCA programs."""
    formulae = [(node, value) for node in places.iso for k in _FORMULAE for value in node.get(k)]
    if not formulae:
        return
    names = {value.text for node in places.iso for key in _NAMES for value in node.get(key)}
    if places.root.node_class.vocabulary == "ilcd":
        # Its exchanges only use variables, and their ISO layer names them even if they are not there.
        names = {value.text for value in places.root.get("variableParameter/name")}
    names |= {found[1] for _, value in formulae if (found := _DEFINITION.match(value.text))}
    known = {name.casefold() for name in names} | _WORDS
    odd = sorted((name for name in names if not name.isidentifier()), key=len, reverse=True)
    for node, formula in formulae:
        text = formula.text
        for name in odd:  # such as "heat loss"
            text = text.replace(name, " ")
        used = (name for name, is_call in _TOKEN.findall(text) if name and not is_call)
        for name in dict.fromkeys(used):
            if name.casefold() not in known:
                hint = did_you_mean(name, sorted(names)) or " Define it as a variable."
                message = f"{quoted(formula.text)} uses {name}, which nothing defines.{hint}"
                place = places.of_value(node, formula)
                yield place.row("plausibility/undefined-variable", name, message)
