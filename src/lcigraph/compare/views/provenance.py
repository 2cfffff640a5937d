"""A comparison as PROV-O: which record is a revision of which, in one activity."""

from collections.abc import Iterator

from lcigraph.compare.changes import CHANGED, MOVED, Change
from lcigraph.compare.contents import DataSetSummary
from lcigraph.compare.views import phrases
from lcigraph.compare.views.findings import Findings
from lcigraph.export import turtle
from lcigraph.model.iris import KINDS
from lcigraph.model.namespaces import expand
from lcigraph.model.ntriples import literal

_RELEASE = "_:release"
_WHOLE = 10**9


def provenance(findings: Findings) -> str:
    """Turtle. Records have the IRIs that `convert` gives them."""
    return turtle.header() + turtle.turtle("".join(_statements(findings)))


def _said(subject: str, predicate: str, term: str) -> str:
    return f"{subject} <{expand(predicate)}> {term} .\n"


def _statements(findings: Findings) -> Iterator[str]:
    old, new = findings.comparison.old, findings.comparison.new
    yield _said(_RELEASE, "rdf:type", f"<{expand('prov:Activity')}>")
    yield _said(_RELEASE, "rdfs:label", literal(f"Changes from {old.name} to {new.name}"))
    for note in findings.headline, *findings.notes:
        yield _said(_RELEASE, "rdfs:comment", literal(note))
    # An edit that kept its version has one IRI in both releases, which then means the new state.
    taken = {entry.iri for entry in new.entries} | {""}
    for number, change in enumerate(findings.changes, 1):
        before, after = f"_:old{number}", f"_:new{number}"
        if change.old and change.old.iri not in taken:
            before = f"<{change.old.iri}>"
        if change.new and change.new.iri:
            after = f"<{change.new.iri}>"
        yield from _of_change(change, before, after, f"_:revision{number}")
        yield from _of_results(findings, change, after)


def _of_change(change: Change, before: str, after: str, revision: str) -> Iterator[str]:
    if change.new:
        yield from _of_entry(after, change.new)
    if change.change == MOVED:
        return
    if change.new:
        yield _said(after, "prov:wasGeneratedBy", _RELEASE)
    if change.change == CHANGED:
        yield _said(after, "prov:wasRevisionOf", before)
        yield _said(after, "prov:qualifiedRevision", revision)
        yield _said(revision, "rdf:type", f"<{expand('prov:Revision')}>")
        yield _said(revision, "prov:entity", before)
        yield _said(revision, "prov:hadActivity", _RELEASE)
        yield _said(revision, "rdfs:label", literal(phrases.tally(change)))
        for edit in phrases.edits_of(change):
            yield _said(revision, "rdfs:comment", literal(phrases.edit_text(edit, _WHOLE)))
    if change.old:
        yield from _of_entry(before, change.old)
        if not change.new:
            yield _said(before, "prov:wasInvalidatedBy", _RELEASE)


def _of_entry(subject: str, entry: DataSetSummary) -> Iterator[str]:
    yield _said(subject, "rdf:type", f"<{expand('prov:Entity')}>")
    yield _said(subject, "rdf:type", f"<{KINDS[entry.kind]}>")
    stated = {
        "lci:name": entry.name,
        "dcterms:identifier": entry.identifier,
        "lci:version": entry.version,
        "lci:restriction": "restricted, as its data set says" if entry.is_restricted else "",
    }
    yield from (_said(subject, name, literal(text)) for name, text in stated.items() if text)


def _of_results(findings: Findings, change: Change, subject: str) -> Iterator[str]:
    for outcome in (outcome for outcome in findings.outcomes(change) if outcome.has_moved):
        results = f"{' → '.join(phrases.result_texts(outcome))} {outcome.unit}".strip()
        said = results, phrases.causes_text(change, outcome), outcome.remark
        text = f"{outcome.method}: {'; '.join(filter(None, said))}"
        yield _said(subject, "rdfs:comment", literal(text))
        for process in dict.fromkeys(cause.process for cause, _ in outcome.causes):
            if process and process != change.new:
                yield _said(subject, "prov:wasInfluencedBy", f"<{process.iri}>")
