<?xml version="1.0" encoding="UTF-8"?>
<flowPropertyDataSet xmlns="http://lca.jrc.it/ILCD/FlowProperty" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1">
  <flowPropertiesInformation>
    <dataSetInformation>
      <common:UUID>304683dd-be8e-5153-8c8f-bda2d73535bb</common:UUID>
      <common:name xml:lang="en">Energy</common:name>
    </dataSetInformation>
    <quantitativeReference>
      <referenceToReferenceUnitGroup type="unit group data set" refObjectId="95af5639-d2c6-52e8-89d7-b615fc60d6b9" uri="../unitgroups/95af5639-d2c6-52e8-89d7-b615fc60d6b9.xml">
        <common:shortDescription xml:lang="en">Units of energy</common:shortDescription>
      </referenceToReferenceUnitGroup>
    </quantitativeReference>
  </flowPropertiesInformation>
  <administrativeInformation>
    <publicationAndOwnership>
      <common:dataSetVersion>01.00.000</common:dataSetVersion>
    </publicationAndOwnership>
  </administrativeInformation>
</flowPropertyDataSet>
