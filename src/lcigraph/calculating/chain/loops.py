"""Solve a system, and find the loops that need more than they make and so have no solution.

`needs[i, j]` is how much of function i one unit of function j needs. A loop is a strongly connected
component of that matrix. It is possible if its gain, the spectral radius, is below 1. Credits, the
negative entries, are left out of that test.

A *function* is a product of a process, and has one row and one column. A *link* joins an input to
its supplier, and goes by its number here. It is *guessed* if the data names no supplier.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
import scipy  # it loads its parts on first use, so a worker that never calculates starts sooner
from numpy.typing import NDArray

Numbers: TypeAlias = NDArray[np.float64]
Indexes: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Matrix: TypeAlias = "scipy.sparse.csc_array[np.float64]"

_ROUND_OFF = 1e-9  # a loop that needs just what it makes may come out a hair below 1
_HALVINGS = 20  # steps of the bisection for a spectral radius
_MOST_CUTS = 25  # the most links that are cut one by one from a loop


class Needs(NamedTuple):
    """The entries of the matrix of needs, each with the link that it comes from."""

    size: int  # the number of rows, and of columns
    suppliers: Indexes  # each entry's row
    consumers: Indexes  # each entry's column
    amounts: Numbers
    links: Indexes

    def matrix(self) -> Matrix:
        places = self.suppliers, self.consumers
        return scipy.sparse.csc_array((self.amounts, places), shape=(self.size, self.size))

    def only(self, kept: Mask) -> "Needs":
        """Return the entries that a mask keeps."""
        ends = self.suppliers[kept], self.consumers[kept]
        return Needs(self.size, *ends, self.amounts[kept], self.links[kept])

    def within(self, loop: Indexes) -> "Needs":
        """Return the entries among some columns, which are numbered anew from 0."""
        place = np.full(self.size, -1)
        place[loop] = np.arange(len(loop))
        inner = self.only((place[self.suppliers] >= 0) & (place[self.consumers] >= 0))
        return Needs(len(loop), place[inner.suppliers], place[inner.consumers], *inner[3:])


class ImpossibleLoop(NamedTuple):
    """A loop of columns whose equations have no meaningful solution."""

    columns: Indexes
    gain: float  # what it needs over what it makes: 1 or more
    suspect: int  # the link that is most likely to be wrong


class Solver:
    """Solves a system by the LU factors of `diagonal * I - needs`.

    Raises RuntimeError if that is singular. Pivots stay on the diagonal, so that round-off passes
    only from suppliers to their consumers.
    """

    def __init__(self, needs: Matrix, diagonal: float = 1) -> None:
        from scipy.sparse.linalg import splu

        matrix = scipy.sparse.csc_array(diagonal * scipy.sparse.eye_array(needs.shape[0]) - needs)
        options = {"SymmetricMode": True}
        self.factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options)

    def supply(self, demand: Numbers) -> Numbers:
        """Return how many units of each function a demand needs."""
        return np.asarray(self.factors.solve(demand), np.float64)

    def totals(self, direct: Numbers) -> Numbers:
        """Return, for one unit of each function, the sum of the direct scores over its chain."""
        return np.asarray(self.factors.solve(direct, "T"))  # type: ignore[call-overload]


def impossible_loops(needs: Needs) -> Iterator[ImpossibleLoop]:
    """Yield the loops that need at least what they make, each with its most suspect link."""
    for loop in _overdrawn(needs):
        inner = needs.within(loop)
        gain, ranked = _gain_and_ranking(inner)
        yield ImpossibleLoop(loop, gain, int(inner.links[ranked[0]]))


def singular_loops(needs: Needs) -> Iterator[ImpossibleLoop]:
    """Yield the loops whose credits make them singular. `needs` must have no impossible loop."""
    for loop in _loops(needs.matrix()) if (needs.amounts < 0).any() else ():
        inner = needs.within(loop)
        if (inner.amounts < 0).any() and _is_singular(inner.matrix()):
            yield ImpossibleLoop(loop, 1, int(inner.links[np.argmax(abs(inner.amounts))]))


def links_to_cut(needs: Needs, is_guess: Mask) -> dict[int, ImpossibleLoop]:
    """Return guessed links to cut so that every loop is possible, each with the loop it closed.

    The stated links alone must close no impossible loop. If a few cuts do not mend a loop, it is
    wrong throughout, as when an input-output table has the wrong scale, and a minimal cut would
    leave long chains that multiply the error. Then all its guessed links with an amount of 1 or
    more are cut; and if that is not enough, all its guessed links.
    """
    cut: dict[int, ImpossibleLoop] = {}
    for whole in _overdrawn(needs):
        inner = needs.within(whole)
        guessed, nothing = is_guess[inner.links], np.zeros(len(inner.links), np.bool_)
        # Three attempts, each of which starts by cutting more links.
        for at_once in nothing, guessed & (inner.amounts >= 1), guessed:
            links = inner.links[at_once]
            few = _few_cuts(inner.only(~np.isin(inner.links, links)), is_guess)
            if few is not None:
                gain = _gain_and_ranking(inner)[0] if len(links) else 0
                cut |= {link: ImpossibleLoop(whole, gain, link) for link in links.tolist()}
                for link, loop in few.items():
                    cut[link] = loop._replace(columns=whole[loop.columns])
                break
    return cut


def _few_cuts(needs: Needs, is_guess: Mask) -> dict[int, ImpossibleLoop] | None:
    """Return a few guessed links to cut so that every loop is possible. None if that takes more.

    The link that adds most to a loop goes first, and at the end each is put back that can be.
    """
    cut: dict[int, ImpossibleLoop] = {}
    while (loop := next(_overdrawn(kept := _without(needs, cut)), None)) is not None:
        part = kept.within(loop)
        gain, ranked = _gain_and_ranking(part)
        link = next((link for link in part.links[ranked].tolist() if is_guess[link]), None)
        if link is None or len(cut) == _MOST_CUTS:
            return None
        cut[link] = ImpossibleLoop(loop, gain, link)
    for link in list(cut):
        others = {other: loop for other, loop in cut.items() if other != link}
        if next(_overdrawn(_without(needs, others)), None) is None:
            cut = others
    return cut


def is_possible(needs: Matrix) -> bool:
    """Whether every loop needs less than it makes, credits aside."""
    return _gain_is_below(_without_credits(needs), 1 - _ROUND_OFF)


def _without(needs: Needs, links: dict[int, ImpossibleLoop]) -> Needs:
    return needs.only(~np.isin(needs.links, list(links)))


def _without_credits(needs: Matrix) -> Matrix:
    positive = needs.copy()
    positive.data = positive.data.clip(min=0)
    positive.eliminate_zeros()
    return positive


def _loops(needs: Matrix) -> Iterator[Indexes]:
    _, labels = scipy.sparse.csgraph.connected_components(needs, connection="strong")
    sizes = np.bincount(labels)
    for label in np.unique(labels[(sizes[labels] > 1) | (needs.diagonal() != 0)]):
        yield np.flatnonzero(labels == label)


def _overdrawn(needs: Needs) -> Iterator[Indexes]:
    """Yield the columns of each loop that needs at least what it makes."""
    matrix = _without_credits(needs.matrix())
    if needs.size and not is_possible(matrix):
        yield from (loop for loop in _loops(matrix) if not is_possible(matrix[loop][:, loop]))


def _gain_is_below(needs: Matrix, bound: float) -> bool:
    """Whether the spectral radius of a matrix without negative entries is below a bound.

    That is so exactly if `(bound * I - needs) x = 1` has a positive solution.
    """
    try:
        supply = Solver(needs, bound).supply(np.ones(needs.shape[0]))
    except RuntimeError:
        return False
    return bool((supply > 0).all() and np.isfinite(supply).all())


def _is_singular(needs: Matrix) -> bool:
    try:
        return bool(abs(Solver(needs).factors.U.diagonal()).min() < _ROUND_OFF)
    except RuntimeError:
        return True


def _gain_and_ranking(loop: Needs) -> tuple[float, Indexes]:
    """Return a loop's spectral radius, and its entries ranked by how much they add to that.

    In a plain ring all add alike, and then the one that needs most per unit comes first.
    """
    matrix = _without_credits(loop.matrix())
    low, high = 0.5, 2 * float(matrix.sum(axis=0).max())
    for _ in range(_HALVINGS):
        middle = low**0.5 * high**0.5
        low, high = (low, middle) if _gain_is_below(matrix, middle) else (middle, high)
    # Just above the radius, solving turns any positive vector into the leading eigenvector.
    solver, right, left = Solver(matrix, high), np.ones(loop.size), np.ones(loop.size)
    for _ in range(3):
        right, left = solver.supply(right / right.max()), solver.totals(left / left.max())
    weights = left[loop.suppliers] * loop.amounts * right[loop.consumers]
    with np.errstate(divide="ignore", invalid="ignore"):
        # Rounded, so that nearly equal weights tie.
        levels = np.nan_to_num(np.round(np.log(weights / weights.max()), 1), nan=-np.inf)
    return high, np.lexsort((-loop.amounts, -levels))
