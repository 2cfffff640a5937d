"""Map an EcoSpold 2 activity to ISO/TS 14048.

The rules are at the end, in the order of the standard. Those for exchanges are in `exchange.py`.

A `Rule` names the ISO entry to fill, by its reference number, and then the fields to read. Its
conversion gets `scope` (the record and the current node) and a list of values for each field.
"""

import re
from collections.abc import Iterator

from lcigraph.formats.ecospold import conversions
from lcigraph.formats.ecospold.conversions import dates_without_time, in_words
from lcigraph.formats.ecospold2.exchange import EXCHANGES, cited, master_entry, reference_products
from lcigraph.lift.mapping import Mapping
from lcigraph.lift.mapping.rules import (
    Conversion,
    Each,
    Item,
    Rule,
    Scope,
    in_one_language,
    model_variables,
    translated,
)
from lcigraph.model.spelling import read_language
from lcigraph.model.tree import Node
from lcigraph.model.values import Value, in_language

_VERSION = "majorRelease minorRelease majorRevision minorRevision"

_PARAGRAPHS_NOTE = "Its paragraphs in the order of their index, with text variables filled in."
_REFERENCE_NOTE = "Of the first reference product."
_PERSON_NOTE = "The name alone. Where an e-mail address stands for it, that in the master data."
_MIXES = ("1", "4", "6", "10")  # markets, production and supply mixes, market groups


def version_of(source: Node) -> str:
    """Return the release and revision numbers as one version, such as "3.0.12.1"."""
    return ".".join(filter(None, map(source.text, _VERSION.split())))


def class_path(classification: Node) -> tuple[str, ...]:
    """Return the steps of a classification's value.

    There is one, except in categories carried over from EcoSpold 1: a slash parts their two levels.
    """
    value = in_language(classification.get("classificationValue"))
    is_path = classification.text("classificationSystem") == "EcoSpold01Categories"
    steps = value.text.split("/", 1 if is_path else 0) if value else []
    return tuple(filter(None, map(str.strip, steps)))


def _by_index(parts: list[Node]) -> list[Node]:
    return sorted(
        parts, key=lambda part: next((index.number or 0 for index in part.get("index")), 0)
    )


def _texts(parts: list[Node]) -> Iterator[Value]:
    for part in parts:
        language = read_language(part.text("language")) or ""
        yield from (text._replace(language=language) for text in part.get("text"))


def _prose(scope: Scope, descriptions: list[Node]) -> Iterator[Item]:
    for description in descriptions:
        by_language: dict[str, list[Value]] = {}
        for text in _texts(_by_index(description.nodes("paragraph"))):
            by_language.setdefault(text.language, []).append(text)
        variables = description.nodes("textVariable")
        yield [
            texts[0]._replace(
                text=_with_variables_filled(
                    "\n".join(line.text for line in texts), variables, language
                )
            )
            for language, texts in by_language.items()
        ]


def _with_variables_filled(text: str, variables: list[Node], language: str) -> str:
    """Return the text with each `{{name}}` replaced by its variable. An unknown name stays."""

    def replacement(match: re.Match[str]) -> str:
        named = [node for node in variables if node.text("textVariableName") == match[1]]
        if not named:
            return match[0]
        value = in_language(list(_texts(named)), language)
        return value.text if value else ""

    return re.sub(r"\{\{([^{}]+)\}\}", replacement, text)


def _picture(scope: Scope, *image_lists: list[Node]) -> Iterator[Item]:
    for images in image_lists:
        yield from (url for image in _by_index(images) for url in image.get("url"))


def _of_reference(key: str) -> Conversion:
    """Return a conversion that takes this field of the first reference product."""

    def convert(scope: Scope, exchanges: list[Node]) -> Iterator[Item]:
        for product in reference_products(exchanges)[:1]:
            values = product.get(key)
            yield values if key == "name" else in_language(values)

    return convert


def _production_volume(scope: Scope, exchanges: list[Node]) -> Iterator[Item]:
    for product in reference_products(exchanges)[:1]:
        unit = in_language(product.get("unitName"))
        for volume in product.get("productionVolumeAmount"):
            words = volume.text, unit.text if unit else "", "per year"
            yield volume._replace(text=" ".join(filter(None, words)))


def _aggregation(scope: Scope, types: list[Value], special_types: list[Value]) -> Iterator[Item]:
    """Yield the aggregation type (1.1.5). Activity type 1 is a unit process, and 2 a system."""
    is_mix = any(special.text in _MIXES for special in special_types)
    for stated in types:
        if stated.text == "1" and is_mix:
            yield "Horizontally aggregated"
        elif stated.text == "2":
            yield (
                "Both horizontally and vertically aggregated" if is_mix else "Vertically aggregated"
            )


def _formula(scope: Scope, parameters: list[Node]) -> Iterator[Item]:
    for parameter in parameters:
        for formula in parameter.get("mathematicalRelation"):
            name = parameter.text("variableName") or parameter.text("name")
            yield formula._replace(text=f"{name} = {formula.text}")


def _sources(scope: Scope, sources: list[Node], *exchange_lists: list[Node]) -> Iterator[Item]:
    citations = [
        conversions.citation(
            [source.text("firstAuthor")], source.text("year"), source.text("title")
        )
        for source in sources
    ]
    for exchange in (exchange for exchanges in exchange_lists for exchange in exchanges):
        author = exchange.text("sourceFirstAuthor")
        if author and not master_entry(sources, exchange.get("sourceId")):
            citations.append(conversions.citation([author], exchange.text("sourceYear")))
    yield from dict.fromkeys(citations)


def _person(
    scope: Scope, names: list[Value], ids: list[Value], persons: list[Node]
) -> Iterator[Item]:
    person = master_entry(persons, ids)
    listed_name = person.text("personName") if person else ""
    yield conversions.person_name(*(name.text for name in names), listed_name)


def _reviewed(scope: Scope, days: list[Value], *version: list[Value]) -> Iterator[Item]:
    numbers = ".".join(value.text for values in version for value in values)
    of_version = f" of version {numbers}" if numbers else ""
    on_day = f" on {days[0].text[:10]}" if days else ""
    yield f"Review{of_version}{on_day}"


_DESCRIPTION: list[Rule | Each] = [
    Rule("1.1.1", "activityName"),
    Each(
        "1.1.2",
        "classification",
        [Rule("1.1.2.1", "classificationValue"), Rule("1.1.2.2", "classificationSystem")],
    ),
    Rule(
        "1.1.3.1",
        "intermediateExchange",
        lambda scope, exchanges: [
            "Reference flow of process" if reference_products(exchanges) else ""
        ],
        "Reference flow of process, where there is a reference product.",
    ),
    Rule("1.1.3.2", "intermediateExchange", _of_reference("name"), _REFERENCE_NOTE),
    Rule("1.1.3.3", "intermediateExchange", _of_reference("unitName"), _REFERENCE_NOTE),
    Rule("1.1.3.4", "intermediateExchange", _of_reference("amount"), _REFERENCE_NOTE),
    Rule(
        "1.1.4",
        "activityType",
        translated({"1": "Gate-to-gate", "2": "Terminated system"}),
        "A unit process is Gate-to-gate. A system keeps its name, since the format does not say "
        "whether it ends at the gate or the grave.",
    ),
    Rule(
        "1.1.5",
        "activityType specialActivityType",
        _aggregation,
        "A system is aggregated vertically, and a market or mix horizontally. Any other unit "
        "process may be an average or not, so it is void.",
    ),
    Rule("1.1.6.1", "specialActivityType technologyLevel", in_words, "In words."),
    Rule("1.1.6.2", "technologyComment", _prose, _PARAGRAPHS_NOTE),
    Rule("1.1.6.2", "includedActivitiesStart includedActivitiesEnd"),
    Rule("1.1.6.3", "technologyComment/image generalComment/image", _picture, "The first."),
    Rule("1.1.6.6.1", "parameter", _formula, "As name = formula."),
    model_variables("parameter", "variableName name", "amount"),
    Rule(
        "1.1.7.1", "startDate", dates_without_time, "The placeholder years 9998 and 9999 are void."
    ),
    Rule("1.1.7.2", "endDate", dates_without_time, "Likewise."),
    Rule("1.1.7.3", "timeComment", _prose, _PARAGRAPHS_NOTE),
    conversions.validity_rule("isDataValidForEntirePeriod"),
    Rule("1.1.8.1", "location", in_one_language),
    Rule("1.1.8.2", "geographyComment", _prose, _PARAGRAPHS_NOTE),
    Rule("1.1.9.1", "samplingProcedure"),
    Rule(
        "1.1.9.4.1",
        "intermediateExchange",
        _production_volume,
        "The production volume of the first reference product.",
    ),
    Rule("1.1.9.4.2", "percent"),
]

_MODELLING: list[Rule | Each] = [
    Rule(
        "2.2",
        "listedSource intermediateExchange elementaryExchange",
        _sources,
        "A citation of each source that the master data lists or an exchange names.",
    ),
    Rule("2.3.2", "extrapolations"),
    Rule("2.4.4.2", "allocationComment", _prose, _PARAGRAPHS_NOTE),
    Rule("2.4.4.2", "systemModelName"),
    Each(
        "2.6",
        "review",
        [
            Rule(
                "2.6.2",
                "reviewDate reviewedMajorRelease reviewedMinorRelease reviewedMajorRevision "
                "reviewedMinorRevision",
                _reviewed,
                "Which version was reviewed, and when.",
            ),
            Rule("2.6.3", "details", _prose, _PARAGRAPHS_NOTE),
            Rule("2.6.3", "otherDetails"),
            Rule("2.6.4", "reviewerName reviewerId /listedPerson", _person, _PERSON_NOTE),
        ],
    ),
    Rule("2.7", "generalComment", _prose, _PARAGRAPHS_NOTE),
    Rule("2.7", "synonym tag scenarioName scenarioComment"),
    Rule("2.7", "energyValues", in_words, "In words."),
]

_ADMINISTRATION: list[Rule | Each] = [
    Rule("3.1", "id"),
    Rule("3.2", "contextName"),
    Rule(
        "3.3",
        _VERSION,
        conversions.version_number,
        "As one number, with three digits each: 3.0.12.1 is 3000012001.",
    ),
    Rule(
        "3.5", "dataGeneratorPersonName dataGeneratorPersonId listedPerson", _person, _PERSON_NOTE
    ),
    Rule("3.6", "dataEntryPersonName dataEntryPersonId listedPerson", _person, _PERSON_NOTE),
    Rule(
        "3.7",
        "lastEditTimestamp creationTimestamp",
        dates_without_time,
        "The day of the first that is there.",
    ),
    Rule(
        "3.8",
        "publishedSourceId publishedSourceFirstAuthor publishedSourceYear pageNumbers listedSource",
        cited,
        "A citation, with the title where the file's master data has it.",
    ),
    Rule("3.9", "isCopyrightProtected", conversions.copyright_claim, "Where copyright is claimed."),
    conversions.access_rule("accessRestrictedTo companyCode"),
]

_RULES = [*_DESCRIPTION, *EXCHANGES, *_MODELLING, *_ADMINISTRATION]
ACTIVITY = Mapping("ecospold2:ActivityDataSet", _RULES)
FULL_CHILD = Mapping("ecospold2:FullChildDataSet", _RULES)
