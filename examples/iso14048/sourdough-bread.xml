<?xml version="1.0" encoding="UTF-8"?>
<!-- Uses all 91 data fields of ISO/TS 14048. The figures are invented: do not use them in a study. -->
<data_documentation_of_process xmlns="https://w3id.org/lcigraph/iso14048/xml" xmlns:lci="https://w3id.org/lcigraph/core#">
  <process>
    <process_description>
      <name xml:lang="en">Sourdough bread, from flour to loaf</name>
      <name xml:lang="fr">Pain au levain, de la farine à la miche</name>
      <class>
        <name xml:lang="en">Manufacture of bakery products (1071)</name>
        <name xml:lang="fr">Boulangerie, pâtisserie, biscuiterie (1071)</name>
        <reference_to_nomenclature>ISIC Rev. 4</reference_to_nomenclature>
      </class>
      <quantitative_reference>
        <type>Reference flow of process</type>
        <name xml:lang="en">Sourdough bread</name>
        <name xml:lang="fr">Pain au levain</name>
        <unit>kg</unit>
        <amount>1</amount>
      </quantitative_reference>
      <technical_scope>Gate-to-gate</technical_scope>
      <aggregation_type>Both horizontally and vertically aggregated</aggregation_type>
      <technology>
        <short_technology_descriptor xml:lang="en">Spiral mixer and gas-fired deck oven</short_technology_descriptor>
        <short_technology_descriptor xml:lang="fr">Pétrin à spirale et four à sole au gaz</short_technology_descriptor>
        <technical_content_and_functionality xml:lang="en">Flour, water and starter are mixed and left to rise overnight.
The loaves are shaped by hand and baked with steam.</technical_content_and_functionality>
        <technical_content_and_functionality xml:lang="fr">La farine, l'eau et le levain sont pétris, puis la pâte lève une nuit.
Les miches sont façonnées à la main et cuites avec de la buée.</technical_content_and_functionality>
        <technology_picture>https://example.org/bakers/sourdough-flow-chart.png</technology_picture>
        <process_contents>
          <included_processes>SD-2</included_processes>
          <included_processes>SD-3</included_processes>
          <intermediate_product_flows>
            <source_process>SD-2</source_process>
            <input_and_output_source>21</input_and_output_source>
            <input_and_output_destination>32</input_and_output_destination>
            <destination_process>SD-3</destination_process>
          </intermediate_product_flows>
        </process_contents>
        <operating_conditions xml:lang="en">Six days a week, with full ovens at 240 °C.</operating_conditions>
        <operating_conditions xml:lang="fr">Six jours par semaine, fours pleins à 240 °C.</operating_conditions>
        <mathematical_model>
          <formulae>dough = bread / (1 - baking_loss)</formulae>
          <name_of_variable>bread</name_of_variable>
          <value_of_variable>1</value_of_variable>
          <name_of_variable>baking_loss</name_of_variable>
          <value_of_variable>0.2</value_of_variable>
        </mathematical_model>
      </technology>
      <valid_time_span>
        <start_date>2024-01-01</start_date>
        <end_date>2030-12-31</end_date>
        <time_span_description xml:lang="en">Until the ovens are due for replacement.</time_span_description>
        <time_span_description xml:lang="fr">Jusqu'au remplacement prévu des fours.</time_span_description>
      </valid_time_span>
      <valid_geography>
        <area_name>FR</area_name>
        <area_description xml:lang="en">Craft bakeries in and around Lyon.</area_description>
        <area_description xml:lang="fr">Boulangeries artisanales de Lyon et des environs.</area_description>
        <sites>Example Hill Bakery</sites>
        <sites>Example Quay Bakery</sites>
        <sites>Example Square Bakery</sites>
        <geographical_information_system_gis_reference>+45.76+004.84/</geographical_information_system_gis_reference>
      </valid_geography>
      <data_acquisition>
        <sampling_procedure xml:lang="en">The two bakeries that have their own gas meter.</sampling_procedure>
        <sampling_procedure xml:lang="fr">Les deux boulangeries qui ont leur propre compteur de gaz.</sampling_procedure>
        <sampling_sites>Example Hill Bakery</sampling_sites>
        <sampling_sites>Example Quay Bakery</sampling_sites>
        <number_of_sites>2</number_of_sites>
        <sample_volume>
          <absolute xml:lang="en">96 t of bread a year</absolute>
          <absolute xml:lang="fr">96 t de pain par an</absolute>
          <relative>75</relative>
        </sample_volume>
      </data_acquisition>
    </process_description>
    <inputs_and_outputs lci:reference="true">
      <identification_number>1</identification_number>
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
          <explanation xml:lang="en">Weighed after cooling</explanation>
          <explanation xml:lang="fr">Pesé après ressuage</explanation>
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
      <identification_number>2</identification_number>
      <direction>Inputs</direction>
      <group>Raw material</group>
      <receiving_environment>Technosphere</receiving_environment>
      <receiving_environment_specification>Technosphere</receiving_environment_specification>
      <related_external_system>
        <origin_or_destination>Example Mill, 40 km</origin_or_destination>
        <transport_type xml:lang="en">Lorry</transport_type>
        <transport_type xml:lang="fr">Camion</transport_type>
        <information_reference>https://example.org/mill/deliveries</information_reference>
      </related_external_system>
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
      <identification_number>3</identification_number>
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
    <inputs_and_outputs>
      <identification_number>4</identification_number>
      <direction>Inputs</direction>
      <group>Energy</group>
      <receiving_environment>Technosphere</receiving_environment>
      <receiving_environment_specification>Technosphere</receiving_environment_specification>
      <internal_location xml:lang="en">The burners of the oven</internal_location>
      <internal_location xml:lang="fr">Les brûleurs du four</internal_location>
      <name>
        <name_text xml:lang="en">Natural gas</name_text>
        <name_text xml:lang="fr">Gaz naturel</name_text>
      </name>
      <property>
        <name xml:lang="en">Net calorific value of 1 kg</name>
        <name xml:lang="fr">Pouvoir calorifique inférieur de 1 kg</name>
        <unit>MJ</unit>
        <amount>47</amount>
      </property>
      <amount>
        <name>Range</name>
        <unit>
          <symbol_or_name>kg</symbol_or_name>
        </unit>
        <parameter>
          <name>Mean</name>
          <value>0.06</value>
        </parameter>
        <parameter>
          <name>Minimum value</name>
          <value>0.055</value>
        </parameter>
        <parameter>
          <name>Maximum value</name>
          <value>0.065</value>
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
      <identification_number>5</identification_number>
      <direction>Outputs</direction>
      <group>Emission</group>
      <receiving_environment>Air</receiving_environment>
      <receiving_environment_specification>Urban air</receiving_environment_specification>
      <environment_condition xml:lang="en">A chimney 12 m high, between houses.</environment_condition>
      <environment_condition xml:lang="fr">Une cheminée de 12 m, entre des immeubles.</environment_condition>
      <geographical_location>Lyon</geographical_location>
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
      <mathematical_relations>
        <formulae>amount = gas * emission_factor</formulae>
        <name_of_variable>gas</name_of_variable>
        <value_of_variable>0.06</value_of_variable>
        <name_of_variable>emission_factor</name_of_variable>
        <value_of_variable>2.7</value_of_variable>
      </mathematical_relations>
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
    <intended_application xml:lang="en">To show every field of the format.</intended_application>
    <intended_application xml:lang="fr">Montrer chaque champ du format.</intended_application>
    <information_sources>Production survey 2024</information_sources>
    <modelling_principles>
      <data_selection_principle xml:lang="en">Meter readings and invoices come before estimates.</data_selection_principle>
      <data_selection_principle xml:lang="fr">Les relevés et les factures priment sur les estimations.</data_selection_principle>
      <adaptation_principles xml:lang="en">The third bakery is taken to be like the other two.</adaptation_principles>
      <adaptation_principles xml:lang="fr">La troisième boulangerie est supposée semblable aux deux autres.</adaptation_principles>
      <modelling_constants>
        <name>Process efficiency</name>
        <value>0.6</value>
      </modelling_constants>
    </modelling_principles>
    <modelling_choices>
      <criteria_for_excluding_elementary_flows xml:lang="en">Water vapour and the gases of fermentation are left out.</criteria_for_excluding_elementary_flows>
      <criteria_for_excluding_elementary_flows xml:lang="fr">La vapeur d'eau et les gaz de fermentation sont exclus.</criteria_for_excluding_elementary_flows>
      <criteria_for_excluding_intermediate_product_flows xml:lang="en">Salt and electricity are left out to keep the example short.</criteria_for_excluding_intermediate_product_flows>
      <criteria_for_excluding_intermediate_product_flows xml:lang="fr">Le sel et l'électricité sont exclus pour abréger l'exemple.</criteria_for_excluding_intermediate_product_flows>
      <criteria_for_externalizing_processes xml:lang="en">The shop is a process of its own.</criteria_for_externalizing_processes>
      <criteria_for_externalizing_processes xml:lang="fr">Le magasin est un processus à part.</criteria_for_externalizing_processes>
      <allocations_performed>
        <allocated_co_products xml:lang="en">Rolls from the same oven</allocated_co_products>
        <allocated_co_products xml:lang="fr">Petits pains du même four</allocated_co_products>
        <allocation_explanation xml:lang="en">The gas is shared by mass.</allocation_explanation>
        <allocation_explanation xml:lang="fr">Le gaz est réparti selon la masse.</allocation_explanation>
      </allocations_performed>
      <process_expansion>
        <process_included_in_expansion xml:lang="en">Heating of tap water</process_included_in_expansion>
        <process_included_in_expansion xml:lang="fr">Chauffage de l'eau sanitaire</process_included_in_expansion>
        <process_expansion_explanation xml:lang="en">Heat from the flue replaces a boiler, whose gas is deducted.</process_expansion_explanation>
        <process_expansion_explanation xml:lang="fr">La chaleur des fumées remplace une chaudière, dont le gaz est déduit.</process_expansion_explanation>
      </process_expansion>
    </modelling_choices>
    <data_quality_statement xml:lang="en">Gas is metered; water is known only from the recipe.</data_quality_statement>
    <data_quality_statement xml:lang="fr">Le gaz est mesuré ; l'eau n'est connue que par la recette.</data_quality_statement>
    <validation>
      <method>Mass balance</method>
      <procedure xml:lang="en">Flour and water were compared with the bread.</procedure>
      <procedure xml:lang="fr">La farine et l'eau ont été comparées au pain.</procedure>
      <result xml:lang="en">They agree, once the baking loss is counted.</result>
      <result xml:lang="fr">Ils concordent, compte tenu de la perte à la cuisson.</result>
      <validator>Example Review Office</validator>
    </validation>
    <other_information xml:lang="en">Invented figures of a realistic size. Do not use them in a study.</other_information>
    <other_information xml:lang="fr">Chiffres inventés, mais vraisemblables. Ne pas les utiliser dans une étude.</other_information>
  </modelling_and_validation>
  <administrative_information>
    <identification_number>SD-1</identification_number>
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
