<?xml version="1.0" encoding="UTF-8"?>
<contactDataSet xmlns="http://lca.jrc.it/ILCD/Contact" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1">
  <contactInformation>
    <dataSetInformation>
      <common:UUID>3939a095-70ce-5c8f-97cf-ce245a818619</common:UUID>
      <common:shortName xml:lang="en">Example Bakers' Cooperative</common:shortName>
      <common:name xml:lang="en">Example Bakers' Cooperative</common:name>
      <telephone>+1 202 555 0142</telephone>
      <email>coop@example.org</email>
      <WWWAddress>https://example.org/</WWWAddress>
    </dataSetInformation>
  </contactInformation>
  <administrativeInformation>
    <dataEntryBy>
      <common:timeStamp>2025-03-14T09:30:00Z</common:timeStamp>
    </dataEntryBy>
    <publicationAndOwnership>
      <common:dataSetVersion>01.00.000</common:dataSetVersion>
    </publicationAndOwnership>
  </administrativeInformation>
</contactDataSet>
