<?xml version="1.0" encoding="UTF-8"?>
<CategorySystem xmlns="http://lca.jrc.it/ILCD/Categories" name="ILCD">
  <categories dataType="Process">
    <category id="1" name="Materials production">
      <category id="1.1" name="Food and renewable raw materials"/>
    </category>
    <category id="2" name="Energy carriers and technologies">
      <category id="2.1" name="Electricity"/>
    </category>
  </categories>
  <categories dataType="Flow">
    <category id="1" name="Materials production">
      <category id="1.1" name="Food and renewable raw materials"/>
    </category>
    <category id="2" name="Energy carriers and technologies">
      <category id="2.1" name="Electricity"/>
      <category id="2.2" name="Natural gas based fuels"/>
    </category>
    <category id="3" name="Wastes">
      <category id="3.1" name="Production residues"/>
    </category>
  </categories>
</CategorySystem>
