"""The options that all commands share for reading input files and turning them into RDF."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Settings:
    """The options of a run. `base` is the base IRI, and `jobs` the number of worker processes."""

    base: str | None = None  # None: RDF input keeps its base, and other inputs get the default
    collection: str | None = None  # one database name for all inputs, in place of their folders'
    jobs: int | None = 1  # None for one worker on each processor
    references: tuple[Path, ...] = ()  # data that is only looked up, and not in the output
    terms: tuple[Path, ...] = ()  # Turtle files that add to the open nomenclatures
    flow_maps: tuple[Path, ...] = ()  # the user's tables of which flows are the same
