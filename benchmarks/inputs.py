"""Inputs for the benchmarks, made from a real ILCD database."""

import random
import re
import shutil
import uuid
from itertools import cycle, islice
from pathlib import Path

from lxml import etree

_UUID = re.compile(rb"(?<=UUID>)[^<]+(?=</)")
_FLOW = re.compile(rb'<referenceToFlowDataSet[^>]* refObjectId="([^"]+)"')


def files(database: Path, folder: str) -> list[Path]:
    return sorted((database / folder).glob("*.xml"))


def copies(originals: list[Path], count: int, folder: Path) -> Path:
    """So many data sets, each with an id of its own."""
    folder.mkdir(parents=True)
    for number, original in enumerate(islice(cycle(originals), count)):
        own_id = str(uuid.UUID(int=number)).encode()
        (folder / f"{number:06}.xml").write_bytes(_UUID.sub(own_id, original.read_bytes(), 1))
    return folder


def climate_method(database: Path) -> Path:
    """The largest method for climate change."""
    methods = [path for path in files(database, "lciamethods") if b"Climate" in path.read_bytes()]
    return max(methods, key=lambda path: path.stat().st_size)


def grown(database: Path, originals: int, count: int, folder: Path) -> Path:
    """So many copies of the first processes, with their flows and units, and a method."""
    processes = files(database, "processes")[:originals]
    copies(processes, count, folder / "processes")
    for name in "unitgroups", "flowproperties":
        shutil.copytree(database / name, folder / name)
    for path in climate_method(database), *_flows_of(processes, database):
        (folder / path.parent.name).mkdir(exist_ok=True)
        shutil.copy(path, folder / path.parent.name)
    return folder


def edit_ten(database: Path, seed: int, among: int | None = None) -> Path:
    """Changes an amount in five of the first processes, and the names of five of their flows."""
    dice, processes = random.Random(seed), files(database, "processes")[:among]
    for paths, pattern in (
        (processes, rb"<meanAmount>(?=\d)"),
        (_flows_of(processes, database), rb"<baseName[^>/]*>"),
    ):
        for path in dice.sample(paths, 5):
            path.write_bytes(re.sub(pattern, rb"\g<0>1", path.read_bytes(), count=1))
    return database


def _flows_of(processes: list[Path], database: Path) -> list[Path]:
    ids = {one.decode() for path in processes for one in _FLOW.findall(path.read_bytes())}
    return [path for path in files(database, "flows") if path.stem in ids]


def inflated(originals: list[Path], name: str, count: int, target: Path) -> Path:
    """The first data set, with so many elements of that name, taken from all of them in turn."""
    trees = [etree.parse(original) for original in originals[:200]]
    elements = [element for tree in trees for element in tree.iter(f"{{*}}{name}")]
    parent = elements[0].getparent()
    parent[:] = [etree.Comment("here")]
    before, after = etree.tostring(parent.getroottree(), encoding="utf-8").split(b"<!--here-->")
    texts = [re.sub(rb' xmlns(:common|:xsi)?="[^"]*"', b"", etree.tostring(e)) for e in elements]
    with target.open("wb") as stream:
        stream.write(before)
        for number, text in enumerate(islice(cycle(texts), count)):
            stream.write(re.sub(rb'(?<=dataSetInternalID=")\d+', b"%d" % number, text, count=1))
        stream.write(after)
    return target


def joined_for_rml(processes: list[Path], target: Path) -> None:
    """One file without namespaces, which is the easiest input for an RML engine."""
    with target.open("wb") as stream:
        stream.write(b"<processes>")
        for path in processes:
            root = etree.parse(path).getroot()
            for element in root.iter("*"):
                element.tag = etree.QName(element).localname
            etree.cleanup_namespaces(root)
            for exchange in root.iter("exchange"):
                exchange.set("process", root.findtext(".//UUID"))
            stream.write(etree.tostring(root, encoding="utf-8"))
        stream.write(b"</processes>")
