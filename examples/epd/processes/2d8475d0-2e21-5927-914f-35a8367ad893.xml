<?xml version="1.0" encoding="UTF-8"?>
<processDataSet xmlns="http://lca.jrc.it/ILCD/Process" xmlns:common="http://lca.jrc.it/ILCD/Common"
    xmlns:epd="http://www.iai.kit.edu/EPD/2013" xmlns:epd2="http://www.indata.network/EPD/2019"
    xmlns:epd24="http://www.indata.network/EPD/2024" epd2:epd-version="1.3" version="1.1">
  <processInformation>
    <dataSetInformation>
      <common:UUID>2d8475d0-2e21-5927-914f-35a8367ad893</common:UUID>
      <name>
        <baseName xml:lang="en">Clay brick</baseName>
        <baseName xml:lang="de">Mauerziegel</baseName>
      </name>
      <common:generalComment xml:lang="en">An invented declaration. Do not use its figures.</common:generalComment>
      <common:other>
        <epd24:referenceServiceLife epd24:years="150"/>
        <epd:scenarios>
          <epd:scenario epd:name="Crushing" epd:group="End of life" epd:default="true">
            <epd:description xml:lang="en">The bricks are crushed for road building.</epd:description>
          </epd:scenario>
          <epd:scenario epd:name="Landfill" epd:group="End of life">
            <epd:description xml:lang="en">The bricks go to an inert landfill.</epd:description>
          </epd:scenario>
        </epd:scenarios>
      </common:other>
    </dataSetInformation>
    <quantitativeReference type="Reference flow(s)">
      <referenceToReferenceFlow>0</referenceToReferenceFlow>
    </quantitativeReference>
    <time>
      <common:referenceYear>2025</common:referenceYear>
      <common:dataSetValidUntil>2030</common:dataSetValidUntil>
      <common:other>
        <epd2:publicationDateOfEPD>2025-04-15</epd2:publicationDateOfEPD>
        <epd24:expirationDateOfEPD>2030-04-14</epd24:expirationDateOfEPD>
      </common:other>
    </time>
    <geography>
      <locationOfOperationSupplyOrProduction location="DE"/>
    </geography>
  </processInformation>
  <modellingAndValidation>
    <LCIMethodAndAllocation>
      <typeOfDataSet>EPD</typeOfDataSet>
      <common:other>
        <epd:subType>average dataset</epd:subType>
      </common:other>
    </LCIMethodAndAllocation>
  </modellingAndValidation>
  <administrativeInformation>
    <publicationAndOwnership>
      <common:dataSetVersion>01.00.000</common:dataSetVersion>
    </publicationAndOwnership>
  </administrativeInformation>
  <exchanges>
    <exchange dataSetInternalID="0">
      <referenceToFlowDataSet type="flow data set" refObjectId="f2ea36ce-ba87-5a60-ab19-b0869cff2e3b" uri="../flows/f2ea36ce-ba87-5a60-ab19-b0869cff2e3b.xml">
        <common:shortDescription xml:lang="en">Clay brick</common:shortDescription>
      </referenceToFlowDataSet>
      <exchangeDirection>Output</exchangeDirection>
      <meanAmount>1</meanAmount>
    </exchange>
    <exchange dataSetInternalID="1">
      <referenceToFlowDataSet type="flow data set" refObjectId="5c3504a7-2103-56b6-954e-f422b6c9de94" uri="../flows/5c3504a7-2103-56b6-954e-f422b6c9de94.xml">
        <common:shortDescription xml:lang="en">Total use of non-renewable primary energy (PENRT)</common:shortDescription>
      </referenceToFlowDataSet>
      <functionType>General reminder flow</functionType>
      <exchangeDirection>Input</exchangeDirection>
      <meanAmount>0</meanAmount>
      <common:other>
        <epd:amount epd:module="A1-A3">2.41E3</epd:amount>
        <epd:amount epd:module="A4">118</epd:amount>
        <epd:amount epd:module="B1">0</epd:amount>
        <epd:amount epd:module="B2">ND</epd:amount>
        <epd:amount epd:module="C3" epd:scenario="Crushing">46.5</epd:amount>
        <epd:amount epd:module="C4" epd:scenario="Landfill">201</epd:amount>
        <epd:amount epd:module="D" epd:scenario="Crushing">-27.3</epd:amount>
        <epd:referenceToUnitGroupDataSet type="unit group data set" refObjectId="95af5639-d2c6-52e8-89d7-b615fc60d6b9" uri="../unitgroups/95af5639-d2c6-52e8-89d7-b615fc60d6b9.xml">
          <common:shortDescription xml:lang="en">Units of energy</common:shortDescription>
        </epd:referenceToUnitGroupDataSet>
      </common:other>
    </exchange>
  </exchanges>
  <LCIAResults>
    <LCIAResult>
      <referenceToLCIAMethodDataSet type="LCIA method data set" refObjectId="ee40d8ea-ae1b-5904-9e48-c43a9355e12e" uri="../lciamethods/ee40d8ea-ae1b-5904-9e48-c43a9355e12e.xml">
        <common:shortDescription xml:lang="en">Global warming potential, total (GWP-total)</common:shortDescription>
        <common:shortDescription xml:lang="de">Treibhauspotenzial, gesamt (GWP-total)</common:shortDescription>
      </referenceToLCIAMethodDataSet>
      <meanAmount>0</meanAmount>
      <common:other>
        <epd:amount epd:module="A1-A3">196</epd:amount>
        <epd:amount epd:module="A4">8.7</epd:amount>
        <epd:amount epd:module="B1">0</epd:amount>
        <epd:amount epd:module="B2">ND</epd:amount>
        <epd:amount epd:module="C3" epd:scenario="Crushing">2.5</epd:amount>
        <epd:amount epd:module="C4" epd:scenario="Landfill">14.9</epd:amount>
        <epd:amount epd:module="D" epd:scenario="Crushing">-2.1</epd:amount>
        <epd:referenceToUnitGroupDataSet type="unit group data set" refObjectId="c455fdca-b748-5067-9465-1a878f694d44" uri="../unitgroups/c455fdca-b748-5067-9465-1a878f694d44.xml">
          <common:shortDescription xml:lang="en">Units of warming</common:shortDescription>
        </epd:referenceToUnitGroupDataSet>
      </common:other>
    </LCIAResult>
  </LCIAResults>
</processDataSet>
