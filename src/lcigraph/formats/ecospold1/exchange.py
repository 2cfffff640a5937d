"""Map an EcoSpold 1 exchange to an input or output of ISO/TS 14048 (1.2).

The rules are in `EXCHANGE`, at the end. Their notes explain the conversions above them.

A `Rule` names the ISO entry to fill, by its reference number, and then the fields to read. `scope`
has the record, and as `node` the exchange. EcoSpold gives each exchange a numeric inputGroup or
outputGroup: 4 is an elementary flow, and output 0 the reference product.
"""

import math
from collections.abc import Iterator

from lcigraph.formats.ecospold import conversions
from lcigraph.formats.ecospold.compartments import environment
from lcigraph.formats.ecospold1.identity import flow_iri
from lcigraph.lift.mapping.rules import (
    Conversion,
    Each,
    Item,
    Rule,
    Scope,
    bounds,
    named,
    parameter,
)
from lcigraph.lift.record import Record
from lcigraph.model.spelling import read_language, shortest
from lcigraph.model.tree import Node, numbered
from lcigraph.model.values import Value

_GROUPS = "inputGroup outputGroup"
_COMPARTMENT = f"{_GROUPS} category subCategory"
LOG_NORMAL, _NORMAL = "1", "2"


def by_number(parts: list[Node], numbers: list[Value]) -> list[Node]:
    """Return the first person, source or exchange with each of these numbers."""
    firsts = (part for wanted in numbers for part in numbered(parts, wanted.text)[:1])
    return list(dict.fromkeys(firsts))


def names(node: Node, data_set: Node) -> list[Value]:
    """Return a node's name and local name, tagged with the languages that the data set states.

    A local name is left out if it repeats the name or has the same language.
    """
    language = read_language(data_set.text("languageCode")) or "en"
    tagged = [name._replace(language=language) for name in node.get("name")]
    for local in node.get("localName"):
        local_language = read_language(data_set.text("localLanguageCode")) or "de"
        if not tagged or (local_language != language and local.text != tagged[0].text):
            tagged.append(local._replace(language=local_language))
    return tagged


def cited(source: Node, pages: str = "") -> str:
    """Return a citation of a source. `pages` takes the place of the source's own."""
    text = source.text
    volume = text("volumeNo") + (f"({text('issueNo')})" if text("issueNo") else "")
    pages = pages or text("sourcePages")
    return conversions.citation(
        (text("firstAuthor"), text("additionalAuthors")),
        text("year"),
        text("title"),
        text("titleOfAnthology"),
        f"{text('journal')} {volume}".strip(),
        text("publisher"),
        text("placeOfPublications"),
        pages and f"Pages {pages}",
    )


def citation_rule(target: str, sources: str) -> Rule:
    """Return a rule that fills `target` with a citation of the source that a number refers to."""
    return Rule(target, sources, _cited_by_number, "A citation of the source with that number.")


def _cited_by_number(
    scope: Scope, numbers: list[Value], pages: list[Value], sources: list[Node]
) -> Iterator[Item]:
    for source in by_number(sources, numbers):
        yield cited(source, pages[0].text if pages else "")


def _has_distinct_numbers(record: Record, data_set: Node) -> bool:
    stated = [exchange.get("number") for exchange in data_set.nodes("exchange")]
    return len({numbers[0].number for numbers in stated if numbers} - {None}) == len(stated)


def _number(scope: Scope, numbers: list[Value]) -> Iterator[Item]:
    is_distinct = scope.record.cached(_has_distinct_numbers, scope.record.root)
    yield numbers[0] if is_distinct else scope.node.fragment.rpartition(".")[2]


def _flow(scope: Scope, numbers: list[Value], name: list[Value]) -> Iterator[Item]:
    yield flow_iri(scope.record, numbers[0].text if numbers else "", name[0].text if name else "")


def _is_elementary(inputs: list[Value], outputs: list[Value]) -> bool:
    return any(group.text == "4" for group in inputs or outputs)


def _group(
    scope: Scope,
    inputs: list[Value],
    outputs: list[Value],
    units: list[Value],
    categories: list[Value],
) -> list[Item]:
    is_disposal = any(
        category.text.casefold().startswith("waste management") for category in categories
    )
    return conversions.group(scope, inputs, outputs, units, "Ancillary" if is_disposal else "")


def _environment(entry: int) -> Conversion:
    """Return the conversion for the receiving environment (0) or its specification (1)."""

    def convert(
        scope: Scope, inputs: list[Value], outputs: list[Value], *path: list[Value]
    ) -> Iterator[Item]:
        if _is_elementary(inputs, outputs) or not (inputs or outputs):
            yield environment(*(step[0].text if step else "" for step in path))[entry]
        else:
            yield conversions.TECHNOSPHERE[entry]

    return convert


def _location(of_elementary: bool) -> Conversion:
    """Return a conversion that passes a location only for elementary flows, or only for others."""

    def convert(scope: Scope, locations: list[Value]) -> list[Value]:
        groups = map(scope.node.get, _GROUPS.split())
        return locations if _is_elementary(*groups) == of_elementary else []

    return convert


def distribution_of(exchange: Node) -> str:
    """Return the code of an exchange's uncertainty distribution, or "" if it has none.

    By the schema's documentation, a spread that names no distribution is that of a log-normal.
    """
    implied = LOG_NORMAL if exchange.text("standardDeviation95") else ""
    return exchange.text("uncertaintyType") or implied


def _central_value(scope: Scope, means: list[Value]) -> Iterator[Item]:
    yield parameter("Median" if distribution_of(scope.node) == LOG_NORMAL else "Mean", means[0])


def _amount_name(
    scope: Scope, distributions: list[Value], means: list[Value], *ends: list[Value]
) -> Iterator[Item]:
    if distributions and distributions[0].text != "0":
        yield conversions.label(distributions[0])
    elif distribution_of(scope.node) == LOG_NORMAL:
        yield "Log-normal"
    yield "Mean" if means else "Range" if any(ends) else None


def _spread(scope: Scope, spreads: list[Value]) -> Iterator[Item]:
    """Yield the standard deviation that follows from `standardDeviation95`.

    That field holds twice the deviation, or for a log-normal the square of the geometric one.
    """
    distribution, spread = distribution_of(scope.node), spreads[0].number
    if distribution == LOG_NORMAL and spread is not None and spread >= 1:
        yield parameter("Geometric standard deviation", shortest(math.sqrt(spread)))
    elif distribution == _NORMAL and spread is not None and spread >= 0:
        yield parameter("Standard deviation", shortest(spread / 2))
    else:
        yield parameter("Spread at 95 %", spreads[0])


def _has_percentiles(scope: Scope) -> bool:
    """Return whether the exchange's minimum and maximum are the ends of its 95 % interval."""
    distribution = distribution_of(scope.node)
    is_result = scope.record.root.text("dataSetType") == "2"
    is_unbounded = distribution in (LOG_NORMAL, _NORMAL)
    return is_unbounded or (is_result and distribution in ("", "0"))


EXCHANGE = Each(
    "1.2",
    "exchange",
    [
        Rule("1.2 lci:flow", "number name", _flow, "Both together, within one database."),
        Rule(
            "1.2 lci:isReference",
            "outputGroup",
            lambda scope, groups: ["true" if groups[0].text == "0" else ""],
            "The reference product.",
        ),
        Rule(
            "1.2.1",
            "number",
            _number,
            "It often names the flow, which may come twice: then all go by their place, from 1.",
        ),
        Rule("1.2.2", _GROUPS, conversions.direction, "Whichever of the two is there."),
        Rule(
            "1.2.3",
            f"{_GROUPS} unit category",
            _group,
            conversions.GROUP_NOTE.format('Ancillary in the category "waste management"'),
        ),
        Rule(
            "1.2.4",
            _COMPARTMENT,
            _environment(0),
            "Technosphere, except in group 4. There the categories give the medium, also of a "
            "resource. Land and living things count as Ground.",
        ),
        Rule("1.2.5", _COMPARTMENT, _environment(1), conversions.SPECIFICATION_NOTE),
        Rule("1.2.7", "location", _location(of_elementary=True), "Of an elementary flow."),
        Rule("1.2.8.1", "location", _location(of_elementary=False), "Of a product or waste."),
        Rule(
            "1.2.10.1",
            "name localName",
            lambda scope, *sources: [names(scope.node, scope.record.root)],
            "In the data set's two languages.",
        ),
        Rule("1.2.10.3", "casNumber formula", conversions.cas_and_formula),
        Rule(
            "1.2.12.1",
            "uncertaintyType meanValue minValue maxValue",
            _amount_name,
            "The distribution, which is Log-normal where only a spread is given. Without one, "
            "Mean, or Range where there are only bounds.",
        ),
        Rule("1.2.12.2.1", "unit"),
        Rule("1.2.12.3", "meanValue", _central_value, "Mean, or for a log-normal Median."),
        Rule(
            "1.2.12.3",
            "standardDeviation95",
            _spread,
            "It is no standard deviation. Its root is a log-normal's Geometric standard deviation, "
            'and its half a normal\'s Standard deviation. Else it stays, as "Spread at 95 %".',
        ),
        *bounds("minValue", "maxValue", _has_percentiles),
        Rule("1.2.12.3", "mostLikelyValue", named("Most likely value"), "Most likely value."),
        Each(
            "1.2.14",
            ".",
            [
                Rule("1.2.14.3", "generalComment"),
                citation_rule("1.2.14.4", "referenceToSource pageNumbers /source"),
            ],
            "Exchanges that say the same share one set.",
            when=lambda scope: (
                not scope.node.values.keys().isdisjoint(("generalComment", "referenceToSource"))
            ),
        ),
    ],
)
