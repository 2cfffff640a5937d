<?xml version="1.0" encoding="UTF-8"?>
<flowPropertyDataSet xmlns="http://lca.jrc.it/ILCD/FlowProperty" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1">
  <flowPropertiesInformation>
    <dataSetInformation>
      <common:UUID>3fec03de-5777-5b5b-8759-1d156be2f689</common:UUID>
      <common:name xml:lang="en">Warming potential</common:name>
    </dataSetInformation>
    <quantitativeReference>
      <referenceToReferenceUnitGroup type="unit group data set" refObjectId="c455fdca-b748-5067-9465-1a878f694d44" uri="../unitgroups/c455fdca-b748-5067-9465-1a878f694d44.xml">
        <common:shortDescription xml:lang="en">Units of warming</common:shortDescription>
      </referenceToReferenceUnitGroup>
    </quantitativeReference>
  </flowPropertiesInformation>
  <administrativeInformation>
    <publicationAndOwnership>
      <common:dataSetVersion>01.00.000</common:dataSetVersion>
    </publicationAndOwnership>
  </administrativeInformation>
</flowPropertyDataSet>
