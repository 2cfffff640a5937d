<?xml version="1.0" encoding="UTF-8"?>
<unitGroupDataSet xmlns="http://lca.jrc.it/ILCD/UnitGroup" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1">
  <unitGroupInformation>
    <dataSetInformation>
      <common:UUID>95af5639-d2c6-52e8-89d7-b615fc60d6b9</common:UUID>
      <common:name xml:lang="en">Units of energy</common:name>
    </dataSetInformation>
    <quantitativeReference>
      <referenceToReferenceUnit>0</referenceToReferenceUnit>
    </quantitativeReference>
  </unitGroupInformation>
  <administrativeInformation>
    <publicationAndOwnership>
      <common:dataSetVersion>01.00.000</common:dataSetVersion>
    </publicationAndOwnership>
  </administrativeInformation>
  <units>
    <unit dataSetInternalID="0">
      <name>MJ</name>
      <meanValue>1</meanValue>
    </unit>
  </units>
</unitGroupDataSet>
