<?xml version="1.0" encoding="UTF-8"?>
<ILCDLocations xmlns="http://lca.jrc.it/ILCD/Locations">
  <location value="GLO">Global</location>
  <location value="RER">Europe</location>
  <location value="FR">France</location>
</ILCDLocations>
