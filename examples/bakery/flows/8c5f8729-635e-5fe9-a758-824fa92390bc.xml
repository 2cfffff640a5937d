<?xml version="1.0" encoding="UTF-8"?>
<flowDataSet xmlns="http://lca.jrc.it/ILCD/Flow" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1">
  <flowInformation>
    <dataSetInformation>
      <common:UUID>8c5f8729-635e-5fe9-a758-824fa92390bc</common:UUID>
      <name>
        <baseName xml:lang="en">ground water</baseName>
        <baseName xml:lang="fr">eau souterraine</baseName>
      </name>
      <classificationInformation>
        <common:elementaryFlowCategorization>
          <common:category level="0">Resources</common:category>
          <common:category level="1">Resources from water</common:category>
          <common:category level="2">Renewable material resources from water</common:category>
        </common:elementaryFlowCategorization>
      </classificationInformation>
      <CASNumber>007732-18-5</CASNumber>
      <sumFormula>H2O</sumFormula>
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
