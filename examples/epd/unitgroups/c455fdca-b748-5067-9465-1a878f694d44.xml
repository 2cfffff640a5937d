<?xml version="1.0" encoding="UTF-8"?>
<unitGroupDataSet xmlns="http://lca.jrc.it/ILCD/UnitGroup" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1">
  <unitGroupInformation>
    <dataSetInformation>
      <common:UUID>c455fdca-b748-5067-9465-1a878f694d44</common:UUID>
      <common:name xml:lang="en">Units of warming</common:name>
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
      <name>kg CO2 eq.</name>
      <meanValue>1</meanValue>
    </unit>
  </units>
</unitGroupDataSet>
