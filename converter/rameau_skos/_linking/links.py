"""A subject field, with the authorities that its elements stand for."""

from typing import Literal, NamedTuple

from rameau_skos._linking.decisions import Question
from rameau_skos._model.catalogue import Role, Subject
from rameau_skos._model.heading import HeadingPart, without_final_stop
from rameau_skos._model.name_keys import DASHES, match_key, spelling_key
from rameau_skos._model.sources import Source, source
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
    source: str = "local"  # the code of its authority's file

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

    @property
    def subdivision_forms(self) -> tuple[tuple[str, ...], ...]:
        """Return the authority's own forms for a geographic subdivision, if this is one."""
        return self.concept.subdivision_forms if self.concept and self.role == "place" else ()

    @property
    def heading(self) -> str:
        """Return the authority's heading, or the form that it gives for a subdivision."""
        if self.subdivision_forms:
            return "--".join(self.subdivision_forms[0])
        return self.concept.label if self.concept else ""

    def right_spellings(self) -> list[str]:
        """Return the key of each way in which the authority can rightly be written here."""
        if not (concept := self.concept):
            return []
        if self.subdivision_forms:
            texts = ["--".join(names) for names in self._subdivisions_here()]
        else:
            indirect = without_location(concept, self.larger) if self.larger else None
            texts = list(filter(None, (concept.label, concept.as_the_bnf_exports_it(), indirect)))
        # MARC 21 is read without its final stops, but for one that could be an abbreviation's.
        for text in [*texts, *map(self._closed, texts)]:
            texts.append("--".join(map(without_final_stop, DASHES.split(text))))
        return list(dict.fromkeys(map(spelling_key, texts)))

    def _closed(self, text: str) -> str:
        """Add the closing stop, which a qualifier that has its own subfield is read with."""
        if text.endswith(")") and source(self.source).qualifiers == "subfield":
            return f"{text[:-1]}.)"
        return text if text.endswith(".") else f"{text}."

    @property
    def is_written_right(self) -> bool:
        if self.concept and self.text == self.concept.label and not self.subdivision_forms:
            return True
        return spelling_key(self.text) in self.right_spellings()

    def _subdivisions_here(self) -> list[tuple[str, ...]]:
        """Return the subdivision forms that can stand here, less a larger place already named."""
        if not self.larger:
            return list(self.subdivision_forms)
        # A match by text has shown that the larger place is the form's, if only by a variant.
        is_inside = self.method in ("Heading", "Variant")
        return [
            form[-1:]
            for form in self.subdivision_forms
            if form[:-1] and (is_inside or match_key(form[-2]) == match_key(self.larger))
        ]

    def parts_to_write(self, way: Source) -> tuple[HeadingPart, ...] | None:
        """Return the authority's own parts for this place in a subject, if we know them."""
        if not self.concept or not way.qualifiers:
            return None
        if self.subdivision_forms:
            forms = self._subdivisions_here()
            return tuple(HeadingPart("place", n) for n in forms[0]) if len(forms) == 1 else None
        parts = self.concept.exact_parts()
        if self.role == "head" or way.subdivisions == "direct":
            return parts
        # With no form of its own, only a place that names no larger one can be written.
        is_direct = way.subdivisions and self.role == "place" and not self.larger
        return parts if is_direct and parts and len(parts) == 1 else None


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
