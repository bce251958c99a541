"""A subject field, with the authorities that its elements stand for."""

from typing import Literal, NamedTuple

from rameau_skos._linking.decisions import Question
from rameau_skos._model.catalogue import Role, Subject
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.matching.candidates import RankedConcept
from rameau_skos._vocabulary.matching.homonyms import without_location
from rameau_skos._vocabulary.matching.lexicon import Method

# An unchecked place is linked by a number that the authorities do not have.
Fate = Literal["matched", "unchecked", "unlinked", "other_vocabulary"]

CANDIDATES_SHOWN = 10
_NOT_PLACES = ("name", "topic", "period", "form", "missing")


class Link(NamedTuple):
    """Some elements in a row, and the authority that they spell together, if any."""

    start: int  # the rank of the first among the subject's elements, from 0
    size: int
    role: Role
    text: str
    number: str | None  # as typed
    uri: str | None = None
    method: Method | None = None
    concept: StoredConcept | None = None  # None also for an unchecked number
    candidates: tuple[RankedConcept, ...] = ()  # the best first
    larger: str = ""  # the geographic subdivision just before this one
    question: Question | None = None  # for a place that is unlinked, or linked by a decision
    is_left_unlinked: bool = False  # by a decision
    has_unknown_number: bool = False  # although its text is an authority's
    # Set for a geographic subdivision that is inside the heading of an earlier element's authority.
    covered_by: Literal["known", "unchecked"] | None = None

    @property
    def is_by_number(self) -> bool:
        return self.method in ("Number", "FormerNumber", "UncheckedNumber")

    @property
    def is_for_place(self) -> bool:
        return self.role not in _NOT_PLACES

    @property
    def leads_to_place(self) -> bool:
        return bool(self.uri) and (not self.concept or self.concept.may_be_place)

    @property
    def fate(self) -> Fate:
        if self.leads_to_place:
            return "matched" if self.concept else "unchecked"
        return "matched" if self.covered_by == "known" else "unlinked"

    def right_texts(self) -> list[str]:
        """Return each way in which the authority's heading can rightly be written here."""
        if not (concept := self.concept):
            return []
        indirect = without_location(concept, self.larger) if self.larger else None
        # MARC 21 is read without its final stop.
        texts = (concept.label, concept.label.removesuffix("."), concept.as_the_bnf_exports_it())
        return list(filter(None, (*texts, indirect)))


class Linked(NamedTuple):
    """A subject field and its links."""

    subject: Subject
    links: tuple[Link, ...]  # each element is in one
    is_of_the_authorities: bool  # or else of another vocabulary
    covered: tuple[Link, ...] = ()  # the geographic subdivisions that are inside one of those

    @property
    def all_links(self) -> tuple[Link, ...]:
        return self.links + self.covered

    @property
    def place(self) -> Link | None:
        """Return the link to the place that a place subject is about, if it has one."""
        for link in self.links if self.subject.is_place_subject else ():
            if link.role == "head" or self.subject.is_hierarchy or len(self.subject.elements) == 1:
                return link if link.leads_to_place else None
        return None

    @property
    def subdivisions(self) -> list[Link]:
        """Return a link for each geographic subdivision. Another vocabulary's have none."""
        return [link for link in self.all_links if link.role == "place"]

    def is_judged(self, link: Link) -> bool:
        """Tell whether to check and correct a link. Under another kind of head, only places are."""
        return self.subject.is_place_subject or link.role == "place"
