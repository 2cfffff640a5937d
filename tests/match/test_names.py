"""What a flow's name and compartment say beside its substance is obeyed, or named as assumed."""

import pytest

from lcigraph.formats.ecospold.compartments import compartment_path
from lcigraph.match import assumptions
from lcigraph.match.flows import elementary
from lcigraph.match.substances import WATER

NITRATE, AMMONIA, CO2, METHANE = "14797-55-8", "7664-41-7", "124-38-9", "74-82-8"


@pytest.mark.parametrize(
    ("name", "cas", "substance", "per_mass"),
    [
        ("Nitrate, as N", NITRATE, NITRATE, 62 / 14),
        ("Nitrate (expressed as nitrogen)", "", NITRATE, 62 / 14),
        ("Nitrate, as N", "7727-37-9", NITRATE, 62 / 14),
        ("NO3-N", "", NITRATE, 62 / 14),
        ("Nitrat-N", NITRATE, NITRATE, 62 / 14),
        ("Ammonia nitrogen", AMMONIA, AMMONIA, 17 / 14),
        ("N-NO3", NITRATE, NITRATE, 62 / 14),
        ("Nitrat-Stickstoff", NITRATE, NITRATE, 62 / 14),
        ("硝酸盐氮", "", NITRATE, 62 / 14),
        ("硝酸盐（以N计）", NITRATE, NITRATE, 62 / 14),
        ("氨氮", AMMONIA, AMMONIA, 17 / 14),
        ("氨氮(以N计)", "", AMMONIA, 17 / 14),
        ("二氧化氮", "10102-44-0", "10102-44-0", 1),
        ("N2O-N", "", "10024-97-2", 44 / 28),
        ("Phosphate as P", "", "14265-44-2", 95 / 31),
        ("Phosphorus, as P2O5", "", "7723-14-0", 62 / 142),
        ("Sulfur dioxide, as sulfate", "", "7446-09-5", 64 / 96),
        ("Carbon dioxide, as C, fossil", CO2, CO2, 44 / 12),
        ("Nitrogen oxides, as N", "", "nox", 46 / 14),
        ("Nitrogen oxides, as NO2", "", "nox", 1),
        ("Lead compounds, as Pb", "7439-92-1", "7439-92-1", 1),
        ("Mecoprop-P", "16484-77-8", "16484-77-8", 1),
        ("Copper sulfate, as Cu", "7758-98-7", None, 1),
        ("Boric acid, as B", "10043-35-3", None, 1),
        ("Boron, as B", "", "7440-42-8", 1),
        ("Methane, as CO2", METHANE, None, 1),
        ("Methane (CO2e)", METHANE, None, 1),
        ("Ammonia, as NO3 eq.", AMMONIA, None, 1),
    ],
)
def test_a_mass_stated_as_something_else(name, cas, substance, per_mass):
    flow = elementary(name, cas, "water")
    assert (flow.substance and flow.substance.key) == substance
    assert flow.per_mass == pytest.approx(per_mass, rel=0.005)


@pytest.mark.parametrize(
    ("name", "place", "same_as"),
    [
        ("Water, river, ES", "ES", "river water"),
        ("Water, well, Spain", "ES", "ground water"),
        ("Ammonia, US-CA", "US-CA", "NH3"),
        ("Nitrogen oxides, NO", "NO", "NOx"),
        ("Water, RoW", "RoW", "Water"),
        ("Carbon monoxide, CO", "", "CO"),
        ("Chromium, VI", "", "Cr(VI)"),
    ],
)
def test_a_place_at_the_end_of_a_name(name, place, same_as):
    flow = elementary(name, "", "air")
    assert (flow.place, flow.notation) == (place, elementary(same_as, "", "air").notation)


@pytest.mark.parametrize(
    ("name", "context"),
    [
        ("Water", "resource/water/subterranean/saline water body"),
        ("Water", "resource/water/brackish water body/lake"),
        ("Water", "resource/ground/subterranean/saline water body"),
        ("Water", "emission/water/subterranean/brackish water body"),
        ("Water, cooling, brackish", "resource/in water"),
    ],
)
def test_salt_water_is_not_fresh(name, context):
    path = compartment_path(context, "", is_input=False)
    assert elementary(name, WATER, *path).substance == (WATER, "salt")


@pytest.mark.parametrize(
    ("context", "compartment"),
    [
        ("emission/water/subterranean/saline water body", "water"),
        ("emission/water/saline water body/ocean", "water/sea"),
        ("emission/water/subterranean/long-term", "long-term water/ground"),
    ],
)
def test_no_step_of_a_context_that_matters_is_dropped(context, compartment):
    assert elementary("Zinc", "", *compartment_path(context, "", False)).compartment == compartment


@pytest.mark.parametrize(
    ("name", "cas", "assumed"),
    [
        ("Water, recycled", WATER, [assumptions.PART_OF_NAME]),
        ("Ammonia", NITRATE, [assumptions.NAME_OR_NUMBER]),
        ("Chromium, ion", "", [assumptions.USUAL_ION]),
        ("Carbon dioxide, in air", "", [assumptions.AS_BIOGENIC]),
        ("Oil, crude, 42 MJ per kg", "", [assumptions.HEATING_VALUE]),
        ("Carbon dioxide, non-fossil, resource correction", CO2, []),
        ("Methane, dichloro-, HCC-30", "75-09-2", []),
    ],
)
def test_what_is_assumed_has_a_name(name, cas, assumed):
    assert list(elementary(name, cas, "resource", "in air").assumptions) == assumed


def test_a_formula_is_no_isotope():
    assert elementary("CO2 (stack)", CO2, "air").substance.key == CO2


def test_the_keys_that_stored_graphs_hold():
    flow = elementary("Carbon monoxide, fossil", "", "air", "urban")
    assert [key for key in flow.wanted_keys if "#" not in key] == [
        *("61 630-08-0~fossil air/urban", "62 630-08-0 air/urban"),
        *("71 630-08-0~fossil air", "72 630-08-0 air"),
    ]
    assert flow.near_key == "630-08-0||air"


@pytest.mark.parametrize("name", ["Meerwasser", "Eau de mer", "海水"])
def test_salt_water_in_other_languages(name):
    assert elementary(name, "7732-18-5", "resource", "in water").substance.qualifier == "salt"
