"""Variables that a formula uses but nothing defines. SHACL cannot take a formula apart."""

import re
from collections.abc import Iterator

from lcigraph.rows.making import DEFINITION
from lcigraph.validate.checks.of_formats import checks_of
from lcigraph.validate.findings import FullFinding, did_you_mean, quoted
from lcigraph.validate.places import Places

# Text in quotes and numbers are passed over, and a name with a bracket after it is a function.
_TOKEN = re.compile(r"""'[^']*'|"[^"]*"|[0-9.]+(?:[eE][-+]?[0-9]+)?|([^\W\d]\w*)(\s*\()?""")
_WORDS = re.compile("pi|e|true|false|and|or|not|xor|mod|div|if|then|else", re.IGNORECASE)
_FORMULAE = ("modelFormula", "relationFormula")
_NAMES = ("modelVariableName", "relationVariableName")


def undefined_variables(places: Places) -> Iterator[FullFinding]:
    """Letter case does not matter, as in most LCA programs."""
    formulae = [(node, value) for node in places.iso for k in _FORMULAE for value in node.get(k)]
    if not formulae:
        return
    in_iso = {value.text for node in places.iso for key in _NAMES for value in node.get(key)}
    if (names := checks_of(places.root.node_class).variables(places, in_iso)) is None:
        return
    names |= {found[1] for _, value in formulae if (found := DEFINITION.match(value.text))}
    known = {name.casefold() for name in names}
    odd = sorted(
        (name for name in names if name and not name.isidentifier()), key=len, reverse=True
    )
    for node, formula in formulae:
        text = formula.text
        for name in odd:  # such as "heat loss"
            text = text.replace(name, " ")
        used = (name for name, is_call in _TOKEN.findall(text) if name and not is_call)
        for name in dict.fromkeys(used):
            if name.casefold() not in known and not _WORDS.fullmatch(name):
                hint = did_you_mean(name, sorted(names)) or " Define it as a variable."
                message = (
                    f"{quoted(formula.text)} uses the variable {name}, which is not defined.{hint}"
                )
                place = places.of_value(node, formula)
                yield place.row("plausibility/undefined-variable", name, message)
