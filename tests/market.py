"""Collections to search and to compare: the examples, with namesakes and rival declarations."""

import json
import re
import shutil

from support import ROOT

EXAMPLES = ROOT / "examples"
BRICK_ID = "2d8475d0-2e21-5927-914f-35a8367ad893"
BRICK = f"epd/process/{BRICK_ID}/01.00.000"
GAS = "bakery/process/95ad086a-cbeb-5c15-aecb-a51bf8dbd4bb/01.00.000"
PRESSING = "olca/process/c6cd8740-b4c4-593a-a553-0b91547d9fdc/01.00.000"
COAL, OIL = "Electricity, from coal", "Electricity, from oil"
FORMULA = "=1+1"
# Namesakes: place, year, and the description of the area.
GRIDS = [
    ("US", "2009", "The islands of Hawaii"),
    ("US", "2009", "Most of Texas"),
    ("US", "2007", "Most of Texas"),
    ("US", "2007", "Most of Texas"),
    ("CA", "2011", "Quebec"),
    ("", "2010", ""),
]


def _changed(text, *changes):
    for old, new in changes:
        assert old in text, old
        text = text.replace(old, new)
    return text


def inputs(folder):
    made = _grids(folder / "grids"), declarations(folder / "epd"), _orchard(folder / "olca")
    return [EXAMPLES / "bakery", EXAMPLES / "power", *made, _heirs(folder / "heirs")]


def _grids(folder):
    """They emit what the coal plant does, but the first does not state its carbon dioxide."""
    plants = (EXAMPLES / "power" / "plants.xml").read_text("utf-8")
    coal = re.search(r"<dataset .*?</dataset>", plants, re.DOTALL)[0]
    grids = [
        _changed(
            coal,
            (COAL, "Grid mix"),
            ('number="11"', f'number="{number}"'),
            ('<geography location="US-WY"', f'<geography location="{place}" text="{area}"'),
            (">2022<", f">{year}<"),
        )
        for number, (place, year, area) in enumerate(GRIDS, 21)
    ]
    grids[0] = _changed(grids[0], (' meanValue="0.99"', ""))
    grids[1] = _changed(grids[1], ("Dinitrogen monoxide", FORMULA))
    folder.mkdir()
    start = plants[: plants.index("<dataset ")]
    (folder / "grids.xml").write_text(f"{start}{''.join(grids)}</ecoSpold>", "utf-8")
    return folder


def declarations(folder):
    shutil.copytree(EXAMPLES / "epd", folder)
    brick = (folder / "processes" / f"{BRICK_ID}.xml").read_text("utf-8")
    owner = (
        '<common:referenceToOwnershipOfDataSet type="contact data set" refObjectId="kiln">'
        '<common:shortDescription xml:lang="en">Kiln Works</common:shortDescription>'
        "</common:referenceToOwnershipOfDataSet></publicationAndOwnership>"
    )
    standard = (
        '<complianceDeclarations><compliance><common:referenceToComplianceSystem refObjectId="en">'
        '<common:shortDescription xml:lang="en">EN 15804</common:shortDescription>'
        "</common:referenceToComplianceSystem></compliance></complianceDeclarations>"
        "</modellingAndValidation>"
    )
    rivals = {
        "half": [("<meanAmount>1<", "<meanAmount>0.5<"), ('"A4">8.7', '"A4">ND')],
        "old": [
            ("(GWP-total)", "(GWP)"),
            ("2030-04-14", "2020-04-14"),
            ("</publicationAndOwnership>", owner),
            ("</modellingAndValidation>", standard),
            ('"C4" epd:scenario="Landfill">14.9', '"C3" epd:scenario="Untold">14.9'),
        ],
        "grams": [("c455fdca", "00000000"), ("Units of warming", "g CO2 eq.")],
    }
    # 1,000 m3 of a brick whose density is 1,650 kg/m3.
    by_volume = {"f2ea36ce": "0000000a", "27951257": "0000000b", "3508edbc": "0000000c"}
    for start in by_volume:
        path = next(folder.glob(f"*/{start}*"))
        text = path.read_text("utf-8").replace("<name>kg<", "<name>m3<")
        text = re.sub("|".join(by_volume), lambda found: by_volume[found[0]], text)
        path.with_name(f"{by_volume[start]}.xml").write_text(text, "utf-8")
    rivals["volume"] = [("f2ea36ce", "0000000a")]
    for name, changes in rivals.items():
        text = _changed(brick, (BRICK_ID, name), ("Clay brick<", f"Brick {name}<"), *changes)
        (folder / "processes" / f"{name}.xml").write_text(text, "utf-8")
    return folder


def _orchard(folder):
    """With a global parameter that a formula names, and one that none does."""
    shutil.copytree(EXAMPLES / "olca", folder)
    path = folder / "processes" / f"{PRESSING.split('/')[2]}.json"
    text = _changed(path.read_text("utf-8"), ("100 * apples", "Batch_size * apples"))
    path.write_text(text, "utf-8")
    (folder / "parameters").mkdir()
    for name in "batch_size", "idle_hours":
        stated = {"@type": "Parameter", "@id": name, "name": name, "value": 100}
        (folder / "parameters" / f"{name}.json").write_text(json.dumps(stated), "utf-8")
    return folder


def _heirs(folder):
    """Croissant baking is restricted only because its parent is."""
    parent, child = (path.read_text("utf-8") for path in sorted(EXAMPLES.glob("ecospold2/*")))
    [parent_id] = re.findall(r'<activity id="([^"]+)"', parent)
    parent = re.sub(r'\saccessRestrictedTo="0"', "", parent)
    parent = re.sub(r"(<dataGeneratorAndPublication)", r'\1 accessRestrictedTo="2"', parent)
    child = _changed(child, ("<activity ", f'<activity parentActivityId="{parent_id}" '))
    folder.mkdir()
    (folder / "parent.spold").write_text(parent, "utf-8")
    (folder / "child.spold").write_text(child, "utf-8")
    return folder
