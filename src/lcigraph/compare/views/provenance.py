"""Write a comparison as PROV-O: one activity, and which record is a revision of which."""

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
_UNLIMITED_LENGTH = 10**9


def provenance(findings: Findings) -> str:
    """Return the comparison as Turtle. Records have the IRIs that `convert` gives them."""
    return turtle.header() + turtle.turtle("".join(_statements(findings)))


def _triple(subject: str, predicate: str, term: str) -> str:
    return f"{subject} <{expand(predicate)}> {term} .\n"


def _statements(findings: Findings) -> Iterator[str]:
    old, new = findings.comparison.old, findings.comparison.new
    yield _triple(_RELEASE, "rdf:type", f"<{expand('prov:Activity')}>")
    yield _triple(_RELEASE, "rdfs:label", literal(f"Changes from {old.name} to {new.name}"))
    for note in findings.headline, *findings.notes:
        yield _triple(_RELEASE, "rdfs:comment", literal(note))
    # An edit that kept its version has one IRI in both releases, so the old gets a blank node.
    taken = {entry.iri for entry in new.entries} | {""}
    for number, change in enumerate(findings.changes, 1):
        before, after = f"_:old{number}", f"_:new{number}"
        if change.old and change.old.iri not in taken:
            before = f"<{change.old.iri}>"
        if change.new and change.new.iri:
            after = f"<{change.new.iri}>"
        yield from _change_statements(change, before, after, f"_:revision{number}")
        yield from _result_statements(findings, change, after)


def _change_statements(change: Change, before: str, after: str, revision: str) -> Iterator[str]:
    if change.new:
        yield from _entry_statements(after, change.new)
    if change.change == MOVED:
        return
    if change.new:
        yield _triple(after, "prov:wasGeneratedBy", _RELEASE)
    if change.change == CHANGED:
        yield _triple(after, "prov:wasRevisionOf", before)
        yield _triple(after, "prov:qualifiedRevision", revision)
        yield _triple(revision, "rdf:type", f"<{expand('prov:Revision')}>")
        yield _triple(revision, "prov:entity", before)
        yield _triple(revision, "prov:hadActivity", _RELEASE)
        yield _triple(revision, "rdfs:label", literal(phrases.tally(change)))
        for edit in phrases.edits_of(change):
            yield _triple(
                revision, "rdfs:comment", literal(phrases.edit_text(edit, _UNLIMITED_LENGTH))
            )
    if change.old:
        yield from _entry_statements(before, change.old)
        if not change.new:
            yield _triple(before, "prov:wasInvalidatedBy", _RELEASE)


def _entry_statements(subject: str, entry: DataSetSummary) -> Iterator[str]:
    yield _triple(subject, "rdf:type", f"<{expand('prov:Entity')}>")
    yield _triple(subject, "rdf:type", f"<{KINDS[entry.kind]}>")
    stated = {
        "lci:name": entry.name,
        "dcterms:identifier": entry.identifier,
        "lci:version": entry.version,
        "lci:restriction": "restricted, as its data set says" if entry.is_restricted else "",
    }
    yield from (_triple(subject, name, literal(text)) for name, text in stated.items() if text)


def _result_statements(findings: Findings, change: Change, subject: str) -> Iterator[str]:
    for outcome in (outcome for outcome in findings.outcomes(change) if outcome.has_moved):
        results = f"{' → '.join(phrases.result_texts(outcome))} {outcome.unit}".strip()
        parts = results, phrases.causes_text(change, outcome), outcome.remark
        text = f"{outcome.method}: {'; '.join(filter(None, parts))}"
        yield _triple(subject, "rdfs:comment", literal(text))
        for process in dict.fromkeys(cause.process for cause, _ in outcome.causes):
            if process and process != change.new:
                yield _triple(subject, "prov:wasInfluencedBy", f"<{process.iri}>")
