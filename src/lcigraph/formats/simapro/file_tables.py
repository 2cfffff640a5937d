"""Gather what a block needs from the rest of its file: units, substances, parameters, suppliers.

A *block* is the part of a file from a heading such as `Process` or `Units` to its `End`. A shared
parameter's *level* says whether it belongs to the database or to the project.
"""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from lcigraph.calculating.formulas import Definition, VariableScope
from lcigraph.formats.simapro.blocks import Block
from lcigraph.formats.simapro.dialect import Dialect
from lcigraph.formats.simapro.flows import compartment_of, folded, id_from
from lcigraph.formats.simapro.layout import layout_of
from lcigraph.model.codes import code_lists
from lcigraph.model.descriptions import Notation
from lcigraph.model.spelling import read_uuid

DATABASE, PROJECT = "Database", "Project"
STAGES_OF_DISPOSAL = ("disposal scenario", "disassembly", "reuse")
_TREATMENT_SECTIONS = ("Waste treatment", "Waste scenario")


class ProcessIds(NamedTuple):
    """The candidates for a process's id, the best first. Each may be empty."""

    identifier: str  # the field "Process identifier"
    platform_id: str  # the field "PlatformId"
    of_product: str  # made from its first product's name


class Offer(NamedTuple):
    """A product that a process of the file makes, or waste that it treats."""

    process: ProcessIds
    unit: str


@dataclass
class FileTables:
    """The look-up tables of one file, filled in one pass over its blocks.

    Substances, products and treatments are keyed by their `folded` names.
    """

    dialect: Dialect
    units: dict[str, tuple[str, str]] = field(default_factory=dict)  # size and reference unit
    cas_numbers: dict[tuple[str, str], str] = field(default_factory=dict)  # by compartment, name
    parameters: dict[str, list[Definition]] = field(default_factory=dict)  # by level
    products: dict[str, list[Offer]] = field(default_factory=dict)
    treatments: dict[str, list[Offer]] = field(default_factory=dict)
    identifiers: Counter[str] = field(default_factory=Counter)  # how many processes have each id

    @cached_property
    def scopes(self) -> dict[str, VariableScope]:
        """The shared parameters by level. The project's hide those of the database."""
        database = VariableScope(self.parameters.get(DATABASE, ()), Notation.SIMAPRO)
        return {DATABASE: database, PROJECT: database.inner(self.parameters.get(PROJECT, ()))}

    @cached_property
    def project_parameter_names(self) -> set[str]:
        """The names of the project's parameters, in lower case."""
        return {definition.name.casefold() for definition in self.parameters.get(PROJECT, ())}

    def learn_from(self, block: Block) -> None:
        """Add a block's products, parameters, units or substances to the tables."""
        kind = layout_of(block.heading).record_class.kind
        rows = ([*map(str.strip, cells), "", "", ""] for _, cells in block.rows(block.heading))
        if kind == "process":
            self._learn_from_process(block)
        elif kind == "parameter":
            definitions = self.parameters.setdefault(level_of(block), [])
            for _, cells in block.rows(block.heading):
                name, value, *_ = [*self.dialect.with_whole_formula(cells, 1), ""]
                definitions.append(self._definition(name.strip(), value.strip()))
        elif block.heading == "Units":
            for symbol, _, size, reference, *_ in rows:
                if (number := self.dialect.number(size)) and float(number) > 0 and reference:
                    self.units.setdefault(symbol, (number, reference))
        elif compartment := compartment_of(block.heading):
            self.cas_numbers |= {(compartment, folded(row[0])): row[2] for row in rows if row[2]}

    def _definition(self, name: str, cell: str) -> Definition:
        number, formula = self.dialect.number_or_formula(cell)
        return Definition(name, float(number) if number else None, formula)

    def _learn_from_process(self, block: Block) -> None:
        ids = ids_of(block)
        self.identifiers.update({ids.identifier, ids.platform_id})
        is_disposal = _category_type(block) in STAGES_OF_DISPOSAL
        for offers, rows in (
            (self.treatments, block.rows(*_TREATMENT_SECTIONS)),
            (self.treatments if is_disposal else self.products, block.rows("Products")),
        ):
            for _, cells in rows:
                unit, _ = self.dialect.unit_then_amount(*[*cells, "", ""][1:3])
                offers.setdefault(folded(cells[0]), []).append(Offer(ids, unit.strip()))

    def identifier_of(self, ids: ProcessIds) -> str:
        """Return a process's first id that is unique in the file, or else that of its product.

        Some programs give all processes one identifier, or none.
        """
        unique = (text for text in ids[:2] if text and self.identifiers[text] == 1)
        identifier = next(unique, ids.of_product)
        return read_uuid(identifier) or identifier


def ids_of(process: Block) -> ProcessIds:
    """Return the ids that the block of a process or a product stage states or implies."""
    product = process.text("Products", *_TREATMENT_SECTIONS)
    of_product = product and id_from(_category_type(process), product)
    return ProcessIds(process.text("Process identifier"), process.text("PlatformId"), of_product)


def _category_type(process: Block) -> str:
    stated = process.text("Category type")
    code = code_lists("simapro")["CategoryType"].find(stated)
    return code.value if code else stated


def level_of(block: Block) -> str:
    """Return the level of a block of parameters: `DATABASE` or `PROJECT`."""
    return block.heading.split()[0]
