<?xml version="1.0" encoding="UTF-8"?>
<flowDataSet xmlns="http://lca.jrc.it/ILCD/Flow" xmlns:common="http://lca.jrc.it/ILCD/Common" xmlns:mat="http://www.matml.org/" version="1.1">
  <flowInformation>
    <dataSetInformation>
      <common:UUID>f2ea36ce-ba87-5a60-ab19-b0869cff2e3b</common:UUID>
      <name>
        <baseName xml:lang="en">Clay brick</baseName>
      </name>
      <common:other>
        <mat:MatML_Doc>
          <mat:Material>
            <mat:BulkDetails>
              <mat:Name>Clay brick</mat:Name>
              <mat:PropertyData property="density">
                <mat:Data format="float">1650</mat:Data>
              </mat:PropertyData>
            </mat:BulkDetails>
          </mat:Material>
          <mat:Metadata>
            <mat:PropertyDetails id="density">
              <mat:Name>gross density</mat:Name>
              <mat:Units name="kg/m^3">
                <mat:Unit>
                  <mat:Name>kg</mat:Name>
                </mat:Unit>
                <mat:Unit power="-3">
                  <mat:Name>m</mat:Name>
                </mat:Unit>
              </mat:Units>
            </mat:PropertyDetails>
          </mat:Metadata>
        </mat:MatML_Doc>
      </common:other>
    </dataSetInformation>
    <quantitativeReference>
      <referenceToReferenceFlowProperty>0</referenceToReferenceFlowProperty>
    </quantitativeReference>
  </flowInformation>
  <modellingAndValidation>
    <LCIMethod>
      <typeOfDataSet>Product flow</typeOfDataSet>
    </LCIMethod>
  </modellingAndValidation>
  <administrativeInformation>
    <publicationAndOwnership>
      <common:dataSetVersion>01.00.000</common:dataSetVersion>
    </publicationAndOwnership>
  </administrativeInformation>
  <flowProperties>
    <flowProperty dataSetInternalID="0">
      <referenceToFlowPropertyDataSet type="flow property data set" refObjectId="27951257-2d2c-5645-820b-15a3edc40d6c" uri="../flowproperties/27951257-2d2c-5645-820b-15a3edc40d6c.xml">
        <common:shortDescription xml:lang="en">Mass</common:shortDescription>
      </referenceToFlowPropertyDataSet>
      <meanValue>1000</meanValue>
    </flowProperty>
  </flowProperties>
</flowDataSet>
