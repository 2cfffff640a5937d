"""An invented database with names as real ones have them, and what searches find first in it."""

from small_systems import INPUT, Line, Process, making, olca, warming

ROLLING = "Steel rolling; crude steel; hot rolling"
GRID, COAL = "Electricity; grid mix", "Electricity, hard coal, at power plant"
BOILER, FOIL = "Steam; coal-fired boiler", "Aluminum foil; colored"
CEMENT, ACID = "水泥生产;新型干法", "Sulphuric acid; contact process"
EMPTY, TRUCK = "Glass melting", "Transport, truck, diesel"
BOTTLES = "Bottles; container glass; melting and forming in a large furnace"


def _in_year(year):
    return {"processDocumentation": {"validFrom": f"{year}-01-01"}}


PROCESSES = (
    making(ROLLING, "Plate", 2, Line(INPUT, "Power from the grid", 1), location="CN-SD"),
    making("Steel", "Slab", 3, location="DE", **_in_year(2010)),
    making("Steel scrap; sorting", "Scrap", 1, location="US-TX", **_in_year(2020)),
    making(GRID, "Current", 1, location="CN", **_in_year(2019)),
    making(COAL, "Coal current", 5, location="RNA"),
    making("Power for a coal mine", "Mine current", 1, Line(INPUT, "Slab", 2), location="PL"),
    *(making(name, f"Good {n}", 1) for n, name in enumerate((BOILER, FOIL, CEMENT, ACID, TRUCK))),
    making("Carbon dioxide; liquefaction", "Liquid", 1),
    making("Battery assembly", "Cell", 1),
    making(BOTTLES, "Bottle", 1),
    Process("Glass melting; old", []),
    Process(EMPTY, []),
)
FIRST = {
    "hot rolled steel": ROLLING,
    "rolled HOT stéel": ROLLING,
    "steel": "Steel",
    "steel scraps": "Steel scrap; sorting",
    "batteries": "Battery assembly",
    "China electricity": GRID,
    "中国 electricity": GRID,
    "electricity USA": COAL,
    "steel Shandong": ROLLING,
    "steel Texas": "Steel scrap; sorting",
    "german steel production": "Steel",
    "steel 2020": "Steel scrap; sorting",
    "power plants": COAL,
    "power station": COAL,
    "coal-fired": BOILER,
    '"coal power"': COAL,
    "“coal power": COAL,
    '"boiler steam"': BOILER,
    "electricty grid": GRID,
    "setel scrap": "Steel scrap; sorting",
    "alumnium": FOIL,
    "coloured aluminium": FOIL,
    "sulfuric acid": ACID,
    "H2SO4": ACID,
    "CO2 liquefaction": "Carbon dioxide; liquefaction",
    "lorry": TRUCK,
    "水泥": CEMENT,
    "干法 水泥": CEMENT,
    "liquefa": "Carbon dioxide; liquefaction",
    "melting glass": BOTTLES,
    EMPTY: EMPTY,
    "diesel truck unicorn": TRUCK,
}


def catalogue(folder):
    return warming(olca(folder, *PROCESSES))
