<?xml version="1.0" encoding="UTF-8"?>
<unitGroupDataSet xmlns="http://lca.jrc.it/ILCD/UnitGroup" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1">
  <unitGroupInformation>
    <dataSetInformation>
      <common:UUID>52b8fc76-08c9-579a-b9bc-bfdd109a635d</common:UUID>
      <common:name xml:lang="en">Units of mass</common:name>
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
      <name>kg</name>
      <meanValue>1</meanValue>
    </unit>
    <unit dataSetInternalID="1">
      <name>g</name>
      <meanValue>0.001</meanValue>
    </unit>
    <unit dataSetInternalID="2">
      <name>t</name>
      <meanValue>1000</meanValue>
    </unit>
  </units>
</unitGroupDataSet>
