"""The options that say what to withhold, and the report of what was withheld.

A restricted record is *held back* whole, unless the user *releases* it. From other records, single
texts are *taken out*.
"""

import csv
import io
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from lcigraph.errors import LcigraphError
from lcigraph.export.spreadsheet import safe_cell
from lcigraph.model.access import quoted
from lcigraph.output import refuse_to_overwrite_inputs, whole_file
from lcigraph.withhold.deciding import HeldRecord
from lcigraph.withhold.removal import REPEATED, Removal
from lcigraph.withhold.survey import RecordFacts, path_of
from lcigraph.wording import counted

_REASONS_SHOWN = 10
_HOW_TO_RELEASE = (
    "To let out just one data set or collection, add --release with its name or id, or with a "
    "path as above."
)


@dataclass(frozen=True)
class Policy:
    """The options of `publish`, `serve` and `push` that say what may go out."""

    include_restricted: bool = False
    without_personal_data: bool = False
    # The names or ids of restricted data sets and collections to let out.
    release: tuple[str, ...] = ()
    list_withheld: Path | None = None  # a CSV file in which to list all that is withheld

    @property
    def needs_every_record(self) -> bool:
        """Whether the data must be looked through even if nothing is to be held back."""
        return self.without_personal_data or bool(self.release)

    def check_list(self, inputs: Iterable[Path], site: Path | None = None) -> None:
        """Raise LcigraphError if `list_withheld` would replace an input, or lie in the site."""
        if not self.list_withheld:
            return
        refuse_to_overwrite_inputs(self.list_withheld, inputs)
        if site and self.list_withheld.resolve().is_relative_to(site.resolve()):
            raise LcigraphError(
                f"cannot write {self.list_withheld} inside the site: it holds what must not get out"
            )


@dataclass
class WithholdingReport:
    """What a policy has held back, taken out and let out."""

    policy: Policy
    held: dict[str, HeldRecord] = field(default_factory=dict)  # by the record's IRI
    released: list[RecordFacts] = field(default_factory=list)
    removals: list[Removal] = field(default_factory=list)
    personal_values: int = 0  # how many values lost an e-mail address or a telephone number
    # By the IRI of a published record: the restricted names that it has too.
    namesakes: dict[str, list[str]] = field(default_factory=dict)
    # The name of each record by its IRI, for the CSV file.
    names: dict[str, str] = field(default_factory=dict)

    @property
    def held_back(self) -> dict[str, str]:
        """The reason why each record is held back, by its IRI."""
        return {iri: entry.reason for iri, entry in self.held.items()}

    @property
    def repeating(self) -> set[str]:
        """The IRIs of the records that have lost what they repeated of restricted ones."""
        return {entry.iri for entry in self.removals if entry.what == REPEATED}

    def message(self) -> str:
        """Return a few lines on which data sets were held back and why. Empty if none were."""
        if not self.held:
            return ""
        lines = [f"Held back {counted(len(self.held), 'restricted data set')}:"]
        reasons = Counter(self.held_back.values())
        examples = {self.held[iri].reason: self.held[iri] for iri in sorted(self.held)[::-1]}
        ranked = sorted(reasons.items(), key=lambda item: (-item[1], item[0]))
        for reason, count in ranked[:_REASONS_SHOWN]:
            example = examples[reason].facts.path + _origin(examples[reason])
            lines.append(f"{count:7,}  {reason}: {example}{', …' if count > 1 else ''}")
        if others := sum(count for _, count in ranked[_REASONS_SHOWN:]):
            lines.append(f"{others:7,}  for other reasons")
        lines.append("If you have the right to pass them on, add --include-restricted.")
        return "\n".join(lines)

    def tell(self, say: Callable[[str], None], warn: Callable[[str], None]) -> None:
        """Write the list if one is asked for, and give the report, as a warning if need be.

        It is a warning if restricted data was held back, or a restricted name goes out.
        """
        self._write_list()
        if report := self.report():
            (warn if self.held or self.repeating or self.namesakes else say)(report)

    def report(self) -> str:
        """Return the whole report for the user. Empty if there is nothing to say."""
        lines = [self.message(), _HOW_TO_RELEASE] if self.held else []
        if self.repeating:
            others = counted(len(self.repeating), "other data set")
            lines.append(f"Took names and texts of restricted data sets out of {others}.")
        if self.namesakes:
            iri, names = min(self.namesakes.items())
            lines.append(
                f"The name of a restricted data set stays where an open one has it too: "
                f"{quoted(names[0])} in {path_of(iri)}{', …' if len(self.namesakes) > 1 else '.'}"
            )
        if self.released:
            lines.append(
                f"Released {counted(len(self.released), 'data set')} that would be held back: "
                f"{self.released[0].path}{', …' if len(self.released) > 1 else ''}"
            )
        if self.policy.without_personal_data:
            values = counted(self.personal_values, "value")
            lines.append(f"Took e-mail addresses and telephone numbers out of {values}.")
        if self.policy.list_withheld:
            lines.append(f"Listed what was withheld in {self.policy.list_withheld}.")
        elif self.held or self.removals:
            lines.append("--list-withheld FILE lists it all.")
        return "\n".join(lines)

    def check_something_is_left(self, records: int) -> None:
        """Raise LcigraphError if every data set was held back."""
        if self.held and not records:
            self._write_list()
            raise LcigraphError(f"every data set is restricted, so none is left.\n{self.report()}")

    def _write_list(self) -> None:
        """Write the CSV file that the policy asks for, if it does."""
        if not self.policy.list_withheld:
            return
        table = io.StringIO()
        writer = csv.writer(table)
        writer.writerow(["what", "data_set", "name", "field", "text"])
        for what, iri, place, text in dict.fromkeys(self._entries()):
            is_record = iri in self.names or iri in self.held
            cells = what, path_of(iri) if is_record else iri, self.names.get(iri, ""), place, text
            writer.writerow(map(safe_cell, cells))
        with whole_file(self.policy.list_withheld) as stream:
            stream.write(table.getvalue().encode("utf-8-sig", "replace"))

    def _entries(self) -> Iterator[Removal]:
        for iri, entry in sorted(self.held.items()):
            yield Removal("held back", iri, "", entry.reason + _origin(entry))
        for facts in self.released:
            yield Removal("released", facts.iri, "", facts.restriction)
        for iri, names in sorted(self.namesakes.items()):
            yield Removal("goes out with a restricted name", iri, "", "; ".join(names))
        yield from sorted(self.removals)


def _origin(entry: HeldRecord) -> str:
    return f" (because of {entry.because_of.path})" if entry.because_of else ""
