<?xml version="1.0" encoding="UTF-8"?>
<sourceDataSet xmlns="http://lca.jrc.it/ILCD/Source" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1">
  <sourceInformation>
    <dataSetInformation>
      <common:UUID>264a328d-2e9c-598c-b511-d1d849432137</common:UUID>
      <common:shortName xml:lang="en">Production survey 2024</common:shortName>
      <sourceCitation>Example Bakers' Cooperative (2025). Production survey 2024. An invented report.</sourceCitation>
      <publicationType>Questionnaire</publicationType>
      <referenceToContact type="contact data set" refObjectId="3939a095-70ce-5c8f-97cf-ce245a818619" version="01.00.000" uri="../contacts/3939a095-70ce-5c8f-97cf-ce245a818619.xml">
        <common:shortDescription xml:lang="en">Example Bakers' Cooperative</common:shortDescription>
      </referenceToContact>
    </dataSetInformation>
  </sourceInformation>
  <administrativeInformation>
    <dataEntryBy>
      <common:timeStamp>2025-03-14T09:30:00Z</common:timeStamp>
    </dataEntryBy>
    <publicationAndOwnership>
      <common:dataSetVersion>01.00.000</common:dataSetVersion>
    </publicationAndOwnership>
  </administrativeInformation>
</sourceDataSet>
