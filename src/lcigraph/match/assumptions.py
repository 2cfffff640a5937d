"""The assumptions that may be made in finding the characterisation factor for a flow.

Each has a short name, which the data holds, and a sentence that explains it to the user.
"""

AS_BIOGENIC = "taken as biogenic"
AS_RESOURCE = "taken as a resource"
UPTAKE = "uptake set against emission"
MASS_CONVERTED = "mass converted"
USUAL_ION = "usual ion"
HEATING_VALUE = "heating value in a name"
PART_OF_NAME = "part of a name ignored"
NAME_OR_NUMBER = "name and CAS number disagree"
NAMED_PLACE = "place from the name"
WIDER_PLACE = "factor for a wider place not used"
PROCESS_PLACE = "factor for the process's place not used"

SENTENCES = {
    AS_BIOGENIC: 'carbon dioxide "in air" was taken as biogenic',
    AS_RESOURCE: "an input of no compartment was taken as a resource, and so not subtracted",
    UPTAKE: "carbon dioxide from the air got the negated factor of its emission, so the two cancel",
    MASS_CONVERTED: 'a mass that a name states "as N" or the like was converted by molar mass',
    USUAL_ION: "an ion of no stated charge was taken to have its usual one",
    HEATING_VALUE: "a fuel was matched whatever heating value its name states, gross or net",
    PART_OF_NAME: "a flow was matched by its CAS number, though its name says more",
    NAME_OR_NUMBER: "a flow's name and its CAS number mean different substances",
    NAMED_PLACE: "the end of the flow's name was taken as its place",
    WIDER_PLACE: "the general factor was used, though the method has one for a wider place",
    PROCESS_PLACE: "the method has a regional factor for the process's place, which was not used",
}
