"""Map a SPINE activity to ISO/TS 14048, by the electronic mapping in Table 1 of the CPM guide.

An *activity* is SPINE's word for a process, and CPM is the centre at Chalmers that made SPINE. A
`Rule` names the ISO entry to fill, by its reference number, and then the columns to read.
"""

import re
from collections.abc import Iterator

from lcigraph.lift.mapping import Mapping
from lcigraph.lift.mapping.rules import Each, Item, Rule, Scope, always, if_true, named
from lcigraph.model.codes import code_lists
from lcigraph.model.spelling import day_of, read_date, read_interval, read_language
from lcigraph.model.values import Value

AMOUNT_NAME = "SPINE95 Quantity"
SECTOR_NOMENCLATURE = "SPINE Sector"
QUANTITIES = {
    "Quantity": "quantity",
    "QuantityMin": "quantityMin",
    "QuantityMax": "quantityMax",
    "StandardDev": "standardDev",
}
# The columns that meet in one field. The first is the closest in meaning.
JOINED = {
    "1.1.6.2": "objectOfStudy/function objectOfStudy/owner "
    "inventory/functionalUnit inventory/fuExplanation",
    "1.2.14.3": "method represents notes",
    "2.1": "inventory/generalPurpose inventory/intendedUser inventory/detailedPurpose",
    "2.7": "inventory/notes inventory/applicability inventory/aboutData",
}

_MEDIA = {"air": "Air", "water": "Water", "waters": "Water", "ground": "Ground", "soil": "Ground"}
_WATERS = "Creek,Ground water,Lake,Marsh,Ocean,Pond,Rapid,River,Swamp,Waterfall"
_MEDIA_OF_TERMS = {"High altitudes (> 1 000 m)": "Air"} | dict.fromkeys(_WATERS.split(","), "Water")
# Columns that hold several ISO entries, with the labels that start the lines of each.
_LABELS = {
    "substanceNotes": ("reference to nomenclature",),
    "inventory/publication": ("data documentor", "publication"),
}
_LABELLED_LINE = re.compile(r"([\w ]+)(?: \[([\w-]+)\])?: *(.+)")


def environment_of(medium: str) -> str:
    """Return Air, Water, Ground or Technosphere for an ImpactMedia, or "" if it leaves doubt."""
    lists = code_lists("iso14048")
    if code := lists["ReceivingEnvironment"].find(medium):
        return code.value
    code = lists["EnvironmentSpecification"].find(medium)
    if code and code.value in _MEDIA_OF_TERMS:
        return _MEDIA_OF_TERMS[code.value]
    named = {_MEDIA[word] for word in re.findall(r"\w+", medium.lower()) if word in _MEDIA}
    return named.pop() if len(named) == 1 else ""


def _specification(scope: Scope, media: list[Value]) -> Iterator[Item]:
    if not code_lists("iso14048")["ReceivingEnvironment"].find(media[0].text):
        yield media[0]


def _joining_rule(number: str) -> Rule:
    """Return the rule that joins the columns of `JOINED[number]` into one text."""

    def convert(scope: Scope, *columns: list[Value]) -> Iterator[Item]:
        parts = [value for values in columns for value in values]
        if parts == columns[0]:
            yield from parts
        else:
            yield "\n".join(f"{part.field.label}: {part.text}" for part in parts if part.field)

    note = "Each part gets its column's label, unless the first column stands alone."
    return Rule(number, JOINED[number], convert, note)


def _labelled_lines_rule(number: str, source: str, label: str, note: str) -> Rule:
    """Return a rule that takes a cell's lines with this label; for "", those with no known one."""

    def convert(scope: Scope, values: list[Value]) -> Iterator[Item]:
        labelled = []
        for value in values:
            for line in filter(None, map(str.strip, value.text.split("\n"))):
                match = _LABELLED_LINE.fullmatch(line)
                if not (match and match[1].lower() in _LABELS[source]):
                    yield None if label else Value(line, "", value.origin)
                elif match[1].lower() == label:
                    language = read_language(match[2] or "") or ""
                    labelled.append(Value(match[3], language, value.origin))
        yield labelled

    return Rule(number, source, convert, note)


def _references(scope: Scope, values: list[Value]) -> list[Item]:
    return [line.strip() for value in values for line in value.text.split("\n")]


def _days(text: str) -> tuple[str, str] | None:
    """Return the first and the last day of a year, a month or a day. None for other text."""
    if re.fullmatch("[12][0-9]{3}(-(0[1-9]|1[0-2]))?", text):
        return day_of(text, is_last=False), day_of(text, is_last=True)
    day = read_date(text)
    return (day, day) if day else None


def period(text: str) -> str | None:
    """Return a date, or a range such as "1995 to 1997", as an interval of days, or else None."""
    cuts = re.finditer(r"\s*(?:[-–/]|\bto\b)\s*", text[:80])
    for first, last in (text, text), *((text[: cut.start()], text[cut.end() :]) for cut in cuts):
        if (start := _days(first)) and (end := _days(last)) and start[0] <= end[1]:
            return read_interval(f"{start[0]}/{end[1]}")
    return None


def _unread_period(scope: Scope, dates: list[Value]) -> Iterator[Item]:
    if not period(dates[0].text):
        yield f"Date conceived: {dates[0].text}"


_METADATA = [
    Rule("1.2.14.1", "dataType"),
    Rule(
        "1.2.14.2",
        "dateConceived",
        lambda scope, dates: [period(dates[0].text)],
        "Where it is a day, a month, a year, or a range of those.",
    ),
    _joining_rule("1.2.14.3"),
    Rule("1.2.14.3", "dateConceived", _unread_period, "Where it is prose."),
    Rule("1.2.14.4", "literatureRef", _references, "One for each line."),
]

_FLOW: list[Rule | Each] = [
    Rule(
        "1.2 lci:flow",
        "substanceId",
        lambda scope, ids: [scope.record.iris.data_set("flow", ids[0].text)],
    ),
    Rule("1.2 lci:isReminder", "isReminder", if_true("true")),
    Rule("1.2 lci:isReference", "isReference", if_true("true")),
    Rule("1.2.1", "flowNumber"),
    Rule("1.2.2", "direction"),
    Rule("1.2.3", "flowType"),
    Rule(
        "1.2.4",
        "impactMedia",
        lambda scope, media: [environment_of(media[0].text)],
        'Air, Water, Ground or Technosphere; or the one that a term like "urban air" is in.',
    ),
    Rule("1.2.5", "impactMedia", _specification, "Where it is none of those four."),
    Rule("1.2.7", "impactRegion"),
    Rule("1.2.10.1", "substance"),
    _labelled_lines_rule(
        "1.2.10.2",
        "substanceNotes",
        "reference to nomenclature",
        'A line that starts with "Reference to nomenclature:".',
    ),
    _labelled_lines_rule("1.2.10.3", "substanceNotes", "", "The other lines."),
    Rule(
        "1.2.12.1", " ".join(QUANTITIES.values()), always(AMOUNT_NAME), f'Always "{AMOUNT_NAME}".'
    ),
    Rule("1.2.12.2.1", "unit"),
    *(
        Rule("1.2.12.3", key, named(name), f"The parameter {name}.")
        for name, key in QUANTITIES.items()
    ),
    Each("1.2.14", "/generalMetaData", _METADATA, "All inputs and outputs share this set."),
    Each("1.2.14", "specificMetaData", _METADATA),
]

ACTIVITY = Mapping(
    "spine:Activity",
    [
        Rule("1.1.1", "objectOfStudy/name"),
        Rule(
            "1.1.2",
            "objectOfStudy/sector",
            lambda scope, sectors: [{"1.1.2.1": sectors[0], "1.1.2.2": SECTOR_NOMENCLATURE}],
            f'A class in the nomenclature "{SECTOR_NOMENCLATURE}".',
        ),
        Rule("1.1.4", "objectOfStudy/category"),
        Rule("1.1.6.1", "objectOfStudy/activityType"),
        _joining_rule("1.1.6.2"),
        Rule("1.1.7.3", "inventory/timeBoundary"),
        Rule("1.1.8.2", "inventory/geographyBoundary"),
        Rule("1.1.8.3", "objectOfStudy/site"),
        Each("1.2", "flow", _FLOW),
        _joining_rule("2.1"),
        _labelled_lines_rule(
            "2.2", "inventory/publication", "", "One for each line that has no label."
        ),
        Rule("2.4.1", "inventory/natureBoundary"),
        Rule("2.4.2", "inventory/otherBoundary"),
        Rule("2.4.4.2", "inventory/allocations"),
        Rule("2.4.5.2", "inventory/lateralExpansion"),
        Rule(
            "2.6", "inventory/reviewer", lambda scope, names: [{"2.6.4": names}], "Its validator."
        ),
        _joining_rule("2.7"),
        Rule("3.1", "activityId"),
        Rule("3.4", "inventory/commissioner"),
        Rule("3.5", "inventory/practitioner"),
        _labelled_lines_rule(
            "3.6",
            "inventory/publication",
            "data documentor",
            'A line that starts with "Data documentor:".',
        ),
        Rule("3.7", "inventory/dateCompleted"),
        _labelled_lines_rule(
            "3.8", "inventory/publication", "publication", 'A line that starts with "Publication:".'
        ),
        Rule("3.9", "inventory/copyright"),
        Rule("3.10", "inventory/availability"),
    ],
)
