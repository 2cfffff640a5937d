<?xml version="1.0" encoding="UTF-8"?>
<ecoSpold xmlns="http://www.EcoInvent.org/EcoSpold01">
  <dataset number="11" generator="Text editor" timestamp="2024-03-01T12:00:00">
    <metaInformation>
      <processInformation>
        <referenceFunction datasetRelatesToProduct="true" name="Electricity, from coal" localName="Electricity, from coal" infrastructureProcess="false" amount="1" unit="kWh" category="energy" subCategory="electricity" localCategory="energy" localSubCategory="electricity" generalComment="Invented figures, for trying things out."/>
        <geography location="US-WY"/>
        <technology text="A steam turbine."/>
        <timePeriod dataValidForEntirePeriod="true">
          <startYear>2022</startYear>
          <endYear>2026</endYear>
        </timePeriod>
        <dataSetInformation type="1" impactAssessmentResult="false" timestamp="2024-02-15T09:30:00" version="1.0" internalVersion="1.0" energyValues="1" languageCode="en" localLanguageCode="en"/>
      </processInformation>
      <modellingAndValidation>
        <source number="1" sourceType="3" firstAuthor="Example Power Company" year="2024" title="Emissions of our plants" placeOfPublications="Example City"/>
      </modellingAndValidation>
      <administrativeInformation>
        <dataEntryBy person="1"/>
        <dataGeneratorAndPublication person="1" dataPublishedIn="2" referenceToPublishedSource="1" copyright="false" accessRestrictedTo="0"/>
        <person number="1" name="Example Power Company" address="1 Example Street" telephone="+0 000 0000" email="data@example.org" companyCode="POWER" countryCode="US"/>
      </administrativeInformation>
    </metaInformation>
    <flowData>
      <exchange number="11" name="Electricity, from coal" category="energy" subCategory="electricity" unit="kWh" meanValue="1" location="US-WY">
        <outputGroup>0</outputGroup>
      </exchange>
      <exchange number="101" name="Carbon dioxide" category="air" subCategory="unspecified" unit="kg" meanValue="0.99" CASNumber="124-38-9">
        <outputGroup>4</outputGroup>
      </exchange>
      <exchange number="102" name="Dinitrogen monoxide" category="air" subCategory="low population density" unit="g" meanValue="0.036">
        <outputGroup>4</outputGroup>
      </exchange>
    </flowData>
  </dataset>
  <dataset number="12" generator="Text editor" timestamp="2024-03-01T12:00:00">
    <metaInformation>
      <processInformation>
        <referenceFunction datasetRelatesToProduct="true" name="Electricity, from oil" localName="Electricity, from oil" infrastructureProcess="false" amount="1" unit="MWh" category="energy" subCategory="electricity" localCategory="energy" localSubCategory="electricity" generalComment="Invented figures, for trying things out."/>
        <geography location="CN-SD"/>
        <technology text="A steam turbine."/>
        <timePeriod dataValidForEntirePeriod="true">
          <startYear>2022</startYear>
          <endYear>2026</endYear>
        </timePeriod>
        <dataSetInformation type="1" impactAssessmentResult="false" timestamp="2024-02-15T09:30:00" version="1.0" internalVersion="1.0" energyValues="1" languageCode="en" localLanguageCode="en"/>
      </processInformation>
      <modellingAndValidation>
        <source number="1" sourceType="3" firstAuthor="Example Power Company" year="2024" title="Emissions of our plants" placeOfPublications="Example City"/>
      </modellingAndValidation>
      <administrativeInformation>
        <dataEntryBy person="1"/>
        <dataGeneratorAndPublication person="1" dataPublishedIn="2" referenceToPublishedSource="1" copyright="false" accessRestrictedTo="0"/>
        <person number="1" name="Example Power Company" address="1 Example Street" telephone="+0 000 0000" email="data@example.org" companyCode="POWER" countryCode="CN"/>
      </administrativeInformation>
    </metaInformation>
    <flowData>
      <exchange number="12" name="Electricity, from oil" category="energy" subCategory="electricity" unit="MWh" meanValue="1" location="CN-SD">
        <outputGroup>0</outputGroup>
      </exchange>
      <exchange number="103" name="Carbon dioxide, fossil" category="air" subCategory="high population density" unit="t" meanValue="0.756" CASNumber="124-38-9">
        <outputGroup>4</outputGroup>
      </exchange>
      <exchange number="104" name="Methane, fossil" category="air" subCategory="unspecified" unit="kg" meanValue="0.036" CASNumber="74-82-8">
        <outputGroup>4</outputGroup>
      </exchange>
      <exchange number="105" name="Flue gas" category="air" subCategory="unspecified" unit="kg" meanValue="3200">
        <outputGroup>4</outputGroup>
      </exchange>
    </flowData>
  </dataset>
</ecoSpold>
