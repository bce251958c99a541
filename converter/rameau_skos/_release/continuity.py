"""Keeps every URI that an earlier release gave to a concept, and every heading."""

from collections.abc import Iterable
from typing import NamedTuple

from rameau_skos._model.redirects import Redirects
from rameau_skos._rdf.terms import (
    DCTERMS,
    LABEL,
    OWL,
    RS,
    SKOS,
    TRUE,
    TYPE,
    Block,
    Description,
    Literal,
    Statement,
    Term,
)
from rameau_skos._vocabulary.blocks import Batch, by_predicate, complete
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.index import Index, successors_of
from rameau_skos._vocabulary.index_rows import concepts_in

_KEPT = (SKOS + "prefLabel", DCTERMS + "identifier", SKOS + "exactMatch")
_FORMER_HEADING = RS + "formerHeading"


class Losses(NamedTuple):
    live_before: int
    lost: int  # live concepts whose record has gone, with no word of a deletion or a merger
    former_concepts: list[str]  # stubs now, to be deprecated once nothing links to them


def is_set_aside(block: Block, concept: StoredConcept | None, promised: frozenset[str]) -> bool:
    """Tell whether a block must wait, since more may be said of it once the graph has been seen."""
    if concept and concept.kind != "Reference" and concept.state != "stub":
        return concept.is_deprecated
    return block[0].subject in promised


def with_former_headings(batch: Batch, old: Index | None, promised: frozenset[str]) -> Batch:
    """Give each concept that has been renamed its earlier headings, so that they still find it."""
    blocks = []
    for block in batch.blocks:
        uri = block[0].subject
        added = old and uri in promised and _former_headings(block, batch, old)
        blocks.append(_with(block, added) if added else block)
    return Batch(blocks, batch.implied)


def _former_headings(block: Block, batch: Batch, old: Index) -> list[Statement]:
    uri = block[0].subject
    before = old.about(uri)
    now = by_predicate(complete(block, batch.implied.get(uri))[0].statements)
    headings = _literals(now.get(SKOS + "prefLabel", []))
    former = _literals(before.get(_FORMER_HEADING, []))
    # A stub's heading is only what a link calls it. One that no other replaces was not renamed.
    if RS + "stub" not in before:
        languages = {heading.language for heading in headings}
        earlier = _literals(before.get(SKOS + "prefLabel", []))
        former += [heading for heading in earlier if heading.language in languages]
    statements: list[Statement] = []
    for heading in former:
        # A stub must remember even the heading that it shows, for when its record comes back.
        if heading not in headings or RS + "stub" in now:
            statements.append((_FORMER_HEADING, heading))
        # SKOS allows a label only one role.
        if heading not in (*headings, *now.get(SKOS + "altLabel", [])):
            statements.append((SKOS + "hiddenLabel", heading))
    return statements


def _literals(terms: list[Term]) -> list[Literal]:
    return [term for term in terms if isinstance(term, Literal)]


class Continuity:
    """Follows the concepts as they are written, to find which `promised` URIs have gone."""

    def __init__(self, old: Index | None, former: Iterable[str], scheme: str) -> None:
        self.old = old
        self._scheme = scheme
        self._before = old.states() if old else {}
        former_concepts = (uri for uri, state in self._before.items() if state != "stub")
        self.promised = frozenset([*former_concepts, *former])
        self._missing = set(self.promised)
        self._aside = Batch([], {})
        self._in_succession: list[StoredConcept] = []
        self._newcomers: dict[str, list[str]] = {}  # by record number

    def note(
        self, written: Iterable[tuple[str, str]], aside: Batch, in_succession: list[StoredConcept]
    ) -> None:
        """Take note of a batch. `written` has the URI and number of each concept not set aside."""
        for uri, number in written if self.promised else ():
            self._missing.discard(uri)
            if number and self._before.get(uri) != "live":
                self._newcomers.setdefault(number, []).append(uri)
        self._aside.blocks.extend(aside.blocks)
        self._aside.implied.update(aside.implied)
        self._in_succession += in_succession

    def rest(self) -> tuple[Batch, Losses]:
        """Return the blocks that were set aside, and a deprecated concept for each missing URI."""
        absorbed, redirects = self._redirects()
        present = {concept.uri: concept for concept, _, _ in concepts_in(self._aside)}
        blocks = {block[0].subject: block for block in self._aside.blocks}
        lost, former = 0, []
        for uri in sorted(self._missing | blocks.keys()):
            concept = present.get(uri)
            # A concept that has become a general reference keeps its URI as that.
            is_reference = bool(concept and concept.kind == "Reference")
            is_explained = is_reference or uri in absorbed or (concept and concept.is_deprecated)
            if self._before.get(uri) == "live" and not is_explained:
                lost += 1
            if is_reference or (concept and concept.is_stub):
                former.append(uri)
            added = [] if concept else self._remains(uri)
            added += [
                (DCTERMS + "isReplacedBy", successor) for successor in redirects.successors(uri)
            ]
            blocks[uri] = _with(blocks.get(uri) or [Description(uri, [])], added)
        live_before = sum(state == "live" for state in self._before.values())
        batch = Batch([blocks[uri] for uri in sorted(blocks)], self._aside.implied)
        return with_former_headings(batch, self.old, self.promised), Losses(
            live_before, lost, former
        )

    def _redirects(self) -> tuple[set[str], Redirects]:
        """Return the concepts that a merger accounts for, and all the redirects."""
        stated = successors_of(self._in_succession)
        earlier = self.old.successors() if self.old else {}
        not_live = self._missing | {block[0].subject for block in self._aside.blocks}
        # A new URI template gives a record another URI. That may be a slip, so it counts as a loss.
        moved = {uri: self._new_uris(uri) for uri in self._missing}
        redirects = Redirects()
        for found in (stated, moved, earlier):
            fresh = [
                uri for uri in sorted(found.keys() & not_live) if not redirects.successors(uri)
            ]
            for uri in fresh:
                for successor in found[uri]:
                    redirects.add(uri, successor)
        return stated.keys() | earlier.keys(), redirects

    def _new_uris(self, uri: str) -> list[str]:
        """Return the URIs under which the record of a missing concept has come back."""
        concept = self.old.concept(uri) if self.old else None
        return self._newcomers.get(concept.identifier, []) if concept else []

    def _remains(self, uri: str) -> list[Statement]:
        """State what a concept keeps once its record has gone."""
        about = self.old.about(uri) if self.old else {}
        # What was a general reference has a plain label.
        about.setdefault(SKOS + "prefLabel", about.get(LABEL, []))
        return [
            (TYPE, SKOS + "Concept"),
            *((predicate, value) for predicate in _KEPT for value in about.get(predicate, [])),
            (SKOS + "inScheme", self._scheme),
            (OWL + "deprecated", TRUE),
        ]


def _with(block: Block, added: list[Statement]) -> Block:
    (subject, statements), *helpers = block
    merged = dict.fromkeys([*statements, *added])
    # A subject's type comes first, even if it was added last.
    return [Description(subject, sorted(merged, key=lambda pair: pair[0] != TYPE)), *helpers]
