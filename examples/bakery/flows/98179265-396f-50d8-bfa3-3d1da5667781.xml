<?xml version="1.0" encoding="UTF-8"?>
<flowDataSet xmlns="http://lca.jrc.it/ILCD/Flow" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1">
  <flowInformation>
    <dataSetInformation>
      <common:UUID>98179265-396f-50d8-bfa3-3d1da5667781</common:UUID>
      <name>
        <baseName xml:lang="en">carbon dioxide (fossil)</baseName>
        <baseName xml:lang="fr">dioxyde de carbone (fossile)</baseName>
      </name>
      <common:synonyms xml:lang="en">carbonic anhydride</common:synonyms>
      <classificationInformation>
        <common:elementaryFlowCategorization>
          <common:category level="0">Emissions</common:category>
          <common:category level="1">Emissions to air</common:category>
          <common:category level="2">Emissions to air, unspecified</common:category>
        </common:elementaryFlowCategorization>
      </classificationInformation>
      <CASNumber>000124-38-9</CASNumber>
      <sumFormula>CO2</sumFormula>
    </dataSetInformation>
    <quantitativeReference>
      <referenceToReferenceFlowProperty>0</referenceToReferenceFlowProperty>
    </quantitativeReference>
  </flowInformation>
  <modellingAndValidation>
    <LCIMethod>
      <typeOfDataSet>Elementary flow</typeOfDataSet>
    </LCIMethod>
  </modellingAndValidation>
  <administrativeInformation>
    <dataEntryBy>
      <common:timeStamp>2025-03-14T09:30:00Z</common:timeStamp>
    </dataEntryBy>
    <publicationAndOwnership>
      <common:dataSetVersion>01.00.000</common:dataSetVersion>
    </publicationAndOwnership>
  </administrativeInformation>
  <flowProperties>
    <flowProperty dataSetInternalID="0">
      <referenceToFlowPropertyDataSet type="flow property data set" refObjectId="96f8e45f-c88b-5db9-837b-b5cf859658fd" version="01.00.000" uri="../flowproperties/96f8e45f-c88b-5db9-837b-b5cf859658fd.xml">
        <common:shortDescription xml:lang="en">Mass</common:shortDescription>
      </referenceToFlowPropertyDataSet>
      <meanValue>1</meanValue>
    </flowProperty>
  </flowProperties>
</flowDataSet>
