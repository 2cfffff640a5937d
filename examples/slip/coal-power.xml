<?xml version="1.0" encoding="UTF-8"?>
<ecoSpold xmlns="http://www.EcoInvent.org/EcoSpold01">
  <dataset number="1" generator="Text editor" timestamp="2024-03-01T12:00:00">
    <metaInformation>
      <processInformation>
        <referenceFunction datasetRelatesToProduct="true" name="Electricity, from coal" localName="Electricity, from coal" infrastructureProcess="false" amount="1" unit="kWh" category="energy" subCategory="electricity" localCategory="energy" localSubCategory="electricity" generalComment="Invented figures, with a slip: the carbon dioxide is that of 1 MWh."/>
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
      <exchange number="1" name="Electricity, from coal" category="energy" subCategory="electricity" unit="kWh" meanValue="1" location="US-WY">
        <outputGroup>0</outputGroup>
      </exchange>
      <exchange number="2" name="Hard coal" category="energy" subCategory="fuels" unit="kg" meanValue="0.4">
        <inputGroup>5</inputGroup>
      </exchange>
      <exchange number="3" name="Carbon dioxide, fossil" category="air" subCategory="unspecified" unit="kg" meanValue="990" CASNumber="124-38-9">
        <outputGroup>4</outputGroup>
      </exchange>
    </flowData>
  </dataset>
</ecoSpold>
