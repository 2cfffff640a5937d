"""The options of a calculation, as the command line, the Python API or a page gives them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from lcigraph.calculating.chain.allocation import ALLOCATIONS
from lcigraph.calculating.chain.links_file import Choice
from lcigraph.errors import LcigraphError

LINKINGS = ("auto", "stated")


@dataclass(frozen=True, kw_only=True)
class Request:
    """What to calculate, and how. Raises LcigraphError for an invalid option."""

    process: str = ""  # its name, id or IRI; without one, every process
    collection: str = ""  # only the processes of this one, though suppliers may be anywhere
    amount: str = ""  # such as "1 t"; without one, the process's reference amount
    methods: Sequence[str] = ()  # without any, every method
    allocation: str = "stated"  # one of ALLOCATIONS; "stated" is each process's own method
    linking: str = "auto"  # "auto" may guess a supplier; "stated" links only those that are named
    choices: Sequence[Choice] = ()  # the suppliers that the user chose in links files
    regional: bool = False  # use the factors for each process's location
    parameters: Mapping[str, float] = field(default_factory=dict)  # new values, by name
    runs: int = 0  # of Monte Carlo; 0 for none
    seed: int = 0  # of its random numbers
    cutoff: float = 0.01  # the least share of the total that gets a branch in the tree

    def __post_init__(self) -> None:
        check_choice("allocation", self.allocation, ALLOCATIONS)
        check_choice("linking", self.linking, LINKINGS)
        if self.runs < 0 or self.seed < 0:
            raise LcigraphError("runs and seed cannot be negative")
        if not 0 <= self.cutoff <= 1:
            raise LcigraphError(f"cutoff is a share from 0 to 1, such as 0.05, not {self.cutoff}")
        for name, value in self.parameters.items():
            if not math.isfinite(value):
                raise LcigraphError(f"the parameter {name} cannot be set to {value}")


def check_choice(option: str, value: str, known: Sequence[str]) -> None:
    """Raise LcigraphError unless an option's value is one of the known ones."""
    if value not in known:
        raise LcigraphError(f"{option} is one of {', '.join(known)}, not {value!r}")
