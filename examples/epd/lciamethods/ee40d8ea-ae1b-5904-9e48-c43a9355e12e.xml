<?xml version="1.0" encoding="UTF-8"?>
<LCIAMethodDataSet xmlns="http://lca.jrc.it/ILCD/LCIAMethod" xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1">
  <LCIAMethodInformation>
    <dataSetInformation>
      <common:UUID>ee40d8ea-ae1b-5904-9e48-c43a9355e12e</common:UUID>
      <common:name xml:lang="en">Global warming potential, total (GWP-total)</common:name>
    </dataSetInformation>
    <quantitativeReference>
      <referenceQuantity type="flow property data set" refObjectId="3fec03de-5777-5b5b-8759-1d156be2f689" uri="../flowproperties/3fec03de-5777-5b5b-8759-1d156be2f689.xml">
        <common:shortDescription xml:lang="en">Warming potential</common:shortDescription>
      </referenceQuantity>
    </quantitativeReference>
    <geography/>
  </LCIAMethodInformation>
  <modellingAndValidation/>
</LCIAMethodDataSet>
