"""Pair the parallel lists of variable names and values (1.1.6.6, 1.2.13)."""

from itertools import groupby

from lcigraph.read.xml import Element


def pair_variables(elements: list[Element], name_tag: str) -> list[list[Element]] | None:
    """Return the elements of each variable, or None if nothing tells which value has which name."""
    names = [element for element in elements if element.tag == name_tag]
    values = [element for element in elements if element.tag != name_tag]
    if not (names and values):
        return [[element] for element in elements]
    runs = len(list(groupby(elements, lambda element: element.tag)))
    if len(names) == len(values):
        return [list(pair) for pair in zip(names, values, strict=True)]
    if runs == 2 or elements[0].tag != name_tag:
        return None
    # The lists take turns, so a value belongs to the name just before it.
    variables: list[list[Element]] = []
    for element in elements:
        if element.tag == name_tag:
            variables.append([element])
        elif len(variables[-1]) == 1:
            variables[-1].append(element)
        else:
            return None
    return variables
