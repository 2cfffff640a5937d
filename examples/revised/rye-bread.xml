<?xml version="1.0" encoding="UTF-8"?>
<ecoSpold xmlns="http://www.EcoInvent.org/EcoSpold01">
  <dataset number="2" generator="Text editor" timestamp="2024-09-02T08:00:00">
    <metaInformation>
      <processInformation>
        <referenceFunction datasetRelatesToProduct="true" name="Rye flour, at mill" localName="Roggenmehl, ab Mühle" infrastructureProcess="false" amount="1" unit="kg" category="food" subCategory="milling" localCategory="Lebensmittel" localSubCategory="Müllerei" generalComment="Invented figures, for trying things out."/>
        <geography location="DE" text="One site in northern Germany."/>
        <technology text="A roller mill with an oil-fired grain dryer."/>
        <timePeriod dataValidForEntirePeriod="true">
          <startYear>2022</startYear>
          <endYear>2026</endYear>
        </timePeriod>
        <dataSetInformation type="5" impactAssessmentResult="false" timestamp="2024-02-15T09:30:00" version="1.0" internalVersion="2.0" energyValues="1" languageCode="en" localLanguageCode="de"/>
      </processInformation>
      <modellingAndValidation>
        <representativeness percent="12.5" samplingProcedure="Meter readings and purchase records."/>
        <source number="1" sourceType="3" firstAuthor="Example Bakers' Cooperative" year="2024" title="Energy and materials in our bakeries" placeOfPublications="Hamburg"/>
      </modellingAndValidation>
      <administrativeInformation>
        <dataEntryBy person="1"/>
        <dataGeneratorAndPublication person="1" dataPublishedIn="2" referenceToPublishedSource="1" copyright="false" accessRestrictedTo="0"/>
        <person number="1" name="Example Bakers' Cooperative" address="1 Example Street, Hamburg" telephone="+0 000 0000" email="data@example.org" companyCode="BAKERS" countryCode="DE"/>
      </administrativeInformation>
    </metaInformation>
    <flowData>
      <exchange number="1" name="Rye flour, at mill" category="food" subCategory="milling" unit="kg" meanValue="1" location="DE">
        <outputGroup>0</outputGroup>
      </exchange>
      <exchange number="3" name="Rye bran, at mill" category="food" subCategory="milling" unit="kg" meanValue="0.25" location="DE">
        <outputGroup>2</outputGroup>
      </exchange>
      <exchange number="4" name="Rye grain, at farm" category="agriculture" subCategory="cereals" unit="kg" meanValue="1.25" location="DE" uncertaintyType="3" minValue="1.2" mostLikelyValue="1.25" maxValue="1.3">
        <inputGroup>1</inputGroup>
      </exchange>
      <exchange number="5" name="Electricity, at grid" category="energy" subCategory="electricity" unit="kWh" meanValue="0.09" location="DE">
        <inputGroup>2</inputGroup>
      </exchange>
      <exchange number="101" name="Carbon dioxide, fossil" category="air" subCategory="low population density" unit="kg" meanValue="0.072" CASNumber="000124-38-9" formula="CO2">
        <outputGroup>4</outputGroup>
      </exchange>
      <allocation referenceToCoProduct="1" allocationMethod="1" fraction="92" explanations="By the prices of 2023.">
        <referenceToInputOutput>4</referenceToInputOutput>
        <referenceToInputOutput>5</referenceToInputOutput>
        <referenceToInputOutput>101</referenceToInputOutput>
      </allocation>
      <allocation referenceToCoProduct="3" allocationMethod="1" fraction="8" explanations="By the prices of 2023.">
        <referenceToInputOutput>4</referenceToInputOutput>
        <referenceToInputOutput>5</referenceToInputOutput>
        <referenceToInputOutput>101</referenceToInputOutput>
      </allocation>
    </flowData>
  </dataset>
  <dataset number="1" generator="Text editor" timestamp="2024-09-02T08:00:00">
    <metaInformation>
      <processInformation>
        <referenceFunction datasetRelatesToProduct="true" name="Rye bread, at bakery" localName="Roggenbrot, ab Bäckerei" infrastructureProcess="false" amount="1" unit="kg" category="food" subCategory="baking" localCategory="Lebensmittel" localSubCategory="Bäckerei" generalComment="Invented figures, for trying things out."/>
        <geography location="DE" text="One site in northern Germany."/>
        <technology text="Sourdough loaves from a gas-fired deck oven."/>
        <timePeriod dataValidForEntirePeriod="true">
          <startYearMonth>2023-03</startYearMonth>
          <endYearMonth>2028-02</endYearMonth>
        </timePeriod>
        <dataSetInformation type="1" impactAssessmentResult="false" timestamp="2024-02-15T09:30:00" version="1.0" internalVersion="2.0" energyValues="1" languageCode="en" localLanguageCode="de"/>
      </processInformation>
      <modellingAndValidation>
        <representativeness percent="12.5" samplingProcedure="Meter readings and purchase records."/>
        <source number="1" sourceType="3" firstAuthor="Example Bakers' Cooperative" year="2024" title="Energy and materials in our bakeries" placeOfPublications="Hamburg"/>
        <validation proofReadingDetails="The figures agree with the records." proofReadingValidator="2"/>
      </modellingAndValidation>
      <administrativeInformation>
        <dataEntryBy person="1"/>
        <dataGeneratorAndPublication person="1" dataPublishedIn="2" referenceToPublishedSource="1" copyright="false" accessRestrictedTo="0"/>
        <person number="1" name="Example Bakers' Cooperative" address="1 Example Street, Hamburg" telephone="+0 000 0000" email="data@example.org" companyCode="BAKERS" countryCode="DE"/>
        <person number="2" name="Example Review Office" address="2 Example Street, Hamburg" companyCode="REVIEW" countryCode="DE"/>
      </administrativeInformation>
    </metaInformation>
    <flowData>
      <exchange number="2" name="Rye bread, at bakery" category="food" subCategory="baking" unit="kg" meanValue="1" location="DE" localName="Roggenbrot, ab Bäckerei">
        <outputGroup>0</outputGroup>
      </exchange>
      <exchange number="1" name="Rye flour, at mill" category="food" subCategory="milling" unit="kg" meanValue="0.65" location="DE" uncertaintyType="2" standardDeviation95="0.04">
        <inputGroup>5</inputGroup>
      </exchange>
      <exchange number="6" name="Natural gas, at consumer" category="energy" subCategory="gas" unit="MJ" meanValue="2.5" location="DE">
        <inputGroup>5</inputGroup>
      </exchange>
      <exchange number="102" name="Water, well, in ground" category="resource" subCategory="in water" unit="l" meanValue="0.45">
        <inputGroup>4</inputGroup>
      </exchange>
      <exchange number="103" name="Carbon dioxide, fossil" category="air" subCategory="high population density" unit="kg" meanValue="0.14" CASNumber="000124-38-9" formula="CO2" uncertaintyType="1" standardDeviation95="1.21" referenceToSource="1" pageNumbers="12" generalComment="From the gas burnt.">
        <outputGroup>4</outputGroup>
      </exchange>
      <exchange number="104" name="Sulfur dioxide" category="air" subCategory="high population density" unit="kg" meanValue="0" CASNumber="007446-09-5" generalComment="Measured, and none found.">
        <outputGroup>4</outputGroup>
      </exchange>
    </flowData>
  </dataset>
</ecoSpold>
