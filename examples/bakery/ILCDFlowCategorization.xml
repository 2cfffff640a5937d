<?xml version="1.0" encoding="UTF-8"?>
<CategorySystem xmlns="http://lca.jrc.it/ILCD/Categories" name="ILCD">
  <categories dataType="Flow">
    <category id="1" name="Emissions">
      <category id="1.1" name="Emissions to air">
        <category id="1.1.1" name="Emissions to air, unspecified"/>
      </category>
      <category id="1.2" name="Emissions to water">
        <category id="1.2.1" name="Emissions to fresh water"/>
      </category>
    </category>
    <category id="2" name="Resources">
      <category id="2.1" name="Resources from water">
        <category id="2.1.1" name="Renewable material resources from water"/>
      </category>
    </category>
  </categories>
</CategorySystem>
