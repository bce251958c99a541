"""A subject field, with the authorities that its elements stand for."""

from typing import Literal, NamedTuple

from rameau_skos._linking.decisions import Question
from rameau_skos._model.catalogue import Number, Role, Subject, Way
from rameau_skos._model.heading import HeadingPart, without_final_stop
from rameau_skos._model.name_keys import DASHES, match_key, spelling_key
from rameau_skos._rdf.terms import RS
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.matching.candidates import RankedConcept
from rameau_skos._vocabulary.matching.homonyms import without_location
from rameau_skos._vocabulary.matching.lexicon import Method, Wanted

# An unchecked element is linked by a number that the authorities do not have.
Fate = Literal["matched", "unchecked", "unlinked", "other_vocabulary"]

CANDIDATES_SHOWN = 10
TOPIC_ROLES = ("topic", "period", "form")  # of the elements that --topics adds
NAME_KINDS = ("Person", "Body", "Title")
_NOT_PLACES = ("name", *TOPIC_ROLES, "missing")


def wanted_for(role: Role, topics: bool) -> Wanted:
    """Return a test for the kinds of authority that an element with this role can stand for."""
    if role == "head":
        return lambda concept: concept.may_be_place or concept.kind == "Reference"
    if role == "place":
        return lambda concept: concept.may_be_place
    if role == "name":
        return lambda concept: topics and concept.kind in NAME_KINDS
    others = ("Unknown", "Reference") if topics else ()
    if role == "period":
        return lambda concept: concept.may_be_period or concept.kind in others
    return lambda concept: concept.kind in ("Topic", "Period", "Genre", *NAME_KINDS, *others)


def is_allowed(concept: StoredConcept, start: int) -> bool:
    """Tell whether an authority's usage code lets it stand at this rank of a subject."""
    return concept.head_use != RS + ("HeadOnly" if start else "SubdivisionOnly")


class Link(NamedTuple):
    """Some elements in a row, and the authority that they spell together, if any."""

    start: int  # the rank of the first among the subject's elements, from 0
    size: int
    role: Role
    text: str
    number: Number | None
    uri: str | None = None
    method: Method | None = None
    concept: StoredConcept | None = None  # None also for an unchecked number
    candidates: tuple[RankedConcept, ...] = ()  # the best first
    larger: str = ""  # the geographic subdivision just before this one
    question: Question | None = None  # for one that is unlinked, or linked by a decision
    is_left_unlinked: bool = False  # by a decision
    has_unknown_number: bool = False  # although its text is an authority's
    # Set for a geographic subdivision that is inside the heading of an earlier element's authority.
    covered_by: Literal["known", "unchecked"] | None = None
    way: Way = Way()  # in which its authority is written
    # The field is of another vocabulary than its authority, so only a number can link the two.
    is_foreign: bool = False

    @property
    def is_by_number(self) -> bool:
        return self.method in ("Number", "FormerNumber", "UncheckedNumber")

    @property
    def is_for_place(self) -> bool:
        return self.role not in _NOT_PLACES

    @property
    def is_of_its_kind(self) -> bool:
        """Tell whether it leads to a place for a place, and to something else for the rest."""
        if not self.concept:
            return bool(self.uri)
        if self.is_for_place:
            return self.concept.may_be_place
        return self.concept.kind not in ("Place", "Reference")

    @property
    def fate(self) -> Fate:
        if self.is_of_its_kind:
            return "matched" if self.concept else "unchecked"
        if self.covered_by == "known":
            return "matched"
        if self.role == "name" and self.number:
            return "unchecked"
        return "other_vocabulary" if self.is_foreign else "unlinked"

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
        if text.endswith(")") and self.way.qualifiers == "subfield":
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

    def parts_to_write(self) -> tuple[HeadingPart, ...] | None:
        """Return the authority's own parts for this position in a subject, if we know them."""
        way = self.way
        if not self.concept or not way.qualifiers:
            return None
        if self.subdivision_forms:
            forms = self._subdivisions_here()
            return tuple(HeadingPart("place", n) for n in forms[0]) if len(forms) == 1 else None
        parts = self.concept.exact_parts()
        if self.concept.kind in NAME_KINDS:
            return None  # a subject of another kind has no subfields for the parts of a name
        if not self.start or way.subdivisions == "direct":
            return parts
        # With no form of its own, only a place that names no larger one can be written.
        is_direct = way.subdivisions and self.role == "place" and not self.larger
        return parts if is_direct and parts and len(parts) == 1 else None


class Linked(NamedTuple):
    """A subject field and its links."""

    subject: Subject
    links: tuple[Link, ...]  # each element is in one, unless the field is only kept as text
    covered: tuple[Link, ...] = ()  # the geographic subdivisions that are inside one of those
    language: str = ""  # of its text, where that is sure
    with_topics: bool = False  # so every element needs an authority, and not only the places
    right_number: str = ""  # a subfield with a number of its vocabulary, as an example

    @property
    def all_links(self) -> tuple[Link, ...]:
        return self.links + self.covered

    @property
    def place(self) -> Link | None:
        """Return the link to the place that a place subject is about, if it has one."""
        for link in self.links if self.subject.is_place_subject else ():
            if link.role == "head" or self.subject.is_hierarchy or len(self.subject.elements) == 1:
                return link if link.is_of_its_kind else None
        return None

    @property
    def head(self) -> Link | None:
        """Return the link to what the subject is about. Without topics, only a place counts."""
        if self.subject.is_place_subject or not (self.with_topics and self.links):
            return self.place
        link = self.links[0]
        return link if link.is_of_its_kind and link.role not in ("place", "missing") else None

    def is_judged(self, link: Link) -> bool:
        """Tell whether to check and correct a link. A name has authorities that are not ours."""
        if link.role == "name" or (link.is_foreign and not link.concept):
            return False
        return self.subject.is_place_subject or self.with_topics or link.role == "place"
