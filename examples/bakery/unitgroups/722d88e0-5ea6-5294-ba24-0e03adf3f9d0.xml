<?xml version="1.0" encoding="UTF-8"?>
<unitGroupDataSet xmlns="http://lca.jrc.it/ILCD/UnitGroup" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1">
  <unitGroupInformation>
    <dataSetInformation>
      <common:UUID>722d88e0-5ea6-5294-ba24-0e03adf3f9d0</common:UUID>
      <common:name xml:lang="en">Units of energy</common:name>
    </dataSetInformation>
    <quantitativeReference>
      <referenceToReferenceUnit>0</referenceToReferenceUnit>
    </quantitativeReference>
  </unitGroupInformation>
  <administrativeInformation>
    <dataEntryBy>
      <common:timeStamp>2025-03-14T09:30:00Z</common:timeStamp>
    </dataEntryBy>
    <publicationAndOwnership>
      <common:dataSetVersion>01.00.000</common:dataSetVersion>
    </publicationAndOwnership>
  </administrativeInformation>
  <units>
    <unit dataSetInternalID="0">
      <name>MJ</name>
      <meanValue>1</meanValue>
    </unit>
    <unit dataSetInternalID="1">
      <name>kWh</name>
      <meanValue>3.6</meanValue>
    </unit>
  </units>
</unitGroupDataSet>
