<?xml version="1.0" encoding="UTF-8"?>
<flowPropertyDataSet xmlns="http://lca.jrc.it/ILCD/FlowProperty" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1">
  <flowPropertiesInformation>
    <dataSetInformation>
      <common:UUID>2b0eed77-80fc-5006-9286-edf5b3db7df3</common:UUID>
      <common:name xml:lang="en">Net calorific value</common:name>
      <common:name xml:lang="fr">Pouvoir calorifique inférieur</common:name>
    </dataSetInformation>
    <quantitativeReference>
      <referenceToReferenceUnitGroup type="unit group data set" refObjectId="722d88e0-5ea6-5294-ba24-0e03adf3f9d0" version="01.00.000" uri="../unitgroups/722d88e0-5ea6-5294-ba24-0e03adf3f9d0.xml">
        <common:shortDescription xml:lang="en">Units of energy</common:shortDescription>
      </referenceToReferenceUnitGroup>
    </quantitativeReference>
  </flowPropertiesInformation>
  <administrativeInformation>
    <dataEntryBy>
      <common:timeStamp>2025-03-14T09:30:00Z</common:timeStamp>
    </dataEntryBy>
    <publicationAndOwnership>
      <common:dataSetVersion>01.00.000</common:dataSetVersion>
    </publicationAndOwnership>
  </administrativeInformation>
</flowPropertyDataSet>
