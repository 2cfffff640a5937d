<?xml version="1.0" encoding="UTF-8"?>
<processDataSet xmlns="http://lca.jrc.it/ILCD/Process" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1" locations="../ILCDLocations.xml">
  <processInformation>
    <dataSetInformation>
      <common:UUID>f787e29c-63fd-561b-b136-f865639bf7f6</common:UUID>
      <name>
        <baseName xml:lang="en">Wheat growing</baseName>
        <baseName xml:lang="fr">Culture du blé</baseName>
        <treatmentStandardsRoutes xml:lang="en">rain-fed</treatmentStandardsRoutes>
        <treatmentStandardsRoutes xml:lang="fr">sans irrigation</treatmentStandardsRoutes>
      </name>
      <classificationInformation>
        <common:classification name="ILCD">
          <common:class level="0">Materials production</common:class>
          <common:class level="1">Food and renewable raw materials</common:class>
        </common:classification>
      </classificationInformation>
      <common:generalComment xml:lang="en">Invented figures of a realistic size. Do not use them in a study.</common:generalComment>
    </dataSetInformation>
    <quantitativeReference type="Reference flow(s)">
      <referenceToReferenceFlow>0</referenceToReferenceFlow>
    </quantitativeReference>
    <time>
      <common:referenceYear>2021</common:referenceYear>
      <common:dataSetValidUntil>2024</common:dataSetValidUntil>
      <common:timeRepresentativenessDescription xml:lang="en">The average of one year of production.</common:timeRepresentativenessDescription>
    </time>
    <geography>
      <locationOfOperationSupplyOrProduction location="FR"/>
    </geography>
    <technology>
      <technologyDescriptionAndIncludedProcesses xml:lang="en">Winter wheat, from tillage to dried grain at the farm gate.</technologyDescriptionAndIncludedProcesses>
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
      <dataCollectionPeriod xml:lang="en">2021</dataCollectionPeriod>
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
      <referenceToFlowDataSet type="flow data set" refObjectId="785f6963-4606-58fd-8515-7933fe0adb64" version="01.00.000" uri="../flows/785f6963-4606-58fd-8515-7933fe0adb64.xml">
        <common:shortDescription xml:lang="en">Wheat grain</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Output</exchangeDirection>
      <meanAmount>1</meanAmount>
      <resultingAmount>1</resultingAmount>
      <dataDerivationTypeStatus>Measured</dataDerivationTypeStatus>
    </exchange>
    <exchange dataSetInternalID="1">
      <referenceToFlowDataSet type="flow data set" refObjectId="ae4296e5-4f84-5f20-9759-4bed34f3ccba" version="01.00.000" uri="../flows/ae4296e5-4f84-5f20-9759-4bed34f3ccba.xml">
        <common:shortDescription xml:lang="en">Electricity</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Input</exchangeDirection>
      <meanAmount>0.09</meanAmount>
      <resultingAmount>0.09</resultingAmount>
      <dataDerivationTypeStatus>Measured</dataDerivationTypeStatus>
    </exchange>
    <exchange dataSetInternalID="2">
      <referenceToFlowDataSet type="flow data set" refObjectId="98179265-396f-50d8-bfa3-3d1da5667781" version="01.00.000" uri="../flows/98179265-396f-50d8-bfa3-3d1da5667781.xml">
        <common:shortDescription xml:lang="en">carbon dioxide (fossil)</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Output</exchangeDirection>
      <meanAmount>0.071</meanAmount>
      <resultingAmount>0.071</resultingAmount>
      <dataDerivationTypeStatus>Calculated</dataDerivationTypeStatus>
    </exchange>
    <exchange dataSetInternalID="3">
      <referenceToFlowDataSet type="flow data set" refObjectId="11123037-d533-59a8-8aef-54609662c236" version="01.00.000" uri="../flows/11123037-d533-59a8-8aef-54609662c236.xml">
        <common:shortDescription xml:lang="en">nitrous oxide</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Output</exchangeDirection>
      <meanAmount>4.4E-4</meanAmount>
      <resultingAmount>4.4E-4</resultingAmount>
      <uncertaintyDistributionType>log-normal</uncertaintyDistributionType>
      <relativeStandardDeviation95In>180</relativeStandardDeviation95In>
      <dataDerivationTypeStatus>Calculated</dataDerivationTypeStatus>
      <generalComment xml:lang="en">From fertiliser in the soil.</generalComment>
    </exchange>
    <exchange dataSetInternalID="4">
      <referenceToFlowDataSet type="flow data set" refObjectId="7406da67-12b0-50cb-a4cc-39c584cdca29" version="01.00.000" uri="../flows/7406da67-12b0-50cb-a4cc-39c584cdca29.xml">
        <common:shortDescription xml:lang="en">nitrate</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Output</exchangeDirection>
      <meanAmount>0.019</meanAmount>
      <resultingAmount>0.019</resultingAmount>
      <minimumAmount>0.008</minimumAmount>
      <maximumAmount>0.035</maximumAmount>
      <uncertaintyDistributionType>triangular</uncertaintyDistributionType>
      <dataDerivationTypeStatus>Estimated</dataDerivationTypeStatus>
    </exchange>
    <exchange dataSetInternalID="5">
      <referenceToFlowDataSet type="flow data set" refObjectId="8c5f8729-635e-5fe9-a758-824fa92390bc" version="01.00.000" uri="../flows/8c5f8729-635e-5fe9-a758-824fa92390bc.xml">
        <common:shortDescription xml:lang="en">ground water</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Input</exchangeDirection>
      <meanAmount>0</meanAmount>
      <resultingAmount>0</resultingAmount>
      <dataDerivationTypeStatus>Measured</dataDerivationTypeStatus>
      <generalComment xml:lang="en">The fields are not irrigated.</generalComment>
    </exchange>
  </exchanges>
</processDataSet>
