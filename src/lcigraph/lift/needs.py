"""What a job needs of the records, so that a run makes no more than that.

A *job* is the function that a command runs on the records, such as writing N-Triples.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from lcigraph.model.fields import Field
from lcigraph.model.tree import holds_any


@dataclass(frozen=True, kw_only=True)
class JobNeeds:
    """A job states these in its attribute `needs`. One that has none gets whole records."""

    iso: bool = True  # False skips the mapping to ISO/TS 14048, which halves the work
    # The only properties and classes, as `<IRI>`, that it reads besides rows. None for all.
    terms: frozenset[bytes] | None = None
    flows: bool = True  # False if of flows it needs only the rows, and only of those in use
    methods: Sequence[str] = ()  # with that, the names or ids of the only methods that it needs
    causal_shares: bool = True  # False if only those of processes with that default are needed
    distributions: bool = True  # False if it does not read how uncertain an exchange's amount is
    separate_references: bool = False  # each must be a node of its own, with its own line
    reference_data: bool = False  # it also gets the records of `--reference`
    # Look-ups skip restricted records. The job must itself name the flows that exchanges mention.
    withholding: bool = False
    # By IRI: whether a record is held back, whatever it says itself.
    rulings: Mapping[str, bool] = field(default_factory=dict)

    @property
    def reads_statements(self) -> bool:
        """Whether the job reads any statement, and not only rows."""
        return self.terms is None or bool(self.terms)

    def reads(self, stated: Field) -> bool:
        """Whether the job reads the statements of a field, or any of the parts below it."""
        return self.terms is None or holds_any(stated, self.terms)


def needs_of(job: object) -> JobNeeds:
    """Return what a job needs."""
    return getattr(job, "needs", None) or JobNeeds()
