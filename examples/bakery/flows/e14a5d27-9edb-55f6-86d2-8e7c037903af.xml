<?xml version="1.0" encoding="UTF-8"?>
<flowDataSet xmlns="http://lca.jrc.it/ILCD/Flow" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1">
  <flowInformation>
    <dataSetInformation>
      <common:UUID>e14a5d27-9edb-55f6-86d2-8e7c037903af</common:UUID>
      <name>
        <baseName xml:lang="en">Natural gas</baseName>
        <baseName xml:lang="fr">Gaz naturel</baseName>
      </name>
      <classificationInformation>
        <common:classification name="ILCD">
          <common:class level="0">Energy carriers and technologies</common:class>
          <common:class level="1">Natural gas based fuels</common:class>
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
      <referenceToFlowPropertyDataSet type="flow property data set" refObjectId="96f8e45f-c88b-5db9-837b-b5cf859658fd" version="01.00.000" uri="../flowproperties/96f8e45f-c88b-5db9-837b-b5cf859658fd.xml">
        <common:shortDescription xml:lang="en">Mass</common:shortDescription>
      </referenceToFlowPropertyDataSet>
      <meanValue>1</meanValue>
    </flowProperty>
    <flowProperty dataSetInternalID="1">
      <referenceToFlowPropertyDataSet type="flow property data set" refObjectId="2b0eed77-80fc-5006-9286-edf5b3db7df3" version="01.00.000" uri="../flowproperties/2b0eed77-80fc-5006-9286-edf5b3db7df3.xml">
        <common:shortDescription xml:lang="en">Net calorific value</common:shortDescription>
      </referenceToFlowPropertyDataSet>
      <meanValue>47.1</meanValue>
    </flowProperty>
  </flowProperties>
</flowDataSet>
