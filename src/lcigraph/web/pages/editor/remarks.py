"""Turn a filled form into SPARQL, with remarks on values that are missing, unknown or ambiguous.

The query page has a form for each ready-made query, with a field for each parameter. An *offer* is
a value from the list that a field has to pick from. Remarks suggest offers in place of a doubtful
value.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

from lcigraph.errors import LcigraphError
from lcigraph.match.substances import substance_of_formula
from lcigraph.querying.library import Query
from lcigraph.querying.name_resolution import ResolvedNames, SeveralDataSets
from lcigraph.querying.parameters import QueryParameter
from lcigraph.store.embedded import run_query
from lcigraph.web.forms import form_url, in_page_words
from lcigraph.web.pages.editor.examples import SHARED_BY, sharing_collections
from lcigraph.web.pages.editor.pick_lists import (
    RECORD_TYPES,
    PickOption,
    is_offered,
    offers_for,
    record_offer,
    same_substance,
)
from lcigraph.web.site_data import Site
from lcigraph.wording import capitalised

_MOST_SUGGESTIONS = 5


class FormRemark(NamedTuple):
    """A sentence about the form. Each suggestion is an offer, and the form's URL with it."""

    text: str
    is_warning: bool = True
    suggestions: Sequence[tuple[PickOption, str]] = ()
    parameter: str = ""  # the name of the parameter whose value is in doubt


class WrittenQuery(NamedTuple):
    """The SPARQL for a filled form, and the remarks on its values."""

    text: str
    remarks: list[FormRemark]
    can_run: bool


def written_query(site: Site, query: Query, values: Mapping[str, str]) -> WrittenQuery:
    """Return the SPARQL for these values, or the unfilled query and why they do not fit it."""

    def refused(remark: FormRemark) -> WrittenQuery:
        return WrittenQuery(_body(query.text), [remark], False)

    for parameter in query.parameters:
        if parameter.default is None and not values[parameter.name].strip():
            return refused(FormRemark(_what_is_needed(site, query, parameter)))
    try:
        choices = ResolvedNames(query, values, offers_nearest=False)
        # A process or method may be given by its name.
        choices.check(partial(run_query, site.engine))
        text = query.bind({**values, **choices.by_name})
    except SeveralDataSets as several:
        name = several.parameter
        entries = filter(None, (site.index.resolve(site.path_of(i)) for i in several.data_sets))
        sentence = (
            f"“{values[name] or values['process']}” means {len(several.data_sets):,} different "
            f"data sets. Pick one from the list of the field “{name}”, such as:"
        )
        offers = (record_offer(site, entry) for entry in entries)
        return refused(FormRemark(sentence, True, _suggested(offers, query, values, name), name))
    except LcigraphError as error:
        return refused(FormRemark(capitalised(str(error))))
    return WrittenQuery(_body(text), list(_doubts(site, query, values, choices)), True)


def why_nothing_is_found(site: Site, query: Query, given: Mapping[str, str]) -> list[FormRemark]:
    """Return a remark on each value that the data may not have, with the nearest that it has.

    Processes and methods are skipped, because `written_query` already warns of unknown ones.
    """
    remarks = []
    for parameter in query.parameters:
        value = given.get(parameter.name, "").strip()
        is_suspect = value not in ("", parameter.default) and parameter.type not in RECORD_TYPES
        if is_suspect and not is_offered(site, parameter, value):
            sentence = f"Check {_label(parameter)}, “{value}”: {_help(query, parameter)}"
            remarks.append(_with_nearest(sentence, site, query, given, parameter))
    return remarks


def _doubts(
    site: Site, query: Query, values: Mapping[str, str], choices: ResolvedNames
) -> Iterator[FormRemark]:
    """Yield remarks on a form that can run: unknown names, and what an id was taken to mean."""
    for parameter in query.parameters:
        name, value = parameter.name, values[parameter.name].strip()
        if name in choices.missing:
            sentence = capitalised(f"{choices.missing[name]} on this site.")
            yield _with_nearest(sentence, site, query, values, parameter)
        elif value and name in choices.data_sets and value.lower() != choices.names[name].lower():
            meant = site.path_of(value), site.path_of(choices.data_sets[name])
            if entry := site.index.at(meant[0]) or site.index.resolve(meant[1]):
                offer = record_offer(site, entry)
                facts = " · ".join(filter(None, (offer.label, offer.details)))
                yield FormRemark(f"{capitalised(_label(parameter))}: {facts}", False)
        elif parameter.type == "substance" and substance_of_formula(value, value.upper()):
            others = [offer for offer in same_substance(site, value) if offer.value != value]
            if others:
                sentence = f"“{value}” is looked for in names, not as a formula. Did you mean:"
                yield FormRemark(sentence, True, _suggested(others, query, values, name), name)
    yield from (FormRemark(capitalised(warning)) for warning in choices.rival_warnings)
    if query.name in SHARED_BY and not sharing_collections(site, SHARED_BY[query.name]):
        yield FormRemark("No two collections of this site share any.", False)


def _what_is_needed(site: Site, query: Query, parameter: QueryParameter) -> str:
    if parameter.type in RECORD_TYPES and not offers_for(site, parameter, ""):
        return f"This question needs a {parameter.type}, and this site has none."
    return f"Fill in {_label(parameter)}: {_help(query, parameter)}"


def _with_nearest(
    sentence: str, site: Site, query: Query, values: Mapping[str, str], parameter: QueryParameter
) -> FormRemark:
    """Return a warning that suggests the values that come nearest to the one given."""
    name, value = parameter.name, values[parameter.name].strip()
    offers = offers_for(site, parameter, value) if value else []
    nearest = _suggested((offer for offer in offers if offer.value != value), query, values, name)
    return FormRemark(f"{sentence} Did you mean:" if nearest else sentence, True, nearest, name)


def _suggested(
    offers: Iterable[PickOption], query: Query, values: Mapping[str, str], name: str
) -> list[tuple[PickOption, str]]:
    first = islice(offers, _MOST_SUGGESTIONS)
    return [(offer, form_url(query, {**values, name: offer.value})) for offer in first]


def _label(parameter: QueryParameter) -> str:
    return parameter.name.replace("_", " ")


def _help(query: Query, parameter: QueryParameter) -> str:
    return "".join(phrase.text for phrase in in_page_words(parameter.description, query, {}))


def _body(text: str) -> str:
    """Return a query without the comments at its top, which the page shows as its form."""
    lines = text.splitlines(keepends=True)
    start = next(position for position, line in enumerate(lines) if not line.startswith("#"))
    return "".join(lines[start:]).lstrip()
