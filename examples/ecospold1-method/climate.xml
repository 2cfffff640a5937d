<?xml version="1.0" encoding="UTF-8"?>
<ecoSpold xmlns="http://www.EcoInvent.org/EcoSpold01Impact">
  <dataset number="900" generator="Text editor" timestamp="2024-03-01T12:00:00">
    <metaInformation>
      <processInformation>
        <referenceFunction datasetRelatesToProduct="false" name="Warming" localName="Erwärmung" infrastructureProcess="false" amount="1" unit="kg CO2-Eq" category="Example method" subCategory="climate change" localCategory="Beispielmethode" localSubCategory="Klimawandel" generalComment="Invented figures, for trying things out."/>
        <geography location="GLO"/>
        <dataSetInformation type="4" impactAssessmentResult="false" timestamp="2024-02-15T09:30:00" version="1.0" internalVersion="1.0" energyValues="0" languageCode="en" localLanguageCode="de"/>
      </processInformation>
      <modellingAndValidation>
        <source number="1" sourceType="3" firstAuthor="Example Bakers' Cooperative" year="2024" title="Our climate factors" placeOfPublications="Hamburg"/>
      </modellingAndValidation>
      <administrativeInformation>
        <dataEntryBy person="1"/>
        <dataGeneratorAndPublication person="1" copyright="false" accessRestrictedTo="0"/>
        <person number="1" name="Example Bakers' Cooperative" address="1 Example Street, Hamburg" telephone="+0 000 0000" email="data@example.org" companyCode="BAKERS" countryCode="DE"/>
      </administrativeInformation>
    </metaInformation>
    <flowData>
      <exchange number="11" name="Carbon dioxide, fossil" category="air" subCategory="low population density" unit="kg" meanValue="1" CASNumber="000124-38-9"/>
      <exchange number="12" name="Carbon dioxide, fossil" category="air" subCategory="high population density" unit="kg" meanValue="1.5" CASNumber="000124-38-9"/>
    </flowData>
  </dataset>
</ecoSpold>
