"""Short ways for tests to repair, and an independent look at what a file holds."""

import re
from xml.etree import ElementTree

import lcigraph
from support import EXAMPLE
from validating import findings

POWER = EXAMPLE / "processes" / "95ad086a-cbeb-5c15-aecb-a51bf8dbd4bb.xml"
CO2 = EXAMPLE / "flows" / "98179265-396f-50d8-bfa3-3d1da5667781.xml"
DECLARED = ' xmlns:fix="https://w3id.org/lcigraph/fix"'
MEAN, RESULTING = "<meanAmount>3.6</meanAmount>", "<resultingAmount>3.6</resultingAmount>"
COPYRIGHT = "<common:copyright>true</common:copyright>"
LICENCE = "<common:licenseType>Free of charge for all users and uses</common:licenseType>"
LINE = "\n      "
STATUS = f"{RESULTING}{LINE}<dataDerivationTypeStatus>Measured</dataDerivationTypeStatus>"


def other(*lines):
    inside = "".join(f"{LINE}  {line}" for line in lines)
    return f"{LINE}<common:other>{inside}{LINE}</common:other>"


def repaired(tmp_path, data, unsafe=False):
    (tmp_path / "in.xml").write_bytes(data.encode() if isinstance(data, str) else data)
    fixed(tmp_path / "in.xml", to=tmp_path / "out", unsafe=unsafe)
    return (tmp_path / "out" / "in.xml").read_bytes()


def marks(tmp_path):
    found = findings(tmp_path / "in.xml")
    return {one.fix for one in found if not one.rule.startswith("links/")}


def fixed(*inputs, to, **options):
    return lcigraph.fix(inputs, to, **options)


def files_in(folder):
    found = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in found if p.name[0] != "."}


def _plain(text, spellings):
    text = spellings.get(text.strip(), text.strip()).casefold()
    # Zeros that pad a version or a CAS number, and those that a lone number gains as a version.
    if re.fullmatch(r"[0-9]+([-.][0-9]+)*", text):
        return re.sub(r"(\.0)+$", "", re.sub(r"(?<![0-9])0+(?=[0-9])", "", text))
    return text


def values_in(document, spellings=None):
    """Each value with the name of its field. Text between elements goes by the name `text`."""
    found = set()
    for element in ElementTree.fromstring(document).iter():
        name = element.tag.rpartition("}")[2]
        found |= {(key.rpartition("}")[2], text) for key, text in element.items()}
        found.add((name, element.text or ""))
        found |= {(name, child.tail or "") for child in element}
    return {(name, _plain(text, spellings or {})) for name, text in found if text.strip()}


def lost(before, after, spellings=None):
    """Languages are left to the tests of examples: an empty element takes its own along."""
    kept = values_in(after, spellings)
    return {
        (name, text)
        for name, text in values_in(before, spellings) - kept
        if name != "lang" and ("text", text) not in kept
    }
