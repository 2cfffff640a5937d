<?xml version="1.0" encoding="UTF-8"?>
<!-- The two processes that sourdough-bread.xml combines. The figures are invented. -->
<data_documentations xmlns="https://w3id.org/lcigraph/iso14048/xml" xmlns:lci="https://w3id.org/lcigraph/core#">
  <data_documentation_of_process>
    <process>
      <process_description>
        <name xml:lang="en">Sourdough mixing and rising</name>
        <name xml:lang="fr">Pétrissage et pousse du pain au levain</name>
        <class>
          <name xml:lang="en">Manufacture of bakery products (1071)</name>
          <reference_to_nomenclature>ISIC Rev. 4</reference_to_nomenclature>
        </class>
        <quantitative_reference>
          <type>Reference flow of process</type>
          <name xml:lang="en">Risen dough</name>
          <unit>kg</unit>
          <amount>1.25</amount>
        </quantitative_reference>
        <technical_scope>Gate-to-gate</technical_scope>
        <aggregation_type>Horizontally aggregated</aggregation_type>
        <technology>
          <short_technology_descriptor xml:lang="en">Spiral mixer</short_technology_descriptor>
          <technical_content_and_functionality xml:lang="en">Flour, water and starter are mixed and left to rise overnight.</technical_content_and_functionality>
        </technology>
        <valid_time_span>
          <start_date>2024-01-01</start_date>
          <end_date>2030-12-31</end_date>
          <time_span_description xml:lang="en">As in SD-1.</time_span_description>
        </valid_time_span>
        <valid_geography>
          <area_name>FR</area_name>
          <area_description xml:lang="en">Craft bakeries in and around Lyon.</area_description>
        </valid_geography>
      </process_description>
      <inputs_and_outputs lci:reference="true">
        <identification_number>21</identification_number>
        <direction>Outputs</direction>
        <group>Product</group>
        <receiving_environment>Technosphere</receiving_environment>
        <receiving_environment_specification>Technosphere</receiving_environment_specification>
        <name>
          <name_text xml:lang="en">Risen dough</name_text>
          <name_text xml:lang="fr">Pâte levée</name_text>
        </name>
        <amount>
          <name>Mean</name>
          <unit>
            <symbol_or_name>kg</symbol_or_name>
          </unit>
          <parameter>
            <name>Mean</name>
            <value>1.25</value>
          </parameter>
        </amount>
        <documentation>
          <data_collection xml:lang="en">Measured</data_collection>
          <data_collection xml:lang="fr">Mesuré</data_collection>
          <collection_date>20240101/20241231</collection_date>
          <data_treatment xml:lang="en">The year's totals, divided by the mass of bread.</data_treatment>
          <data_treatment xml:lang="fr">Totaux de l'année, divisés par la masse de pain.</data_treatment>
          <reference_to_data_source>Production survey 2024</reference_to_data_source>
        </documentation>
      </inputs_and_outputs>
      <inputs_and_outputs>
        <identification_number>22</identification_number>
        <direction>Inputs</direction>
        <group>Raw material</group>
        <receiving_environment>Technosphere</receiving_environment>
        <receiving_environment_specification>Technosphere</receiving_environment_specification>
        <name>
          <name_text xml:lang="en">Wheat flour</name_text>
          <name_text xml:lang="fr">Farine de blé</name_text>
        </name>
        <amount>
          <name>Mean</name>
          <unit>
            <symbol_or_name>kg</symbol_or_name>
          </unit>
          <parameter>
            <name>Mean</name>
            <value>0.74</value>
          </parameter>
        </amount>
        <documentation>
          <data_collection xml:lang="en">Measured</data_collection>
          <data_collection xml:lang="fr">Mesuré</data_collection>
          <collection_date>20240101/20241231</collection_date>
          <data_treatment xml:lang="en">The year's totals, divided by the mass of bread.</data_treatment>
          <data_treatment xml:lang="fr">Totaux de l'année, divisés par la masse de pain.</data_treatment>
          <reference_to_data_source>Production survey 2024</reference_to_data_source>
        </documentation>
      </inputs_and_outputs>
      <inputs_and_outputs>
        <identification_number>23</identification_number>
        <direction>Inputs</direction>
        <group>Raw material</group>
        <receiving_environment>Technosphere</receiving_environment>
        <receiving_environment_specification>Technosphere</receiving_environment_specification>
        <name>
          <name_text xml:lang="en">Tap water</name_text>
          <name_text xml:lang="fr">Eau du robinet</name_text>
        </name>
        <amount>
          <name>Mean</name>
          <unit>
            <symbol_or_name>kg</symbol_or_name>
          </unit>
          <parameter>
            <name>Mean</name>
            <value>0.51</value>
          </parameter>
        </amount>
        <documentation>
          <data_collection xml:lang="en">Measured</data_collection>
          <data_collection xml:lang="fr">Mesuré</data_collection>
          <collection_date>20240101/20241231</collection_date>
          <data_treatment xml:lang="en">The year's totals, divided by the mass of bread.</data_treatment>
          <data_treatment xml:lang="fr">Totaux de l'année, divisés par la masse de pain.</data_treatment>
          <reference_to_data_source>Production survey 2024</reference_to_data_source>
        </documentation>
      </inputs_and_outputs>
    </process>
    <modelling_and_validation>
      <intended_application xml:lang="en">To be a part of SD-1.</intended_application>
      <information_sources>Production survey 2024</information_sources>
      <modelling_choices>
        <criteria_for_excluding_elementary_flows xml:lang="en">As in SD-1.</criteria_for_excluding_elementary_flows>
        <criteria_for_excluding_intermediate_product_flows xml:lang="en">As in SD-1.</criteria_for_excluding_intermediate_product_flows>
        <criteria_for_externalizing_processes xml:lang="en">As in SD-1.</criteria_for_externalizing_processes>
      </modelling_choices>
      <data_quality_statement xml:lang="en">As in SD-1.</data_quality_statement>
      <validation>
        <method>Mass balance</method>
        <procedure xml:lang="en">Checked as a part of SD-1.</procedure>
        <result xml:lang="en">No fault was found.</result>
        <validator>Example Review Office</validator>
      </validation>
      <other_information xml:lang="en">Invented figures. Do not use them in a study.</other_information>
    </modelling_and_validation>
    <administrative_information>
      <identification_number>SD-2</identification_number>
      <registration_authority>Example Bakers' Cooperative</registration_authority>
      <version_number>1</version_number>
      <data_commissioner>Example Bakers' Cooperative</data_commissioner>
      <data_generator>Example Bakers' Cooperative</data_generator>
      <data_documentor>Example Bakers' Cooperative</data_documentor>
      <date_completed>2025-03-14</date_completed>
      <publication>https://example.org/bakers/sourdough</publication>
      <copyright>Example Bakers' Cooperative</copyright>
      <access_restrictions xml:lang="en">None</access_restrictions>
      <access_restrictions xml:lang="fr">Aucune</access_restrictions>
    </administrative_information>
  </data_documentation_of_process>
  <data_documentation_of_process>
    <process>
      <process_description>
        <name xml:lang="en">Sourdough baking</name>
        <name xml:lang="fr">Cuisson du pain au levain</name>
        <class>
          <name xml:lang="en">Manufacture of bakery products (1071)</name>
          <reference_to_nomenclature>ISIC Rev. 4</reference_to_nomenclature>
        </class>
        <quantitative_reference>
          <type>Reference flow of process</type>
          <name xml:lang="en">Sourdough bread</name>
          <unit>kg</unit>
          <amount>1</amount>
        </quantitative_reference>
        <technical_scope>Gate-to-gate</technical_scope>
        <aggregation_type>Horizontally aggregated</aggregation_type>
        <technology>
          <short_technology_descriptor xml:lang="en">Gas-fired deck oven</short_technology_descriptor>
          <technical_content_and_functionality xml:lang="en">The loaves are shaped by hand and baked with steam.</technical_content_and_functionality>
        </technology>
        <valid_time_span>
          <start_date>2024-01-01</start_date>
          <end_date>2030-12-31</end_date>
          <time_span_description xml:lang="en">As in SD-1.</time_span_description>
        </valid_time_span>
        <valid_geography>
          <area_name>FR</area_name>
          <area_description xml:lang="en">Craft bakeries in and around Lyon.</area_description>
        </valid_geography>
      </process_description>
      <inputs_and_outputs lci:reference="true">
        <identification_number>31</identification_number>
        <direction>Outputs</direction>
        <group>Product</group>
        <receiving_environment>Technosphere</receiving_environment>
        <receiving_environment_specification>Technosphere</receiving_environment_specification>
        <name>
          <name_text xml:lang="en">Sourdough bread</name_text>
          <name_text xml:lang="fr">Pain au levain</name_text>
        </name>
        <amount>
          <name>Mean</name>
          <unit>
            <symbol_or_name>kg</symbol_or_name>
          </unit>
          <parameter>
            <name>Mean</name>
            <value>1</value>
          </parameter>
        </amount>
        <documentation>
          <data_collection xml:lang="en">Measured</data_collection>
          <data_collection xml:lang="fr">Mesuré</data_collection>
          <collection_date>20240101/20241231</collection_date>
          <data_treatment xml:lang="en">The year's totals, divided by the mass of bread.</data_treatment>
          <data_treatment xml:lang="fr">Totaux de l'année, divisés par la masse de pain.</data_treatment>
          <reference_to_data_source>Production survey 2024</reference_to_data_source>
        </documentation>
      </inputs_and_outputs>
      <inputs_and_outputs>
        <identification_number>32</identification_number>
        <direction>Inputs</direction>
        <group>Raw material</group>
        <receiving_environment>Technosphere</receiving_environment>
        <receiving_environment_specification>Technosphere</receiving_environment_specification>
        <name>
          <name_text xml:lang="en">Risen dough</name_text>
          <name_text xml:lang="fr">Pâte levée</name_text>
        </name>
        <amount>
          <name>Mean</name>
          <unit>
            <symbol_or_name>kg</symbol_or_name>
          </unit>
          <parameter>
            <name>Mean</name>
            <value>1.25</value>
          </parameter>
        </amount>
        <documentation>
          <data_collection xml:lang="en">Measured</data_collection>
          <data_collection xml:lang="fr">Mesuré</data_collection>
          <collection_date>20240101/20241231</collection_date>
          <data_treatment xml:lang="en">The year's totals, divided by the mass of bread.</data_treatment>
          <data_treatment xml:lang="fr">Totaux de l'année, divisés par la masse de pain.</data_treatment>
          <reference_to_data_source>Production survey 2024</reference_to_data_source>
        </documentation>
      </inputs_and_outputs>
      <inputs_and_outputs>
        <identification_number>33</identification_number>
        <direction>Inputs</direction>
        <group>Energy</group>
        <receiving_environment>Technosphere</receiving_environment>
        <receiving_environment_specification>Technosphere</receiving_environment_specification>
        <name>
          <name_text xml:lang="en">Natural gas</name_text>
          <name_text xml:lang="fr">Gaz naturel</name_text>
        </name>
        <amount>
          <name>Mean</name>
          <unit>
            <symbol_or_name>kg</symbol_or_name>
          </unit>
          <parameter>
            <name>Mean</name>
            <value>0.06</value>
          </parameter>
        </amount>
        <documentation>
          <data_collection xml:lang="en">Measured</data_collection>
          <data_collection xml:lang="fr">Mesuré</data_collection>
          <collection_date>20240101/20241231</collection_date>
          <data_treatment xml:lang="en">The year's totals, divided by the mass of bread.</data_treatment>
          <data_treatment xml:lang="fr">Totaux de l'année, divisés par la masse de pain.</data_treatment>
          <reference_to_data_source>Production survey 2024</reference_to_data_source>
        </documentation>
      </inputs_and_outputs>
      <inputs_and_outputs>
        <identification_number>34</identification_number>
        <direction>Outputs</direction>
        <group>Emission</group>
        <receiving_environment>Air</receiving_environment>
        <receiving_environment_specification>Urban air</receiving_environment_specification>
        <name>
          <name_text xml:lang="en">carbon dioxide (fossil)</name_text>
          <name_text xml:lang="fr">dioxyde de carbone (fossile)</name_text>
          <reference_to_nomenclature>CAS numbers</reference_to_nomenclature>
          <specification_of_name>CAS 124-38-9</specification_of_name>
        </name>
        <amount>
          <name>Mean</name>
          <unit>
            <symbol_or_name>kg</symbol_or_name>
          </unit>
          <parameter>
            <name>Mean</name>
            <value>0.162</value>
          </parameter>
        </amount>
        <documentation>
          <data_collection xml:lang="en">Calculated</data_collection>
          <data_collection xml:lang="fr">Calculé</data_collection>
          <collection_date>20240101/20241231</collection_date>
          <data_treatment xml:lang="en">From the gas that is burnt.</data_treatment>
          <data_treatment xml:lang="fr">D'après le gaz brûlé.</data_treatment>
          <reference_to_data_source>Gas invoices 2024</reference_to_data_source>
        </documentation>
      </inputs_and_outputs>
    </process>
    <modelling_and_validation>
      <intended_application xml:lang="en">To be a part of SD-1.</intended_application>
      <information_sources>Production survey 2024</information_sources>
      <modelling_choices>
        <criteria_for_excluding_elementary_flows xml:lang="en">As in SD-1.</criteria_for_excluding_elementary_flows>
        <criteria_for_excluding_intermediate_product_flows xml:lang="en">As in SD-1.</criteria_for_excluding_intermediate_product_flows>
        <criteria_for_externalizing_processes xml:lang="en">As in SD-1.</criteria_for_externalizing_processes>
      </modelling_choices>
      <data_quality_statement xml:lang="en">As in SD-1.</data_quality_statement>
      <validation>
        <method>Mass balance</method>
        <procedure xml:lang="en">Checked as a part of SD-1.</procedure>
        <result xml:lang="en">No fault was found.</result>
        <validator>Example Review Office</validator>
      </validation>
      <other_information xml:lang="en">Invented figures. Do not use them in a study.</other_information>
    </modelling_and_validation>
    <administrative_information>
      <identification_number>SD-3</identification_number>
      <registration_authority>Example Bakers' Cooperative</registration_authority>
      <version_number>1</version_number>
      <data_commissioner>Example Bakers' Cooperative</data_commissioner>
      <data_generator>Example Bakers' Cooperative</data_generator>
      <data_documentor>Example Bakers' Cooperative</data_documentor>
      <date_completed>2025-03-14</date_completed>
      <publication>https://example.org/bakers/sourdough</publication>
      <copyright>Example Bakers' Cooperative</copyright>
      <access_restrictions xml:lang="en">None</access_restrictions>
      <access_restrictions xml:lang="fr">Aucune</access_restrictions>
    </administrative_information>
  </data_documentation_of_process>
</data_documentations>
