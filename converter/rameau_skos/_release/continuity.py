"""Keeps every URI that an earlier release gave to a concept."""

from collections.abc import Iterable
from typing import NamedTuple

from rameau_skos._rdf.terms import DCTERMS, LABEL, OWL, SKOS, TRUE, TYPE, Description, Statement
from rameau_skos._release.changes import successors
from rameau_skos._release.snapshot import Snapshot

_KEPT = (SKOS + "prefLabel", DCTERMS + "identifier", SKOS + "exactMatch")


class Continuity(NamedTuple):
    live_before: int
    lost: int  # live concepts whose record has gone, with no word of a deletion or a merger
    former_concepts: list[str]  # stubs now, to be deprecated once nothing links to them


def carry_over(old: Snapshot, new: Snapshot, scheme: str, former: Iterable[str]) -> Continuity:
    before, after = old.states(), new.states()
    absorbed = successors(old) | successors(new)
    promised = {uri for uri, state in before.items() if state != "stub"} | set(former)
    lost, stubs = 0, []
    for uri in sorted(promised | {uri for uri, state in after.items() if state == "deprecated"}):
        state = after.get(uri)
        if state == "live":
            continue
        # A concept that has become a general reference keeps its URI as that.
        is_reference = not state and DCTERMS + "identifier" in new.about(uri)
        is_explained = state == "deprecated" or uri in absorbed or is_reference
        lost += before.get(uri) == "live" and not is_explained
        replaced: list[Statement] = [
            (DCTERMS + "isReplacedBy", iri) for iri in absorbed.get(uri, [])
        ]
        if state == "stub" or is_reference:
            stubs.append(uri)
            new.add(Description(uri, replaced))
        else:
            new.add(Description(uri, ([] if state else _remains(old, uri, scheme)) + replaced))
    return Continuity(sum(state == "live" for state in before.values()), lost, stubs)


def _remains(old: Snapshot, uri: str, scheme: str) -> list[Statement]:
    about = old.about(uri)
    # What was a general reference has a plain label.
    about.setdefault(SKOS + "prefLabel", about.get(LABEL, []))
    kept = [(predicate, value) for predicate in _KEPT for value in about.get(predicate, [])]
    return [
        (TYPE, SKOS + "Concept"),
        *kept,
        (SKOS + "inScheme", scheme),
        (OWL + "deprecated", TRUE),
    ]
