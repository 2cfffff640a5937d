<?xml version="1.0" encoding="UTF-8"?>
<flowPropertyDataSet xmlns="http://lca.jrc.it/ILCD/FlowProperty" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1">
  <flowPropertiesInformation>
    <dataSetInformation>
      <common:UUID>27951257-2d2c-5645-820b-15a3edc40d6c</common:UUID>
      <common:name xml:lang="en">Mass</common:name>
    </dataSetInformation>
    <quantitativeReference>
      <referenceToReferenceUnitGroup type="unit group data set" refObjectId="3508edbc-510e-52fc-b26f-0f4ed4cc2e25" uri="../unitgroups/3508edbc-510e-52fc-b26f-0f4ed4cc2e25.xml">
        <common:shortDescription xml:lang="en">Units of mass</common:shortDescription>
      </referenceToReferenceUnitGroup>
    </quantitativeReference>
  </flowPropertiesInformation>
  <administrativeInformation>
    <publicationAndOwnership>
      <common:dataSetVersion>01.00.000</common:dataSetVersion>
    </publicationAndOwnership>
  </administrativeInformation>
</flowPropertyDataSet>
