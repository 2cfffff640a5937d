"""Our findings beside those of a schema validator, and beside figures counted from the XML."""

import zipfile
from collections import defaultdict
from pathlib import Path

import pytest
from lxml import etree
from xmlschema import XMLSchemaChildrenValidationError

from mutations import ilcd_schema
from support import reference, tiangong
from validating import findings, report

KEY_RULES = {"links/no-id", "links/repeated-id", "links/unknown-id", "ilcd/unique", "ilcd/repeated"}


def local(element):
    return etree.QName(element).localname


def answers(error, found):
    """Whether a finding is about the field that the schema validator rejects."""
    element, reason = error.elem, error.reason or ""
    name = found.field.rpartition(" ")[2]
    if "duplicated value" in reason or " for Xsd" in reason or "missing key field" in reason:
        return found.rule in KEY_RULES and found.line >= element.sourceline
    if isinstance(error, XMLSchemaChildrenValidationError):
        # It names the first child that it did not expect, and we name the one that is at fault.
        blamed = element[error.index : error.index + 1] or [element]
        names = {local(child) for child in blamed}
        names |= {particle.local_name for particle in error.expected or () if particle.name}
        return found.line in {element.sourceline, *(child.sourceline for child in element)} and (
            name in names or any(f"after {one}," in found.message for one in names)
        )
    if reason.startswith(("attribute ", "missing required attribute")) or "attribute not" in reason:
        return found.line == element.sourceline and (name in reason or "lang" in reason)
    return found.line == element.sourceline and name == local(element)


def differences(files):
    """The errors that we miss, and our violations in files that have no error."""
    ours = defaultdict(list)
    for found in report(*files, profiles=["ilcd"], jobs=None):
        ours[found.file].append(found)
    missed, false_alarms, errors = [], [], 0
    for file in map(str, files):
        tree = etree.parse(file, etree.XMLParser(remove_comments=True, remove_pis=True))
        theirs = list(ilcd_schema(tree.getroot().tag).iter_errors(tree))
        errors += len(theirs)
        for error in theirs:
            if not any(answers(error, found) for found in ours[file]):
                missed.append((file, error.elem.sourceline, error.reason))
        false_alarms += (f for f in ours[file] if not theirs and f.severity == "violation")
    assert errors
    return missed, false_alarms


@pytest.mark.parametrize("engine", ["fast", "pyshacl"])
def test_the_every_field_samples_conform(engine):
    samples = reference("data/samples/ilcd-every-field")
    assert findings(samples, profiles=["ilcd"], engine=engine) == []


def test_the_samples_beside_xmlschema(tmp_path):
    samples = reference("data/samples")
    for archive in samples.glob("epd-*.zip"):
        zipfile.ZipFile(archive).extractall(tmp_path / archive.stem)
    files = [
        file
        for file in sorted([*samples.rglob("*.xml"), *tmp_path.rglob("*.xml")])
        if "/ILCD/" in (tag := str(etree.parse(file).getroot().tag)) and "/ServiceAPI" not in tag
    ]
    assert len(files) > 100
    assert differences(files) == ([], [])


@pytest.mark.database
@pytest.mark.parametrize(("kind", "step"), [("processes", 1), ("flows", 48)])
def test_tiangong_beside_xmlschema(kind, step):
    assert differences(sorted((tiangong() / kind).iterdir())[::step]) == ([], [])


@pytest.mark.database
def test_both_engines_agree_on_200_real_processes():
    files = sorted((tiangong() / "processes").iterdir())[::18][:200]
    choices = {"profiles": ["ilcd", "iso14048", "links"], "jobs": None}
    fast = findings(*files, **choices)
    assert len(fast) > 1000
    assert findings(*files, engine="pyshacl", **choices) == fast


@pytest.mark.database
def test_the_known_faults_of_tiangong():
    flows = {file.name[:36] for file in (tiangong() / "flows").iterdir()}
    dangling = {
        (str(file), found.sourceline): found.get("refObjectId")
        for file in (tiangong() / "processes").iterdir()
        for found in etree.parse(file).iter("{*}referenceToFlowDataSet")
        if found.get("refObjectId") and found.get("refObjectId") not in flows
    }
    places, misordered = defaultdict(set), set()
    for found in report(tiangong(), jobs=None):
        places[found.rule].add((found.file, found.line))
        is_process = Path(found.file).parent.name == "processes"
        if is_process and "classificationInformation comes after generalComment" in found.message:
            misordered.add(found.file)
    # One id only has a space after it. Its flow is found, and the space is what we report.
    (padded,) = [place for place, written in dangling.items() if written.strip() in flows]
    assert len(dangling) == 3987
    assert places["links/missing-flow"] == dangling.keys() - {padded}
    assert padded in places["ilcd/spelling"]
    assert len(places["links/no-flow"]) == 3
    assert len(misordered) == 1984
    assert not places["read/unreadable"]
