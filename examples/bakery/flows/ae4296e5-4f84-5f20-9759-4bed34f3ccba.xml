<?xml version="1.0" encoding="UTF-8"?>
<flowDataSet xmlns="http://lca.jrc.it/ILCD/Flow" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1">
  <flowInformation>
    <dataSetInformation>
      <common:UUID>ae4296e5-4f84-5f20-9759-4bed34f3ccba</common:UUID>
      <name>
        <baseName xml:lang="en">Electricity</baseName>
        <baseName xml:lang="fr">Électricité</baseName>
      </name>
      <classificationInformation>
        <common:classification name="ILCD">
          <common:class level="0">Energy carriers and technologies</common:class>
          <common:class level="1">Electricity</common:class>
        </common:classification>
      </classificationInformation>
    </dataSetInformation>
    <quantitativeReference>
      <referenceToReferenceFlowProperty>0</referenceToReferenceFlowProperty>
    </quantitativeReference>
  </flowInformation>
  <modellingAndValidation>
    <LCIMethod>
      <typeOfDataSet>Product flow</typeOfDataSet>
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
      <referenceToFlowPropertyDataSet type="flow property data set" refObjectId="2b0eed77-80fc-5006-9286-edf5b3db7df3" version="01.00.000" uri="../flowproperties/2b0eed77-80fc-5006-9286-edf5b3db7df3.xml">
        <common:shortDescription xml:lang="en">Net calorific value</common:shortDescription>
      </referenceToFlowPropertyDataSet>
      <meanValue>1</meanValue>
    </flowProperty>
  </flowProperties>
</flowDataSet>
