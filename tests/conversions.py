"""Exporting to another format, and what must be the same when the export is read again."""

import math
from collections import defaultdict

from ecospold_files import saved
from lcigraph import query
from lcigraph.lift.settings import Settings
from lcigraph.run import Run
from support import lcigraph


def export(to, output, *inputs, command=lcigraph):
    """What the command says."""
    done = command(
        "export", *inputs, "--to", to, "-o", output, *["--jobs", 1] * ("--jobs" not in inputs)
    )
    assert done.returncode == 0, done.stderr
    return done.stderr


def _number(node, key):
    return float(node.text(key)) if node.text(key) else None


def inventory(record):
    """Each exchange: what is compared exactly, and its base amount."""
    keys = ("direction", "lci:baseUnit", "lci:compartment", "lci:elementaryFlow", "lci:cas")
    rows = []
    for one in record.exchanges:
        # ILCD has no room for a CAS number of seven digits.
        compared = keys[:3] if "Zeta-Cypermethrin" in one.text("lci:name") else keys
        rows.append(
            ((*map(one.text, compared), one.text("lci:name")), _number(one, "lci:baseAmount"))
        )
    return rows


def _described(records, context):
    found = []
    for record in (one for one in records if one.kind == "process"):
        core = record.core
        reference = (core.text("referenceBaseUnit"), _number(core, "referenceBaseAmount"))
        found.append(((core.text("name"), core.text("location")), [reference, *inventory(record)]))
    return found


def processes(*inputs):
    """By name and place, which an export keeps even where it has to make an id up."""
    found = defaultdict(list)
    with Run(inputs, Settings(jobs=1)) as run:
        for group in run.map(_described):
            for key, rows in group:
                found[key].append(rows)
    assert not run.problems, run.problems
    return {key: sorted(same, key=lambda rows: _rounded(rows[1:])) for key, same in found.items()}


def _rounded(rows):
    return [(str(key), f"{amount or 0:.6e}") for key, amount in rows]


def is_close(one, other):
    return one == other or (None not in (one, other) and math.isclose(one, other, rel_tol=1e-9))


def assert_same_amounts(before, after):
    assert before.keys() == after.keys()
    differences = [
        (name, old, new)
        for name in before
        for old_rows, new_rows in zip(before[name], after[name], strict=True)
        for old, new in zip(old_rows, new_rows, strict=True)
        # Several reference flows have no amount together. openLCA takes the first for the only one.
        if old != ("", None) and (old[0] != new[0] or not is_close(old[1], new[1]))
    ]
    assert not differences, (len(differences), differences[:5])


def impacts(method, *inputs):

    rows = query("impacts", inputs, {"method": method})
    return sorted(((row["name"], row["value"]) for row in rows), key=lambda row: _rounded([row]))


def assert_same_impacts(before, after):
    assert before
    assert [name for name, _ in before] == [name for name, _ in after]
    pairs = zip(before, after, strict=True)
    assert [(old, new) for old, new in pairs if not is_close(old[1], new[1])] == []


def flow(name, amount=1, unit="kg", way="Outputs", to="", marks="", inside="", **parameters):
    """An input or output of ISO/TS 14048. `to` is its group, environment and specification."""
    group, medium, detail = [*(to or "/Technosphere").split("/"), ""][:3]
    shape = parameters.pop("shape", "Mean")
    stated = {"Median" if shape == "Log-normal" else "Mean": amount} | parameters
    values = "".join(
        f"<parameter><name>{key.replace('_', ' ')}</name><value>{value}</value></parameter>"
        for key, value in stated.items()
        if value is not None
    )
    return f"""<inputs_and_outputs {marks}><direction>{way}</direction><group>{group}</group>
<receiving_environment>{medium}</receiving_environment>
<receiving_environment_specification>{detail}</receiving_environment_specification>{inside}
<name><name_text>{name}</name_text></name>
<amount><name>{shape}</name><unit><symbol_or_name>{unit}</symbol_or_name></unit>{values}</amount>
</inputs_and_outputs>"""


def documentation(folder, name, *flows, about="", administration=""):
    """A process that makes 1 kg of something, saved in the folder."""
    product = flow(f"{name} product", to="Product/Technosphere", marks='lci:reference="true"')
    administration = administration or f"<identification_number>{name}</identification_number>"
    text = f"""<data_documentation_of_process xmlns="https://w3id.org/lcigraph/iso14048/xml"
xmlns:lci="https://w3id.org/lcigraph/core#">
<process><process_description><name>{name}</name>{about}</process_description>
{product}{"".join(flows)}</process>
<administrative_information>{administration}</administrative_information>
</data_documentation_of_process>"""
    return saved(folder / f"{len(list(folder.glob('*')))}.xml", text).parent
