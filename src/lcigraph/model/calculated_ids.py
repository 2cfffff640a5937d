"""The id of a process that `calculate` has made, by summing a supply chain.

It is a UUID of version 8, whose layout is its maker's to choose. Its first group marks the process
as calculated, since the id is all that every format keeps through an export.
"""

import hashlib

_MARK = "ca1c01a7"


def calculated_id(content: str) -> str:
    """Return the UUID of a calculated process. The same content always gets the same id."""
    digits = hashlib.sha256(content.encode()).hexdigest()
    return f"{_MARK}-{digits[:4]}-8{digits[4:7]}-8{digits[7:10]}-{digits[10:22]}"


def is_calculated(identifier: str) -> bool:
    """Whether `calculated_id` has made this id."""
    return identifier.startswith(f"{_MARK}-")


def collection_of(identifier: str) -> str:
    """Return the name of the collection (named graph) for a calculated process.

    Each gets a separate one, since loading a collection into a store replaces all that it held.
    """
    return f"calculated-{identifier[-12:]}"
