"""The link of every input in the data, without a solver unless guessed links close a loop."""

from collections.abc import Sequence

from lcigraph.calculating.chain.activities import Activity, read_activities
from lcigraph.calculating.chain.linking import Link, Linker
from lcigraph.calculating.chain.links_file import Choice, Choices
from lcigraph.calculating.chain.offers import Offers
from lcigraph.calculating.chain.parameters import Parameters, worked_out
from lcigraph.rows.database import Rows
from lcigraph.rows.tables import Parameter, Role


class AllLinks:
    """Raises InputError for a choice that is not kept by a store, and has a wrong supplier."""

    def __init__(self, rows: Rows, choices: Sequence[Choice] = ()) -> None:
        stated = Parameters(list(rows.select(Parameter, "is_global")))
        self.activities: list[Activity] = [
            worked_out(activity, stated, stated) for activity in read_activities(rows)
        ]
        offers, self.choices = Offers(self.activities), Choices(choices)
        self.choices.check(offers)
        linker = Linker(offers, self.choices, {}, may_guess=True)
        self.links: list[Link] = [
            linker.link(activity, exchange)
            for activity in self.activities
            for exchange in activity.exchanges
            if exchange.role == Role.SUPPLIED
        ]
