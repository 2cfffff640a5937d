<?xml version="1.0" encoding="UTF-8"?>
<processDataSet xmlns="http://lca.jrc.it/ILCD/Process" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1" locations="../ILCDLocations.xml">
  <processInformation>
    <dataSetInformation>
      <common:UUID>95ad086a-cbeb-5c15-aecb-a51bf8dbd4bb</common:UUID>
      <name>
        <baseName xml:lang="en">Electricity generation</baseName>
        <baseName xml:lang="fr">Production d'électricité</baseName>
        <treatmentStandardsRoutes xml:lang="en">gas turbine, combined cycle</treatmentStandardsRoutes>
        <treatmentStandardsRoutes xml:lang="fr">turbine à gaz, cycle combiné</treatmentStandardsRoutes>
      </name>
      <classificationInformation>
        <common:classification name="ILCD">
          <common:class level="0">Energy carriers and technologies</common:class>
          <common:class level="1">Electricity</common:class>
        </common:classification>
      </classificationInformation>
      <common:generalComment xml:lang="en">Invented figures of a realistic size. Do not use them in a study.</common:generalComment>
    </dataSetInformation>
    <quantitativeReference type="Reference flow(s)">
      <referenceToReferenceFlow>0</referenceToReferenceFlow>
    </quantitativeReference>
    <time>
      <common:referenceYear>2023</common:referenceYear>
      <common:dataSetValidUntil>2028</common:dataSetValidUntil>
      <common:timeRepresentativenessDescription xml:lang="en">The average of one year of production.</common:timeRepresentativenessDescription>
    </time>
    <geography>
      <locationOfOperationSupplyOrProduction location="RER"/>
    </geography>
    <technology>
      <technologyDescriptionAndIncludedProcesses xml:lang="en">A combined-cycle plant that turns 56 % of the fuel's energy into electricity.</technologyDescriptionAndIncludedProcesses>
    </technology>
  </processInformation>
  <modellingAndValidation>
    <LCIMethodAndAllocation>
      <typeOfDataSet>Unit process, single operation</typeOfDataSet>
      <LCIMethodPrinciple>Attributional</LCIMethodPrinciple>
      <LCIMethodApproaches>Not applicable</LCIMethodApproaches>
    </LCIMethodAndAllocation>
    <dataSourcesTreatmentAndRepresentativeness>
      <dataCutOffAndCompletenessPrinciples xml:lang="en">Flows below 1 % of the mass that comes in are left out.</dataCutOffAndCompletenessPrinciples>
      <referenceToDataSource type="source data set" refObjectId="264a328d-2e9c-598c-b511-d1d849432137" version="01.00.000" uri="../sources/264a328d-2e9c-598c-b511-d1d849432137.xml">
        <common:shortDescription xml:lang="en">Production survey 2024</common:shortDescription>
      </referenceToDataSource>
      <percentageSupplyOrProductionCovered>80</percentageSupplyOrProductionCovered>
      <dataCollectionPeriod xml:lang="en">2023</dataCollectionPeriod>
    </dataSourcesTreatmentAndRepresentativeness>
  </modellingAndValidation>
  <administrativeInformation>
    <common:commissionerAndGoal>
      <common:referenceToCommissioner type="contact data set" refObjectId="3939a095-70ce-5c8f-97cf-ce245a818619" version="01.00.000" uri="../contacts/3939a095-70ce-5c8f-97cf-ce245a818619.xml">
        <common:shortDescription xml:lang="en">Example Bakers' Cooperative</common:shortDescription>
      </common:referenceToCommissioner>
      <common:intendedApplications xml:lang="en">To show how lcigraph works.</common:intendedApplications>
    </common:commissionerAndGoal>
    <dataGenerator>
      <common:referenceToPersonOrEntityGeneratingTheDataSet type="contact data set" refObjectId="3939a095-70ce-5c8f-97cf-ce245a818619" version="01.00.000" uri="../contacts/3939a095-70ce-5c8f-97cf-ce245a818619.xml">
        <common:shortDescription xml:lang="en">Example Bakers' Cooperative</common:shortDescription>
      </common:referenceToPersonOrEntityGeneratingTheDataSet>
    </dataGenerator>
    <dataEntryBy>
      <common:timeStamp>2025-03-14T09:30:00Z</common:timeStamp>
      <common:referenceToPersonOrEntityEnteringTheData type="contact data set" refObjectId="3939a095-70ce-5c8f-97cf-ce245a818619" version="01.00.000" uri="../contacts/3939a095-70ce-5c8f-97cf-ce245a818619.xml">
        <common:shortDescription xml:lang="en">Example Bakers' Cooperative</common:shortDescription>
      </common:referenceToPersonOrEntityEnteringTheData>
    </dataEntryBy>
    <publicationAndOwnership>
      <common:dataSetVersion>01.00.000</common:dataSetVersion>
      <common:referenceToOwnershipOfDataSet type="contact data set" refObjectId="3939a095-70ce-5c8f-97cf-ce245a818619" version="01.00.000" uri="../contacts/3939a095-70ce-5c8f-97cf-ce245a818619.xml">
        <common:shortDescription xml:lang="en">Example Bakers' Cooperative</common:shortDescription>
      </common:referenceToOwnershipOfDataSet>
      <common:copyright>true</common:copyright>
      <common:licenseType>Free of charge for all users and uses</common:licenseType>
    </publicationAndOwnership>
  </administrativeInformation>
  <exchanges>
    <exchange dataSetInternalID="0">
      <referenceToFlowDataSet type="flow data set" refObjectId="ae4296e5-4f84-5f20-9759-4bed34f3ccba" version="01.00.000" uri="../flows/ae4296e5-4f84-5f20-9759-4bed34f3ccba.xml">
        <common:shortDescription xml:lang="en">Electricity</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Output</exchangeDirection>
      <meanAmount>3.6</meanAmount>
      <resultingAmount>3.6</resultingAmount>
      <dataDerivationTypeStatus>Measured</dataDerivationTypeStatus>
    </exchange>
    <exchange dataSetInternalID="1">
      <referenceToFlowDataSet type="flow data set" refObjectId="e14a5d27-9edb-55f6-86d2-8e7c037903af" version="01.00.000" uri="../flows/e14a5d27-9edb-55f6-86d2-8e7c037903af.xml">
        <common:shortDescription xml:lang="en">Natural gas</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Input</exchangeDirection>
      <meanAmount>0.136</meanAmount>
      <resultingAmount>0.136</resultingAmount>
      <dataDerivationTypeStatus>Measured</dataDerivationTypeStatus>
    </exchange>
    <exchange dataSetInternalID="2">
      <referenceToFlowDataSet type="flow data set" refObjectId="98179265-396f-50d8-bfa3-3d1da5667781" version="01.00.000" uri="../flows/98179265-396f-50d8-bfa3-3d1da5667781.xml">
        <common:shortDescription xml:lang="en">carbon dioxide (fossil)</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Output</exchangeDirection>
      <meanAmount>0.362</meanAmount>
      <resultingAmount>0.362</resultingAmount>
      <dataDerivationTypeStatus>Calculated</dataDerivationTypeStatus>
    </exchange>
    <exchange dataSetInternalID="3">
      <referenceToFlowDataSet type="flow data set" refObjectId="f173d380-695f-50cd-9b26-30a28c219644" version="01.00.000" uri="../flows/f173d380-695f-50cd-9b26-30a28c219644.xml">
        <common:shortDescription xml:lang="en">methane (fossil)</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Output</exchangeDirection>
      <meanAmount>6.5E-6</meanAmount>
      <resultingAmount>6.5E-6</resultingAmount>
      <dataDerivationTypeStatus>Calculated</dataDerivationTypeStatus>
    </exchange>
  </exchanges>
</processDataSet>
