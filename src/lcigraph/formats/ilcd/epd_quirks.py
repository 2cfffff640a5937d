"""How publishers of declarations depart from ILCD+EPD, or fill in what it leaves open."""

import re

# The format leaves an undeclared result empty. Publishers also copy the marks of EN 15804 from the
# printed table: not declared, not relevant, not assessed, and the same for a module or indicator.
_NOT_DECLARED = re.compile(r"[mi]?n[dra]|nan|null|none|(module)?not(declared|relevant|assessed)|x?")
_PUNCTUATION = re.compile(r"[\s./*()_\u2010-\u2015-]")


def is_not_declared(text: str) -> bool:
    return bool(_NOT_DECLARED.fullmatch(_PUNCTUATION.sub("", text.lower())))


def is_epd_type(type_of_data_set: str) -> bool:
    """Declarations have this type of data set, although ILCD's schema lacks it."""
    return type_of_data_set.upper() == "EPD"


def flow_scale(reference_property: float | None) -> float:
    """ÖKOBAUDAT and tools made for it write "1000 kg" as 1 of a flow whose mass is 1000.

    Templates leave the flow's amount at 0, which says nothing.
    """
    return reference_property or 1
