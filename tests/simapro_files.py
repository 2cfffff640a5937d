"""Small SimaPro files for tests."""

from lcigraph.run import Run
from support import ROOT, _keep

EXAMPLE = ROOT / "examples" / "simapro"
DRINK, METHOD = EXAMPLE / "oat-drink.csv", EXAMPLE / "method.csv"


def header(separator="Semicolon", decimal=".", date="dd.MM.yyyy"):
    entries = f"CSV separator: {separator}", f"Decimal separator: {decimal}"
    entries += (f"Short date format: {date}",)
    return "".join(f"{{{entry}}}\n" for entry in ("SimaPro 9.5.0.0", *entries)) + "\n"


def block(heading, *sections):
    """A section is its heading and its rows, with line breaks between them."""
    return "\n\n".join([heading, *sections, "End"]) + "\n\n"


def process(product, *sections):
    return block("Process", f"Products\n{product}", *sections)


def method(*factors):
    rows = "\n".join(factors)
    return block("Method", "Name\nOwn", "Impact category\nScore;Pt", f"Substances\n{rows}")


def saved(folder, *blocks, name="data.csv", **conventions):
    folder.mkdir(exist_ok=True)
    (folder / name).write_bytes("".join([header(**conventions), *blocks]).encode("cp1252"))
    return folder / name


def read(*inputs):
    """The records, and the line and cause of each warning."""
    with Run(inputs) as run:
        records = [record for group in run.map(_keep) for record in group]
    assert not run.problems, run.problems
    return records, [(warning.line, warning.cause) for warning in run.warnings]


def amounts(records):
    """The name, amount and unit of each input and output."""
    exchanges = (exchange for record in records for exchange in record.exchanges)
    return [(e.text("lci:name"), e.number("lci:amount"), e.text("lci:unit")) for e in exchanges]
