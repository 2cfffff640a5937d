"""What a user can choose wherever inputs are lifted."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Settings:
    """The options of a run. `base` is the base IRI, and `jobs` the number of worker processes."""

    base: str | None = None  # without one, RDF keeps its own and other inputs get the default
    collection: str | None = None  # one name for all inputs, in place of their own
    jobs: int | None = 1  # None for one worker on each processor
    references: tuple[Path, ...] = ()  # resolved against, but not put out
    terms: tuple[Path, ...] = ()  # Turtle files that add to the open nomenclatures
    flow_maps: tuple[Path, ...] = ()
