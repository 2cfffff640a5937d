"""Life cycle models as process contents (1.1.6.4)."""

import shutil
from xml.etree import ElementTree

import lcigraph
from support import EXAMPLE, records, reference

CONTENTS = "process/processDescription/technology/processContents"
POWER, BAKING, MILLING = (
    "95ad086a-cbeb-5c15-aecb-a51bf8dbd4bb",
    "9d0d6965-eabf-5fc8-9fb8-b59170adf2e6",
    "c262dd83-d059-5973-b1dc-68899a48b348",
)
ELECTRICITY, FLOUR = "ae4296e5-4f84-5f20-9759-4bed34f3ccba", "64d23c5a-0194-5cc1-8eeb-e19c8f836310"
WATER = "16eecc2d-1882-5eb2-b4d8-00fd138f319e"


def instance(number, process, flow="", *receivers):
    downstream = "".join(f'<downstreamProcess flowUUID="{flow}" {to}/>' for to in receivers)
    return f"""<processInstance dataSetInternalID="{number}" multiplicationFactor="1">
      <referenceToProcess type="process data set" refObjectId="{process}"/>
      <connections><outputExchange flowUUID="{flow}">{downstream}</outputExchange></connections>
    </processInstance>"""


def contents(tmp_path, *instances, database=EXAMPLE):
    model = tmp_path / "model.xml"
    model.write_text(
        f"""<lifeCycleModelDataSet xmlns="http://eplca.jrc.ec.europa.eu/ILCD/LifeCycleModel/2017">
        <lifeCycleModelInformation><technology><processes>{"".join(instances)}</processes>
        </technology></lifeCycleModelInformation></lifeCycleModelDataSet>"""
    )
    (record,) = records(model, references=(database,))
    return record.iso.nodes(CONTENTS)[0]


def flows(node):
    """Entries 1.1.6.4.2.1 to 1.1.6.4.2.4 of each intermediate product flow."""
    (parts,) = node.parts.values()
    keys = [field.key for field in parts[0].node_class.fields.values() if field.number]
    return [tuple(map(part.text, keys)) for part in parts]


def included(node):
    (values,) = node.values.values()
    return [value.text for value in values]


def test_connections_get_the_numbers_of_their_exchanges(tmp_path):
    found = contents(
        tmp_path,
        instance(1, POWER, ELECTRICITY.upper(), 'id="2"', 'id="03"'),
        instance(2, MILLING, FLOUR, 'id="3"'),
        instance(3, BAKING),
    )
    assert included(found) == [POWER, MILLING, BAKING]
    assert flows(found) == [
        (POWER, "0", "3", MILLING),
        (POWER, "0", "4", BAKING),
        (MILLING, "0", "1", BAKING),
    ]


def test_upstream_follows_the_connections_alone(tmp_path):
    def chain(*inputs):
        rows = lcigraph.query("upstream", [EXAMPLE, *inputs], {"process": BAKING})
        return {(row["process_id"], row["is_direct"]) for row in rows}

    mill = instance(2, MILLING, FLOUR, 'id="3"')
    contents(tmp_path, instance(1, POWER, ELECTRICITY, 'id="2"'), mill, instance(3, BAKING))
    assert chain(tmp_path / "model.xml") == {(MILLING, True), (POWER, False)}
    assert len(chain()) == 3  # also the wheat, which the model leaves open


def test_what_cannot_be_resolved_is_void(tmp_path):
    found = contents(tmp_path, instance(1, MILLING, FLOUR, 'id="2"', 'id="9"'), instance(2, POWER))
    assert flows(found) == [(MILLING, "0", "", POWER), (MILLING, "0", "", "")]


def test_the_location_tells_two_inputs_of_one_flow_apart(tmp_path):
    database = shutil.copytree(EXAMPLE, tmp_path / "bakery")
    baking = database / "processes" / f"{BAKING}.xml"
    tree = ElementTree.fromstring(baking.read_text("utf-8").replace(WATER, FLOUR))
    for number, place in (1, "FR"), (2, "PL"):
        exchange = tree.find(f".//{{*}}exchange[@dataSetInternalID='{number}']")
        ElementTree.SubElement(exchange, "{http://lca.jrc.it/ILCD/Process}location").text = place
    baking.write_bytes(ElementTree.tostring(tree))
    milling = instance(1, MILLING, FLOUR, 'id="2" location="PL"', 'id="2"')
    found = contents(tmp_path, milling, instance(2, BAKING), database=database)
    assert [flow[2] for flow in flows(found)] == ["2", ""]


def test_the_sample_model():
    path = reference("data/samples/ilcd-life-cycle-model.xml")
    instances = ElementTree.parse(path).findall(".//{*}processInstance")
    process = {found.get("dataSetInternalID"): found[0].get("refObjectId") for found in instances}
    (node,) = records(path)[0].iso.nodes(CONTENTS)
    assert included(node) == list(dict.fromkeys(process.values()))
    assert flows(node) == [
        (process[found.get("dataSetInternalID")], "", "", process[downstream.get("id")])
        for found in instances
        for downstream in found.iterfind(".//{*}downstreamProcess")
    ]
