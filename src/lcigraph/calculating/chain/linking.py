"""The linking rule: choose the supplier of an input, or the treatment of a waste.

The first of these that exists is taken: the user's choice, a model's link, the supplier that the
data states, the only process that offers the flow, and the only one at the nearest place. The last
two are guesses. Of several that are equally good none is taken, and the input is cut off.

A supplier is a `Function`: a product that a process makes, or a waste that it treats. A process
*offers* its functions. A *choice* is a row of the user's links file, a *model* is a life cycle
model, and a *collection* is one database.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from lcigraph.calculating.chain.activities import Activity, Function, newest
from lcigraph.calculating.chain.links_file import BY_USER, NONE, Choice, Choices
from lcigraph.calculating.chain.offers import Offers, folded, has_flow_id
from lcigraph.errors import InputError
from lcigraph.match.places import places_of
from lcigraph.rows.tables import Exchange

# How a supplier was chosen.
BY_MODEL, STATED, ONLY_ONE, BY_PLACE = "model", "stated", "only one", "nearest place"

# Why an input is cut off.
NOBODY = "nobody offers it"
SEVERAL = "several offer it"
MISSING = "its stated supplier is missing"
NOT_OFFERED = "its stated supplier does not offer it"
OTHER_UNIT = "the units do not convert"
NO_AMOUNT = "its amount is not stated"
NO_OUTPUT = "its supplier states no amount of it"
NO_INVENTORY = "its supplier states results, but no inventory"
NOT_STATED = "no supplier is stated"
REFUSED = "the links file says none"
IN_LOOP = "its supplier would close an impossible loop"
ALREADY_CUT = "it was cut off when its process was calculated"

_ANYWHERE = "GLO"
_ELSEWHERE = "ROW"  # the rest of the world


class Link(NamedTuple):
    """An exchange with its supplier; or without one, with the reason why it is cut off."""

    consumer: Activity
    exchange: Exchange
    supplier: Function | None = None
    chosen_by: str = ""  # BY_USER, BY_MODEL, STATED, ONLY_ONE or BY_PLACE
    conversion: float = 1  # the supplier's units in one `outflow_unit` of the exchange
    reason: str = ""  # why it is cut off; empty if it has a supplier
    rivals: Sequence[Function] = ()  # if it is cut off, the suppliers that were considered
    stated_conversion: float | None = None  # the links file's number, between the stated units
    choice: Choice | None = None  # the row of a links file that was followed

    @property
    def is_guess(self) -> bool:
        """Whether lcigraph chose the supplier, as neither the data nor the user names one."""
        return self.chosen_by in (ONLY_ONE, BY_PLACE)

    def cut_off(self, reason: str, rivals: Iterable[Function] = ()) -> "Link":
        """Return a link for the same exchange that has no supplier, for this reason."""
        return Link(self.consumer, self.exchange, reason=reason, rivals=tuple(rivals))


# The suppliers that a model connects to an exchange, by its consumer and its IRI's fragment.
ModelLinks = Mapping[tuple[Activity, str], Sequence[Function]]


class Linker:
    """Applies the linking rule. Without `may_guess`, it links only suppliers that are named."""

    def __init__(
        self, offers: Offers, choices: Choices, of_model: ModelLinks, may_guess: bool
    ) -> None:
        self._offers, self._choices = offers, choices
        self._of_model, self._may_guess = of_model, may_guess

    def link(self, consumer: Activity, exchange: Exchange) -> Link:
        """Return an exchange's link. Raises InputError if a links file is ambiguous about it."""
        link = self._by_data(Link(consumer, exchange))
        followed = None
        for choices in self._choices.about(consumer, exchange):
            chosen = {choice: self._by_choice(link, choice) for choice in choices}
            # A row that `--show links` wrote, and that nobody has edited, chooses nothing.
            edited = {
                choice: new
                for choice, new in chosen.items()
                if choice.is_own or choice.conversion or new.supplier is not link.supplier
            }
            if edited:
                link, followed = _agreed(edited), next(iter(edited))
                break
        if link.supplier and exchange.outflow is None:
            link = link.cut_off(NO_AMOUNT, [link.supplier])
        return link._replace(choice=followed) if followed else link

    def _by_data(self, link: Link) -> Link:
        """Link without the user's choices: by the model, the stated supplier, or a guess."""
        consumer, exchange = link.consumer, link.exchange
        if (connected := self._of_model.get((consumer, exchange.part))) is not None:
            return _link_to_only(link, connected, BY_MODEL) if connected else link.cut_off(MISSING)
        if exchange.supplier:
            return self._stated(link)
        if consumer.is_calculated:
            return link.cut_off(ALREADY_CUT)
        offered = self._offers.of_flow(exchange)
        if not offered:
            return link.cut_off(NOBODY)
        return _guessed(link, offered) if self._may_guess else link.cut_off(NOT_STATED, offered)

    def _stated(self, link: Link) -> Link:
        """Link to the supplier that the exchange itself names."""
        exchange = link.exchange
        named = self._offers.stated_for(link.consumer, exchange)
        if not named:
            return link.cut_off(MISSING)
        functions = [function for activity in named for function in activity.functions]
        fitting = [f for f in _of_same_flow(functions, exchange) if not _is_other_flow(f, exchange)]
        # Without a flow id, the consumer may just have another name for the supplier's product.
        if not (fitting or has_flow_id(exchange)):
            fitting = [
                function for function in functions if function is function.activity.reference
            ]
        if not fitting:
            return link.cut_off(NOT_OFFERED, functions)
        return _link_to_only(link, _nearest_collection(fitting, link.consumer), STATED)

    def _by_choice(self, link: Link, choice: Choice) -> Link:
        """Link to the supplier that a row of a links file names."""
        if folded(choice.supplier) == NONE:
            return link.cut_off(REFUSED)._replace(chosen_by=BY_USER)
        called = self._offers.called(choice.supplier)
        references = [function for function in called if function is function.activity.reference]
        fitting = _of_same_flow(called, link.exchange) or references or called
        if len(fitting) > 1 and not choice.is_kept:
            labels = "".join(f"\n  {self._offers.label(function)}" for function in fitting[:10])
            cause = f'"{choice.supplier}" may mean {len(fitting)} suppliers. Write one of:{labels}'
            raise InputError(choice.file, cause, choice.line)
        if not fitting:
            return link.cut_off(MISSING)
        if link.supplier and link.supplier.iri == fitting[0].iri:
            fitting[0] = link.supplier  # keep the instance that a model has linked
        conversion = choice.conversion
        if conversion and fitting[0].exchanges:
            # The user states it between the units of the two data sets, not between base units.
            own, theirs = link.exchange, fitting[0].exchanges[0]
            conversion *= abs((theirs.outflow_per_unit or 1) / (own.outflow_per_unit or 1))
        chosen = _link_to_only(link, fitting, BY_USER, conversion)
        return chosen._replace(stated_conversion=choice.conversion)


def _agreed(links: Mapping[Choice, Link]) -> Link:
    """Return the link that several rows of links files give, which must name one supplier."""
    (first, link), *others = links.items()
    for choice, other in others:
        if other.supplier is not link.supplier:
            if choice.is_kept:  # the rows agreed until the store's collections changed
                return link.cut_off(SEVERAL, filter(None, (link.supplier, other.supplier)))
            cause = f'"{link.exchange.name}" has another supplier on line {first.line}: keep one'
            raise InputError(choice.file, cause, choice.line)
    return link


def _of_same_flow(functions: Sequence[Function], exchange: Exchange) -> list[Function]:
    by_flow = [function for function in functions if function.product == exchange.product]
    return by_flow or [f for f in functions if folded(f.name) == folded(exchange.name)]


def _is_other_flow(function: Function, exchange: Exchange) -> bool:
    """Whether both have flow ids and these differ, so that an equal name means nothing."""
    have_ids = has_flow_id(exchange) and has_flow_id(function.exchanges[0])
    return have_ids and function.product != exchange.product


def _nearest_collection(functions: Sequence[Function], consumer: Activity) -> list[Function]:
    """Return the functions of the consumer's own collection, or else the newest of the others."""
    collection = consumer.process.collection
    if own := [f for f in functions if f.activity.process.collection == collection]:
        return own
    latest = set(newest(function.activity for function in functions))
    return [function for function in functions if function.activity in latest]


def _fault(function: Function, exchange: Exchange, conversion: float | None = None) -> str:
    """Return why a function cannot supply an exchange. Empty if it can."""
    if not function.activity.has_inventory:
        return NO_INVENTORY
    if not function.outflow:
        return NO_OUTPUT
    return "" if conversion or function.per_unit_of(exchange) else OTHER_UNIT


def _link_to_only(
    link: Link, functions: Sequence[Function], chosen_by: str, conversion: float | None = None
) -> Link:
    """Link to the function if there is just one and it can supply the exchange; else cut off."""
    if len(functions) > 1:
        return link.cut_off(SEVERAL, functions)
    (supplier,), exchange = functions, link.exchange
    if fault := _fault(supplier, exchange, conversion):
        return link.cut_off(fault, functions)
    conversion = conversion or supplier.per_unit_of(exchange) or 1
    return Link(link.consumer, exchange, supplier, chosen_by, conversion)


def _guessed(link: Link, offered: Sequence[Function]) -> Link:
    """Link to the only usable offer, or to the only one at the nearest place; else cut off."""
    consumer, exchange = link.consumer, link.exchange
    usable = [function for function in offered if not _fault(function, exchange)]
    if not usable:
        return link.cut_off(_fault(offered[0], exchange), offered)
    # A market takes in as much as it gives out, and so cannot be its own supplier.
    others = [function for function in usable if not _would_use_up(function, link)]
    if not others:
        return link.cut_off(NOBODY)
    rivals = _nearest_collection(others, consumer)
    if len(rivals) == 1:
        return _link_to_only(link, rivals, ONLY_ONE)
    for place in surroundings(exchange.location or consumer.process.location):
        if near := [f for f in rivals if place_code(f.activity.process.location) == place]:
            return _link_to_only(link, near, BY_PLACE)
    return link.cut_off(SEVERAL, rivals)


def _would_use_up(function: Function, link: Link) -> bool:
    """Whether a process would supply itself with a co-product, or with all that it makes."""
    if function.activity is not link.consumer:
        return False
    needed = -(link.exchange.outflow or 0) * (function.per_unit_of(link.exchange) or 0)
    # What passes through a process beside its reference flow is not made by it.
    return function is not link.consumer.reference or needed / function.outflow >= 1


def place_code(location: str) -> str:
    """Return one code for all spellings of a place. An unknown place keeps its name."""
    codes, written = places_of(location), location.strip().upper()
    is_whole = codes and codes[0].count("-") >= written.count("-")
    return codes[0] if is_whole else written


def surroundings(location: str) -> list[str]:
    """Return the codes of a place and of all regions that contain it, the nearest first."""
    own = [place_code(location), *places_of(location)] if location.strip() else []
    nearer = [code for code in own if code != _ANYWHERE]
    return list(dict.fromkeys([*nearer, _ELSEWHERE, _ANYWHERE] if nearer else [_ANYWHERE]))
