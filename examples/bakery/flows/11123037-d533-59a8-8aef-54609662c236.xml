<?xml version="1.0" encoding="UTF-8"?>
<flowDataSet xmlns="http://lca.jrc.it/ILCD/Flow" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1">
  <flowInformation>
    <dataSetInformation>
      <common:UUID>11123037-d533-59a8-8aef-54609662c236</common:UUID>
      <name>
        <baseName xml:lang="en">nitrous oxide</baseName>
        <baseName xml:lang="fr">protoxyde d'azote</baseName>
      </name>
      <common:synonyms xml:lang="en">dinitrogen monoxide; laughing gas</common:synonyms>
      <classificationInformation>
        <common:elementaryFlowCategorization>
          <common:category level="0">Emissions</common:category>
          <common:category level="1">Emissions to air</common:category>
          <common:category level="2">Emissions to air, unspecified</common:category>
        </common:elementaryFlowCategorization>
      </classificationInformation>
      <CASNumber>010024-97-2</CASNumber>
      <sumFormula>N2O</sumFormula>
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
