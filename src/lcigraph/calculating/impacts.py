"""Apply LCIA methods to a supply chain: choose the methods, find their factors, sum the scores.

A *method* is one impact category, and a *method set* a group of them. A *function* is a product of
a process, and a column of the matrix. Exchanges of one *kind* get the same factors, and a *verdict*
says which factor of a method applies to a kind, or why none does (see `factors.py`).
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from lcigraph.calculating.caveats import Caveat
from lcigraph.calculating.chain.activities import Activity
from lcigraph.calculating.chain.loops import Numbers
from lcigraph.calculating.chain.offers import folded
from lcigraph.calculating.chain.system import KindKey, kind_key
from lcigraph.calculating.demand import listed
from lcigraph.calculating.factors import FactorTable
from lcigraph.calculating.formulas import FormulaError
from lcigraph.calculating.supply_chain import SupplyChain
from lcigraph.calculating.verdicts import collections_by_flow
from lcigraph.errors import LcigraphError
from lcigraph.model.descriptions import Notation
from lcigraph.rows.database import Rows
from lcigraph.rows.tables import (
    Exchange,
    ExchangeKind,
    Factor,
    Method,
    MethodSet,
    Parameter,
    Role,
    Verdict,
)
from lcigraph.search.nearest import did_you_mean
from lcigraph.wording import counted


class Impacts:
    """The impact scores of a supply chain under the methods that its request names.

    `direct` and `totals` have a row for each function of the system, and a column for each method.
    A method is addressed by its index in `methods`.
    """

    def __init__(self, chain: SupplyChain, rows: Rows) -> None:
        self._chain, self._rows = chain, rows
        self.notes: list[Caveat] = []
        self.methods = list(dict.fromkeys(self._chosen_methods(chain.request.methods)))
        self.kinds = {kind.id: kind for kind in rows.select(ExchangeKind)}
        kinds = [
            self.kinds[key.id]._replace(has_amount=key.has_amount, is_zero=key.is_zero)
            for key in chain.system.kinds
        ]
        holders, regional = collections_by_flow(rows), chain.request.regional
        self.verdicts: list[list[Verdict | None]] = []
        self.is_empty: list[bool] = []  # for each method, whether it has no factors
        self._passed_over: set[KindKey] = set()
        for method in self.methods:
            table = FactorTable(method, self._factors(method), holders)
            self.verdicts.append([table.verdict(kind, regional) for kind in kinds])
            self.is_empty.append(table.is_empty)
            self._passed_over.update(compress(chain.system.kinds, map(table.is_passed_over, kinds)))
        applied = [[(v and v.applied) or 0 for v in verdicts] for verdicts in self.verdicts]
        # A row for each kind of exchange, and a column for each method.
        self.factors: Numbers = (
            np.array(applied, np.float64).reshape(len(self.methods), len(kinds)).T
        )

    @cached_property
    def direct(self) -> Numbers:
        """The score of each function's own exchanges, per unit of it."""
        return self.direct_with(self._chain.system.amounts)

    def direct_with(self, amounts: Numbers) -> Numbers:
        """Return the direct scores for other amounts of the exchanges, as in Monte Carlo."""
        return np.asarray(self._chain.system.flows(amounts).T @ self.factors)

    @cached_property
    def totals(self) -> Numbers:
        """The score of each function's whole supply chain, per unit of it."""
        return self._chain.solver.totals(self.direct)

    def verdict(self, exchange: Exchange, method: int) -> Verdict | None:
        """Return a method's verdict on an exchange of the chain that has no supplier."""
        place = self._chain.system.kinds.get(kind_key(exchange))
        return None if place is None else self.verdicts[method][place]

    @cached_property
    def left_out(self) -> list[list[tuple[Activity, Exchange]]]:
        """For each method, the exchanges that may have an impact but get no usable factor.

        Inputs that are cut off are not listed, since they are reported as such.
        """
        system, by_method = self._chain.system, [list[Any]() for _ in self.methods]
        leaving_out = defaultdict(list)  # by kind, the lists in `by_method` that get it
        for exchanges, verdicts in zip(by_method, self.verdicts, strict=True):
            for kind, verdict in zip(system.kinds, verdicts, strict=False):
                if verdict and verdict.is_left_out:
                    leaving_out[kind].append(exchanges)
        for activity in system.activities if leaving_out else ():
            for exchange in activity.exchanges:
                if exchange.role in (Role.ELEMENTARY, Role.UNKNOWN):
                    for exchanges in leaving_out.get(kind_key(exchange), ()):
                        exchanges.append((activity, exchange))
        return by_method

    def passed_over(self, activity: Activity) -> list[Exchange]:
        """Return the exchanges that lack a factor only because their flows must match by id.

        A flow from a method's own database is never matched by substance.
        """
        exchanges = activity.exchanges if self._passed_over else ()
        return [exchange for exchange in exchanges if kind_key(exchange) in self._passed_over]

    def _chosen_methods(self, texts: Sequence[str]) -> Iterator[Method]:
        """Yield the methods that the texts name, or without any the newest version of each."""
        # Prefer a copy that has factors: exported results come with copies that have none.
        order = "name, version_key DESC, record NOT IN (SELECT record FROM Factor), record"
        all_versions = list(self._rows.select(Method, f"1 ORDER BY {order}"))
        newest: dict[str, Method] = {}
        for method in sorted(all_versions, key=lambda method: method.version_key, reverse=True):
            first = newest.setdefault(method.data_set, method)
            if first is not method and first.version_key == method.version_key:
                twice = f"{first.name} is in the data twice"
                self.notes.append(
                    Caveat("note", f"{twice}, and that of {first.collection} is used.")
                )
        methods = [method for method in all_versions if newest[method.data_set] is method]
        if not texts:
            yield from methods
        for text in texts:
            by_iri = [method for method in all_versions if method.record == text]
            yield from by_iri or self._methods_named(text, methods)

    def _methods_named(self, text: str, methods: list[Method]) -> list[Method]:
        """Return the impact category of that name or id, or all those of such a method set."""
        sets = _method_sets(self._rows)
        called = [method for method in methods if _has_name(method, text)]
        holding = [] if called else [group for group in sets if _has_name(group, text)]
        if len(rivals := called or holding) > 1:
            ids = [f"{rival.identifier}  {rival.name}" for rival in rivals]
            raise LcigraphError(f'"{text}" may mean {len(ids)} methods. Give an id:{listed(ids)}')
        for method_set in holding:
            called = [method for method in methods if method.data_set in method_set.members]
            if missing := len(set(method_set.members)) - len(called):
                lacking = counted(missing, "category", "categories")
                self.notes.append(
                    Caveat("warning", f"the data lacks {lacking} of {method_set.name}.")
                )
        if not called:
            names = sorted({*(m.name for m in methods), *(group.name for group in sets)})
            hint = did_you_mean(text, names) or f" There are:{listed(names)}"
            hint = hint if names else " Give its file as an INPUT too."
            raise LcigraphError(f'there is no method "{text}" in the data.{hint}')
        return called

    def _factors(self, method: Method) -> Iterator[Factor]:
        """Yield a method's factors with their formulas evaluated. Only openLCA has those."""
        own = self._rows.select(Parameter, "record = ?", method.record)
        settings = self._chain.model.settings_of(method.identifier) if self._chain.model else {}
        scope = self._chain.parameters.scope(method.collection, Notation.OPENLCA, own, settings)
        failed = 0
        for factor in self._rows.select(Factor, "record = ?", method.record):
            try:
                yield (
                    factor._replace(value=scope.evaluate(factor.formula))
                    if factor.formula
                    else factor
                )
            except FormulaError:
                failed += 1
                yield factor
        if failed:
            which = f"{counted(failed, 'factor')} of {method.name} whose formula has no value"
            self.notes.append(Caveat("note", f"used the stored number for {which}."))


def _method_sets(rows: Rows) -> list[MethodSet]:
    """Return each method set once. In ILCD each category gives its set a row: these are joined."""
    sets: dict[str, MethodSet] = {}
    for row in rows.select(MethodSet):
        earlier = () if row.identifier else sets.get(row.data_set, row).members
        sets[row.data_set] = row._replace(members=(*earlier, *row.members))
    return list(sets.values())


def _has_name(method: Method | MethodSet, text: str) -> bool:
    names = method.record, method.data_set, method.identifier, method.name, *method.labels
    return folded(text) in map(folded, names)
