<?xml version="1.0" encoding="UTF-8"?>
<flowPropertyDataSet xmlns="http://lca.jrc.it/ILCD/FlowProperty" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1">
  <flowPropertiesInformation>
    <dataSetInformation>
      <common:UUID>96f8e45f-c88b-5db9-837b-b5cf859658fd</common:UUID>
      <common:name xml:lang="en">Mass</common:name>
      <common:name xml:lang="fr">Masse</common:name>
    </dataSetInformation>
    <quantitativeReference>
      <referenceToReferenceUnitGroup type="unit group data set" refObjectId="52b8fc76-08c9-579a-b9bc-bfdd109a635d" version="01.00.000" uri="../unitgroups/52b8fc76-08c9-579a-b9bc-bfdd109a635d.xml">
        <common:shortDescription xml:lang="en">Units of mass</common:shortDescription>
      </referenceToReferenceUnitGroup>
    </quantitativeReference>
  </flowPropertiesInformation>
  <administrativeInformation>
    <dataEntryBy>
      <common:timeStamp>2025-03-14T09:30:00Z</common:timeStamp>
    </dataEntryBy>
    <publicationAndOwnership>
      <common:dataSetVersion>01.00.000</common:dataSetVersion>
    </publicationAndOwnership>
  </administrativeInformation>
</flowPropertyDataSet>
