<?xml version="1.0" encoding="UTF-8"?>
<processDataSet xmlns="http://lca.jrc.it/ILCD/Process" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1" locations="../ILCDLocations.xml">
  <processInformation>
    <dataSetInformation>
      <common:UUID>92e639b9-e918-5663-8143-9837329cd2bd</common:UUID>
      <name>
        <baseName xml:lang="en">Roll baking</baseName>
        <treatmentStandardsRoutes xml:lang="en">electric oven</treatmentStandardsRoutes>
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
      <common:referenceYear>2024</common:referenceYear>
      <common:dataSetValidUntil>2030</common:dataSetValidUntil>
      <common:timeRepresentativenessDescription xml:lang="en">The average of one year of production.</common:timeRepresentativenessDescription>
    </time>
    <geography>
      <locationOfOperationSupplyOrProduction location="FR"/>
    </geography>
    <technology>
      <technologyDescriptionAndIncludedProcesses xml:lang="en">This data set has faults on purpose.</technologyDescriptionAndIncludedProcesses>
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
      <dataCollectionPeriod xml:lang="en">2024</dataCollectionPeriod>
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
      <referenceToFlowDataSet type="flow data set" refObjectId="fde903c8-dcb4-587a-8aa2-f7872eab3dee" version="01.00.000" uri="../flows/fde903c8-dcb4-587a-8aa2-f7872eab3dee.xml">
        <common:shortDescription xml:lang="en">Bread</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Output</exchangeDirection>
      <meanAmount>1</meanAmount>
      <resultingAmount>1</resultingAmount>
      <dataDerivationTypeStatus>Measured</dataDerivationTypeStatus>
    </exchange>
    <exchange dataSetInternalID="1">
      <referenceToFlowDataSet type="flow data set" refObjectId="64d23c5a-0194-5cc1-8eeb-e19c8f836310" version="01.00.000" uri="../flows/64d23c5a-0194-5cc1-8eeb-e19c8f836310.xml">
        <common:shortDescription xml:lang="en">Wheat flour</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Input</exchangeDirection>
      <meanAmount>about 0.7</meanAmount>
      <dataDerivationTypeStatus>Measured</dataDerivationTypeStatus>
    </exchange>
    <exchange dataSetInternalID="2">
      <referenceToFlowDataSet type="flow data set" refObjectId="ae4296e5-4f84-5f20-9759-4bed34f3ccba" version="01.00.000" uri="../flows/ae4296e5-4f84-5f20-9759-4bed34f3ccba.xml">
        <common:shortDescription xml:lang="en">Electricity</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Input</exchangeDirection>
      <meanAmount>2.9</meanAmount>
      <resultingAmount>2.9</resultingAmount>
      <dataDerivationTypeStatus>Mesured</dataDerivationTypeStatus>
    </exchange>
    <exchange dataSetInternalID="3">
      <referenceToFlowDataSet type="flow data set" refObjectId="2921a31c-e17a-539f-914e-8bb66d2e2f4b" version="01.00.000" uri="../flows/2921a31c-e17a-539f-914e-8bb66d2e2f4b.xml">
        <common:shortDescription xml:lang="en">Yeast</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Input</exchangeDirection>
      <meanAmount>0.012</meanAmount>
      <resultingAmount>0.012</resultingAmount>
      <dataDerivationTypeStatus>Measured</dataDerivationTypeStatus>
    </exchange>
  </exchanges>
</processDataSet>
