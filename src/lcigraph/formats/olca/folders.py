"""Name the folder of an openLCA zip that holds each type of data set, by its JSON `@type`."""

FOLDERS = {
    "Actor": "actors",
    "Category": "categories",
    "Currency": "currencies",
    "Epd": "epds",
    "DQSystem": "dq_systems",
    "Flow": "flows",
    "FlowMap": "flow_mappings",
    "NwSet": "nw_sets",
    "FlowProperty": "flow_properties",
    "ImpactCategory": "lcia_categories",
    # No @type of openLCA's, but lcigraph's name for the files that describe the zip itself, such as
    # openlca.json. They lie at the top, in no folder.
    "package": "",
    "ImpactMethod": "lcia_methods",
    "Location": "locations",
    "Parameter": "parameters",
    "Process": "processes",
    "ProductSystem": "product_systems",
    "Project": "projects",
    "Result": "results",
    "SocialIndicator": "social_indicators",
    "Source": "sources",
    "UnitGroup": "unit_groups",
}
