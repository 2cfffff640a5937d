<?xml version="1.0" encoding="UTF-8"?>
<processDataSet xmlns="http://lca.jrc.it/ILCD/Process" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1" locations="../ILCDLocations.xml">
  <processInformation>
    <dataSetInformation>
      <common:UUID>9d0d6965-eabf-5fc8-9fb8-b59170adf2e6</common:UUID>
      <name>
        <baseName xml:lang="en">Bread baking</baseName>
        <baseName xml:lang="fr">Cuisson du pain</baseName>
        <treatmentStandardsRoutes xml:lang="en">gas oven</treatmentStandardsRoutes>
        <treatmentStandardsRoutes xml:lang="fr">four à gaz</treatmentStandardsRoutes>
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
      <technologyDescriptionAndIncludedProcesses xml:lang="en">Dough is mixed, left to rise and baked in a gas-fired deck oven.</technologyDescriptionAndIncludedProcesses>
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
    <validation>
      <review type="Independent external review">
        <common:scope name="Raw data">
          <common:method name="Mass balance"/>
        </common:scope>
        <common:dataQualityIndicators>
          <common:dataQualityIndicator name="Overall quality" value="Good"/>
        </common:dataQualityIndicators>
        <common:reviewDetails xml:lang="en">What comes in and what goes out agree, once evaporated water is counted.</common:reviewDetails>
        <common:referenceToNameOfReviewerAndInstitution type="contact data set" refObjectId="467a687e-7a71-5336-8ce1-54bb75486faf" version="01.00.000" uri="../contacts/467a687e-7a71-5336-8ce1-54bb75486faf.xml">
          <common:shortDescription xml:lang="en">Example Review Office</common:shortDescription>
        </common:referenceToNameOfReviewerAndInstitution>
      </review>
    </validation>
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
      <meanAmount>0.72</meanAmount>
      <resultingAmount>0.72</resultingAmount>
      <dataDerivationTypeStatus>Measured</dataDerivationTypeStatus>
    </exchange>
    <exchange dataSetInternalID="2">
      <referenceToFlowDataSet type="flow data set" refObjectId="16eecc2d-1882-5eb2-b4d8-00fd138f319e" version="01.00.000" uri="../flows/16eecc2d-1882-5eb2-b4d8-00fd138f319e.xml">
        <common:shortDescription xml:lang="en">Salt</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Input</exchangeDirection>
      <meanAmount>0.013</meanAmount>
      <resultingAmount>0.013</resultingAmount>
      <dataDerivationTypeStatus>Measured</dataDerivationTypeStatus>
    </exchange>
    <exchange dataSetInternalID="3">
      <referenceToFlowDataSet type="flow data set" refObjectId="8c5f8729-635e-5fe9-a758-824fa92390bc" version="01.00.000" uri="../flows/8c5f8729-635e-5fe9-a758-824fa92390bc.xml">
        <common:shortDescription xml:lang="en">ground water</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Input</exchangeDirection>
      <meanAmount>0.47</meanAmount>
      <resultingAmount>0.47</resultingAmount>
      <dataDerivationTypeStatus>Measured</dataDerivationTypeStatus>
    </exchange>
    <exchange dataSetInternalID="4">
      <referenceToFlowDataSet type="flow data set" refObjectId="ae4296e5-4f84-5f20-9759-4bed34f3ccba" version="01.00.000" uri="../flows/ae4296e5-4f84-5f20-9759-4bed34f3ccba.xml">
        <common:shortDescription xml:lang="en">Electricity</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Input</exchangeDirection>
      <meanAmount>0.58</meanAmount>
      <resultingAmount>0.58</resultingAmount>
      <dataDerivationTypeStatus>Measured</dataDerivationTypeStatus>
    </exchange>
    <exchange dataSetInternalID="5">
      <referenceToFlowDataSet type="flow data set" refObjectId="e14a5d27-9edb-55f6-86d2-8e7c037903af" version="01.00.000" uri="../flows/e14a5d27-9edb-55f6-86d2-8e7c037903af.xml">
        <common:shortDescription xml:lang="en">Natural gas</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Input</exchangeDirection>
      <meanAmount>0.052</meanAmount>
      <resultingAmount>0.052</resultingAmount>
      <dataDerivationTypeStatus>Measured</dataDerivationTypeStatus>
    </exchange>
    <exchange dataSetInternalID="6">
      <referenceToFlowDataSet type="flow data set" refObjectId="98179265-396f-50d8-bfa3-3d1da5667781" version="01.00.000" uri="../flows/98179265-396f-50d8-bfa3-3d1da5667781.xml">
        <common:shortDescription xml:lang="en">carbon dioxide (fossil)</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Output</exchangeDirection>
      <meanAmount>0.14</meanAmount>
      <resultingAmount>0.14</resultingAmount>
      <dataDerivationTypeStatus>Calculated</dataDerivationTypeStatus>
      <generalComment xml:lang="en">From burning the gas.</generalComment>
    </exchange>
    <exchange dataSetInternalID="7">
      <referenceToFlowDataSet type="flow data set" refObjectId="f173d380-695f-50cd-9b26-30a28c219644" version="01.00.000" uri="../flows/f173d380-695f-50cd-9b26-30a28c219644.xml">
        <common:shortDescription xml:lang="en">methane (fossil)</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Output</exchangeDirection>
      <meanAmount>0</meanAmount>
      <resultingAmount>0</resultingAmount>
      <dataDerivationTypeStatus>Missing unimportant</dataDerivationTypeStatus>
      <generalComment xml:lang="en">Not measured.</generalComment>
    </exchange>
    <exchange dataSetInternalID="8">
      <referenceToFlowDataSet type="flow data set" refObjectId="e20c0245-f5c9-5064-8646-aa98fb84be9e" version="01.00.000" uri="../flows/e20c0245-f5c9-5064-8646-aa98fb84be9e.xml">
        <common:shortDescription xml:lang="en">Dough scraps</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Output</exchangeDirection>
      <meanAmount>0.02</meanAmount>
      <resultingAmount>0.02</resultingAmount>
      <dataDerivationTypeStatus>Measured</dataDerivationTypeStatus>
    </exchange>
  </exchanges>
</processDataSet>
