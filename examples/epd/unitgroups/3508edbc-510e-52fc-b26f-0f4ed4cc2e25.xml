<?xml version="1.0" encoding="UTF-8"?>
<unitGroupDataSet xmlns="http://lca.jrc.it/ILCD/UnitGroup" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1">
  <unitGroupInformation>
    <dataSetInformation>
      <common:UUID>3508edbc-510e-52fc-b26f-0f4ed4cc2e25</common:UUID>
      <common:name xml:lang="en">Units of mass</common:name>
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
      <name>kg</name>
      <meanValue>1</meanValue>
    </unit>
  </units>
</unitGroupDataSet>
