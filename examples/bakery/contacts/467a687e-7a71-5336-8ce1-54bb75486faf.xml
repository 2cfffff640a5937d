<?xml version="1.0" encoding="UTF-8"?>
<contactDataSet xmlns="http://lca.jrc.it/ILCD/Contact" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1">
  <contactInformation>
    <dataSetInformation>
      <common:UUID>467a687e-7a71-5336-8ce1-54bb75486faf</common:UUID>
      <common:shortName xml:lang="en">Example Review Office</common:shortName>
      <common:name xml:lang="en">Example Review Office</common:name>
      <email>review@example.org</email>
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
