"""Small ILCD documents for tests, built from text so that each shows what it is about."""

import io
import zipfile

from support import EXAMPLE

PROCESS_ID = "11111111-2222-4333-8444-555555555555"
BREAD = next(f for f in (EXAMPLE / "processes").iterdir() if "Bread baking" in f.read_text("utf-8"))


def flow_id(name):
    """The UUID of one of the example's flows."""
    flows = (EXAMPLE / "flows").iterdir()
    return next(f.stem for f in flows if f">{name}</baseName>" in f.read_text("utf-8"))


def exchange(number, flow, inside, direction="Output"):
    return f"""<exchange dataSetInternalID="{number}">
<referenceToFlowDataSet type="flow data set" refObjectId="{flow}">
<c:shortDescription xml:lang="en">as the exchange calls it</c:shortDescription>
</referenceToFlowDataSet>
<exchangeDirection>{direction}</exchangeDirection>
{inside}
</exchange>"""


def process(about="", after="", exchanges="", uuid=PROCESS_ID, version="01.00.000", name="Baking"):
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<processDataSet xmlns="http://lca.jrc.it/ILCD/Process" xmlns:c="http://lca.jrc.it/ILCD/Common"
 version="1.1">
<processInformation>
<dataSetInformation>
<c:UUID>{uuid}</c:UUID>
<name><baseName xml:lang="en">{name}</baseName></name>
{about}
</dataSetInformation>
{after}
</processInformation>
<administrativeInformation><publicationAndOwnership>
<c:dataSetVersion>{version}</c:dataSetVersion>
</publicationAndOwnership></administrativeInformation>
<exchanges>{exchanges}</exchanges>
</processDataSet>"""


def saved(folder, text, name="process.xml"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()
