<?xml version="1.0" encoding="UTF-8"?>
<LCIAMethodDataSet xmlns="http://lca.jrc.it/ILCD/LCIAMethod" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1">
  <LCIAMethodInformation>
    <dataSetInformation>
      <common:UUID>7d90dc7a-3604-5c1c-a66d-617d814b3e87</common:UUID>
      <common:name xml:lang="en">Climate change, 100 years</common:name>
      <common:name xml:lang="fr">Changement climatique, 100 ans</common:name>
      <impactCategory>Climate change</impactCategory>
      <impactIndicator>Global warming potential over 100 years</impactIndicator>
      <common:generalComment xml:lang="en">Three factors from the IPCC's Sixth Assessment Report (2021).</common:generalComment>
    </dataSetInformation>
    <quantitativeReference>
      <referenceQuantity type="flow property data set" refObjectId="7de33309-dfdc-594c-b467-ea7b595510a6" version="01.00.000" uri="../flowproperties/7de33309-dfdc-594c-b467-ea7b595510a6.xml">
        <common:shortDescription xml:lang="en">Global warming potential</common:shortDescription>
      </referenceQuantity>
    </quantitativeReference>
    <geography>
      <interventionLocation>GLO</interventionLocation>
    </geography>
  </LCIAMethodInformation>
  <modellingAndValidation>
    <LCIAMethodNormalisationAndWeighting>
      <typeOfDataSet>Mid-point indicator</typeOfDataSet>
    </LCIAMethodNormalisationAndWeighting>
  </modellingAndValidation>
  <administrativeInformation>
    <dataGenerator>
      <common:referenceToPersonOrEntityGeneratingTheDataSet type="contact data set" refObjectId="3939a095-70ce-5c8f-97cf-ce245a818619" version="01.00.000" uri="../contacts/3939a095-70ce-5c8f-97cf-ce245a818619.xml">
        <common:shortDescription xml:lang="en">Example Bakers' Cooperative</common:shortDescription>
      </common:referenceToPersonOrEntityGeneratingTheDataSet>
    </dataGenerator>
    <dataEntryBy>
      <common:timeStamp>2025-03-14T09:30:00Z</common:timeStamp>
    </dataEntryBy>
    <publicationAndOwnership>
      <common:dataSetVersion>01.00.000</common:dataSetVersion>
    </publicationAndOwnership>
  </administrativeInformation>
  <characterisationFactors>
    <factor>
      <referenceToFlowDataSet type="flow data set" refObjectId="98179265-396f-50d8-bfa3-3d1da5667781" version="01.00.000" uri="../flows/98179265-396f-50d8-bfa3-3d1da5667781.xml">
        <common:shortDescription xml:lang="en">carbon dioxide (fossil)</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Output</exchangeDirection>
      <meanValue>1</meanValue>
    </factor>
    <factor>
      <referenceToFlowDataSet type="flow data set" refObjectId="f173d380-695f-50cd-9b26-30a28c219644" version="01.00.000" uri="../flows/f173d380-695f-50cd-9b26-30a28c219644.xml">
        <common:shortDescription xml:lang="en">methane (fossil)</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Output</exchangeDirection>
      <meanValue>29.8</meanValue>
    </factor>
    <factor>
      <referenceToFlowDataSet type="flow data set" refObjectId="11123037-d533-59a8-8aef-54609662c236" version="01.00.000" uri="../flows/11123037-d533-59a8-8aef-54609662c236.xml">
        <common:shortDescription xml:lang="en">nitrous oxide</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Output</exchangeDirection>
      <meanValue>273</meanValue>
    </factor>
  </characterisationFactors>
</LCIAMethodDataSet>
