"""Find characterisation factors of one method that give one flow different values."""

from collections.abc import Callable, Hashable, Iterator

from lcigraph.model.tree import Node
from lcigraph.model.values import Value
from lcigraph.validate.findings import FullFinding
from lcigraph.validate.places import Places


def conflicting_factors(
    places: Places, factors: list[Node], key: str, subject: Callable[[Node], Hashable]
) -> Iterator[FullFinding]:
    """Report each factor whose value differs from the first one for the same subject.

    `key` is the field with a factor's value. `subject` returns what a factor is for, such as its
    flow and location, or None if it does not say.
    """
    firsts: dict[Hashable, Value] = {}
    for factor in factors:
        for value in factor.get(key)[:1]:
            if value.number is None or (about := subject(factor)) is None:
                continue
            first = firsts.setdefault(about, value)
            if first.number != value.number:
                line = places.record.line(first.origin)
                other = f"the one on line {line}" if line else "another"
                message = (
                    f"This factor is {value.shown}, but {other} is {first.shown}, for the same "
                    "flow, direction and location. Keep one."
                )
                place = places.of_value(factor, value)
                yield place.row("plausibility/conflicting-factors", value.text, message)
