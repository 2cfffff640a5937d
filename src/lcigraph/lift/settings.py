"""What a user can choose wherever inputs are lifted."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Settings:
    base: str | None = None  # without one, RDF keeps its own and the rest gets the default
    collection: str | None = None
    jobs: int | None = 1  # None for one worker on each processor
    references: tuple[Path, ...] = ()  # resolved against, but not put out
    terms: tuple[Path, ...] = ()  # Turtle files that add to the open nomenclatures
    flow_maps: tuple[Path, ...] = ()
